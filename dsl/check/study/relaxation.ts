import { compileFormula } from "../../emit/formula.ts";
import type { EnvelopeStudy, LatticeMethod, Start } from "../../envelope.ts";
import { tabulate } from "../../graph/matrix.ts";
import type { Node } from "../../graph/node.ts";
import type { Material, Relaxation } from "../../material.ts";
import type { Span } from "../../syntax/source.ts";
import type { Expression, Setting } from "../../syntax/tree.ts";
import { matchArguments } from "../arguments.ts";
import { NONE, PRESSURE } from "../dimension.ts";
import { check } from "../expression.ts";
import { fail } from "../problems.ts";
import { Scope } from "../scope.ts";
import { type Found, matrix } from "../value.ts";
import type { Settings } from "./settings.ts";

const DEEPEST = 4;
/** Random trees in one search, by dimension: for an envelope, and for each point of a cell or body. */
const USUAL_STARTS = { envelope: { 2: 60, 3: 240 }, phase: { 2: 6, 3: 12 } };

type Reader = Pick<Settings, "c" | "check">;

function readRelaxation(
  { c }: Reader,
  depth: Found | undefined,
  starts: Found | undefined,
  use: keyof typeof USUAL_STARTS,
): Relaxation {
  return {
    depth: depth ? c.integer(depth, "the depth", 1, DEEPEST) : 2,
    starts: starts
      ? c.integer(starts, "the number of starts", 0, 1_000_000)
      : USUAL_STARTS[use][c.size as 2 | 3],
  };
}

/** Refuses a material whose step is not the minimum of an energy of the strain alone. */
export function requireRelaxable(
  { name, kinematics, electric, fields, volumeChange, frozen, relaxation }:
    Material,
  span: Span,
): void {
  const [reason, hint] = [
    [kinematics === "none", "reads neither eps nor F"],
    [electric, "reads efield, and an enthalpy is not minimised"],
    [
      fields.length > 0,
      "has a field, whose gradient energy sets the size of its layers",
    ],
    [volumeChange, "is incompressible", "give it a large bulk modulus instead"],
    [frozen.length > 0, "has 'frozen' values, so its stress has no potential"],
    [relaxation, "is relaxed already"],
  ].find(([applies]) => applies)?.slice(1) ?? [];
  if (reason) {
    fail(
      span,
      `'${name}' cannot be relaxed: it ${reason}`,
      hint as string | undefined,
    );
  }
}

/** A material that is replaced by its best laminate. Its kernel fills the two outputs that this adds. */
export function relaxed(
  material: Material,
  relaxation: Relaxation,
  span: Span,
): Material {
  const added = ["order", "fraction"].map((name) => {
    if (material.outputs.some((output) => output.name === name)) {
      fail(
        span,
        `a relaxed material has an output '${name}' of its own`,
        "choose another name",
      );
    }
    return {
      name,
      span,
      shape: [],
      unit: "",
      data: [material.graph.zero],
      symmetric: false,
      turns: false,
    };
  });
  return { ...material, relaxation, outputs: [...material.outputs, ...added] };
}

/** Reads `relaxed(Material, depth = 2, starts = 6)`, if that is what `e` is. */
export function readRelaxed(
  s: Reader & Pick<Settings, "scope">,
  e: Expression,
  read: (inner: Expression) => Material,
): Material | undefined {
  if (
    e.kind !== "call" || e.callee.text !== "relaxed" ||
    s.scope.find((scope) => scope.materials, "relaxed")
  ) return undefined;
  const [inner, depth, starts] = matchArguments(e, [
    "material",
    "depth?",
    "starts?",
  ]);
  const material = read(inner!);
  requireRelaxable(material, inner!.span);
  return relaxed(
    material,
    readRelaxation(
      s,
      depth && s.check(depth),
      starts && s.check(starts),
      "phase",
    ),
    e.span,
  );
}

function readLattice(
  s: Settings,
  [low, high, step, directions, sweeps, tolerance]: (Found | undefined)[],
): LatticeMethod {
  const { c, c: { size } } = s;
  const entries = (found: Found, what: string): number[] => {
    const shape = c.tensor(found, what).shape.length === 0 ? [] : [size, size];
    const numbers = c.numbers(
      c.quantity(found, shape, NONE, what),
      found.span,
      what,
    );
    if (!numbers.every(Number.isFinite)) {
      fail(found.span, `${what} must be finite`);
    }
    return tabulate(size, (i, j) => numbers[i * size + j] ?? numbers[0]).flat();
  };
  const box = {
    low: entries(low!, "'low'"),
    high: entries(high!, "'high'"),
    step: entries(step!, "'step'"),
  };
  if (box.low.some((value, k) => value > box.high[k])) {
    fail(high!.span, "'high' must not be below 'low' in any entry");
  }
  if (box.step.some((value, k) => !(value > 0) && box.low[k] < box.high[k])) {
    fail(step!.span, "a step must be positive");
  }
  const set = directions ? c.text(directions, "'directions'") : "reduced";
  if (set !== "reduced" && set !== "full") {
    fail(directions!.span, 'the directions are "reduced" or "full"');
  }
  return {
    kind: "lattice",
    ...box,
    directions: set,
    sweeps: sweeps ? c.integer(sweeps, "the number of sweeps", 1, 100) : 20,
    tolerance: tolerance &&
      c.number(tolerance, c.seenFrom(tolerance.span, PRESSURE), "'tolerance'"),
  };
}

export function readMethod(s: Settings): EnvelopeStudy["method"] {
  return s.one("method", (line): EnvelopeStudy["method"] => {
    const { name, args } = s.form(
      s.argument(line, "method laminate(depth = 2)"),
      "a method",
      {
        laminate: ["depth?", "starts?"],
        lattice: [
          "low",
          "high",
          "step",
          "directions?",
          "sweeps?",
          "tolerance?",
        ],
      },
    );
    return name === "lattice" ? readLattice(s, args) : {
      kind: "laminate",
      ...readRelaxation(s, args[0], args[1], "envelope"),
    };
  }) ??
    {
      kind: "laminate",
      ...readRelaxation(s, undefined, undefined, "envelope"),
    };
}

/** Reads `start split(fraction, jump, normal, first = split(...), second = split(...))`. */
export function readStart(
  s: Settings,
  line: Setting,
  { kinematics }: Material,
  method: EnvelopeStudy["method"],
): Start {
  const { c, c: { g, size } } = s;
  const usage = "start split(0.5, [0.1, 0], [0, 1])";
  if (method.kind !== "laminate") {
    fail(line.span, "only the method 'laminate' takes a start");
  }
  const scope = new Scope(s.scope);
  scope.builtIn.set(
    kinematics === "finite" ? "F" : "eps",
    (use) =>
      matrix(
        tabulate(size, (i, j) => g.input("sampled", i * size + j)),
        c.seenFrom(use, NONE),
      ),
  );
  const read = (e: Expression, room: number): Start => {
    if (e.kind !== "call" || e.callee.text !== "split") {
      fail(e.span, `this should read like: ${usage.slice(6)}`);
    }
    if (room === 0) {
      fail(
        e.span,
        `this start is deeper than the method's depth of ${method.depth}`,
      );
    }
    const [fraction, jump, normal, ...layers] = matchArguments(e, [
      "fraction",
      "jump",
      "normal",
      "first?",
      "second?",
    ]);
    const formulas = (
      part: Expression,
      shape: number[],
      what: string,
    ): Start["jump"] =>
      c.quantity(check(c, scope, part), shape, NONE, what).data.map((
        node: Node,
      ) => compileFormula(g, node));
    return {
      fraction: formulas(fraction!, [], "a fraction")[0],
      jump: formulas(jump!, [size], "a jump"),
      normal: formulas(normal!, [size], "a normal"),
      layers: layers.map((layer) => layer && read(layer, room - 1)),
    };
  };
  return read(s.argument(line, usage), method.depth);
}
