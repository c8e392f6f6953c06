import { addEnergy } from "./damage.ts";
import type { Draft } from "./draft.ts";
import { stiffnessOf } from "./elasticity.ts";
import { accumulated, slipOf } from "./mechanisms.ts";
import { addResistance } from "./resistance.ts";

const VOLUME = "det(F) - 1";

function hyperelastic(d: Draft, F: string, young: number): string {
  const quadratic = (strain: string): string => {
    const e = d.let("e", strain);
    return `${e} : ${stiffnessOf(d, young)} : ${e} / 2`;
  };
  const withBulk = (shape: (J: string) => string): string => {
    const J = d.let("J", `det(${F})`);
    return `${d.stress("mu", young / 3)} / 2 * (${shape(J)} - 3) + ${
      d.stress("kappa", young)
    } / 2 * ${d.dice.pick(`(${J} - 1)`, `log(${J})`)}^2`;
  };
  return d.choose({
    "neo-hooke": [3, () => withBulk((J) => `${F} : ${F} / ${J}^(2/3)`)],
    "st-venant": [2, () => quadratic(`(${F}' * ${F} - I) / 2`)],
    hencky: [2, () => quadratic(`logm(${F}' * ${F}) / 2`)],
    ogden: [1, () => withBulk((J) => `sum(singvals(${F})^3) / ${J}`)],
  });
}

/** F = Fe Fp, by the exponential map. Such a step is not convex. */
export function writeFiniteStrain(d: Draft): void {
  const young = d.dice.decades(1, 2e5);
  const strength = young * d.dice.decades(1e-3, 5e-2);
  const flow = d.choose<{ L: string; p: string } | undefined>({
    "finite-elastic": [1, () => undefined],
    "finite-mises": [2, () => {
      const ep = d.state("ep", "deviatoric");
      const p = accumulated(d, `sqrt(2/3) * norm(rate(${ep}))`);
      addResistance(d, p, [`rate(${p})`], strength, VOLUME);
      return { L: `rate(${ep})`, p };
    }],
    "finite-slip": [2, () => {
      const { p, flow } = slipOf(d, d.dice.integer(1, 3), strength, VOLUME);
      return { L: flow((slip, schmid) => `rate(${slip}) * ${schmid}`), p };
    }],
  });
  let elastic = "F";
  if (flow) {
    const Fp = d.risky(d.state("Fp", "tensor = I"));
    d.line(`evolve rate(${Fp}) = ${flow.L} * ${Fp}`);
    elastic = d.let("Fe", `F * inv(${Fp})`);
  }
  if (d.dice.chance(0.5)) d.line("require det(F) > 0");
  addEnergy(d, hyperelastic(d, elastic, young), strength ** 2 / young, flow?.p);
}
