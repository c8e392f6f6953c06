import { compared, digits, type Row, trend } from "../case.ts";
import { onMeshes, ordered, type Variant } from "./variant.ts";

const FILE = "interior-penalty.mat";
export const METHODS = ["sipg(1)", "iipg(1)", "nipg(1)"];

/** Recomputed: the error of the gradient on the square plate, for 8, 16 and 32 cells across. */
const PLATE = [
  ["sipg(1)", 0.3, [8.1889e-2, 4.0724e-2, 2.0281e-2]],
  ["sipg(1)", 0.49995, [1.1334e-1, 5.2960e-2, 2.5226e-2]],
  ["iipg(1)", 0.49995, [1.1194e-1, 5.2729e-2, 2.5196e-2]],
  ["nipg(1)", 0.49995, [1.1112e-1, 5.2568e-2, 2.5155e-2]],
  ["sipg(1, integration = full)", 0.49995, [3.4060e-1, 3.3181e-1, 3.0194e-1]],
  ["nipg(1, integration = full)", 0.49995, [1.1970e-1, 7.5338e-2, 5.6592e-2]],
] as const;

/** On mesh `k` of those three. */
export async function* plateRows(run: Variant, k: number): AsyncGenerator<Row> {
  for (const [element, nu, errors] of PLATE) {
    const last = await run(FILE, "plate", element, `nu=${nu}`, `n=${8 << k}`);
    yield compared(
      `plate, ${
        8 << k
      }², ν = ${nu}, ${element}: error of ∇u, against a second solver`,
      errors[k],
      last("error_h1"),
      1e-4,
    );
  }
}

/** At ν = 0.49995, with each inner node moved by 0.3 cells. */
export async function* distortedRows(
  run: Variant,
  study: string,
  counts: readonly [number, number],
  methods: readonly string[],
): AsyncGenerator<Row> {
  for (const element of methods) {
    const results = await onMeshes(
      run,
      counts,
      FILE,
      study,
      element,
      "distortion=0.3",
    );
    yield ordered(
      `distorted ${study}, ${element}: order of ∇u`,
      { error_h1: 1 },
      results,
      0.15,
      counts[1] / counts[0],
    );
  }
}

export async function* lockingRows(
  run: Variant,
  study: string,
  n: number,
): AsyncGenerator<Row> {
  const errors: number[] = [];
  for (
    const element of ["sipg(1)", "sipg(1, integration = full)", "lagrange(1)"]
  ) {
    errors.push(
      (await run(FILE, study, element, "distortion=0.1", `n=${n}`))("error_h1"),
    );
  }
  const ratios = errors.slice(1).map((error) => error / errors[0]);
  yield trend(
    `${study}, distorted by 0.1: errors of full integration and of lagrange(1), over that of sipg(1)`,
    "both lock (taken as twice the error)",
    ratios.map((ratio) => digits(ratio, 3)).join(", "),
    ratios.every((ratio) => ratio > 2),
  );
}

/** The stress as the cells have it, and projected on continuous functions. */
export async function* stressRows(
  run: Variant,
  study: string,
  counts: readonly [number, number],
): AsyncGenerator<Row> {
  const results = await onMeshes(
    run,
    counts,
    FILE,
    study,
    "sipg(1); measure recovery",
    "distortion=0.3",
  );
  yield ordered(
    `distorted ${study}, sipg(1): orders of the stress, raw and recovered`,
    { error_stress: 1, error_recovered: 1 },
    results,
  );
}

export async function* cornerRows(
  run: Variant,
  counts: readonly [number, number],
): AsyncGenerator<Row> {
  for (const nu of [0.3, 0.49995]) {
    const results = await onMeshes(
      run,
      counts,
      FILE,
      "corner",
      "sipg(1)",
      `nu=${nu}`,
    );
    yield ordered(
      `L-shape, ν = ${nu}, sipg(1): order of ∇u`,
      { error_h1: 0.54 },
      results,
      0.05,
    );
  }
}
