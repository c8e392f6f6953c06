import {
  along,
  dot,
  largest,
  randomNumbers,
  scaled,
  type Vector,
} from "./algebra.ts";
import type { Step } from "./step.ts";
import { ROUNDING, TANGENT } from "./tolerances.ts";

/** The steps of the differences, over the elastic strain. */
const LENGTHS = [1e-4, 1e-5, 1e-6, 1e-7];

/**
 * Compares a tangent with differences of `stressAt`, in a direction that `seed`
 * picks. A step is smooth if all the one-sided differences agree; if it is not,
 * there is nothing to compare with.
 */
export function tangentFault(
  { strain, stress }: Pick<Step, "strain" | "stress">,
  tangent: readonly Vector[],
  stressAt: (strain: Vector) => Vector,
  seed: number,
): string | undefined {
  const direction = strain.map(randomNumbers(seed));
  const claimed = tangent.map((row) => dot(row, direction));
  const stiffness = largest(tangent.flat());
  const scale = Math.max(
    Math.min(largest(stress) / stiffness || 0, 1e-2),
    // The shortest step must stand clear of the strain's rounding.
    ROUNDING * largest(strain) / TANGENT / LENGTHS.at(-1)!,
    1e-12,
  );
  const distance = (a: Vector, b: Vector): number => largest(along(a, -1, b));
  const quotients: Vector[] = [];
  for (const length of LENGTHS) {
    for (const h of [length * scale, -length * scale]) {
      const there = stressAt(along(strain, h, direction));
      quotients.push(scaled(along(there, -1, stress), 1 / h));
      if (distance(quotients.at(-1)!, claimed) <= TANGENT * stiffness) {
        return undefined;
      }
    }
  }
  const found = quotients[3];
  const spread = largest(quotients.map((one) => distance(one, found)));
  const miss = distance(found, claimed);
  if (!(spread <= 100 * TANGENT * largest(found) && miss > 4 * spread)) {
    return undefined;
  }
  return `tangent: it misses the differences of the stress by ${
    (miss / Math.max(stiffness, largest(found))).toPrecision(2)
  } of its size`;
}
