import type { BodyLoad } from "../../../dsl/body.ts";
import { traitsOf } from "../../../dsl/family.ts";
import {
  dot,
  eigen,
  largest,
  times,
  unitVector,
  zeros,
} from "../../numerics/dense.ts";
import type { Discretisation } from "../discretisation.ts";
import { functionsAt } from "../facets/jump.ts";
import { seamsOf } from "../mesh/seams.ts";
import { describePoint, refuse } from "../refuse.ts";
import { extentOf, nodeCount } from "./nodes.ts";
import { Classes } from "./periodic.ts";

/** A translation along `to`; or with `from`, the rotation that takes that axis towards it. */
interface Motion {
  readonly to: number;
  readonly from?: number;
}

/** The motions that strain nothing. Positions count from the body's middle, in diameters. */
export class RigidMotions {
  readonly motions: readonly Motion[];
  readonly #middle: number[];
  readonly #diameter: number;
  #pieces?: Classes;

  constructor(
    private readonly space: Discretisation,
    private readonly pairs: readonly (readonly [number, number])[],
  ) {
    const { low, high, diameter } = extentOf(space);
    [this.#middle, this.#diameter] = [
      low.map((x, j) => (x + high[j]) / 2),
      diameter,
    ];
    const turns = low.length === 2
      ? [{ from: 0, to: 1 }]
      : [0, 1, 2].map((k) => ({ from: (k + 1) % 3, to: (k + 2) % 3 }));
    this.motions = space.study.hypothesis === "axisymmetric"
      ? [{ to: 1 }]
      : [...low.map((_, to) => ({ to })), ...turns];
  }

  /** What a motion does to one unknown of the displacement. */
  value({ to, from }: Motion, index: number): number {
    const { positions, domain: { space } } = this.space;
    const component = index % space;
    if (from === undefined) return Number(component === to);
    const along = component === to ? from : to;
    const arm = (positions[index - component + along] - this.#middle[along]) /
      this.#diameter;
    return component === to ? arm : component === from ? -arm : 0;
  }

  /** The nodes, by the connected piece of the body that they are in. */
  get pieces(): Classes {
    if (this.#pieces) return this.#pieces;
    const { space, space: { domain } } = this;
    const pieces = this.#pieces = new Classes(nodeCount(space));
    for (let cell = 0; cell < domain.count; cell++) {
      const indices = space.indicesOf(cell);
      for (let a = 1; a < indices.length; a++) {
        pieces.join(indices[0] / domain.space, indices[a] / domain.space);
      }
    }
    for (const [a, b] of this.pairs) pieces.join(a, b);
    const seams = traitsOf(space.study.family).continuity === "none"
      ? [...seamsOf(domain), ...space.traces.facets.map((facet) => ({ facet }))]
      : [];
    for (const [[own], far] of seams.map((seam) => functionsAt(space, seam))) {
      for (const index of far) {
        pieces.join(own / domain.space, index / domain.space);
      }
    }
    return pieces;
  }

  /** The first node of each piece. */
  get firstNodes(): number[] {
    return [...new Array(nodeCount(this.space)).keys()].filter((node) =>
      this.pieces.first(node) === node
    );
  }

  /**
   * Refuses a load whose `fixed` unknowns leave a piece free to move. A periodic body that
   * nothing pushes may drift, and is pinned: those unknowns are returned.
   */
  check(fixed: readonly number[], load: BodyLoad): number[] {
    const { motions, pieces, pairs, space: { domain: { space } } } = this;
    const row = (index: number): number[] =>
      motions.map((motion) => this.value(motion, index));
    const grams = new Map(
      this.firstNodes.map((node) => [
        node,
        motions.map(() => zeros(motions.length)),
      ]),
    );
    const hold = (index: number, values: readonly number[]): void =>
      grams.get(pieces.first(Math.floor(index / space)))!.forEach((sums, i) =>
        values.forEach((value, j) => sums[j] += values[i] * value)
      );
    for (const index of fixed) hold(index, row(index));
    for (const [a, b] of pairs) {
      for (let j = 0; j < space; j++) {
        hold(
          space * a + j,
          row(space * a + j).map((value, k) =>
            value - this.value(motions[k], space * b + j)
          ),
        );
      }
    }
    const drifts = pairs.length > 0 &&
      load.conditions.every(({ kind, material }) =>
        kind === "u" || kind === "voltage" || material !== undefined
      );
    const pins: number[] = [];
    for (const [node, gram] of grams) {
      const loose = (k: number): boolean =>
        motions[k].from === undefined && gram[k][k] === 0;
      motions.forEach(({ to }, k) => {
        if (!drifts || !loose(k)) return;
        pins.push(space * node + to);
        hold(space * node + to, row(space * node + to));
      });
      const free = eigen(gram).filter(({ value }) =>
        value <= 1e-13 * largest(gram.flat())
      ).map(({ vector }) => vector);
      if (free.length > 0) {
        this.#refuse(
          load,
          grams.size > 1 ? node : undefined,
          motions.filter((_, k) => loose(k)),
          free,
        );
      }
    }
    return pins;
  }

  #refuse(
    { span }: BodyLoad,
    node: number | undefined,
    slides: readonly Motion[],
    free: readonly number[][],
  ): never {
    const { motions, space: { positions, domain: { space } } } = this;
    const axes = (list: readonly number[]): string =>
      list.map((k) => `x${k + 1}`).join(" and ");
    const spins = free.map((vector) =>
      space === 2 ? [0, 0, vector[2] ?? 0] : vector.slice(3)
    );
    const reach = (axis: readonly number[]): number =>
      dot(times(spins, axis), times(spins, axis));
    const whole = [0, 1, 2].map((k) => reach(unitVector(3, k))).reduce((a, b) =>
      a + b
    );
    const turns = [0, 1, 2].filter((k) =>
      reach(unitVector(3, k)) > 1e-6 * whole
    );
    const count = free.length - slides.length;
    const axis = spins.reduce((a, b) =>
      Math.hypot(...b) > Math.hypot(...a) ? b : a
    );
    const rotation = turns.length === count
      ? axes(turns)
      : `an axis along ${describePoint(axis.map((x) => x / largest(axis)), 3)}`;
    const what = [
      ...(slides.length > 0
        ? [`translating along ${axes(slides.map(({ to }) => to))}`]
        : []),
      ...(count > 0 && motions.length > 1
        ? [`rotating about ${rotation}`]
        : []),
    ].join(", or from ");
    const piece = node === undefined
      ? "the body"
      : `the piece of the body at ${
        describePoint(
          positions.subarray(space * node, space * (node + 1)),
          space,
        )
      }`;
    return refuse(
      span,
      `nothing keeps ${piece} from ${what}`,
      "each load lists all its supports; one node is held by a line such as: u_2 = 0 at [0, 0]",
    );
  }
}
