/** A ratio of two things that were measured side by side. */
export interface Figure {
  readonly name: string;
  readonly ratio: number;
  /** What it was measured from. */
  readonly detail: string;
  readonly atMost?: number;
  readonly atLeast?: number;
}

export interface BenchOptions {
  /** The path of a FANS binary. */
  readonly fans?: string;
  /** The path of a Python that has NumPy and SciPy. */
  readonly python?: string;
  /** The path of a Python that has DOLFINx 0.5. */
  readonly dolfinx?: string;
  /** The path of a clone of an earlier Lamina. */
  readonly earlier?: string;
}

export type Benchmark = (options: BenchOptions) => AsyncGenerator<Figure>;

export function meetsGoal(
  { ratio, atMost = Infinity, atLeast = 0 }: Figure,
): boolean {
  return ratio <= atMost && ratio >= atLeast;
}

export function formatFigure(figure: Figure): string {
  const { name, ratio, detail, atMost, atLeast } = figure;
  const goal = atMost ? `≤ ${atMost}` : atLeast ? `≥ ${atLeast}` : "";
  const verdict = goal && (meetsGoal(figure) ? "met" : "MISSED");
  return `${name.padEnd(52)}${ratio.toFixed(2).padStart(7)}  ${goal.padEnd(6)}${
    verdict.padEnd(8)
  }${detail}`;
}

/** The least seconds that each task takes. They take turns, so that drift hits all alike. */
export async function bestTimes(
  rounds: number,
  tasks: readonly (() => unknown)[],
): Promise<number[]> {
  const best = tasks.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    for (const [k, task] of tasks.entries()) {
      const start = performance.now();
      await task();
      best[k] = Math.min(best[k], (performance.now() - start) / 1000);
    }
  }
  return best;
}
