import { effort, withinEffort } from "../graph/effort.ts";
import type { Graph } from "../graph/graph.ts";
import { inOrder, isConstant, type Node } from "../graph/node.ts";
import { type Sampler, scatter } from "../graph/probe.ts";
import { evaluate } from "../graph/rewrite.ts";
import { MOST } from "../limits.ts";
import type { Source, Span } from "../syntax/source.ts";
import {
  type Dimension,
  Inference,
  isDimensionless,
  NONE,
} from "./dimension.ts";
import { fail, type Problems, refuse } from "./problems.ts";
import {
  describe,
  describeShape,
  type Found,
  sameShape,
  sizeOf,
  type Tensor,
  tensor,
} from "./value.ts";
import type { Sampled } from "../study.ts";

/** What all the checks of one model have in common. */
export interface Shared {
  readonly graph: Graph;
  readonly problems: Problems;
  /** The terms and the effort so far, also of attempts that were dropped. */
  readonly spent: { effort: number; metering?: boolean };
  /** The files that use units. The numbers of any other fit every dimension. */
  readonly withUnits: ReadonlySet<Source>;
}

/** The setting in which expressions are checked, with the demands they commonly make. */
export class Context {
  readonly g: Graph;
  readonly problems: Problems;
  readonly inference: Inference = new Inference();
  /** The values of the inputs that are known now: parameters and initial states. */
  readonly known = new Map<Node, number>();
  /** For each entry below the diagonal of a parameter that is symmetric now, the one above. */
  readonly mirrors = new Map<Node, Node>();
  /** Conditions that a material's expressions rest on, and that a fit or an export might break. */
  readonly premises = new Set<Node>();
  /** Every `min` or `softmin` over wells, with each well's share of it. */
  readonly mixtures: { result: Node; shares: Map<string, Node> }[] = [];
  /** Where a `softmin` has a kT of 0. That is no error in a branch that is never taken. */
  readonly cold: Span[] = [];
  /** The expressions inside `frozen(...)`, by the index of the input that replaces them. */
  readonly frozen: Node[] = [];
  /** For the state inputs that belong to a field: whether it is conserved. */
  readonly fields = new Map<Node, boolean>();
  /** In a cell: what each `sampled` input stands for. */
  sampled?: Sampled[];
  /** The user's functions that are now being expanded. */
  readonly calls = new Set<object>();
  /** Numbers whose unit is also the name of a value, each with a hint that says so. */
  readonly lookalikes = new Map<Span, string>();
  #work = 0;

  /** Tensors are `size` × `size`. */
  constructor(readonly shared: Shared, readonly size: number) {
    this.g = shared.graph;
    this.problems = shared.problems;
  }

  spend(span: Span, work: number = 1): void {
    this.#work += work;
    if (this.#work > MOST.terms) {
      refuse(
        span,
        `functions and sums expand to more than ${MOST.terms} terms`,
      );
    }
    if ((this.shared.spent.effort += work) > MOST.effortOfModel) {
      refuse(
        span,
        `the materials and studies together expand to more than ${MOST.effortOfModel} operations`,
        "divide the studies among several files",
      );
    }
  }

  /** Limits and counts the work on the graph that a check does. */
  metered<T>(task: () => T): T {
    const { spent } = this.shared;
    if (spent.metering) return task();
    const before = effort();
    spent.metering = true;
    try {
      return withinEffort(MOST.effort, task);
    } finally {
      spent.metering = false;
      spent.effort += effort() - before;
    }
  }

  /** The dimension of something built in, as the file at `span` sees it. */
  seenFrom(span: Span, dimension: Dimension): Dimension {
    return this.shared.withUnits.has(span.source) ? dimension : undefined;
  }

  /** Points near the reference state, for the actual parameters. */
  readonly sample: Sampler = (input, trial, distance = 1) => {
    const known = this.known.get(input) ?? 0;
    if (input.role === "parameter") return known;
    if (input.role === "fieldScale") return 1;
    const chance = scatter(input.id, trial);
    if (input.role === "dt" || input.role === "time") return 0.5 + chance;
    const diagonal = input.role === "deformation" &&
      input.value % (this.size + 1) === 0;
    return known + Number(diagonal) +
      0.1 * distance * chance * (Math.abs(known) || 1);
  };

  /** Gives the inputs of a parameter their values. */
  know({ shape, data }: Tensor, numbers: readonly number[]): void {
    data.forEach((input, k) => this.known.set(input, numbers[k]));
    const [n] = shape;
    if (!sameShape(shape, [n, n])) return;
    const mirror = (k: number): number => k % n * n + Math.floor(k / n);
    if (numbers.some((value, k) => value !== numbers[mirror(k)])) return;
    data.forEach((input, k) => {
      if (mirror(k) < k) this.mirrors.set(input, data[mirror(k)]);
    });
  }

  /** The values of nodes that depend on nothing but parameters. */
  valuesOf(nodes: readonly Node[]): number[] | undefined {
    if (nodes.every((node) => isConstant(node))) {
      return nodes.map((n) => n.value);
    }
    const varies = ({ role }: Node): boolean => !!role && role !== "parameter";
    if (inOrder(nodes).some(varies)) return undefined;
    return evaluate(nodes, (input) => this.known.get(input)!);
  }

  tensor({ value, span }: Found, what: string): Tensor {
    if (value.kind === "tensor") return value;
    return fail(
      span,
      `${what} must be numeric, but this is ${describe(value)}`,
    );
  }

  /** A tensor of one shape. A bare 0 has every shape. */
  shaped(found: Found, shape: readonly number[], what: string): Tensor {
    const { value, span } = found;
    if (value.kind === "tensor") {
      if (sameShape(value.shape, shape)) return value;
      if (value.shape.length === 0 && value.data[0] === this.g.zero) {
        const zeros = new Array<Node>(sizeOf(shape)).fill(this.g.zero);
        return tensor(shape, zeros, value.dimension);
      }
    }
    const wanted = describeShape(shape);
    return fail(
      span,
      `${what} must be ${wanted}, but this is ${describe(value)}`,
    );
  }

  /** A tensor of one shape and dimension. */
  quantity(
    found: Found,
    shape: readonly number[],
    dimension: Dimension,
    what: string,
  ): Tensor {
    const value = this.shaped(found, shape, what);
    if (!this.inference.unify(value.dimension, dimension)) {
      const [wanted, actual] = [dimension, value.dimension]
        .map((one) => this.inference.describe(one));
      fail(
        found.span,
        `units do not match: ${what} must be ${wanted}, but this is ${actual}`,
        this.unitHint(found.span) ??
          (isDimensionless(value.dimension)
            ? "once a file has one unit, all of its values need theirs"
            : undefined),
      );
    }
    return { ...value, dimension: dimension ?? value.dimension };
  }

  /** A likely cause of a wrong unit in the text at `span`. */
  unitHint({ source, start, end }: Span): string | undefined {
    return [...this.lookalikes].find(([at]) =>
      at.source === source && at.start >= start && at.end <= end
    )?.[1];
  }

  /** The entries of a tensor that is known before the run. */
  numbers(value: Tensor, span: Span, what: string): number[] {
    const numbers = this.valuesOf(value.data) ??
      fail(span, `${what} must be a constant`);
    if (numbers.some(Number.isNaN)) fail(span, `${what} is not a number`);
    return numbers;
  }

  number(found: Found, dimension: Dimension, what: string): number {
    const value = this.quantity(found, [], dimension, what);
    const [number] = this.numbers(value, found.span, what);
    if (!Number.isFinite(number)) fail(found.span, `${what} must be finite`);
    return number;
  }

  integer(
    found: Found,
    what: string,
    least: number = -Infinity,
    most: number = Infinity,
  ): number {
    const number = this.number(found, NONE, what);
    if (Number.isInteger(number) && number >= least && number <= most) {
      const [node] = this.tensor(found, what).data;
      if (!isConstant(node)) this.premises.add(this.g.make("eq", node, number));
      return number;
    }
    const range = most < Infinity
      ? ` from ${least} to ${most}`
      : least > -Infinity
      ? ` of at least ${least}`
      : "";
    return fail(
      found.span,
      `${what} must be a whole number${range}, but this is ${number}`,
    );
  }

  condition({ value, span }: Found): Node {
    if (value.kind === "condition" && value.data.length === 1) {
      return value.data[0];
    }
    return fail(span, `expected a condition, but this is ${describe(value)}`);
  }

  text({ value, span }: Found, what: string): string {
    if (value.kind === "text") return value.text;
    return fail(span, `${what} must be text in quotes`);
  }
}
