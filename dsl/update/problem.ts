import type { Graph } from "../graph/graph.ts";
import { dependents, inOrder, type Node } from "../graph/node.ts";
import { evaluate, substitute } from "../graph/rewrite.ts";
import type { Material } from "../material.ts";

export interface Unknown {
  readonly input: Node;
  /** Bounds depend on neither the unknowns nor the strain. */
  readonly lower?: Node;
  readonly upper?: Node;
}

/** Unknowns whose Euclidean norm the problem reads, through the input `radius`. */
export interface Kink {
  readonly members: readonly Node[];
  readonly radius: Node;
}

/** The lists of expressions that a problem consists of. */
const PARTS = [
  "potentials",
  "equalities",
  "inequalities",
  "frozen",
  "states",
  "squares",
  "offsets",
] as const;

/**
 * One step of a material: minimise `objective` over the unknowns. The passes in
 * this folder rewrite it in place, until it is smooth in the unknowns and the
 * radii, no two kinks share an unknown, and the only inequalities are bounds.
 */
export class Problem {
  readonly g: Graph;
  unknowns: Unknown[] = [];
  kinks: Kink[] = [];
  /** The objective, and then the dissipation alone. */
  potentials: Node[];
  /** Each must vanish. */
  equalities: Node[];
  /** None may be negative. */
  inequalities: Node[];
  frozen: Node[];
  /** The states at the end of the step. */
  states: Node[];
  /** The square of the force that drives each radial return. */
  squares: Node[] = [];
  /** Where one is positive, the tangent is taken at a strain that far away. */
  offsets: Node[] = [];
  /** Whether a force may jump, or an answer come only next to rest, at a kink that has no radius. */
  rough = false;
  #inputs = 0;

  constructor(readonly material: Material, objective: Node) {
    this.g = material.graph;
    this.potentials = [objective, material.dissipation];
    this.equalities = [...material.equalities];
    this.inequalities = [...material.inequalities];
    this.frozen = [...material.frozen];
    this.states = this.g.inputs("state", material.states.length);
  }

  get objective(): Node {
    return this.potentials[0];
  }

  /** All that decides where the minimum is. */
  get conditions(): Node[] {
    return [this.objective, ...this.equalities, ...this.inequalities];
  }

  /** The size of the strain or of F, which rounding errors are relative to. */
  get strainSize(): Node {
    return this.g.sum(
      this.material.strain
        .filter(({ role }) => role === "strain" || role === "deformation")
        .map((input) => this.g.make("abs", input)),
    );
  }

  newInput(): Node {
    return this.g.input("unknown", this.#inputs++);
  }

  addUnknown(lower?: Node, upper?: Node): Node {
    const input = this.newInput();
    this.unknowns.push({ input, lower, upper });
    return input;
  }

  addKink(members: readonly Node[]): Node {
    const radius = this.newInput();
    this.kinks.push({ members, radius });
    return radius;
  }

  kinkOf(input: Node): Kink | undefined {
    return this.kinks.find(({ members, radius }) =>
      radius === input || members.includes(input)
    );
  }

  unknown(input: Node): Unknown | undefined {
    return this.unknowns.find((one) => one.input === input);
  }

  isUnbounded(input: Node): boolean {
    const unknown = this.unknown(input);
    return unknown !== undefined && !unknown.lower && !unknown.upper;
  }

  /** Whether an unknown can be traded for another: it has no bound and is in no kink. */
  isLoose(input: Node): boolean {
    return this.isUnbounded(input) && !this.kinkOf(input);
  }

  /** Rewrites every expression at once, so that they go on sharing their parts. */
  transform(change: (nodes: readonly Node[]) => Node[]): void {
    const changed = change(PARTS.flatMap((part) => this[part]));
    for (const part of PARTS) this[part] = changed.splice(0, this[part].length);
  }

  /** Replaces nodes everywhere. Unknowns among them are gone afterwards. */
  replace(from: readonly Node[], to: readonly Node[]): void {
    this.transform((nodes) => substitute(this.g, nodes, from, to));
    this.unknowns = this.unknowns.filter(({ input }) => !from.includes(input));
  }

  /** The unknowns and radii that these nodes read. */
  supportOf(nodes: readonly Node[]): Node[] {
    return inOrder(nodes).filter(({ role }) => role === "unknown")
      .sort((a, b) => a.value - b.value);
  }

  /** Whether these stay as they are throughout a step, whatever its strain. */
  areFixed(nodes: readonly Node[]): boolean {
    const moves = ({ role }: Node): boolean =>
      [
        "unknown",
        "strain",
        "deformation",
        "efield",
        "auxiliary",
        "coupled",
        "field",
        "gradient",
        "frozen",
      ].includes(role ?? "");
    return dependents(nodes, moves).size === 0;
  }

  /** The inputs that a cell gives the values and gradients of its fields by. */
  get fieldInputs(): Node[] {
    const { count = 0, spatial = false } = this.material.driven ?? {};
    return [
      ...this.g.inputs("field", count),
      ...this.g.inputs("gradient", spatial ? 3 * count : 0),
    ];
  }

  /** From the objective's derivatives by the strain. That by the electric field is −D. */
  conjugates(slopes: readonly Node[]): Node[] {
    return slopes.map((slope, k) =>
      this.material.strain[k].role === "efield" ? this.g.neg(slope) : slope
    );
  }

  /** With some inputs set to zero. */
  without(nodes: readonly Node[], inputs: readonly Node[]): Node[] {
    return substitute(this.g, nodes, inputs, inputs.map(() => this.g.zero));
  }

  /** Outside a condition, the step has no answer. */
  assume(condition: Node): void {
    this.potentials[0] = this.g.add(
      this.objective,
      this.g.select(condition, 0, NaN),
    );
  }

  /** Values at a point in general position. They may choose between exact rewritings, and prove nothing. */
  sample(
    nodes: readonly Node[],
    trial: number = 0,
    distance: number = 1,
  ): number[] {
    return evaluate(
      nodes,
      (input) => this.material.sample(input, trial, distance),
    );
  }
}
