import { type Probe, SAMPLED } from "../../../body.ts";
import { compileFormula } from "../../../emit/formula.ts";
import { inOrder, type Node } from "../../../graph/node.ts";
import type { Column, Reported } from "../../../study.ts";
import type { Setting } from "../../../syntax/tree.ts";
import { allPairs, componentName } from "../../../voigt.ts";
import {
  type Dimension,
  DISPLACEMENT_FIELD,
  ELECTRIC_FIELD,
  LENGTH,
  NONE,
  PRESSURE,
  times,
  unitOf,
} from "../../dimension.ts";
import { outputOf } from "../../material/outputs.ts";
import { fail } from "../../problems.ts";
import type { Binding } from "../../scope.ts";
import { sizeOf, tensor } from "../../value.ts";
import { reportOf } from "../columns.ts";
import { onlyClauses, type Settings } from "../settings.ts";
import { withNormal } from "./conditions.ts";
import { lengthOf, readPlace, type Stage, widened } from "./places.ts";

const REDUCTIONS = ["integral", "mean", "maximum", "minimum"];

/** What a body has at each point. */
export interface Pointwise {
  /** From the strain on. */
  readonly columns: readonly Column[];
  readonly reported: readonly Reported[];
}

/** The dimension of an integral over cells, or over facets. A plane body is a slice of unit depth. */
export function integrated(
  stage: Stage,
  dimension: Dimension,
  surface: boolean,
): Dimension {
  const power = stage.space + Number(stage.hypothesis === "axisymmetric") -
    Number(surface);
  return dimension && stage.inMetres
    ? times(dimension, LENGTH, power)
    : undefined;
}

/** The names that a probe can read. */
export function withQuantities(
  s: Settings,
  stage: Stage,
  { columns, reported }: Pointwise,
): Settings {
  const { c, c: { g, size } } = s;
  const names = new Map<string, Binding>();
  const bind = (
    name: string,
    shape: readonly number[],
    data: Node[],
    dimension: Dimension,
  ): unknown =>
    names.set(name, (use) => tensor(shape, data, c.seenFrom(use, dimension)));
  const column = (...candidates: (string | undefined)[]): Node =>
    g.input(
      "sampled",
      SAMPLED.columns +
        columns.findIndex(({ name }) => candidates.includes(name)),
    );
  const has = (wanted: string): boolean =>
    columns.some(({ name }) => name === wanted);
  for (const { name, shape, entries, columns: own } of reported) {
    const mirrored = (k: number): number =>
      k % shape[0] * shape[0] + Math.floor(k / shape[0]);
    const data = Array.from(
      { length: sizeOf(shape) },
      (_, k) =>
        column(own[entries.indexOf(entries.includes(k) ? k : mirrored(k))]),
    );
    bind(name, shape, data, undefined);
  }
  for (
    const [name, dimension] of Object.entries({
      eps: NONE,
      F: NONE,
      P: PRESSURE,
      sig: PRESSURE,
    })
  ) {
    if (!has(`${name}_11`)) continue;
    const data = allPairs(size).map(([i, j]) =>
      column(componentName(name, has(`${name}_21`) || i < j ? [i, j] : [j, i]))
    );
    bind(name, [size, size], data, dimension);
  }
  for (const name of ["energy", "dissipated"]) {
    bind(name, [], [column(name)], PRESSURE);
  }
  const { space } = stage;
  bind("u", [space], g.inputs("sampled", space, SAMPLED.u), lengthOf(stage));
  bind(
    "reaction",
    [space],
    g.inputs("sampled", space, SAMPLED.reaction),
    integrated(stage, PRESSURE, true),
  );
  if (has("efield_1")) {
    for (
      const [name, dimension] of Object.entries({
        efield: ELECTRIC_FIELD,
        dfield: DISPLACEMENT_FIELD,
      })
    ) {
      bind(
        name,
        [size],
        Array.from(
          { length: size },
          (_, i) => column(componentName(name, [i])),
        ),
        dimension,
      );
    }
    bind(
      "voltage",
      [],
      [g.input("sampled", SAMPLED.voltage)],
      times(ELECTRIC_FIELD, LENGTH),
    );
    bind(
      "charge",
      [],
      [g.input("sampled", SAMPLED.charge)],
      integrated(stage, DISPLACEMENT_FIELD, true),
    );
  }
  return withNormal(widened(s, names), stage);
}

function isReaction(input: number): boolean {
  return input >= SAMPLED.reaction && input < SAMPLED.voltage ||
    input === SAMPLED.charge;
}

/** Reads `probe name = quantity place`. `s` must come from `withQuantities`. */
export function readProbe(
  s: Settings,
  stage: Stage,
  line: Setting,
): { probe: Probe; columns: Column[] } {
  const { c } = s;
  const { args: [target], assigned, span } = line;
  if (
    line.args.length !== 1 || target.kind !== "name" || !assigned ||
    assigned.ramp || line.body
  ) {
    fail(
      span,
      'this line should read like: probe tip = u at [1, 0], or: probe pull = reaction on "xmax"',
    );
  }
  onlyClauses(line, ["on", "in", "where", "at"]);
  const { value: e } = assigned;
  const reduction = e.kind === "call" && REDUCTIONS.includes(e.callee.text) &&
      !s.scope.find((scope) => scope.functions, e.callee.text)
    ? e
    : undefined;
  if (reduction && reduction.args.length !== 1) {
    fail(e.span, `'${reduction.callee.text}' takes one argument`);
  }
  const value = c.tensor(s.check(reduction?.args[0].value ?? e), "a probe");
  const inputs = inOrder(value.data).filter(({ role }) => role === "sampled")
    .map((input) => input.value);
  const place = readPlace(s, stage, line);
  const how = inputs.some(isReaction)
    ? "support"
    : reduction?.callee.text as Probe["how"] ?? "point";
  const surface = place.groups !== undefined && !place.inside;
  if (
    how === "support" &&
    (reduction || !inputs.every(isReaction) || line.clauses.length === 0)
  ) {
    fail(
      span,
      'a reaction is a total, and is probed by itself, as in: reaction on "xmax"',
    );
  }
  if (how === "point" && !place.point) {
    fail(
      span,
      "say at which point, as in 'at [1, 0]', or how to gather the values",
      `use one of ${REDUCTIONS.map((name) => `${name}(...)`).join(", ")}`,
    );
  }
  if (reduction && place.point) {
    fail(span, `'${how}' needs a part of the body, and not a point`);
  }
  if (!surface && inputs.some((input) => input < SAMPLED.u)) {
    fail(span, "there is a 'normal' only on a surface");
  }
  const dimension = how === "integral"
    ? integrated(stage, value.dimension, surface)
    : value.dimension;
  const { entries, columns } = reportOf([
    outputOf(c, { text: target.name, span: target.span }, value),
  ]);
  return {
    probe: {
      how,
      place,
      surface,
      values: entries.map((entry) => compileFormula(c.g, value.data[entry])),
      reads: inputs.map((input) => input - SAMPLED.columns).filter((k) =>
        k >= 0
      ),
    },
    columns: columns.map((name) => ({ name, unit: unitOf(dimension) })),
  };
}
