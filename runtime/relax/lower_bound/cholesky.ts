/** The factor L of a symmetric matrix LLᵀ, in storage that is used again. */
export class Cholesky {
  readonly #lower: Float64Array;

  constructor(readonly size: number) {
    this.#lower = new Float64Array(size * size);
  }

  /**
   * Factors matrix + shift × I from its lower triangle, and returns the first row whose pivot is not
   * positive, or -1. With a `floor`, pivots are raised to that share of their diagonal entries.
   */
  factor(
    matrix: readonly ArrayLike<number>[],
    shift: number,
    floor?: number,
  ): number {
    const [L, n] = [this.#lower, this.size];
    for (let i = 0; i < n; i++) {
      const row = matrix[i];
      for (let j = 0; j <= i; j++) {
        let sum = row[j];
        for (let k = 0; k < j; k++) sum -= L[i * n + k] * L[j * n + k];
        if (j < i) {
          L[i * n + j] = sum / L[j * n + j];
          continue;
        }
        sum += shift;
        if (floor !== undefined) sum = Math.max(sum, floor * row[i]);
        if (!(sum > 0)) return i;
        L[i * n + i] = Math.sqrt(sum);
      }
    }
    return -1;
  }

  /** L⁻¹ rhs */
  forward(rhs: readonly number[]): number[] {
    const [L, n, x] = [this.#lower, this.size, rhs.slice()];
    for (let i = 0; i < n; i++) {
      let sum = x[i];
      for (let k = 0; k < i; k++) sum -= L[i * n + k] * x[k];
      x[i] = sum / L[i * n + i];
    }
    return x;
  }

  solve(rhs: readonly number[]): number[] {
    return this.#backward(this.forward(rhs), this.size);
  }

  /** A direction without positive curvature, after `factor` has failed at `row`. */
  falling(row: number): number[] {
    const x = Array.from({ length: this.size }, (_, k) => Number(k === row));
    return this.#backward(x, row);
  }

  #backward(x: number[], rows: number): number[] {
    const [L, n] = [this.#lower, this.size];
    const end = Math.min(n, rows + 1);
    for (let i = rows - 1; i >= 0; i--) {
      let sum = x[i];
      for (let k = i + 1; k < end; k++) sum -= L[k * n + i] * x[k];
      x[i] = sum / L[i * n + i];
    }
    return x;
  }
}
