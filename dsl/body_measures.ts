import type { BodyStudy } from "./body.ts";
import type { Column } from "./study.ts";
import type { Span } from "./syntax/source.ts";

/** What the `measure` lines of a body ask for. */
export interface BodyMeasures {
  readonly estimates: boolean;
  /** The lines that ask for these, if any do. */
  readonly infSup?: Span;
  readonly stability?: Span;
  readonly recovery?: Span;
  readonly postprocessed?: Span;
}

/** What `measure stability` gives at the critical point: the load factor, the time and each probe. */
export function criticalResults(
  { columns, probes }: Pick<BodyStudy, "columns" | "probes">,
): Column[] {
  const probed = probes.reduce((count, { values }) => count + values.length, 0);
  return [
    { name: "load_factor", unit: "" },
    columns[1],
    ...columns.slice(columns.length - probed),
  ].map(({ name, unit }) => ({ name: `critical_${name}`, unit }));
}

/** The numbers that a body's measures, and its search for a shape, give once, at its end. */
export function measuredResults(
  study: BodyMeasures & Pick<BodyStudy, "columns" | "probes" | "shaping">,
): Column[] {
  return [
    ...(study.infSup ? [{ name: "infsup", unit: "" }] : []),
    ...(study.stability ? criticalResults(study) : []),
    ...study.shaping?.results ?? [],
  ];
}
