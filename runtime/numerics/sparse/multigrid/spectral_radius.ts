import type { PortableC } from "../../../../dsl/portable.ts";
import { eigen } from "../../dense.ts";
import { orderOf } from "../matrix.ts";
import { forShare, type Machine } from "./program.ts";
import type { Smoother } from "./smoother.ts";

const STEPS = 5;

export const NOISE_CODE: PortableC = `
void noise(int rank, int size, int n, double *scales, double *into) {
  ${forShare("i", "n")} {
    const int k = i % 32749, hash = (k * k % 32749) * k % 32749;
    into[i] = scales[i] > 0.0 ? (hash - 16374.5) / scales[i] : 0.0;
  }
}
`;

/** The largest eigenvalue of D⁻¹ A, from below, by a few steps of Lanczos's method. */
export function spectralRadius(
  { pool, run }: Machine,
  smoother: Smoother,
): number {
  const { matrix, scales, inverses } = smoother;
  const { block } = matrix;
  const n = orderOf(matrix);
  let [current, previous] = [pool.doubles(n), pool.doubles(n)];
  const [z, product] = [pool.doubles(n), pool.doubles(n)];
  const [diagonal, beside]: number[][] = [[], []];
  run.noise(n, scales, current);
  for (let step = 0, before = 1; step < STEPS; step++) {
    run.multiplyBlocks(n / block, block, inverses, current, z);
    const norm = Math.sqrt(run.dot(n, current, z));
    if (!(norm > (step > 0 ? 1e-6 : 0))) break;
    smoother.multiply(z, product);
    const alpha = run.dot(n, z, product) / norm ** 2;
    if (!Number.isFinite(alpha)) break;
    diagonal.push(alpha);
    beside.push(norm);
    run.combine(n, 1 / norm, product, -norm / before, previous);
    run.combine(n, -alpha / norm, current, 1, previous);
    [current, previous, before] = [previous, current, norm];
  }
  const tridiagonal = diagonal.map((alpha, i) =>
    diagonal.map((_, j) =>
      i === j ? alpha : Math.abs(i - j) === 1 ? beside[Math.max(i, j)] : 0
    )
  );
  return Math.max(1, ...eigen(tridiagonal).map(({ value }) => value));
}
