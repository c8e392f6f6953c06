import { dot, plus, times, zeros } from "../../numerics/dense.ts";
import { Cholesky } from "./cholesky.ts";
import { type Family, member } from "./family.ts";
import { height, type Point } from "./landscape.ts";

/** A weak pull to the family's origin, for directions that no cut closes. */
const PULL = 1e-6;

/** row · (z, t) + slack = limit, with the multiplier `weight`. */
interface Cut {
  readonly row: readonly number[];
  readonly limit: number;
  slack: number;
  weight: number;
}

/**
 * The linear programme: the largest t with t + l ≤ W at the known points, for l in a family. It is
 * followed only part of the way along its central path (Gondzio, González-Brevis and Munari 2013).
 * Unlike a vertex, such an l keeps clear of the functions for which W − l is unbounded, and it does
 * not depend on how the minors are scaled.
 */
export class Cuts {
  #cuts: Cut[] = [];
  /** z, then t above `level`. */
  #y: number[];
  readonly #factor: Cholesky;
  readonly #normal: Float64Array[];

  /** `level` is near the optimum. */
  constructor(readonly family: Family, readonly level: number) {
    this.#y = zeros(family.directions.length + 1);
    this.#factor = new Cholesky(this.#y.length);
    this.#normal = this.#y.map(() => new Float64Array(this.#y.length));
  }

  add(point: Point): void {
    const { origin, directions } = this.family;
    const row = [...times(directions, point.minors), 1];
    const limit = height(point, origin) - this.level;
    if (limit < Infinity) this.#cuts.push({ row, limit, slack: 0, weight: 0 });
  }

  /**
   * The central l whose t is within about `gap` of the optimum. No member's bound is above `ceiling`,
   * which is infinite if the centre was not reached.
   */
  centre(gap: number): { c: number[]; ceiling: number } {
    const mu = gap / this.#cuts.length;
    for (const cut of this.#cuts) {
      if (cut.slack > 0) continue;
      cut.slack = Math.max(Math.abs(cut.limit - dot(cut.row, this.#y)), gap);
      cut.weight = mu / cut.slack;
    }
    let centred = false;
    for (let step = 0; step < 50 && !centred; step++) centred = this.#step(mu);
    const c = member(this.family, this.#y);
    const ceiling = this.level + this.#y.at(-1)! + 1.2 * gap;
    if (centred) this.#prune();
    else for (const cut of this.#cuts) cut.slack = 0;
    return { c, ceiling: centred ? ceiling : Infinity };
  }

  /** A primal-dual Newton step to slack × weight = mu. True if that is close enough. */
  #step(mu: number): boolean {
    const [cuts, y, normal] = [this.#cuts, this.#y, this.#normal];
    const n = y.length;
    const rhs = y.map((entry, k) => k < n - 1 ? -mu * PULL * entry : 1);
    normal.forEach((line, k) => line.fill(0)[k] = k < n - 1 ? mu * PULL : 0);
    const misfits = cuts.map(({ row, limit, slack, weight }) => {
      const misfit = limit - dot(row, y) - slack;
      const force = (mu - weight * misfit) / slack;
      for (let i = 0; i < n; i++) {
        const line = normal[i];
        const entry = row[i] * weight / slack;
        rhs[i] -= force * row[i];
        for (let j = 0; j <= i; j++) line[j] += entry * row[j];
      }
      return misfit;
    });
    if (this.#factor.factor(normal, 0, 1e-15) >= 0) return false;
    const move = this.#factor.solve(rhs);
    if (!move.every(Number.isFinite)) return false;
    const slacks = cuts.map(({ row }, k) => misfits[k] - dot(row, move));
    const weights = cuts.map(({ slack, weight }, k) =>
      (mu - weight * slacks[k]) / slack - weight
    );
    let [primal, dual, centred] = [1, 1, true];
    cuts.forEach(({ slack, weight }, k) => {
      if (slacks[k] < 0) primal = Math.min(primal, -0.9 * slack / slacks[k]);
      if (weights[k] < 0) dual = Math.min(dual, -0.9 * weight / weights[k]);
      if (Math.abs(slacks[k] * weights[k]) > mu / 2) centred = false;
    });
    cuts.forEach((cut, k) => {
      cut.slack += primal * slacks[k];
      cut.weight += dual * weights[k];
    });
    this.#y = plus(y, primal, move);
    return centred && primal === 1 && dual === 1;
  }

  /** Keeps the cuts with the most leverage on the centre (Vaidya 1996). */
  #prune(): void {
    const most = 20 + 6 * this.#y.length;
    if (this.#cuts.length < 1.3 * most) return;
    this.#cuts = this.#cuts.map((cut) => {
      const reduced = this.#factor.forward(cut.row);
      return { cut, leverage: dot(reduced, reduced) * cut.weight / cut.slack };
    }).sort((a, b) => b.leverage - a.leverage).slice(0, most)
      .map(({ cut }) => cut);
  }
}
