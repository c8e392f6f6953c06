import type { Draft } from "./draft.ts";

/**
 * Writes the energy `W` of a spring, perhaps degraded. Damage starts at an
 * energy of about `onset` MPa, or grows with the plastic strain `p`.
 */
export function addEnergy(
  d: Draft,
  W: string,
  onset: number,
  p?: string,
): void {
  const { dice } = d;
  const threshold = (): string => d.stress("w", onset * dice.decades(0.3, 30));
  const growth = (): string => d.number("kd", dice.decades(1, 50), 0);
  const withP = (weight: number): number => p ? weight : 0;
  const energy = d.choose({
    _intact: [50, () => W],
    "free-damage": [3, () => {
      const D = d.state("d", `scalar in [0, ${dice.pick(1, 0.99, 0.5)}]`);
      const w = threshold();
      d.line(
        `require ${dice.pick(`rate(${D}) >= 0`, `${D} >= old(${D})`)}`,
        dice.pick(
          `dissipation ${w} * rate(${D})`,
          `energy ${w} * ${D}^2`,
          `dissipation ${w} * (1 + 10 * ${D}) * rate(${D})`,
        ),
      );
      const left = dice.pick(`((1 - ${D})^2 + 1e-4)`, `(1 - 0.99 * ${D})`);
      return d.risky(`${left} * (${W})`);
    }],
    "history-damage": [2, () => {
      const [most, psi] = [d.state("Wmax", "scalar"), d.let("W", W)];
      d.line(
        `evolve rate(${most}) = frozen(pos(${psi} - old(${most})) / (t - old(t)))`,
      );
      return d.risky(
        `(0.1 + 0.9 * exp(-${d.lagged(most)} / ${threshold()})) * ${psi}`,
      );
    }],
    "ductile-damage": [withP(3), () => {
      const D = d.state("D", "scalar");
      d.line(
        `evolve rate(${D}) = ${
          dice.pick(
            `${growth()} * frozen((0.9 - ${D}) * rate(${p}))`,
            `${growth()} * (0.9 - frozen(${D})) * frozen(rate(${p}))`,
          )
        }`,
      );
      return d.risky(`(1 - ${dice.pick(D, d.lagged(D))}) * (${W})`);
    }],
    lemaitre: [withP(2), () => {
      const [k, psi] = [d.state("k", "scalar"), d.let("W", W)];
      const D = d.state("D", "scalar");
      d.line(
        `evolve rate(${k}) = frozen(${psi} / ${threshold()} * rate(${p}))`,
        `evolve rate(${D}) = (0.9 - ${D}) * frozen(rate(${k}))`,
      );
      return d.risky(`(1 - frozen(${D})) * ${psi}`);
    }],
    "old-modulus": [
      withP(1),
      () => `(0.8 + 0.2 * exp(-${growth()} * old(${p}))) * (${W})`,
    ],
  });
  d.line(`energy ${energy}`);
}
