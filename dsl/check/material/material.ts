import { inOrder, type Node, reads } from "../../graph/node.ts";
import { strainInputs, strainTensor } from "../../kinematics.ts";
import { MOST } from "../../limits.ts";
import type {
  Evolution,
  Kinematics,
  Material,
  Origin,
  Parameter,
  StateComponent,
} from "../../material.ts";
import type { Span } from "../../syntax/source.ts";
import type { Statement } from "../../syntax/tree.ts";
import { Context } from "../context.ts";
import {
  type Dimension,
  DISPLACEMENT_FIELD,
  ELECTRIC_FIELD,
  LENGTH,
  NONE,
  PRESSURE,
  TIME,
  times,
  unitOf,
} from "../dimension.ts";
import { check } from "../expression.ts";
import type { Library } from "../library.ts";
import { checkNames } from "../names.ts";
import { type ParameterLine, resolveParameter } from "../parameters.ts";
import { fail, Problem, refuse } from "../problems.ts";
import { type Closure, Scope } from "../scope.ts";
import {
  declareLocals,
  forceValues,
  meantToDeclare,
  misplaced,
  ofKind,
  requireDistinct,
} from "../statements.ts";
import { type Found, matrix, scalar, type Value, vector } from "../value.ts";
import { checkEvolve } from "./evolve.ts";
import { atUnitPace, lossRate } from "./loss.ts";
import { noteNodes, trackSpans } from "./origin.ts";
import { outputOf, wellShares } from "./outputs.ts";
import { Requirements } from "./requirements.ts";
import { declareState, type State } from "./states.ts";
import { checkWells, stretchesOf } from "./wells.ts";
import { evaluate } from "../../graph/rewrite.ts";
import { gradient } from "../../graph/reverse.ts";
import { expressionsOf, restateOutputs } from "../../update/restate.ts";
import { fieldsOf } from "./fields.ts";

const LINES = [
  ...["param", "let", "fn", "state", "field", "well", "energy", "dissipation"],
  ...["evolve", "require", "output"],
];

function ratesOf(evolution: Evolution): readonly Node[] {
  return "rates" in evolution ? evolution.rates : evolution.generator.flat();
}

/** Checks one material for one set of parameter values. */
class MaterialChecker {
  readonly c: Context;
  readonly scope: Scope;
  readonly body: readonly Statement[];
  readonly parameters = new Map<ParameterLine, Parameter>();
  readonly parameterValues: number[] = [];
  readonly components: StateComponent[] = [];
  readonly states: State[] = [];
  /** Where the material first reads `eps` and `F`. */
  readonly strainUses = new Map<Kinematics, Span>();
  readonly spans: ReadonlyMap<Node, Span>;

  electric = false;
  #energy?: Node | "pending";

  constructor(
    readonly library: Library,
    readonly closure: Closure<"material">,
    readonly given: ReadonlyMap<string, Found>,
  ) {
    this.c = new Context(library.context.shared, library.context.size);
    this.spans = trackSpans(this.c);
    this.scope = new Scope(closure.scope);
    this.body = closure.declaration.body;
  }

  /** `space` is the number of components of `x`. */
  declareBuiltIns(space: number): void {
    const { c, c: { g, size }, scope: { builtIn } } = this;
    for (
      const [name, kinematics] of [["eps", "small"], ["F", "finite"]] as const
    ) {
      builtIn.set(name, (use) => {
        if (!this.strainUses.has(kinematics)) {
          this.strainUses.set(kinematics, use);
        }
        const variables = strainInputs(g, kinematics, size);
        const rows = strainTensor(g, kinematics, size, variables);
        return matrix(rows, c.seenFrom(use, NONE));
      });
    }
    builtIn.set("efield", (use) => {
      const entries = g.inputs("efield", size).map((input) =>
        g.mul(g.input("fieldScale"), input)
      );
      this.electric = true;
      return vector(entries, c.seenFrom(use, ELECTRIC_FIELD));
    });
    builtIn.set("dfield", (use) => {
      const slopes = gradient(g, this.energy(use), g.inputs("efield", size));
      if (!this.electric) {
        fail(use, "'dfield' needs an energy that reads 'efield'");
      }
      const entries = slopes.map((slope) =>
        g.neg(g.div(slope, g.input("fieldScale")))
      );
      return vector(entries, c.seenFrom(use, DISPLACEMENT_FIELD));
    });
    builtIn.set("t", (use) => scalar(g.input("time"), c.seenFrom(use, TIME)));
    builtIn.set(
      "x",
      (use) => vector(g.inputs("position", space), c.seenFrom(use, LENGTH)),
    );
  }

  declareNames(): void {
    const { c, scope, body } = this;
    for (const line of body) {
      if (LINES.includes(line.kind)) continue;
      misplaced(c.problems, line, "a material", LINES);
      const lost = meantToDeclare(line);
      if (lost) scope.broken.add(lost);
    }
    const outputs = ofKind(body, "output");
    requireDistinct(
      c.problems,
      [...ofKind(body, "state", "field"), ...outputs].map((l) => l.name),
    );
    // An output can be read by its name, unless something else has that name.
    for (const { name, value } of outputs) {
      if (scope.chain().some((s) => s.has(name.text))) continue;
      scope.define(name, c.problems, () => check(c, scope, value).value);
    }
    declareLocals(c, scope, body);
    for (const line of ofKind(body, "param")) {
      scope.define(line.name, c.problems, () => this.parameter(line));
    }
    for (const line of ofKind(body, "state", "field")) {
      scope.define(line.name, c.problems, () => {
        const state = declareState(c, scope, line, this.components);
        this.states.push(state);
        return state.value;
      });
    }
    const wells = ofKind(body, "well");
    if (wells.length > 0) {
      const name = { text: "wells", span: wells[0].span };
      scope.define(name, c.problems, () => checkWells(c, scope, wells));
    }
  }

  /** Parameters are inputs of the kernel, so that one kernel serves any values. */
  parameter(line: ParameterLine): Value {
    const { c } = this;
    const name = line.name.text;
    const given = this.given.get(name) ?? this.library.override(line);
    const { value, numbers } = resolveParameter(c, this.scope, line, given);
    const data = c.g.inputs(
      "parameter",
      numbers.length,
      this.parameterValues.length,
    );
    c.know({ ...value, data }, numbers);
    this.parameterValues.push(...numbers);
    const unit = unitOf(value.dimension);
    this.parameters.set(line, {
      name,
      shape: value.shape,
      unit,
      values: numbers,
    });
    return { ...value, data };
  }

  /** Checks each line of one kind, and keeps what the good ones give. */
  lines<K extends Statement["kind"], R>(
    kind: K,
    read: (line: Statement & { kind: K }) => R,
  ): R[] {
    return ofKind(this.body, kind).flatMap((line) =>
      this.c.problems.attempt(line.span, () => [read(line)]) ?? []
    );
  }

  potential(kind: "energy" | "dissipation", dimension: Dimension): Node {
    const { c } = this;
    const what = kind === "energy" ? "an energy" : "a dissipation";
    return c.g.sum(this.lines(kind, ({ value }) => {
      const found = check(c, this.scope, value);
      const { data } = c.quantity(
        found,
        [],
        c.seenFrom(value.span, dimension),
        what,
      );
      if (kind === "energy" && reads(data, "rate", "flux")) {
        fail(
          value.span,
          "an energy cannot depend on a rate",
          "move that term to a 'dissipation' line",
        );
      }
      return data[0];
    }));
  }

  energy(use: Span): Node {
    if (this.#energy === "pending") {
      fail(use, "an energy cannot read 'dfield', which is its derivative");
    }
    if (this.#energy) return this.#energy;
    this.#energy = "pending";
    return this.#energy = this.potential("energy", PRESSURE);
  }

  kinematics(): Kinematics {
    const [first, second] = this.strainUses;
    if (second) {
      fail(
        second[1],
        "a material reads eps (small strain) or F (finite strain), not both",
      );
    }
    return first?.[0] ?? "none";
  }

  finish(): Material {
    const { c, c: { g }, scope, body, closure: { declaration: { name } } } =
      this;
    const failures = c.problems.failures;
    forceValues(c, scope, body);
    this.lines("well", ({ span }) => scope.value("wells")!(span));
    for (const fn of scope.functions.values()) checkNames(c.problems, fn);
    const evolutions: Evolution[] = [];
    this.lines(
      "evolve",
      (line) =>
        evolutions.push(checkEvolve(c, scope, line, this.states, evolutions)),
    );
    const stored = this.energy(name.span);
    const dissipation = this.potential(
      "dissipation",
      times(PRESSURE, TIME, -1),
    );
    const required = new Requirements(c, this.components);
    this.lines("require", ({ value }) => required.add(check(c, scope, value)));
    const outputs = this.lines(
      "output",
      ({ name, value }) =>
        outputOf(c, name, c.tensor(check(c, scope, value), "an output")),
    );
    const kinematics = this.kinematics();
    if (
      c.problems.failures > failures ||
      body.some(({ kind }) => !LINES.includes(kind))
    ) {
      throw new Problem();
    }
    if (ofKind(body, "energy").length === 0) {
      fail(name.span, `'${name.text}' has no 'energy' line`);
    }
    const atRest = (input: Node): number => c.sample(input, 0, 0);
    if (
      c.cold.length > 0 &&
      evaluate([stored, dissipation], atRest).some(Number.isNaN)
    ) {
      fail(
        c.cold[0],
        "kT must be positive, but this is 0",
        "for kT = 0 write min(...)",
      );
    }
    const plain = (nodes: readonly Node[]): Node[] => atUnitPace(c, nodes);
    const guarded = required.restrict(stored);
    const [energy] = plain([guarded]);
    const checked: Omit<Material, "origin"> = {
      name: name.text,
      span: name.span,
      graph: g,
      size: c.size,
      kinematics,
      strain: [
        ...strainInputs(g, kinematics, c.size),
        ...g.inputs("efield", this.electric ? c.size : 0),
      ],
      electric: this.electric,
      fields: fieldsOf(c, this.states, evolutions, dissipation),
      parameters: ofKind(body, "param").map((line) =>
        this.parameters.get(line)!
      ),
      parameterValues: this.parameterValues,
      states: this.components,
      energy,
      dissipation: plain([dissipation])[0],
      lossRate: plain([lossRate(c, stored, dissipation, evolutions)])[0],
      volumeChange: required.volumeChange && plain([required.volumeChange])[0],
      inequalities: plain(required.inequalities),
      equalities: plain(required.equalities),
      frozen: plain(c.frozen),
      evolutions: evolutions.map((e) =>
        "rates" in e
          ? { ...e, rates: plain(e.rates) }
          : { ...e, generator: e.generator.map(plain) }
      ),
      outputs: restateOutputs([
        ...this.states.map(({ line, value }) =>
          outputOf(c, line.name, value, {
            symmetric: line.type.text !== "tensor",
            turns: line.type.text !== "scalar" && !line.count,
          })
        ),
        ...wellShares(c, stored, name.span),
        ...outputs,
      ], plain),
      wells: ofKind(body, "well").length > 0
        ? stretchesOf(c, scope.value("wells")!(name.span))
        : [],
      sample: c.sample,
    };
    // What is left are the guards of whole lines.
    for (const { span, data } of outputs) noteNodes(c, span, data);
    ofKind(body, "evolve").forEach(({ span }, k) =>
      noteNodes(c, span, ratesOf(evolutions[k]))
    );
    const origin: Origin = {
      conditions: [
        guarded,
        dissipation,
        ...evolutions.flatMap(ratesOf),
        ...required.inequalities,
        ...required.equalities,
        ...required.volumeChange ? [required.volumeChange] : [],
      ],
      results: [
        guarded,
        dissipation,
        ...outputs.flatMap(({ data }) => data),
      ],
      initial: this.components.map(({ initial }) => initial),
      frozen: c.frozen,
      spans: this.spans,
      names: new Map(
        this.states.filter(({ value }) => value.shape.length === 0).map((
          { line, value },
        ) => [value.data[0], line.name.text]),
      ),
      changes: [],
    };
    return { ...checked, origin };
  }
}

/** Checks a material with the parameters `given`, for positions of `space` components. */
export function checkMaterial(
  library: Library,
  closure: Closure<"material">,
  given: ReadonlyMap<string, Found>,
  space: number,
): Material {
  const checker = new MaterialChecker(library, closure, given);
  checker.declareBuiltIns(space);
  checker.declareNames();
  checker.c.spend(closure.declaration.name.span, checker.body.length);
  const material = checker.c.metered(() => checker.finish());
  const { length } = inOrder(expressionsOf(material));
  if (length > MOST.operations) {
    refuse(
      material.span,
      `'${material.name}' expands to ${length} operations, and a material can have at most ${MOST.operations}`,
    );
  }
  return material;
}
