import { dot, largest, plus } from "../../numerics/dense.ts";
import { Cholesky } from "./cholesky.ts";
import { height, type Landscape, type Point } from "./landscape.ts";
import {
  mirror,
  nearestRotation,
  norm,
  product,
  scaled,
  symmetricPart,
} from "./matrices.ts";

/** Where a descent ended. */
export interface Minimum {
  readonly point: Point;
  readonly value: number;
  /** False if it was still falling, or was held up by a kink or by the domain's edge. */
  readonly settled: boolean;
}

/** Local minimisation of W − l, for one l. */
export class Descent {
  readonly #factor: Cholesky;
  /** The coefficients of l by the minors of A itself. */
  readonly #absolute: readonly number[];
  #shift = 0;

  constructor(readonly landscape: Landscape, readonly c: readonly number[]) {
    const { mean, minors } = landscape;
    this.#factor = new Cholesky(mean.length);
    this.#absolute = minors.shifted(c, scaled(-1, mean));
  }

  /** Newton's method with a line search. */
  from(start: Point, steps: number): Minimum {
    const { landscape: { reach, tolerance }, c } = this;
    let point = this.turned(start);
    let settled = false;
    this.#shift = 0;
    for (let step = 1; step <= steps && norm(point.X) < reach; step++) {
      const value = height(point, c);
      const noise = tolerance / 100 + 1e-14 * Math.abs(point.energy);
      const { move, gain, falling } = this.#newton(point);
      let next = gain > noise ? this.#along(point, move, gain) : point;
      const slow = (): boolean => !(value - height(next, c) > noise);
      if (falling && slow()) next = this.#offSaddle(next, falling);
      if (step % 4 === 0 || slow()) next = this.turned(next);
      point = next;
      if (slow()) {
        settled = gain < 100 * noise;
        break;
      }
    }
    return { point, value: height(point, c), settled };
  }

  /**
   * The best rotation QA of a gradient. A frame-indifferent W is level along these curved valleys,
   * where Newton's method crawls, and l is linear in Q.
   */
  turned(point: Point): Point {
    const { landscape, c } = this;
    const { density: { finite, size }, mean, minors } = landscape;
    if (!finite) return point;
    const A = plus(mean, 1, point.X);
    const Q = nearestRotation(size, minors.moment(this.#absolute, A));
    const next = landscape.point(plus(product(size, Q, A), -1, mean));
    return height(next, c) < height(point, c) ? next : point;
  }

  #newton({ X }: Point): { move: number[]; gain: number; falling?: number[] } {
    const { density, mean, minors, stiffness } = this.landscape;
    const { stress, tangent } = density.at(plus(mean, 1, X));
    minors.subtract(this.c, X, stress, tangent);
    let scale = 1e-12 * stiffness;
    for (const row of tangent) scale = Math.max(scale, largest(row));
    if (!Number.isFinite(scale)) {
      const move = scaled(-1 / stiffness, stress);
      return { move, gain: -dot(move, stress) };
    }
    if (!density.finite) {
      // The skew part is dealt with in closed form, so it is held still.
      tangent.forEach((row, k) => {
        row[k] += scale;
        row[mirror(density.size, k)] -= scale;
      });
    }
    const factor = this.#factor;
    const least = 1e-14 * scale;
    const failed = factor.factor(tangent, least);
    const falling = failed < 0 ? undefined : factor.falling(failed);
    if (falling) {
      let shift = Math.max(this.#shift / 16, 100 * least);
      while (factor.factor(tangent, shift) >= 0 && shift < 100 * scale) {
        shift *= this.#shift > 0 ? 4 : 32;
      }
      this.#shift = shift;
    }
    const move = scaled(-1, factor.solve(stress));
    return { move, gain: -dot(move, stress), falling };
  }

  moved({ X }: Point, factor: number, move: readonly number[]): Point {
    const { finite, size } = this.landscape.density;
    const next = plus(X, factor, move);
    return this.landscape.point(finite ? next : symmetricPart(size, next));
  }

  /** Shortens a step until it falls, or lengthens one that falls more than a parabola would. */
  #along(start: Point, move: readonly number[], gain: number): Point {
    const { landscape: { length, reach }, c } = this;
    const value = height(start, c);
    const span = norm(move);
    let factor = Math.min(1, 4 * (norm(start.X) + length) / span);
    let best = this.moved(start, factor, move);
    if (value - height(best, c) > 0.55 * factor * gain) {
      while (factor * span < reach) {
        const next = this.moved(start, factor *= 2.5, move);
        if (!(height(next, c) < height(best, c))) break;
        best = next;
      }
    }
    for (let cuts = 0; !(height(best, c) < value); cuts++) {
      if (cuts === 16) return start;
      best = this.moved(start, factor /= 4, move);
    }
    return best;
  }

  #offSaddle(start: Point, falling: readonly number[]): Point {
    const unit = (norm(start.X) + this.landscape.length) / norm(falling);
    let best = start;
    for (const factor of [1, -1, 0.1, -0.1, 1e-2, -1e-2, 1e-3, -1e-3]) {
      const next = this.moved(start, factor * unit, falling);
      if (height(next, this.c) < height(best, this.c)) best = next;
    }
    return best;
  }
}
