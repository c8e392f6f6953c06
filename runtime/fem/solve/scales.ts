import { typicalModulus } from "../../../dsl/update/modulus.ts";
import { moduliOf } from "../../../dsl/update/volumetric.ts";
import { extentOf } from "../conditions/nodes.ts";
import type { Discretisation } from "../discretisation.ts";

/** Puts the equations of all fields on one footing, that of a nodal force, whatever the units. */
export class Scales {
  /** By equation: what turns its residual into a force. */
  readonly weights: Float64Array;
  /** The least shear modulus of the materials. */
  readonly softest: number;
  /** The size of the nodal forces that a unit stress makes in the cells. */
  readonly area: number;
  /** By unknown of the displacement: its stiffness, and the size of its cells. */
  readonly #stiffness: Float64Array;
  readonly #sizes: Float64Array;
  readonly #diameter: number;

  constructor(private readonly space: Discretisation, equationOf: Int32Array) {
    const { study, parts, positions, sizes, domain: { space: d } } = space;
    this.weights = new Float64Array(space.count).fill(1);
    [this.#stiffness, this.#sizes] = [0, 1].map(() =>
      new Float64Array(positions.length)
    );
    this.#diameter = extentOf(space).diameter;
    this.softest = Infinity;
    let areas = 0;
    for (const { formulation: { fields }, cells, material } of parts) {
      const modulus = typicalModulus(study.materials[material]);
      const shear = moduliOf(study.materials[material]).shear || modulus;
      this.softest = Math.min(this.softest, shear);
      for (const cell of cells) {
        const size = sizes[cell];
        const nodes = space.indicesOf(cell);
        for (let a = 0; a < nodes.length; a++) {
          const depth = study.hypothesis === "axisymmetric"
            ? 2 * Math.PI * (positions[nodes[a]] + size)
            : d === 3
            ? size
            : 1;
          this.#stiffness[nodes[a]] += modulus * depth;
          this.#sizes[nodes[a]] = size;
          areas += (size * depth / nodes.length) ** 2;
        }
        for (let f = study.fieldScale ? 2 : 1; f < fields.length; f++) {
          for (const index of space.indicesOf(cell, f)) {
            fields[f].variables.forEach((_, c) =>
              this.weights[equationOf[index + c]] =
                (fields[f].name === "pressure" ? shear : 1) / size
            );
          }
        }
      }
    }
    this.area = Math.sqrt(areas);
  }

  norm(residual: Float64Array): number {
    const { weights } = this;
    let square = 0;
    for (let k = 0; k < residual.length; k++) {
      square += (weights[k] * residual[k]) ** 2;
    }
    return Math.sqrt(square);
  }

  /** The forces that an error of one part in the displacements would cause. A body that runs away gets no credit for it. */
  rounding(state: Float64Array): number {
    const { study: { kinematics }, domain: { space: d } } = this.space;
    const [stiffness, sizes] = [this.#stiffness, this.#sizes];
    let square = 0;
    for (let at = 0; at < stiffness.length; at += d) {
      let moved = 0;
      for (let j = 0; j < d; j++) moved += Math.abs(state[at + j]);
      square += (stiffness[at] *
        (Math.min(moved, 10 * this.#diameter) +
          (kinematics === "finite" ? sizes[at] : 0))) ** 2;
    }
    return Math.sqrt(square);
  }

  /** The largest displacement, over the body's diameter. */
  strain(state: Float64Array): number {
    return state.subarray(0, this.#sizes.length).reduce(
      (most, u) => Math.max(most, Math.abs(u)),
      0,
    ) / this.#diameter;
  }
}
