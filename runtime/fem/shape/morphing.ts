import type { Move } from "../../../dsl/shape.ts";
import type { Formula } from "../../../dsl/study.ts";
import type { Pool } from "../../parallel/pool.ts";
import { nodeCount, nodesAt, positionOf } from "../conditions/nodes.ts";
import type { Discretisation } from "../discretisation.ts";
import { ARGUMENT } from "../mesh/frame.ts";
import type { Solvers } from "../solve/linear_system.ts";
import { Laplace } from "./laplace.ts";

/** The map ψ from a body's nodes to their places in the shape that has some parameters. */
export class Morphing implements Disposable {
  /** The line that moves each node, if one does. */
  readonly #lines = new Map<number, Move>();
  readonly #laplace?: Laplace;

  constructor(
    private readonly space: Discretisation,
    solvers: Solvers,
    pool: Pool,
  ) {
    for (const move of space.study.shaping!.moves) {
      for (const node of nodesAt(space, move.place)) {
        this.#lines.set(node, move);
      }
    }
    if (this.#lines.size < nodeCount(space)) {
      this.#laplace = new Laplace(
        space,
        [...this.#lines.keys()],
        solvers,
        pool,
      );
    }
  }

  /** Some formulas of each line, with the difference from `base` extended to the other nodes. */
  async #field(
    parameters: readonly number[],
    pick: (move: Move) => readonly Formula[],
    base: Float64Array,
  ): Promise<Float64Array> {
    const { space, space: { domain: { space: d }, study, positions } } = this;
    const at = new Float64Array(ARGUMENT.sampled + parameters.length);
    at.set(parameters, ARGUMENT.sampled);
    const field = new Float64Array(base.length);
    for (const [node, move] of this.#lines) {
      at.set(positionOf(space, node), ARGUMENT.position);
      pick(move).forEach((formula, j) =>
        field[d * node + j] = formula(at) - base[d * node + j]
      );
    }
    if (field.every(Number.isFinite)) await this.#laplace?.extend(field);
    const onAxis = (index: number): boolean =>
      study.hypothesis === "axisymmetric" && index % d === 0 &&
      positions[index] === 0;
    return field.map((value, k) => onAxis(k) ? 0 : base[k] + value);
  }

  /** They are not finite where a formula is not. */
  positions(parameters: readonly number[]): Promise<Float64Array> {
    return this.#field(
      parameters,
      (move) => move.position,
      this.space.positions,
    );
  }

  /** The derivatives of the positions by each parameter. */
  async velocities(parameters: readonly number[]): Promise<Float64Array[]> {
    const rest = new Float64Array(this.space.positions.length);
    const fields: Float64Array[] = [];
    for (const k of parameters.keys()) {
      fields.push(
        await this.#field(parameters, (move) => move.velocities[k], rest),
      );
    }
    return fields;
  }

  [Symbol.dispose](): void {
    this.#laplace?.[Symbol.dispose]();
  }
}
