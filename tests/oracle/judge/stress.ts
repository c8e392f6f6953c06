import { largest } from "./algebra.ts";
import type { Landscape } from "./landscape.ts";
import { ROUNDING, STRESS } from "./tolerances.ts";

/** Difference quotients at one step length. */
interface Quotients {
  readonly central: number;
  /** Half the forward quotient minus the backward one. */
  readonly bend: number;
  readonly rounding: number;
}

/** How far stress k is from the potential's slope, and how well that slope is known. */
function discrepancy(
  land: Landscape,
  k: number,
  allowed: number,
): { miss: number; doubt: number } {
  const { answer, step: { strain, stress } } = land;
  const at = (value: number): number =>
    land.potential(answer, strain.with(k, value));
  const middle = at(strain[k]);
  const ladder: Quotients[] = [];
  for (let h = 2 ** -10; h > 1e-13 * land.totalStrain + 1e-20; h /= 4) {
    const [ahead, behind] = [at(strain[k] + h), at(strain[k] - h)];
    const width = (strain[k] + h) - (strain[k] - h);
    const central = (ahead - behind) / width;
    const miss = stress[k] - central;
    if (Math.abs(miss) <= allowed) return { miss, doubt: 0 };
    if (!Number.isFinite(central)) continue;
    ladder.push({
      central,
      bend: (ahead + behind - 2 * middle) / width,
      rounding: land.noise(() => at(strain[k] + h), 4) / h,
    });
  }
  const verdicts = ladder.slice(1).map(({ central, bend, rounding }, level) => {
    const wider = ladder[level];
    // At a kink the bend does not shrink with the step, and any slope between the two sides is right.
    const kink = Math.abs(4 * bend - wider.bend) / 3;
    return {
      miss: stress[k] - central,
      doubt: 2 * (Math.abs(central - wider.central) + rounding + kink),
    };
  });
  return verdicts.reduce(
    (best, one) => one.doubt < best.doubt ? one : best,
    { miss: NaN, doubt: Infinity },
  );
}

/** At a minimum the free states can be held while the strain varies. */
export function stressFault(land: Landscape): string | undefined {
  const { stress } = land.step;
  const allowed = STRESS * largest(stress) +
    16 * ROUNDING * land.modulus * land.totalStrain;
  for (const [k, value] of stress.entries()) {
    const { miss, doubt } = discrepancy(land, k, allowed);
    if (Math.abs(miss) <= allowed + doubt) continue;
    const misses = land.forEachReading(() => discrepancy(land, k, allowed).miss)
      .filter(Number.isFinite);
    const least = Math.max(Math.min(...misses), -Math.max(...misses));
    if (least <= allowed + doubt) continue;
    return `stress: entry ${k} is ${value.toPrecision(9)}, but the slope is ${
      (value - miss).toPrecision(9)
    } ± ${doubt.toPrecision(1)}`;
  }
  return undefined;
}
