import { orderOf } from "../matrix.ts";
import type { Level } from "./level.ts";
import type { Machine } from "./program.ts";
import type { Smoother } from "./smoother.ts";

/** One step at a time, so that the caller can change the preconditioner on the way. */
export class ConjugateGradients {
  /** The 2-norm of the residual. */
  norm = 0;
  readonly #n: number;
  readonly #rhs: Float64Array;
  readonly #x: Float64Array;
  readonly #r: Float64Array;
  readonly #z: Float64Array;
  readonly #az: Float64Array;
  readonly #p: Float64Array;
  readonly #ap: Float64Array;
  /** r·z of the last step, or zero if the next starts afresh. */
  #rz = 0;

  constructor(
    private readonly machine: Machine,
    private readonly smoother: Smoother,
  ) {
    this.#n = orderOf(smoother.matrix);
    [this.#rhs, this.#x, this.#r, this.#z, this.#az, this.#p, this.#ap] = Array
      .from({ length: 7 }, () => machine.pool.doubles(this.#n));
  }

  get iterate(): Float64Array {
    return this.#x;
  }

  /** One of descent, after a first step that was "indefinite". */
  get direction(): Float64Array {
    return this.#p;
  }

  start(rhs: Float64Array): void {
    this.#rhs.set(rhs);
    this.#r.set(rhs);
    this.#x.fill(0);
    this.#rz = 0;
    this.norm = Math.sqrt(this.machine.run.dot(this.#n, this.#r, this.#r));
  }

  /** Forgets the directions, and takes the true residual in place of the recurrence's. */
  restart(): void {
    this.smoother.multiply(this.#x, this.#r);
    this.#rz = 0;
    this.norm = Math.sqrt(
      this.machine.run.combine(this.#n, 1, this.#rhs, -1, this.#r),
    );
  }

  /** Leaves the iterate as it is unless it has `moved`. */
  step(level: Level): "moved" | "indefinite" | "stalled" {
    const { dot, combine } = this.machine.run;
    const n = this.#n;
    level.cycle(this.#r, this.#z, this.#az);
    this.smoother.complete(this.#az);
    const rz = dot(n, this.#r, this.#z);
    if (rz === 0) return "stalled";
    if (!(rz > 0 && rz < Infinity)) return this.#overflowed();
    if (this.#rz === 0) {
      this.#p.set(this.#z);
      this.#ap.set(this.#az);
    } else {
      combine(n, 1, this.#z, rz / this.#rz, this.#p);
      combine(n, 1, this.#az, rz / this.#rz, this.#ap);
    }
    this.#rz = rz;
    const curvature = dot(n, this.#p, this.#ap);
    if (!Number.isFinite(curvature)) return this.#overflowed();
    if (curvature <= 0) return this.#shortened(curvature);
    combine(n, rz / curvature, this.#p, 1, this.#x);
    this.norm = Math.sqrt(combine(n, -rz / curvature, this.#ap, 1, this.#r));
    return "moved";
  }

  /** A cycle can only diverge on a matrix that is indefinite or not finite. */
  #overflowed(): "indefinite" | "stalled" {
    const { dot, multiplyBlocks } = this.machine.run;
    const { matrix: { block }, inverses } = this.smoother;
    multiplyBlocks(this.#n / block, block, inverses, this.#r, this.#p);
    this.smoother.multiply(this.#p, this.#ap);
    const curvature = dot(this.#n, this.#p, this.#ap);
    return Number.isFinite(curvature) ? this.#shortened(curvature) : "stalled";
  }

  /** A cycle amplifies negative curvature, by more than a line search could undo. */
  #shortened(curvature: number): "indefinite" {
    const { dot, combine } = this.machine.run;
    const length = Math.abs(dot(this.#n, this.#r, this.#p) / curvature);
    if (length < 1) combine(this.#n, 0, this.#r, length, this.#p);
    return "indefinite";
  }
}
