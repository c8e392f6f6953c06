import { readSource } from "../../../runtime/files/host.ts";
import { inProject } from "../../project.ts";
import { type Case, compared, digits, type Row, trend } from "../case.ts";
import { errorFromFiner, type Problem } from "./hp/norm.ts";
import { plate } from "./hp/plate.ts";
import { Sequence, type Solution } from "./hp/sequence.ts";

const CITATION = "Houston, Schötzau and Wihler 2006";

/** k and ν, then the error and the effectivity for n = 4, 8 and 16. They are recomputed by a second solver. */
const UNIFORM = [
  [1, 0.4999, [[1.8096e-1, 5.33], [8.6587e-2, 6.48], [4.2003e-2, 6.96]]],
  [2, 0.4, [[3.5792e-2, 5.32], [9.0725e-3, 5.09], [2.2631e-3, 5.04]]],
  [2, 0.4999, [[3.5844e-2, 5.32], [9.0674e-3, 5.09], [2.2612e-3, 5.04]]],
  [3, 0.4999, [[4.4760e-3, 6.46], [5.5079e-4, 7.02], [6.8297e-5, 7.22]]],
] as const;

async function* uniform(): AsyncGenerator<Row> {
  for (const [k, nu, row] of UNIFORM) {
    for (const [level, expected] of row.entries()) {
      const n = 4 * 2 ** level;
      const [error, effectivity] = await plate(k, nu, n);
      const what = `k = ${k}, ν = ${nu}, n = ${n} (recomputed)`;
      yield compared(`error, ${what}`, expected[0], error, 1e-4);
      yield compared(`effectivity, ${what}`, expected[1], effectivity, 1e-3);
    }
  }
}

/** As the paper counts them: the displacements and one pressure. */
function unknownsOf({ space }: Solution): number {
  return space.domain.maps.reduce((sum, _, cell) => {
    const k = space.degreeOf(cell);
    return sum + 2 * (k + 1) ** 2 + k ** 2;
  }, 0);
}

/** The slope of a straight line through some points, and the share R² of their variance that it explains. */
function fitted(
  xs: readonly number[],
  ys: readonly number[],
): [number, number] {
  const [x, y] = [xs, ys].map((all) => {
    const mean = all.reduce((a, b) => a + b) / all.length;
    return all.map((value) => value - mean);
  });
  const [xx, xy, yy] = [[x, x], [x, y], [y, y]].map(([a, b]) =>
    a.reduce((sum, value, k) => sum + value * b[k], 0)
  );
  return [xy / xx, xy * xy / (xx * yy)];
}

/** The reference's estimate is at most this share of the last mesh's. */
const FINER = 0.1;

/** Raises every degree, and then halves the worst cells. */
async function referenceOf(sequence: Sequence): Promise<Solution> {
  const goal = FINER * sequence.last.estimate;
  await sequence.change(() => "raise");
  for (let round = 0; sequence.last.estimate > goal; round++) {
    if (round === 20) {
      throw new Error("the reference solution does not converge");
    }
    const { indicators } = sequence.last;
    const least = Math.max(
      goal / Math.sqrt(indicators.length),
      Math.max(...indicators) / 10,
    );
    await sequence.change((cell) =>
      indicators[cell] > least ? "halve" : "keep"
    );
  }
  return sequence.last;
}

async function* adaptive(
  study: string,
  problem: Problem,
  [low, high]: readonly number[],
): AsyncGenerator<Row> {
  const { nu, gamma } = problem;
  using sequence = await Sequence.open(
    readSource(inProject("models/elements/hp-adaptive.mat")),
    { study, set: [`nu=${nu}`, `gamma=${gamma}`] },
  );
  const { cycles } = sequence.last.space.study.loads[0].adapt!;
  for (let cycle = 0; cycle < cycles; cycle++) await sequence.adapt();
  const solutions = [...sequence.solutions];
  const reference = await referenceOf(sequence);
  const errors = solutions.map((one) =>
    errorFromFiner(one, problem, reference)
  );
  const ratios = solutions.map(({ estimate }, k) => estimate / errors[k]);
  const [least, most] = [Math.min(...ratios), Math.max(...ratios)];
  const what = `ν = ${nu}, γ = ${gamma}`;
  yield trend(
    `effectivity on ${solutions.length} meshes, ${what}`,
    `between ${low} and ${high}`,
    `${digits(least, 3)} to ${digits(most, 3)}`,
    least >= low && most <= high,
  );
  const counts = solutions.map(unknownsOf);
  const [slope, explained] = fitted(
    counts.map(Math.cbrt),
    errors.map(Math.log),
  );
  const [, algebraic] = fitted(counts.map(Math.log), errors.map(Math.log));
  yield trend(
    `log error against N^(1/3), ${what}`,
    "a falling straight line (R² over 0.97, and better than against log N)",
    `slope ${digits(slope, 3)}, R² ${digits(explained, 3)} (against log N ${
      digits(algebraic, 3)
    }); ${errors[0].toExponential(2)} to ${
      errors[cycles].toExponential(2)
    } with ${solutions[cycles].space.domain.count} cells, N = ${
      counts[cycles]
    }`,
    slope < 0 && explained > Math.max(0.97, algebraic),
  );
}

const lid: Problem["held"] = (
  x,
) => [x[1] > 1 - 1e-12 ? Math.sin(Math.PI * x[0]) ** 2 : 0, 0];

export const HP: readonly Case[] = [
  { name: "hp-uniform", citation: CITATION, rows: uniform },
  {
    name: "hp-cavity",
    citation: CITATION,
    async *rows(): AsyncGenerator<Row> {
      for (
        const [nu, gamma] of [[0.4999, 10], [0.45, 10], [0.4, 10], [
          0.4999,
          100,
        ]]
      ) {
        yield* adaptive("cavity", { nu, gamma, held: lid }, [3, 5]);
      }
    },
  },
  {
    name: "hp-corner",
    citation: CITATION,
    async *rows(): AsyncGenerator<Row> {
      for (const [nu, gamma] of [[0.4999, 10], [0.45, 10], [0.4999, 100]]) {
        yield* adaptive("corner", { nu, gamma, held: () => [0, 0] }, [3, 6]);
      }
    },
  },
];
