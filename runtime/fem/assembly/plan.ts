import { type WorkRows, workRows } from "../../../dsl/layout.ts";
import {
  type Field,
  functionsOf,
  type Integrand,
  Sheet,
  unknownsOf,
} from "../formulation.ts";
import { tabulate } from "../reference/element.ts";

/** Past this many unknowns a cell, eight matrices side by side no longer fit the cache. */
const MOST_FOR_LANES = 200;

/** A field, and where its data start. */
export interface Placed extends Field {
  /** Names its array of features. */
  readonly id: number;
  /** Among a cell's basis functions, and among its scalar unknowns. */
  readonly firstFunction: number;
  readonly firstUnknown: number;
  /** In `tables`. */
  readonly valuesAt: number;
  readonly slopesAt: number;
  /** In a `Sheet`, with the numbers for each function and point. */
  readonly suppliedAt: number;
  readonly width: number;
}

/**
 * The sizes and offsets that a program for one formulation is printed with. It
 * takes cells in batches of `lanes`, and keeps point q of lane l at q × lanes + l.
 */
export interface Plan {
  readonly space: number;
  readonly axisymmetric: boolean;
  readonly lanes: number;
  /** Of a cell, and of a batch. */
  readonly points: number;
  readonly pitch: number;
  /** The weights of the rule, and then the values and slopes of the map and of each field. */
  readonly tables: readonly number[];
  readonly map?: {
    readonly count: number;
    readonly valuesAt: number;
    readonly slopesAt: number;
  };
  readonly fields: readonly Placed[];
  /** The numbers that are supplied for each cell. */
  readonly supplied: number;
  /** A cell's basis functions, its unknowns, and those of them that are not local. */
  readonly functions: number;
  readonly unknowns: number;
  readonly shared: number;
  /** The size of the matrix's blocks. */
  readonly block: number;
  readonly rest: readonly number[];
  readonly rows: WorkRows;
  readonly symmetric: boolean;
}

export function planOf(
  integrand: Integrand,
  options: Pick<Plan, "space" | "axisymmetric" | "block" | "symmetric"> & {
    native: boolean;
  },
): Plan {
  const { map, rule, fields, rest } = integrand;
  const { native, ...given } = options;
  const sheet = new Sheet(integrand);
  const tables = [...rule.weights];
  const store = (numbers: Float64Array): number => {
    numbers.forEach((number) => tables.push(number));
    return tables.length - numbers.length;
  };
  const geometry = map && tabulate(map, rule.points);
  const unknowns = unknownsOf(fields);
  const lanes = native && unknowns <= MOST_FOR_LANES ? 8 : 1;
  return {
    ...given,
    supplied: sheet.size,
    lanes,
    points: rule.weights.length,
    pitch: lanes * rule.weights.length,
    tables,
    map: geometry &&
      {
        count: geometry.count,
        valuesAt: store(geometry.values),
        slopesAt: store(geometry.slopes),
      },
    fields: fields.map((field, id) => ({
      ...field,
      id,
      firstFunction: functionsOf(fields.slice(0, id)),
      firstUnknown: unknownsOf(fields.slice(0, id)),
      valuesAt: store(field.table.values),
      slopesAt: store(field.table.slopes),
      suppliedAt: sheet.starts[id],
      width: sheet.widths[id],
    })),
    functions: functionsOf(fields),
    unknowns,
    shared: unknownsOf(fields.filter(({ local }) => !local)),
    rest,
    rows: workRows(rest.length),
  };
}

/** The lines that `line` gives for 0, 1, ... up to `count`. */
export function repeat(
  count: number,
  line: (k: number) => string,
  separator: string = "\n",
): string {
  return Array.from({ length: count }, (_, k) => line(k)).filter((text) =>
    text !== ""
  ).join(separator);
}

/** Statements for every lane `l`. */
export function inLanes({ lanes }: Plan, body: string): string {
  return lanes === 1
    ? `{ const int l = 0;\n${body}\n }`
    : `SIMD for (int l = 0; l < ${lanes}; l++) {\n${body}\n }`;
}

/** Entry `index` of an array that has one for each lane. */
export function laned(
  { lanes }: Plan,
  array: string,
  index: string | number,
): string {
  return lanes === 1
    ? `${array}[${index}]`
    : `${array}[(${index}) * ${lanes} + l]`;
}

/** Row `row` of the material's work array, at point q. */
export function workAt(plan: Plan, row: number): string {
  return laned(plan, "cellWork", `${row * plan.points} + q`);
}

/** Feature k of the basis function named `a`, at point q; or of its `test` function. */
export function featureAt(
  plan: Plan,
  { id, features, supplied }: Placed,
  a: string,
  k: number,
  test: boolean = false,
): string {
  return laned(
    plan,
    `cell${test && supplied?.tested ? "Tests" : "Features"}${id}`,
    `(${a} * ${plan.points} + q) * ${features.length} + ${k}`,
  );
}
