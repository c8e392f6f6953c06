// Small square matrices, flat and row by row.

import { dot, zeros } from "../../numerics/dense.ts";

export function norm(A: readonly number[]): number {
  return Math.sqrt(dot(A, A));
}

export function distance(A: readonly number[], B: readonly number[]): number {
  let sum = 0;
  for (let k = 0; k < A.length; k++) sum += (A[k] - B[k]) ** 2;
  return Math.sqrt(sum);
}

export function scaled(factor: number, A: readonly number[]): number[] {
  return A.map((entry) => factor * entry);
}

export function identity(size: number): number[] {
  return zeros(size * size).map((_, k) => Number(k % (size + 1) === 0));
}

export function outer(a: readonly number[], b: readonly number[]): number[] {
  const A: number[] = [];
  for (const left of a) for (const right of b) A.push(left * right);
  return A;
}

/** Where the entry `k` lies in the transpose. */
export function mirror(size: number, k: number): number {
  return k % size * size + Math.floor(k / size);
}

export function symmetricPart(size: number, A: readonly number[]): number[] {
  return A.map((entry, k) => (entry + A[mirror(size, k)]) / 2);
}

export function product(
  size: number,
  A: readonly number[],
  B: readonly number[],
): number[] {
  const C = zeros(A.length);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += A[i * size + k] * B[k * size + j];
      C[i * size + j] = sum;
    }
  }
  return C;
}

/** The matrix of v ↦ axis × v. */
export function skew([x, y, z]: readonly number[]): number[] {
  return [0, -z, y, z, 0, -x, -y, x, 0];
}

/** The rotation Q with the largest Q : M. In 3D by the quaternion of Horn (1987). */
export function nearestRotation(size: number, M: readonly number[]): number[] {
  const length = norm(M);
  if (size === 1 || !(length > 0)) return identity(size);
  if (size === 2) {
    const angle = Math.atan2(M[2] - M[1], M[0] + M[3]);
    const [c, s] = [Math.cos(angle), Math.sin(angle)];
    return [c, -s, s, c];
  }
  const trace = M[0] + M[4] + M[8];
  const axial = [M[7] - M[5], M[2] - M[6], M[3] - M[1]];
  // Shifted to be positive definite, so that squaring leaves the largest eigenvalue's vector.
  let power = [trace + 2 * length, ...axial];
  for (let i = 0; i < 3; i++) {
    power.push(axial[i]);
    for (let j = 0; j < 3; j++) {
      const diagonal = i === j ? 2 * length - trace : 0;
      power.push(M[3 * i + j] + M[3 * j + i] + diagonal);
    }
  }
  for (let round = 0, purity = 0; round < 30 && purity < 1 - 1e-9; round++) {
    const sum = power[0] + power[5] + power[10] + power[15];
    for (let k = 0; k < 16; k++) power[k] /= sum;
    purity = dot(power, power);
    power = product(4, power, power);
  }
  const row = [1, 2, 3].reduce(
    (a, b) => power[5 * b] > power[5 * a] ? b : a,
    0,
  );
  const quaternion = power.slice(4 * row, 4 * row + 4);
  const [w, ...axis] = scaled(1 / norm(quaternion), quaternion);
  const K = skew(axis);
  return product(3, K, K).map((entry, k) =>
    Number(k % 4 === 0) + 2 * (w * K[k] + entry)
  );
}
