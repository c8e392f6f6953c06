import { typicalModulus } from "../../../dsl/update/modulus.ts";
import { moduliOf } from "../../../dsl/update/volumetric.ts";
import { largestOf } from "../../numerics/vectors.ts";
import { extentOf } from "../conditions/nodes.ts";
import type { Discretisation } from "../discretisation.ts";
import { isMultiplier } from "../formulation.ts";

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
  /** The body's diameter. */
  readonly length: number;
  /** By label: the stress that a unit of a field's copy stands for. */
  readonly #copies = new Map<string, number>();

  constructor(private readonly space: Discretisation, equationOf: Int32Array) {
    const { study, parts, positions, sizes, domain: { space: d } } = space;
    this.weights = new Float64Array(space.count).fill(1);
    [this.#stiffness, this.#sizes] = [0, 1].map(() =>
      new Float64Array(positions.length)
    );
    this.length = extentOf(space).diameter;
    this.softest = Infinity;
    let areas = 0;
    for (const part of parts) {
      const { formulation: { fields }, cells, material } = part;
      const modulus = typicalModulus(study.materials[material]);
      const shear = moduliOf(study.materials[material]).shear || modulus;
      this.softest = Math.min(this.softest, shear);
      // A field is measured in the unit that makes it as stiff as the shear.
      const factors = fields.map((field) => {
        const unit = Math.sqrt(
          shear / (field.stiffness?.(space.finenessOf(part)) ?? shear),
        );
        if (field.name === "copy") this.#copies.set(field.label!, shear / unit);
        return isMultiplier(field) ? shear / unit : unit;
      });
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
              this.weights[equationOf[index + c]] = factors[f] / size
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
        (Math.min(moved, 10 * this.length) +
          (kinematics === "finite" ? sizes[at] : 0))) ** 2;
    }
    return Math.sqrt(square) + this.ofFields(state);
  }

  /** The forces that would stand for the materials' own fields. */
  ofFields(state: Float64Array): number {
    const copies = this.space.ranges.filter(({ field }) =>
      field.name === "copy"
    );
    return this.area *
      Math.max(
        0,
        ...copies.map(({ field, start, end }) =>
          this.#copies.get(field.label!)! *
          largestOf(state.subarray(start, end))
        ),
      );
  }

  /** The largest displacement, over the body's diameter. */
  strain(state: Float64Array): number {
    return largestOf(state.subarray(0, this.#sizes.length)) / this.length;
  }
}
