import { addEnergy } from "./damage.ts";
import type { Draft } from "./draft.ts";
import { eigenstrainOf, springOf } from "./elasticity.ts";
import { mechanismOf } from "./mechanisms.ts";

/** A spring in series with `count` mechanisms. */
function addBranch(d: Draft, young: number, count: number): void {
  const strength = young * d.dice.decades(2e-4, 1e-2);
  const spring = springOf(d, young);
  const ee = d.name("ee");
  const mechanisms = Array.from(
    { length: count },
    () =>
      mechanismOf(
        d,
        strength * d.dice.between(0.7, 1.4),
        `(${spring.stress(ee)})`,
      ),
  );
  const inelastic = mechanisms.map(({ strain }) => ` - ${strain}`).join("");
  d.line(`let ${ee} = eps${inelastic}${eigenstrainOf(d)}`);
  const p = mechanisms.find(({ p }) => p)?.p;
  addEnergy(d, spring.energy(ee), strength ** 2 / young, p);
}

export function writeSmallStrain(d: Draft): void {
  const young = d.dice.pick(200e3, 70e3, d.dice.decades(10, 1e6));
  const branches = d.choose({
    _single: [30, () => [1]],
    _spring: [1, () => [0]],
    series: [6, () => [2]],
    parallel: [3, () => [1, 1]],
    "parallel-spring": [2, () => [1, 0]],
    "series-and-parallel": [1, () => [2, 1]],
  });
  branches.forEach((count, k) => addBranch(d, young / (1 + 3 * k), count));
  d.choose({
    _none: [19, () => {}],
    kelvin: [1, () =>
      d.line(
        `dissipation ${d.stress("Gk", young / 100, 0)} * ${
          d.time("tau")
        } * norm(dev(rate(eps)))^2`,
      )],
  });
}
