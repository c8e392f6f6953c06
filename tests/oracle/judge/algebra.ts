export type Vector = readonly number[];

export const dot = (a: Vector, b: Vector): number =>
  a.reduce((sum, entry, k) => sum + entry * b[k], 0);

export const norm = (a: Vector): number => Math.sqrt(dot(a, a));

export const largest = (a: Vector): number =>
  a.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);

export const scaled = (a: Vector, factor: number): number[] =>
  a.map((entry) => factor * entry);

/** a + h b. */
export const along = (a: Vector, h: number, b: Vector): number[] =>
  a.map((entry, k) => entry + h * b[k]);

export const axes = (n: number): number[][] =>
  Array.from(
    { length: n },
    (_, i) => Array.from({ length: n }, (_, j) => Number(i === j)),
  );

export const combine = (weights: Vector, vectors: readonly Vector[]): Vector =>
  vectors.reduce(
    (sum, vector, k) => along(sum, weights[k], vector),
    vectors[0].map(() => 0),
  );

/** Gauss-Jordan elimination with row pivoting. A singular system gives no finite numbers. */
export function solve(matrix: readonly Vector[], right: Vector): number[] {
  const rows = matrix.map((row, i) => [...row, right[i]]);
  const n = rows.length;
  for (let k = 0; k < n; k++) {
    for (let i = k + 1; i < n; i++) {
      if (Math.abs(rows[i][k]) > Math.abs(rows[k][k])) {
        [rows[i], rows[k]] = [rows[k], rows[i]];
      }
    }
    for (let i = 0; i < n; i++) {
      const factor = i === k ? 0 : rows[i][k] / rows[k][k];
      for (let j = k; j <= n && factor; j++) rows[i][j] -= factor * rows[k][j];
    }
  }
  return rows.map((row, k) => row[n] / row[k]);
}

/** Of square matrices, stored row by row. */
export function product(a: Vector, b: Vector): number[] {
  const n = Math.sqrt(a.length);
  return a.map((_, at) => {
    const j = at % n;
    let sum = 0;
    for (let k = 0; k < n; k++) sum += a[at - j + k] * b[k * n + j];
    return sum;
  });
}

/** exp(A) − I, by Taylor's series with scaling and squaring. */
export function expMinusIdentity(a: Vector): number[] {
  const size = norm(a);
  if (size > 0.25 && size < Infinity) {
    const half = expMinusIdentity(scaled(a, 0.5));
    return along(product(half, half), 2, half);
  }
  let [sum, term] = [[...a], a];
  for (let k = 2; k < 16 && norm(term) > 1e-17 * size; k++) {
    term = scaled(product(term, a), 1 / k);
    sum = along(sum, 1, term);
  }
  return sum;
}

/** The eigenvectors of a symmetric matrix, by Jacobi's rotations. */
export function eigenvectors(a: Vector): Vector[] {
  const n = Math.sqrt(a.length);
  const vectors = axes(n);
  const form = (u: Vector, v: Vector): number => dot(a, outer(u, v));
  for (let sweep = 0; sweep < 6; sweep++) {
    for (let p = 0; p < n; p++) {
      for (let q = 0; q < p; q++) {
        const [u, v] = [vectors[p], vectors[q]];
        const angle = Math.atan2(2 * form(u, v), form(u, u) - form(v, v)) / 2;
        vectors[p] = along(scaled(u, Math.cos(angle)), Math.sin(angle), v);
        vectors[q] = along(scaled(v, Math.cos(angle)), -Math.sin(angle), u);
      }
    }
  }
  return vectors;
}

export function outer(u: Vector, v: Vector): number[] {
  const entries: number[] = [];
  for (const a of u) for (const b of v) entries.push(a * b);
  return entries;
}

/** Numbers in (−1, 1) that are the same in every run. */
export function randomNumbers(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state / 2 ** 31;
  };
}
