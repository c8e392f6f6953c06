import type { BodyStudy } from "../../../body.ts";
import { compileFormula } from "../../../emit/formula.ts";
import { jacobian } from "../../../graph/forward.ts";
import { inOrder, type Node, reads } from "../../../graph/node.ts";
import type { Move, ShapeParameter, Shaping } from "../../../shape.ts";
import type { Column } from "../../../study.ts";
import type { Setting, StatementOf } from "../../../syntax/tree.ts";
import {
  type Dimension,
  NONE,
  PRESSURE,
  times,
  unitOf,
} from "../../dimension.ts";
import { endsOf, resolveParameter } from "../../parameters.ts";
import { fail } from "../../problems.ts";
import { Scope } from "../../scope.ts";
import {
  declareLocals,
  forceValues,
  ofKind,
  requireDistinct,
} from "../../statements.ts";
import { scalar } from "../../value.ts";
import { clause, Settings } from "../settings.ts";
import { asLength, readPlace, type Stage } from "./places.ts";
import { integrated } from "./probes.ts";
import { requireShapeable, type Shapeable } from "./shapeable.ts";
import { readSlopes } from "./slopes.ts";

export const SHAPE_WORDS = ["shape", "morph", "optimise"];

const [MOST_ITERATIONS, TOLERANCE] = [200, 1e-6];

interface Declared extends ShapeParameter {
  readonly dimension: Dimension;
}

/** Has every line but `morph` refuse the study's shape parameters. */
export function hideShapes({ c, scope, statements }: Settings): void {
  const named = ofKind(statements, "shape", "let");
  requireDistinct(c.problems, named.map(({ name }) => name));
  for (const { name: { text } } of ofKind(statements, "shape")) {
    scope.values.set(text, (use) =>
      fail(
        use,
        `'${text}' is a shape parameter, which only the position in a 'morph' line can read`,
        "places are chosen before morphing, and the values of loads can read the morphed x",
      ));
  }
}

function readParameter(
  { c, scope }: Settings,
  line: StatementOf<"shape">,
): Declared {
  const { name, range } = line;
  const { value, numbers: [start] } = resolveParameter(c, scope, {
    ...line,
    kind: "param",
  });
  if (value.shape.length > 0 || !Number.isFinite(start)) {
    fail(line.value.span, "a shape parameter is one finite number");
  }
  const [lower, upper] = range
    ? endsOf(c, scope, range, value).map((end) =>
      c.numbers(end, range.span, "a range")[0]
    )
    : [-Infinity, Infinity];
  if (
    range?.lowerOpen && lower > -Infinity ||
    range?.upperOpen && upper < Infinity
  ) {
    fail(
      range.span,
      "the best shape may lie on a bound, so a finite one must be closed",
      "write [lower, upper]",
    );
  }
  const { dimension } = value;
  return { name: name.text, start, lower, upper, dimension, span: name.span };
}

/** The study's lines once more, with its `let` and `fn` lines reading the parameters. */
function withParameters(
  { c, statements }: Settings,
  own: Scope,
  parameters: readonly Declared[],
): Settings {
  const scope = new Scope(own.parent);
  own.builtIn.forEach((binding, name) => scope.builtIn.set(name, binding));
  declareLocals(c, scope, statements);
  parameters.forEach(({ name, dimension }, k) =>
    scope.values.set(name, () => scalar(c.g.input("sampled", k), dimension))
  );
  forceValues(c, scope, statements);
  return new Settings(c, scope, statements);
}

function readPosition(
  s: Settings,
  stage: Stage,
  line: Setting,
): readonly Node[] {
  const usage = 'morph x + [length - 1, 0] on "xmax"';
  const e = s.argument(line, usage, "on", "in", "where", "at");
  const { data } = asLength(
    s.c,
    stage,
    s.check(e),
    [stage.space],
    "a position",
  );
  return reads(data, "time")
    ? fail(e.span, "a shape cannot depend on t")
    : data;
}

function readLimits(s: Settings): Pick<Shaping, "iterations" | "tolerance"> {
  return s.one("optimise", (line) => {
    const most = s.check(s.argument(line, "optimise 200 below 1e-6", "below"));
    const [below] = clause(line, "below") ?? [];
    const tolerance = below
      ? s.c.number(s.check(below), NONE, "a tolerance")
      : TOLERANCE;
    if (!(tolerance > 0 && tolerance < 1)) {
      fail(below.span, "a tolerance must lie between 0 and 1");
    }
    const iterations = s.c.integer(most, "the number of iterations", 1);
    return { iterations, tolerance };
  }) ?? { iterations: MOST_ITERATIONS, tolerance: TOLERANCE };
}

function resultsOf(
  stage: Stage,
  parameters: readonly Declared[],
  columns: readonly Column[],
): Column[] {
  const { unit } = columns.find(({ name }) => name === "energy")!;
  const energy = unit ? integrated(stage, PRESSURE, false) : undefined;
  const results = [
    ...parameters.map(({ name, dimension, span }) => ({
      name,
      unit: unitOf(dimension),
      span,
    })),
    { name: "objective", unit, span: parameters[0].span },
    ...parameters.map(({ name, dimension, span }) => ({
      name: `gradient_${name}`,
      unit: unitOf(times(energy, dimension, -1)),
      span,
    })),
  ];
  for (const one of results) {
    if (
      [...columns, ...results].some((other) =>
        other !== one && other.name === one.name
      )
    ) {
      fail(
        one.span,
        `the study would have two columns or results '${one.name}'`,
        "choose another name",
      );
    }
  }
  return results.map(({ name, unit }) => ({ name, unit }));
}

/** The lines `shape`, `morph` and `optimise`. `own` is the scope of the study's `let` lines. */
export function readShaping(
  s: Settings,
  own: Scope,
  stage: Stage,
  study: Shapeable & Pick<BodyStudy, "columns">,
): Shaping | undefined {
  const { c, c: { g } } = s;
  const [declared, lines] = [ofKind(s.statements, "shape"), s.all("morph")];
  if (declared.length === 0) {
    const [stray] = s.all("morph", "optimise");
    if (!stray || ofKind(s.statements, "broken").length > 0) return undefined;
    fail(
      stray.span,
      `'${stray.word.text}' needs a shape parameter, as in: shape length = 3 in [1, 10]`,
      "a 'map' line moves the nodes once and for all",
    );
  }
  const parameters = c.problems.each(declared, (one) => readParameter(s, one));
  const inputs = g.inputs("sampled", parameters.length);
  const shaped = withParameters(s, own, parameters);
  const read = new Set<Node>();
  const moves = c.problems.each(lines, (line): Move => {
    const position = readPosition(shaped, stage, line);
    for (const node of inOrder(position)) read.add(node);
    const slopes = jacobian(g, position, inputs);
    return {
      place: readPlace(s, stage, line),
      position: position.map((node) => compileFormula(g, node)),
      velocities: inputs.map((_, k) =>
        slopes.map((row) => compileFormula(g, row[k]))
      ),
    };
  });
  const idle = parameters.find((_, k) => !read.has(inputs[k]));
  if (idle && ofKind(s.statements, "broken").length === 0) {
    fail(
      idle.span,
      `no 'morph' line reads '${idle.name}'`,
      `as in: morph x + [${idle.name}, 0] on "xmax"`,
    );
  }
  requireShapeable(s, study);
  return {
    parameters,
    moves,
    slopes: readSlopes(s, stage, study.loads.at(-1)?.conditions ?? []),
    ...readLimits(s),
    results: resultsOf(stage, parameters, study.columns),
  };
}
