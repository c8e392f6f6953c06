import type { Material } from "../../../dsl/material.ts";
import { boundFault, constraintFault, evolutionFault } from "./equations.ts";
import { Interpreter } from "./interpreter.ts";
import { Landscape } from "./landscape.ts";
import { minimumFault } from "./minimum.ts";
import { inCrystal, type Step } from "./step.ts";
import { stressFault } from "./stress.ts";

/** Says what is wrong with a step, if anything is. The first word is the kind of fault. */
export type Oracle = (step: Step) => string | undefined;

/**
 * Judges steps by the values of a material's expressions alone. A kernel does
 * not return its frozen values, so they are set to their expressions: if the
 * kernel used others, one of the conditions fails.
 */
export function oracleOf(material: Material): Oracle {
  const law = new Interpreter(material);
  const tensors = law.tensorBases();
  return (step) => {
    if (![...step.states, ...step.stress].every(Number.isFinite)) {
      return "domain: a state or the stress is not finite";
    }
    const land = new Landscape(law, inCrystal(material.kinematics, step));
    const broken = boundFault(land) ?? evolutionFault(land) ??
      constraintFault(land);
    if (broken) return broken;
    land.hold(land.frozenAt(land.increments));
    if (!Number.isFinite(land.potential(land.answer))) {
      return "domain: the potential is not finite at the new states";
    }
    return minimumFault(land, tensors) ?? stressFault(land);
  };
}
