import { admission } from "./admissible.ts";
import { along, largest, norm, scaled, type Vector } from "./algebra.ts";
import { directions } from "./directions.ts";
import type { Landscape } from "./landscape.ts";
import { DISTANCE, RESOLUTION, ROUNDING } from "./tolerances.ts";

/** Each step along a ray is this many times the last. */
const GROWTH = 3;

/**
 * Looks for a ray of admissible states on which the potential is still falling
 * past the tolerated distance from the answer. That distance, and not the fall,
 * is what is judged: at a kink or an infinite slope a harmless error gains much.
 * A ray ends where the potential rises, so a local minimum passes.
 */
export function minimumFault(
  land: Landscape,
  tensors: readonly Vector[][],
): string | undefined {
  const { answer, law } = land;
  if (answer.length === 0) return undefined;
  const admit = admission(land);
  const height = (free: Vector): number => {
    const point = admit(free);
    return point ? land.potential(point) : NaN;
  };
  const start = land.potential(answer);
  const noise = land.noise(() => land.potential(answer));
  const tolerated = DISTANCE * land.elasticStrain +
    RESOLUTION * land.totalStrain + largest(law.free.map((k) => land.doubt(k)));

  /** What rounding adds to the potential, that of the return to a constraint included. */
  const noiseAt = (point: Vector): number =>
    land.noise(() => land.potential(point), 16) +
    (law.constraints.length === 0 ? 0 : point.reduce((sum, _, k) => {
      const h = 1e-3 * norm(point);
      const rise = land.potential(point.with(k, point[k] + h)) -
        land.potential(point);
      return sum + (2e3 * ROUNDING * Math.abs(rise) || 0);
    }, 0));
  const rays = function* (): Generator<[string, Vector]> {
    for (const [name, way] of directions(land, tensors, height, noise)) {
      if (norm(way) > 0) yield [name, scaled(way, 1 / norm(way))];
    }
  };
  /** An answer that is a hair off a kink gains this much, also on a ray that meets the kink far away. */
  let harmless: number | undefined;
  const harmlessGain = (): number => {
    let gain = 0;
    for (const [, unit] of rays()) {
      for (let h = tolerated / 16; h > 1e-7 * tolerated; h /= GROWTH) {
        gain = Math.max(gain, start - height(along(answer, h, unit)) || 0);
      }
    }
    return 4 * Math.max(gain - noise, 0);
  };
  const isLower = (far: Vector, near: Vector): boolean => {
    const margin = noiseAt(far) + Math.max(noiseAt(near), noiseAt(answer));
    const excused = harmless ??= harmlessGain();
    return !land.forEachReading(() =>
      Math.min(land.potential(answer) - excused, land.potential(near)) -
      land.potential(far)
    ).some((fall) => fall <= margin);
  };

  const fallAlong = (unit: Vector): string | undefined => {
    let near: Vector | undefined;
    let [toBeat, lowest] = [start, Infinity];
    for (let h = tolerated; h < 1; h *= GROWTH) {
      const point = admit(along(answer, h, unit));
      const value = point ? land.potential(point) : NaN;
      if (!point || !(value <= Math.min(start, lowest) + 4 * noise)) break;
      lowest = Math.min(lowest, value);
      const distance = norm(along(point, -1, answer));
      if (distance <= 1e-6 * h) break;
      if (near && value < toBeat - 2 * noise && isLower(point, near)) {
        return `falls by ${(start - value).toPrecision(3)} (rounding ${
          noise.toPrecision(1)
        }) over ${distance.toPrecision(3)}`;
      }
      if (!near && distance >= tolerated / 2) {
        [near, toBeat] = [point, Math.min(start, value)];
      }
    }
    return undefined;
  };

  for (const [name, unit] of rays()) {
    const fall = fallAlong(unit);
    if (fall) return `minimum: along ${name} the potential ${fall}`;
  }
  return undefined;
}
