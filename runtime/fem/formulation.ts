import type { Material } from "../../dsl/material.ts";
import type { Rotation } from "../numerics/rotation.ts";
import type { Element, Table } from "./reference/element.ts";
import type { Modes } from "./reference/enhanced.ts";
import type { Rule } from "./reference/quadrature.ts";

/**
 * What a material sees of a basis function: its derivative along an axis, its value, or that
 * over the radius. In a field that is `supplied`, a number is a row of what is supplied.
 */
export type Feature = number | "value" | "hoop";

/** One of the unknown functions on a cell. */
export interface Field {
  /** A material's own field has a nodal `copy`, and a `multiplier` or two: see `withTiedFields`. */
  readonly name:
    | "u"
    | "voltage"
    | "copy"
    | "multiplier"
    | "pressure"
    | "volume"
    | "enhanced"
    | "thickness";
  /** Parts share the nodes of fields with the same label. One without a label jumps where the material does. */
  readonly label?: string;
  /** Of a copy and its multipliers: see `Tie`. */
  readonly stiffness?: (fineness: number) => number;
  /** Absent for a field that has a value at each quadrature point. */
  readonly element?: Element;
  /** At the quadrature points. */
  readonly table: Table;
  readonly features: readonly Feature[];
  /** By component and feature: the material's variable that it adds to, or −1. */
  readonly variables: readonly (readonly number[])[];
  /** Whether it is eliminated cell by cell. Such fields come last. */
  readonly local: boolean;
  /** Whether cells keep its nodes to themselves, whatever their owners. */
  readonly broken?: boolean;
  /** Its features are not the reference element's, but `rows` numbers for each function and point. If `tested`, as many follow for the test function. */
  readonly supplied?: { readonly rows: number; readonly tested: boolean };
}

/** A component, a feature of its functions, and the variable that this adds to. */
export type Link = readonly [number, Feature, number];

export function wired(
  components: number,
  links: readonly Link[],
): Pick<Field, "features" | "variables"> {
  const features: Feature[] = [];
  const variables = Array.from({ length: components }, (): number[] => []);
  for (const [c, feature, variable] of links) {
    const free = features.findIndex((one, k) =>
      one === feature && variables[c][k] === undefined
    );
    variables[c][free < 0 ? features.push(feature) - 1 : free] = variable;
  }
  return {
    features,
    variables: variables.map((own) => features.map((_, k) => own[k] ?? -1)),
  };
}

export function linksOf({ features, variables }: Field): Link[] {
  return variables.flatMap((own, c) =>
    own.flatMap((variable, k): Link[] =>
      variable < 0 ? [] : [[c, features[k], variable]]
    )
  );
}

/** A field of `count` functions whose features are supplied. */
export function suppliedField(
  name: Field["name"],
  count: number,
  components: number,
  links: readonly Link[],
  tested: boolean = false,
): Field {
  const none = new Float64Array();
  return {
    name,
    table: { count, values: none, slopes: none },
    ...wired(components, links),
    local: false,
    supplied: {
      rows: 1 + Math.max(...links.map(([, row]) => row as number)),
      tested,
    },
  };
}

/** A material at some points, where each of its variables is a sum of features of fields. */
export interface Integrand {
  /** The same for those that one program serves, given the material and whether it is turned. */
  readonly key: string;
  /** Without a map, the weight and the position of each point are supplied. */
  readonly map?: Element;
  readonly rule: Rule;
  readonly fields: readonly Field[];
  /** With any variables that the fields need besides the strain. */
  readonly material: Material;
  /** The variables where all fields vanish. */
  readonly rest: readonly number[];
  /** The parameter of the material that is to be 1 / h², if it has one. */
  readonly fineness?: number;
}

/** The integrand of a kind of cell. */
export interface Formulation extends Integrand {
  readonly map: Element;
  /** Of the rule. */
  readonly order: number;
  readonly enhanced?: Modes;
}

/** Writes what is supplied for one item of an integral. `holds` says whether supports prescribe an unknown. */
export type Supplier = (
  item: number,
  sheet: Sheet,
  holds: (index: number) => boolean,
) => void;

/** One integrand, over some cells or facets. */
export interface Integral {
  readonly formulation: Integrand;
  readonly material: number;
  readonly rotation?: Rotation;
  /** For each item, its cell. */
  readonly cells: readonly number[];
  /** For each item and each basis function of each field, where its first component is among the unknowns. */
  readonly indices: Int32Array;
  readonly supply?: Supplier;
}

/** The numbers that are supplied for one item: the weight and position of any points, and then field after field. */
export class Sheet {
  readonly size: number;
  /** By field: where it starts, and the numbers for each function and point. */
  readonly starts: readonly number[];
  readonly widths: readonly number[];
  values: Float64Array = new Float64Array();
  readonly #points: number;

  constructor({ map, rule, fields }: Integrand) {
    const points = this.#points = rule.weights.length;
    this.widths = fields.map(({ supplied }) =>
      supplied ? supplied.rows * (supplied.tested ? 2 : 1) : 0
    );
    let size = map ? 0 : 4 * points;
    this.starts = fields.map(({ table: { count } }, f) => {
      const start = size;
      size += count * points * this.widths[f];
      return start;
    });
    this.size = size;
  }

  place(q: number, weight: number, position: ArrayLike<number>): void {
    this.values[4 * q] = weight;
    this.values.set(position, 4 * q + 1);
  }

  /** Where the rows of function a of a field start, at point q. */
  at(field: number, a: number, q: number): number {
    return this.starts[field] + (a * this.#points + q) * this.widths[field];
  }
}

/** The scalar unknowns of some fields on one cell. */
export function unknownsOf(fields: readonly Field[]): number {
  return fields.reduce(
    (count, { table, variables }) => count + table.count * variables.length,
    0,
  );
}

/** The basis functions of some fields on one cell. */
export function functionsOf(fields: readonly Field[]): number {
  return fields.reduce((count, { table }) => count + table.count, 0);
}

/** Whether a field enforces a constraint, which makes equilibrium a saddle. */
export function isMultiplier({ name }: Field): boolean {
  return name === "pressure" || name === "multiplier";
}
