import { dot, type Matrix, unitVector } from "./dense.ts";

/** A × right = value × left. With a value of 0, `right` is zero too. */
export interface SingularMode {
  readonly value: number;
  readonly left: number[];
  readonly right: number[];
}

/** The singular value decomposition of a small square matrix, by one-sided Jacobi rotations (Hestenes 1958). */
export function singularModes(matrix: Matrix): SingularMode[] {
  const rows = matrix.map((row) => [...row]);
  const n = rows.length;
  const lefts = rows.map((_, k) => unitVector(n, k));
  for (let sweep = 0, turned = true; turned && sweep < 30; sweep++) {
    turned = false;
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        const [pp, qq] = [dot(rows[p], rows[p]), dot(rows[q], rows[q])];
        const pq = dot(rows[p], rows[q]);
        if (!(Math.abs(pq) > 1e-15 * Math.sqrt(pp * qq))) continue;
        turned = true;
        const angle = Math.atan(2 * pq / (qq - pp)) / 2;
        const [c, s] = [Math.cos(angle), Math.sin(angle)];
        for (const { [p]: u, [q]: v } of [rows, lefts]) {
          for (let k = 0; k < n; k++) {
            const first = u[k];
            u[k] = c * first - s * v[k];
            v[k] = s * first + c * v[k];
          }
        }
      }
    }
  }
  return rows.map((row, k) => {
    const value = Math.hypot(...row);
    return { value, left: lefts[k], right: row.map((x) => value && x / value) };
  });
}
