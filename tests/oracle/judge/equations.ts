import { along, axes, largest, type Vector } from "./algebra.ts";
import type { Landscape } from "./landscape.ts";
import { EVOLUTION, RESOLUTION } from "./tolerances.ts";

/** Bounds hold exactly. */
export function boundFault({ law, step }: Landscape): string | undefined {
  for (const [k, value] of step.states.entries()) {
    const [lower, upper] = law.boundsOf(k);
    if (value < lower || value > upper) {
      return `bound: state ${k} is ${value}, outside [${lower}, ${upper}]`;
    }
  }
  return undefined;
}

/**
 * Whether `error`, with frozen values equal to their expressions, is more than
 * `allowed` plus what rounding and the resolution of the states can explain.
 */
function exceeds(
  land: Landscape,
  error: (increments: Vector) => Vector,
  allowed: number,
): boolean {
  const at = (increments: Vector): Vector => {
    land.frozenAt(increments);
    return error(increments);
  };
  const { increments, totalStrain } = land;
  const here = at(increments);
  if (largest(here) <= allowed) return false;
  const change = (there: Vector): number =>
    largest(along(there, -1, here)) || 0;
  const explained = axes(increments.length).reduce((sum, axis, k) => {
    const h = land.doubt(k) + RESOLUTION * totalStrain;
    return sum +
      largest([h, -h].map((h) => change(at(along(increments, h, axis)))));
  }, 2 * largest(land.shaken(12, () => change(at(increments)))));
  return !(largest(here) <= allowed + explained);
}

export function evolutionFault(land: Landscape): string | undefined {
  for (const stage of land.law.stages) {
    const own = (all: Vector): Vector => stage.components.map((k) => all[k]);
    const residual = (all: Vector): Vector => land.residual(stage, own(all));
    const size = largest(own(land.increments));
    if (exceeds(land, residual, EVOLUTION * size)) {
      land.frozenAt(land.increments);
      const miss = largest(residual(land.increments));
      return `evolve: state ${stage.components[0]} moves by ${
        size.toPrecision(3)
      }, which misses its equation by ${miss.toPrecision(3)}`;
    }
  }
  return undefined;
}

export function constraintFault(land: Landscape): string | undefined {
  for (const [k, { margin, equality }] of land.law.constraints.entries()) {
    const breach = (): Vector => [equality ? margin() : Math.min(margin(), 0)];
    if (exceeds(land, breach, 0)) {
      land.frozenAt(land.increments);
      return `require: constraint ${k} is broken by ${
        largest(breach()).toPrecision(3)
      }`;
    }
  }
  return undefined;
}
