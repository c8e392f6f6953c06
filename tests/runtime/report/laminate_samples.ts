// Made-up laminates, whose layers are rank-one connected.
import type { Laminate } from "../../../runtime/relax/laminate.ts";
import type { ReportData } from "../../../runtime/report/report_data.ts";
import { EMPTY } from "./samples.ts";

export interface Split {
  fraction: number;
  jump: number[];
  normal: number[];
}

/** Splits every leaf by each of `splits` in turn; `fraction` is the first layer's. */
export function layered(gradient: number[], ...splits: Split[]): Laminate {
  if (splits.length === 0) return { gradient, energy: 2e6, fraction: 1 };
  const [{ fraction, jump, normal }, ...finer] = splits;
  const dyad = jump.flatMap((a) => normal.map((n) => a * n));
  const layers = [fraction - 1, fraction].map((shift) => ({
    ...layered(gradient.map((entry, k) => entry + shift * dyad[k]), ...finer),
    fraction: 1 - Math.abs(shift),
  }));
  return { gradient, energy: 2e6, fraction: 1, normal, layers };
}

export const COARSE = {
  fraction: 0.3,
  jump: [0.002, -0.002],
  normal: [Math.SQRT1_2, Math.SQRT1_2],
};
export const FINE = { fraction: 0.6, jump: [0, 0.002], normal: [1, 0] };

/** Eight corners, each a laminate of the fifth order; the last is the largest. */
export function latticeTree(): Laminate {
  const splits = [COARSE, FINE, { ...FINE, normal: [0, 1] }, COARSE, FINE];
  const layers = [1, 2, 3, 4, 5, 6, 7, 8].map((k) => ({
    ...layered([1e-4 * k, 0, 0, 0], ...splits),
    fraction: k / 36,
  }));
  return {
    gradient: [1e-4 * 204 / 36, 0, 0, 0],
    energy: 2e6,
    fraction: 1,
    layers,
  };
}

/** A step for each tree. The shear moves most, as `shears` says. */
export function envelopeReport(
  trees: Laminate[],
  shears = trees.map((_, k) => 1e-3 * k),
): ReportData {
  const size = Math.sqrt(trees[0].gradient.length);
  return {
    ...EMPTY,
    columns: ["t", "eps_11", "eps_12", "energy", "relaxed", "lower"]
      .map((name, k) => ({ name, unit: k > 2 ? "Pa" : "" })),
    rows: shears.map((
      shear,
      k,
    ) => [
      k / 2,
      1e-5 * k,
      shear,
      2e6 + 1e6 * Math.sin(k) ** 2,
      2e6,
      2e6 - 1e4 * k,
    ]),
    relaxation: {
      size,
      finite: size === 3,
      energyUnit: "Pa",
      frames: trees.map((tree, step) => ({ step, time: step / 2, tree })),
    },
  };
}
