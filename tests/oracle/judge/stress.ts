import { largest } from "./algebra.ts";
import type { Landscape } from "./landscape.ts";
import { RESOLUTION, STRESS } from "./tolerances.ts";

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
  let best = { miss: NaN, doubt: Infinity };
  let wider = { central: NaN, bend: NaN };
  for (let h = 2 ** -10; h > 1e-13 * land.totalStrain + 1e-20; h /= 4) {
    const [ahead, behind] = [at(strain[k] + h), at(strain[k] - h)];
    const width = (strain[k] + h) - (strain[k] - h);
    const central = (ahead - behind) / width;
    const miss = stress[k] - central;
    if (Math.abs(miss) <= allowed) return { miss, doubt: 0 };
    // At a kink the bend does not shrink with the step, and any slope between the two sides is right.
    const bend = (ahead + behind - 2 * middle) / width;
    const kink = Math.abs(4 * bend - wider.bend) / 3;
    const rounding = land.noise(() => at(strain[k] + h), 4) / h;
    const doubt = 2 * (Math.abs(central - wider.central) + rounding + kink);
    if (doubt < best.doubt) best = { miss, doubt };
    // Shorter steps would only add rounding, which might agree by chance.
    if (best.doubt < allowed / 4 || rounding > 4 * best.doubt) break;
    wider = { central, bend };
  }
  return best;
}

/** At a minimum the free states can be held while the strain varies. */
export function stressFault(land: Landscape): string | undefined {
  const { stress } = land.step;
  const allowed = STRESS * largest(stress) +
    RESOLUTION * land.modulus * land.totalStrain;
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
