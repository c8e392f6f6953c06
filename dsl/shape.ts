import type { Condition, Place } from "./body.ts";
import type { Column, Formula } from "./study.ts";
import type { Span } from "./syntax/source.ts";

/** A `shape` line. Its bounds may be infinite, or equal. */
export interface ShapeParameter {
  readonly name: string;
  readonly start: number;
  readonly lower: number;
  readonly upper: number;
  readonly span: Span;
}

/** A `morph` line. Its formulas have the shape parameters as their `sampled` inputs. */
export interface Move {
  readonly place: Place;
  /** Where it takes the node at x. */
  readonly position: readonly Formula[];
  /** The derivative of that by each parameter. */
  readonly velocities: readonly (readonly Formula[])[];
}

/** A condition's value as a vector, and for each of its components the derivatives by x and by the normal. */
export interface ConditionSlopes {
  readonly values: readonly Formula[];
  readonly byPosition: readonly (readonly Formula[])[];
  readonly byNormal: readonly (readonly Formula[])[];
}

/** The search for the shape of a body that has the least total potential. */
export interface Shaping {
  readonly parameters: readonly ShapeParameter[];
  /** Later ones overwrite earlier ones. */
  readonly moves: readonly Move[];
  /** For each condition of the last load. */
  readonly slopes: ReadonlyMap<Condition, ConditionSlopes>;
  readonly iterations: number;
  /** On the gradient, relative to the energy. */
  readonly tolerance: number;
  /** The parameters, the objective, and its derivative by each parameter. */
  readonly results: readonly Column[];
}
