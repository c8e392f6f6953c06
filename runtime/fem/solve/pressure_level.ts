import { SAMPLED } from "../../../dsl/body.ts";
import { restingPressure } from "../../../dsl/update/volumetric.ts";
import { largestOf } from "../../numerics/vectors.ts";
import type { Discretisation } from "../discretisation.ts";
import { Loads } from "../conditions/loads.ts";

import { ARGUMENT } from "../mesh/frame.ts";
import { tabulate } from "../reference/element.ts";

/** Whether the supports leave a body no way to change its volume: a pressure all round then moves nothing. */
function isEnclosed(
  space: Discretisation,
  equationOf: Int32Array,
  fixed: readonly number[],
): boolean {
  const condition = {
    kind: "traction",
    ramp: false,
    values: [0, 1, 2].map((j) => (at: Float64Array): number =>
      at[ARGUMENT.sampled + SAMPLED.normal + j]
    ),
    readsTime: false,
    place: { span: space.study.span },
  } as const;
  const { dead } = new Loads(space).applied([{
    term: { condition, filters: [] },
    weight: 1,
  }], 0);

  const net = new Float64Array(space.count);
  dead.forEach((force, index) => net[equationOf[index]] += force);
  for (const equation of fixed) net[equation] = 0;
  const [all, free] = [dead, net].map(largestOf);
  return free <= 1e-9 * all;
}

/**
 * An incompressible body that is enclosed has a pressure only up to a constant, and one volume equation
 * too many. Its mean pressure is set to that at rest, or to that of the exact solution.
 */
export class PressureLevel {
  /** The integral of each pressure's basis function. */
  readonly #volumes = new Map<number, number>();
  readonly volume: number;
  #mean = 0;

  private constructor(
    private readonly space: Discretisation,
    private readonly equationOf: Int32Array,
  ) {
    this.#overPoints((indices, values, volume) =>
      indices.forEach((index, a) =>
        this.#volumes.set(
          index,
          (this.#volumes.get(index) ?? 0) + values[a] * volume,
        )
      )
    );
    this.volume = [...this.#volumes.values()].reduce((a, b) => a + b);
  }

  static find(
    space: Discretisation,
    equationOf: Int32Array,
    fixed: readonly number[],
  ): PressureLevel | undefined {
    const { parts, study: { materials, hypothesis } } = space;
    const open = hypothesis === "plane stress" ||
      parts.some(({ material }) => !materials[material].volumeChange);
    return open || !isEnclosed(space, equationOf, fixed)
      ? undefined
      : new PressureLevel(space, equationOf);
  }

  #overPoints(
    visit: (
      indices: Int32Array,
      values: Float64Array,
      volume: number,
      at: Float64Array,
      material: number,
    ) => void,
  ): void {
    const { space } = this;
    const frame = space.newFrame();
    for (
      const { formulation: { fields, order }, cells, material } of space.parts
    ) {
      const f = fields.findIndex(({ name }) => name === "pressure");
      for (const cell of cells) {
        frame.overCell(cell, order, ({ points }, q, volume) => {
          const { count, values } = tabulate(fields[f].element!, points);
          visit(
            space.indicesOf(cell, f),
            values.subarray(q * count),
            volume,
            frame.at,
            material,
          );
        });
      }
    }
  }

  /** The equation that is dropped. */
  get pinned(): number {
    return this.equationOf[this.#volumes.keys().next().value!];
  }

  aim(time: number): void {
    const { exact, materials } = this.space.study;
    const resting = materials.map(restingPressure);
    let sum = 0;
    this.#overPoints((_indices, _values, volume, at, material) => {
      at[ARGUMENT.time] = time;
      sum += volume * (exact?.pressure?.(at) ?? resting[material]);
    });
    this.#mean = sum / this.volume;
  }

  /** Takes the mean out of the volume equations, and returns it: the relative change of volume. */
  project(residual: Float64Array): number {
    let excess = 0;
    for (const index of this.#volumes.keys()) {
      excess += residual[this.equationOf[index]] / this.volume;
    }
    for (const [index, volume] of this.#volumes) {
      residual[this.equationOf[index]] -= excess * volume;
    }
    return excess;
  }

  /** Adds to a step the constant pressure that keeps the mean; or that brings `state` to it, if that is given. */
  level(step: Float64Array, state?: Float64Array): void {
    let lack = state ? this.#mean : 0;
    for (const [index, volume] of this.#volumes) {
      lack -= (step[index] + (state?.[index] ?? 0)) * volume / this.volume;
    }
    for (const index of this.#volumes.keys()) step[index] += lack;
  }
}
