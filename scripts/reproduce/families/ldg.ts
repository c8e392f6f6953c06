import { compared, digits, type Row, trend } from "../case.ts";
import { onMeshes, ordered, type Variant } from "./variant.ts";

const [FILE, ELEMENT] = ["ldg.mat", "ldg(k); measure postprocessed"];

/** Recomputed: degree, cubes across, and the errors of u and the stress. */
const ERRORS = [[1, 2, 1.77e-2, 1.76e-1], [2, 2, 2.36e-3, 2.86e-2], [
  1,
  4,
  4.50e-3,
  8.80e-2,
]] as const;

export async function* ldgErrorRows(
  run: Variant,
  most: number,
): AsyncGenerator<Row> {
  for (const [k, n, u, stress] of ERRORS.filter(([, n]) => n <= most)) {
    const last = await run(FILE, "incompressible", ELEMENT, `k=${k}`, `n=${n}`);
    yield compared(
      `k = ${k}, ${6 * n ** 3} cells: error of u, against a second solver`,
      u,
      last("error_l2"),
      0.01,
    );
    yield compared("its stress", stress, last("error_stress"), 0.01);
  }
}

export async function* ldgOrderRows(
  run: Variant,
  k: number,
  counts: readonly [number, number],
  margin: number,
): AsyncGenerator<Row> {
  for (const study of ["compressible", "incompressible"]) {
    const results = await onMeshes(run, counts, FILE, study, ELEMENT, `k=${k}`);
    yield ordered(
      `${study}, k = ${k}: orders of u, u* and the stress`,
      { error_l2: k + 1, error_postprocessed: k + 1, error_stress: k },
      results,
      margin,
      counts[1] / counts[0],
    );
    const defects = ["divergence_gap", "normal_jump"].map(results[1]);
    yield trend(
      "div u* less the change of volume, and the jump of u* · n",
      "rounding (taken as under 1e-10)",
      defects.map((defect) => digits(defect, 2)).join(", "),
      defects.every((defect) => defect < 1e-10),
    );
  }
}
