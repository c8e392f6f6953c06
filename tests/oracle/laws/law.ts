import { fromBunge } from "../../../runtime/numerics/rotation.ts";
import type { Vector } from "../judge/algebra.ts";
import { Dice } from "./dice.ts";
import { Draft } from "./draft.ts";
import { writeFiniteStrain } from "./finite_strain.ts";
import { pathOf, type Station } from "./path.ts";
import { writeSmallStrain } from "./small_strain.ts";

/** A material named M, and what it is put through. */
export interface Law {
  readonly text: string;
  readonly parts: readonly string[];
  /** Whether every step is a convex or monotone problem that has a solution. */
  readonly convex: boolean;
  /** Parameters that change after the kernel is compiled, as for `--set`. */
  readonly changes: readonly string[];
  readonly position: Vector;
  readonly rotation?: Vector;
  readonly path: readonly Station[];
}

export function generateLaw(seed: number, index: number): Law {
  const dice = new Dice(seed, index);
  const finite = dice.chance(0.05);
  const duration = dice.pick(1, dice.decades(1e-6, 1e6));
  const path = pathOf(dice, finite, duration);
  const draft = new Draft(dice, path, duration);
  (finite ? writeFiniteStrain : writeSmallStrain)(draft);
  const angle = (): number => dice.between(0, 3);
  const rotation = draft.choose({
    _aligned: [5, () => undefined],
    oriented: [1, () => fromBunge(angle(), angle(), angle())],
  });
  const { text, parts, convex, changes } = draft;
  if (changes.length > 0) parts.push("retuned");
  const position = [0, 1, 2].map(() => dice.between(0, 100));
  return { text, parts, convex, changes, position, rotation, path };
}
