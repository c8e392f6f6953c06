import { dot, plus, zeros } from "../../numerics/dense.ts";
import { randomStream } from "../../numerics/random.ts";
import type { Landscape, Point } from "./landscape.ts";
import {
  identity,
  nearestRotation,
  norm,
  outer,
  product,
  scaled,
  symmetricPart,
} from "./matrices.ts";

/** Seeded random gradients in the energy's domain, of many kinds and scales. */
export class Starts {
  readonly #random = randomStream(1);
  #drawn = 0;

  constructor(readonly landscape: Landscape) {}

  /** Of unit length. */
  direction(count: number): number[] {
    const vector = zeros(count).map(() => this.#random() - this.#random());
    return scaled(1 / norm(vector), vector);
  }

  /** The kinds take turns. Fewer come back if the domain is hard to hit. */
  draw(count: number): Point[] {
    const points: Point[] = [];
    for (let tries = 0; points.length < count && tries < 8 * count; tries++) {
      const point = this.at(this.#next(this.#drawn++ % 13));
      if (Number.isFinite(point.energy)) points.push(point);
    }
    return points;
  }

  /** At small strain only the symmetric part is kept. */
  at(X: readonly number[]): Point {
    const { finite, size } = this.landscape.density;
    return this.landscape.point(finite ? X : symmetricPart(size, X));
  }

  /** A random reflection of a gradient, and at small strain the opposite strain. */
  reflected(X: readonly number[]): readonly number[] {
    const { density: { finite, size }, rest } = this.landscape;
    if (!finite) return plus(scaled(-1, X), 2, rest);
    const normal = this.direction(size);
    return this.#times(plus(identity(size), -2, outer(normal, normal)), X);
  }

  /** Rotations of a gradient and of its reflection, in turn. */
  orbit(X: readonly number[], count: number): Point[] {
    const { finite, size } = this.landscape.density;
    return zeros(finite ? count : 0).map((_, k) => {
      const Q = nearestRotation(size, this.direction(X.length));
      return this.at(this.#times(Q, k % 2 ? this.reflected(X) : X));
    });
  }

  /** The X of G (F + X). */
  #times(G: readonly number[], X: readonly number[]): number[] {
    const { density: { size }, mean } = this.landscape;
    return plus(product(size, G, plus(mean, 1, X)), -1, mean);
  }

  #next(kind: number): readonly number[] {
    const { density: { finite, size }, leaves, length, mean, reach, rest } =
      this.landscape;
    const leaf = leaves[Math.floor(this.#random() * leaves.length)]?.X ?? rest;
    const any = this.direction(mean.length);
    const near = this.#between(length / 10, 10 * length);
    const wide = this.#between(Math.min(1e-4, length), 10);
    const large = finite ? this.#between(0.1, 4 + 4 * length) : wide;
    const [a, b] = [this.direction(size), this.direction(size)];
    switch (kind) {
      case 0:
        return plus(leaf, near, any);
      case 1:
        return plus(leaf, near, outer(a, b));
      case 2:
        return plus(leaf, large, outer(a, b));
      case 3:
        return plus(rest, wide, any);
      case 4:
        return plus(leaf, large, any);
      case 5:
        return this.reflected(leaf);
      case 6: {
        // The same stretches along other axes, where symmetry puts other wells.
        const Q = nearestRotation(size, any);
        return plus(product(size, plus(mean, 1, leaf), Q), -1, mean);
      }
      case 7: {
        // Shears keep the volume, so they stay low where that is stiff.
        const shear = outer(plus(a, -dot(a, b), b), b);
        return this.#times(plus(identity(size), large, shear), leaf);
      }
      case 8:
        return plus(this.#stretched(0.05, 10 + 10 * length), -1, mean);
      case 9: {
        const far = this.#between(10, reach / 4);
        return plus(this.#stretched(1 / far, far), -1, mean);
      }
      case 10:
      case 11: {
        // A stiff volume leaves only a thin valley, which other far starts miss.
        const far = this.#between(1.5, kind === 10 ? 10 : 300);
        const G = this.#stretched(1 / far, far);
        const volume = this.landscape.minors.of(G).at(-1)!;
        const base = kind === 10 && finite
          ? leaf
          : plus(identity(size), -1, mean);
        return this.#times(scaled(volume ** (-1 / size), G), base);
      }
      default: {
        const far = this.#between(10, reach / 4);
        const shape = this.#random() < 0.5 ? any : this.#stretched(0.5, 1);
        return scaled(far, shape);
      }
    }
  }

  /** A matrix with a positive determinant and singular values in a range. */
  #stretched(low: number, high: number): number[] {
    const { size } = this.landscape.density;
    const [P, Q] = [0, 1].map(() =>
      nearestRotation(size, this.direction(size * size))
    );
    const stretch = identity(size).map((x) => x && this.#between(low, high));
    return product(size, P, product(size, stretch, Q));
  }

  /** Uniform in the logarithm. */
  #between(low: number, high: number): number {
    return low * (high / low) ** this.#random();
  }
}
