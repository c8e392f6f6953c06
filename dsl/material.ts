import type { Graph } from "./graph/graph.ts";
import type { Matrix } from "./graph/matrix.ts";
import type { Node } from "./graph/node.ts";
import type { Sampler } from "./graph/probe.ts";
import type { Span } from "./syntax/source.ts";

export type Kinematics = "small" | "finite" | "none";

/** A named quantity of any shape. `unit` is an SI symbol, or "". */
export interface Named {
  readonly name: string;
  readonly shape: readonly number[];
  readonly unit: string;
}

export interface Parameter extends Named {
  readonly values: readonly number[];
}

/** A state, an `output` or a well's share: something for the history and the fields. */
export interface Output extends Named {
  readonly span: Span;
  /** Every entry; the last index runs fastest. */
  readonly data: readonly Node[];
  readonly symmetric: boolean;
  /** Whether it turns with the crystal: a vector or tensor, and not a list. */
  readonly turns: boolean;
}

/** One stored number. Its value, old value and rate are the inputs of its index. */
export interface StateComponent {
  readonly initial: Node;
  readonly lower?: Node;
  readonly upper?: Node;
}

/** How the states numbered `components` follow from the others. */
export type Evolution =
  & { readonly components: readonly number[] }
  & (
    | { readonly rates: readonly Node[] }
    // rate(Z) = generator · Z, integrated by the exponential map.
    | { readonly generator: Matrix }
  );

/** A state with a gradient. Its components are the states numbered from `first`. */
export interface Field {
  readonly name: string;
  readonly span: Span;
  readonly shape: readonly number[];
  readonly unit: string;
  /** For each component, its weight in every entry of the value. */
  readonly basis: readonly (readonly number[])[];
  readonly first: number;
  readonly conserved: boolean;
  /** Whether its first index counts the items of a list. */
  readonly listed: boolean;
  /** Whether it is a vector or tensor, which turns with the crystal. */
  readonly turns: boolean;
}

/** The scalar functions that define a material. */
export interface Potentials {
  readonly energy: Node;
  readonly dissipation: Node;
  /** The rate at which energy is lost, which is `dissipation` only if that is rate-independent. */
  readonly lossRate: Node;
  /** A function of the strain that a pressure keeps at zero. */
  readonly volumeChange?: Node;
  readonly evolutions: readonly Evolution[];
  /** Functions of the states that must not be negative. */
  readonly inequalities: readonly Node[];
  /** Functions of the states that must vanish. */
  readonly equalities: readonly Node[];
  /** What each `frozen` input stands for. */
  readonly frozen: readonly Node[];
}

/** What the kernel of a material whose fields are inputs has to give besides. */
export interface Driven {
  /** The number of `field` inputs. Each has three `gradient` inputs, if `spatial`. */
  readonly count: number;
  readonly spatial: boolean;
  /** A term of the step's potential that is no part of the energy. */
  readonly tether: Node;
  /** For each field its rate, then its flux along each axis, and last the power lost; from `force` inputs. */
  readonly kinetics: readonly Node[];
  /** For each field, bounds on its curvature, its gradient's stiffness and its mobility. */
  readonly bounds: readonly Node[];
}

/** How a material is replaced by its best laminate. */
export interface Relaxation {
  /** How often layers may be nested. */
  readonly depth: number;
  /** The random trees that one search tries. */
  readonly starts: number;
}

/** A material's expressions as they were written, to say which of them has no value at some point. */
export interface Origin {
  /** The energy, and then all else that a step evaluates. */
  readonly conditions: readonly Node[];
  /** What a solved step reports. */
  readonly results: readonly Node[];
  readonly initial: readonly Node[];
  readonly frozen: readonly Node[];
  /** The text that made each operation. */
  readonly spans: ReadonlyMap<Node, Span>;
  /** Of the scalar states. */
  readonly names: ReadonlyMap<Node, string>;
  /** What has been done to the material since. In turn, they give what has become of an input. */
  readonly changes: readonly ((nodes: readonly Node[]) => Node[])[];
}

/** A checked material, with one set of parameter values. */
export interface Material extends Potentials {
  readonly name: string;
  readonly span: Span;
  readonly graph: Graph;
  /** Tensors are `size` × `size`. */
  readonly size: number;
  readonly kinematics: Kinematics;
  /**
   * The inputs that a solver drives: ε in Voigt order with engineering shears,
   * or F row by row; then any electric field, over the input `fieldScale`. Their
   * conjugates are σ or P, and the electric displacement times that scale.
   * A body may add `auxiliary` inputs, which are scaled like strains, and `coupled` ones, which are not.
   */
  readonly strain: readonly Node[];
  /** In order of declaration. */
  readonly parameters: readonly Parameter[];
  /** By the index of the `parameter` input. */
  readonly parameterValues: readonly number[];
  readonly states: readonly StateComponent[];
  /** The gradient and flux of state k along axis j are the inputs of index 3k + j. */
  readonly fields: readonly Field[];
  readonly electric: boolean;
  readonly outputs: readonly Output[];
  /** Once a cell has taken the fields over: see `update/fields.ts`. */
  readonly driven?: Driven;
  /** Once a body has added variables of its own: a term of the potential that ties them to the strain. */
  readonly coupling?: Node;
  readonly relaxation?: Relaxation;
  /** Those wells that have a square tensor among their entries, with the first such. */
  readonly wells: readonly {
    readonly name: string;
    readonly stretch: readonly number[];
  }[];
  readonly sample: Sampler;
  readonly origin: Origin;
}
