import type { BodyStudy } from "../../../dsl/body.ts";
import { largestOf } from "../../numerics/vectors.ts";
import type { Pool } from "../../parallel/pool.ts";
import { extentOf, positionOf } from "../conditions/nodes.ts";
import type { Discretisation } from "../discretisation.ts";
import { describePoint, refuse } from "../refuse.ts";
import { type Setup, setUp } from "../setup.ts";
import type { Solvers } from "../solve/linear_system.ts";
import { forEachGradient } from "./gradients.ts";
import { Morphing } from "./morphing.ts";
import { PullBack } from "./pull_back.ts";
import { Template } from "./template.ts";

/** One shape of a body. */
export interface Design {
  readonly parameters: readonly number[];
  /** Of an ordinary study on it. */
  readonly setup: Setup;
  /** For each of its nodes, a number that is the same in every shape. */
  readonly nodes: Int32Array;
  /** How its nodes move with each parameter. */
  readonly velocities: readonly Float64Array[];
}

/** For each parameter, the change that would strain the mesh by 1 in the root mean square. */
export function scalesOf({ setup, velocities, parameters }: Design): number[] {
  return velocities.map((field, k) => {
    let [squares, whole] = [0, 0];
    forEachGradient(setup.space, field, (gradient, _cell, volume) => {
      for (let n = 0; n < 9; n++) squares += volume * gradient[n] ** 2;
      whole += volume;
    });
    const scale = Math.sqrt(whole / squares);
    // A parameter may merely shift the body, past loads that read x.
    const [size, speed] = [
      whole ** (1 / setup.space.domain.space),
      largestOf(field),
    ];
    return speed > 0
      ? Math.min(scale, 10 * size / speed)
      : Math.abs(parameters[k]) || 1;
  });
}

/** Refuses a parameter that does not move alike all pairs of periodic copies that are one period apart. */
function requirePeriodic(
  { shaping, space: d }: BodyStudy,
  { setup: { pairs, space }, velocities }: Design,
): void {
  const margin = 1e-6 * extentOf(space).diameter;
  const differ = (
    field: Float64Array,
    [a, b]: readonly number[],
    [p, q]: readonly number[],
    by: number,
  ): boolean =>
    [0, 1, 2].slice(0, d).some((j) =>
      Math.abs(
        field[d * b + j] - field[d * a + j] - field[d * q + j] +
          field[d * p + j],
      ) > by
    );
  velocities.forEach((field, k) => {
    const slack = 1e-8 * largestOf(field);
    const odd = pairs.find((pair, n) =>
      n > 0 && !differ(space.positions, pair, pairs[n - 1], margin) &&
      differ(field, pair, pairs[n - 1], slack)
    );
    if (!odd) return;
    const { name, span } = shaping!.parameters[k];
    refuse(
      span,
      `'${name}' moves two periodic sides differently, near ${
        describePoint(positionOf(space, odd[0]), d)
      }`,
      'morph both alike, or hold them with: morph x on "boundary"',
    );
  });
}

/** Makes the shapes of a study. */
export class Designer implements Disposable {
  readonly #template: Template;
  readonly #morphing: Morphing;
  readonly #pullBack: PullBack;
  /** The body before morphing, and the template's number of each of its nodes. */
  readonly #space: Discretisation;
  readonly #nodes: Int32Array;

  /** Throws a `CompileError`. */
  constructor(
    private readonly study: BodyStudy,
    solvers: Solvers,
    pool: Pool,
  ) {
    this.#space = setUp(study).space;
    const template = this.#template = new Template(study);
    this.#nodes = template.nodesOf(this.#space);
    this.#morphing = new Morphing(template.whole, solvers, pool);
    this.#pullBack = new PullBack(study, template);
  }

  /** A field of the template at some of its nodes. */
  #at(nodes: Int32Array, field: Float64Array): Float64Array {
    const d = this.study.space;
    return new Float64Array(d * nodes.length).map((_, k) =>
      field[d * nodes[Math.floor(k / d)] + k % d]
    );
  }

  #requireFinite(field: Float64Array, what: string): void {
    const { study: { space: d, shaping } } = this;
    const odd = field.findIndex((x) => !Number.isFinite(x));
    if (odd < 0) return;
    const node = positionOf(this.#template.whole, Math.floor(odd / d));
    refuse(
      shaping!.moves[0].place.span,
      `morphing gives the node at ${describePoint(node, d)} no finite ${what}`,
      "guard the formula with 'if'",
    );
  }

  /** det Dψ > 0. */
  #requireUpright(positions: Float64Array): void {
    const { study: { space: d, shaping } } = this;
    const own = this.#at(this.#nodes, positions);
    forEachGradient(this.#space, own, (D, cell) => {
      if (d === 2) D[8] = 1;
      const det = D[0] * (D[4] * D[8] - D[5] * D[7]) -
        D[1] * (D[3] * D[8] - D[5] * D[6]) + D[2] * (D[3] * D[7] - D[4] * D[6]);
      if (det > 0) return;
      refuse(
        shaping!.moves[0].place.span,
        `morphing turns ${this.#space.domain.describe(cell)}, inside out`,
        "start from other values, or move the nodes around it too",
      );
    });
  }

  /** Throws a `CompileError` if the parameters give no sound mesh. */
  async designOf(parameters: readonly number[]): Promise<Design> {
    const positions = await this.#morphing.positions(parameters);
    this.#requireFinite(positions, "position");
    this.#requireUpright(positions);
    const velocities = await this.#morphing.velocities(parameters);
    for (const field of velocities) this.#requireFinite(field, "derivative");
    const setup = setUp(this.#pullBack.studyOn(positions));
    const nodes = this.#template.nodesOf(setup.space);
    const design = {
      parameters,
      setup,
      nodes,
      velocities: velocities.map((field) => this.#at(nodes, field)),
    };
    requirePeriodic(this.study, design);
    return design;
  }

  [Symbol.dispose](): void {
    this.#morphing[Symbol.dispose]();
  }
}
