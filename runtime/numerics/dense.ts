export type Matrix = readonly (readonly number[])[];

export function dot(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** a + factor × b */
export function plus(
  a: readonly number[],
  factor: number,
  b: readonly number[],
): number[] {
  return a.map((entry, k) => entry + factor * b[k]);
}

export function times(matrix: Matrix, vector: readonly number[]): number[] {
  return matrix.map((row) => dot(row, vector));
}

export function transpose(matrix: Matrix): number[][] {
  return (matrix[0] ?? []).map((_, j) => matrix.map((row) => row[j]));
}

export function zeros(count: number): number[] {
  return new Array<number>(count).fill(0);
}

export function unitVector(count: number, k: number): number[] {
  return zeros(count).with(k, 1);
}

export function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/** Solves by elimination with pivoting. A pivot smaller than `floor` is raised to it. */
export function solve(
  matrix: Matrix,
  rhs: readonly number[],
  floor: number = 0,
): number[] {
  const rows = matrix.map((row, i) => [...row, rhs[i]]);
  const n = rows.length;
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) {
      if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    }
    if (Math.abs(rows[best][k]) < floor) rows[k][k] = floor;
    else [rows[k], rows[best]] = [rows[best], rows[k]];
    for (let i = k + 1; i < n; i++) {
      rows[i] = plus(rows[i], -rows[i][k] / rows[k][k], rows[k]);
    }
  }
  const x = zeros(n);
  for (let k = n - 1; k >= 0; k--) {
    x[k] = (rows[k][n] - dot(x, rows[k])) / rows[k][k];
  }
  return x;
}

/** By Gauss-Jordan elimination with pivoting. */
export function inverse(matrix: Matrix): number[][] {
  const n = matrix.length;
  const rows = matrix.map((row, i) =>
    Float64Array.of(...row, ...unitVector(n, i))
  );
  for (let k = 0; k < n; k++) {
    const best = rows.reduce(
      (at, row, i) =>
        i > k && Math.abs(row[k]) > Math.abs(rows[at][k]) ? i : at,
      k,
    );
    const pivot = rows[best].map((entry) => entry / rows[best][k]);
    [rows[best], rows[k]] = [rows[k], pivot];
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[k];
      for (let j = k; factor !== 0 && j < 2 * n; j++) {
        row[j] -= factor * pivot[j];
      }
    }
  }
  return rows.map((row) => [...row.subarray(n)]);
}

/** The eigenvalues of a symmetric matrix, ascending, with their vectors. Jacobi's method. */
export function eigen(matrix: Matrix): { value: number; vector: number[] }[] {
  const a = matrix.map((row) => [...row]);
  const n = a.length;
  const vectors = a.map((_, k) => unitVector(n, k));
  const negligible = 1e-18 * largest(a.flat());
  for (let sweep = 0, turned = true; turned && sweep < 50; sweep++) {
    turned = false;
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        if (!(Math.abs(a[p][q]) > negligible)) continue;
        turned = true;
        const angle = Math.atan(2 * a[p][q] / (a[q][q] - a[p][p])) / 2;
        const [c, s] = [Math.cos(angle), Math.sin(angle)];
        const turn = (
          u: number,
          v: number,
        ): number[] => [c * u - s * v, s * u + c * v];
        for (let k = 0; k < n; k++) [a[k][p], a[k][q]] = turn(a[k][p], a[k][q]);
        for (let k = 0; k < n; k++) {
          [a[p][k], a[q][k]] = turn(a[p][k], a[q][k]);
          [vectors[p][k], vectors[q][k]] = turn(vectors[p][k], vectors[q][k]);
        }
        a[p][q] = a[q][p] = 0;
      }
    }
  }
  return vectors.map((vector, k) => ({ value: a[k][k], vector })).sort((u, v) =>
    u.value - v.value
  );
}
