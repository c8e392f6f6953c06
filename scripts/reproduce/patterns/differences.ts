import { bounded, compared, digits, type Row, runModel } from "../case.ts";
import { savedArray } from "../saved_array.ts";

const FILE = "patterns/differences.mat";

const N = 256;
/** The ripple from a fixed-point iteration (Moulinec and Suquet 1998) in NumPy, with the same symbols. */
const SECOND_SOLVER = { fourier: 2.667395e-4, 4: 3.38385e-4, 2: 2.034202e-4 };
/** The same with the regularising term, to two digits. */
const REGULARISED = { 4: 5.0e-6, 2: 4.2e-6 };

/**
 * The root mean square second difference of σ₁₁ along x₁ over its mean, in
 * the middle half of the disc. The exact solution is smooth there.
 */
function rippleOf(folder: string): number {
  const stress = savedArray(folder, 1, "sig");
  const at = (voxel: number): number => stress[6 * voxel];
  let [square, sum, count] = [0, 0, 0];
  for (let k = 0; k < N * N; k++) {
    const [i, j] = [k % N, Math.floor(k / N)];
    if (Math.hypot(i + 0.5 - N / 2, j + 0.5 - N / 2) > N / 8) continue;
    square += (at(k - 1) - 2 * at(k) + at(k + 1)) ** 2;
    sum += at(k);
    count++;
  }
  return Math.sqrt(square * count) / sum;
}

async function error(study: string, ...set: string[]): Promise<number> {
  return Math.sqrt((await runModel(FILE, study, ...set)).column("energy")[0]);
}

export async function* ringingRows(): AsyncGenerator<Row> {
  const ripple = async (study: string, ...set: string[]): Promise<number> =>
    rippleOf((await runModel(FILE, study, ...set)).folder);
  const strongest = await ripple("disc_fourier");
  yield compared(
    "ripple of σ₁₁ in a disc, 256², against a second solver: `fourier`",
    SECOND_SOLVER.fourier,
    strongest,
    1e-3,
  );
  for (const order of [4, 2] as const) {
    const plain = await ripple("disc", `order=${order}`);
    const regularised = await ripple("disc_regularised", `order=${order}`);
    yield compared(
      `the same for \`central(${order})\``,
      SECOND_SOLVER[order],
      plain,
      1e-3,
    );
    yield compared(
      `the same for \`regularised(${order})\``,
      REGULARISED[order],
      regularised,
      0.015,
    );
    const [claim, most] = order === 4
      ? ["it is mild", 0.5]
      : ["it is gone", 0.05];
    yield bounded(
      `ripple of \`central(${order})\` over that of \`fourier\``,
      claim,
      plain / strongest,
      {
        most,
        regression: SECOND_SOLVER[order] / SECOND_SOLVER.fourier,
      },
    );
    yield bounded(
      `the same for \`regularised(${order})\``,
      claim,
      regularised / strongest,
      { most },
    );
  }
}

export async function* orderRows(): AsyncGenerator<Row> {
  for (const order of [2, 4, 6, 8, 12]) {
    const coarse = await error("waves", `order=${order}`, "n=128");
    const fine = await error("waves", `order=${order}`, "n=256");
    yield compared(
      `order of \`central(${order})\` on nine sines, 128 to 256 voxels`,
      order,
      Math.log2(coarse / fine),
      0.03,
    );
  }
  const exact = await error("waves_fourier", "n=20");
  yield {
    quantity: "error of `fourier` at 20 voxels, on strains of about 100",
    source: "rounding",
    lamina: digits(exact, 2),
    passed: exact < 1e-11,
  };
}
