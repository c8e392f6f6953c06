import type { Draft } from "./draft.ts";
import { yieldStressOf } from "./hardening.ts";

export function nortonExponent(d: Draft): string {
  const { dice } = d;
  return d.number("n", dice.pick(1, 3, 5, 20, 50, dice.decades(1, 50)), 1);
}

/** Johnson and Cook's thermal softening, by the heat of plastic work. */
function softened(d: Draft, Y: string, p: string, strength: number): string {
  const T0 = d.let("Troom", d.number("T0", 293, undefined, "K"));
  const range = d.number("dT", 1500, undefined, "K");
  const T = d.state("T", `scalar = ${T0}`);
  const m = d.number("m", d.dice.pick(0.5, 1, 1.09, d.dice.between(0.3, 2)), 1);
  const factor = (at: string): string =>
    `max(1 - ((${at} - ${T0}) / ${range})^${m}, 0.01)`;
  const hot = d.let(
    "Yhot",
    `(${Y}) * ${
      d.choose({
        "heating-old": [1, () => factor(`old(${T})`)],
        "heating-frozen": [2, () => d.risky(factor(`frozen(${T})`))],
        "heating-frozen-whole": [1, () => d.risky(`frozen(${factor(T)})`)],
      })
    }`,
  );
  const melting = d.stress("work", strength * d.dice.decades(2, 50));
  d.line(
    `evolve rate(${T}) = ${range} / ${melting} * frozen(${hot} * rate(${p}))`,
  );
  return hot;
}

/** The yield stress, which other things than hardening may change. */
function flowStressOf(
  d: Draft,
  p: string,
  strength: number,
  strain: string,
): string {
  const Y = yieldStressOf(d, p, strength);
  return d.choose({
    _plain: [16, () => Y],
    _heating: [2, () => softened(d, Y, p, strength)],
    pressure: [1, () => `${Y} * (1 + 20 * pos(-${d.lagged(strain)}))`],
  });
}

/**
 * Adds the hardening and the dissipation of a mechanism that has accumulated
 * the strain `p`. Its `speeds` add up to the rate of `p`. `volume` is the
 * material's change of volume.
 */
export function addResistance(
  d: Draft,
  p: string,
  speeds: readonly string[],
  strength: number,
  volume: string = "tr(eps)",
): void {
  const { dice } = d;
  const Y = (): string => flowStressOf(d, p, strength, volume);
  const drag = (): string => d.stress("D", strength * dice.decades(0.05, 2));
  const each = (term: (r: string) => string): string =>
    `(${speeds.map(term).join(" + ")})`;
  const power = (r0: string = d.rate("r0")): string => {
    const n = nortonExponent(d);
    return `${r0} * ${n} / (${n} + 1) * ${
      each((r) => `(${r} / ${r0})^(1 + 1 / ${n})`)
    }`;
  };
  const johnsonCook = (term: (C: string, r0: string) => string): string =>
    `${Y()} * ${
      term(d.number("Cr", dice.decades(0.005, 0.1), 0), d.rate("r0"))
    }`;
  const potential = d.choose({
    _independent: [16, () => `${Y()} * rate(${p})`],
    norton: [4, () => `${Y()} * ${power()}`],
    perzyna: [3, () => `${Y()} * rate(${p}) + ${drag()} * ${power()}`],
    bingham: [
      1,
      () =>
        `${Y()} * rate(${p}) + ${drag()} * ${d.time("tau")} / 2 * rate(${p})^2`,
    ],
    "frozen-overstress": [
      1,
      () =>
        `(${Y()} + ${drag()} * (frozen(rate(${p})) / ${d.rate("r0")})^(1 / ${
          nortonExponent(d)
        })) * rate(${p})`,
    ],
    "sinh-potential": [2, () => {
      const r0 = d.rate("r0");
      return `${d.stress("D", strength / 10)} * ${r0} * ${
        each((r) => {
          const z = d.let("z", `${r} / ${r0}`);
          return `${z} * log(${z} + sqrt(${z}^2 + 1)) - sqrt(${z}^2 + 1) + 1`;
        })
      }`;
    }],
    "johnson-cook": [
      1,
      () =>
        johnsonCook((C, r0) =>
          each((r) =>
            `${r} + ${C} * ((${r} + ${r0}) * log(1 + ${r} / ${r0}) - ${r})`
          )
        ),
    ],
    "johnson-cook-if": [
      1,
      () =>
        johnsonCook((C, r0) =>
          each((r) =>
            `${r} + ${C} * (if ${r} > ${r0} then ${r} * log(${r} / ${r0}) - ${r} + ${r0} else 0)`
          )
        ),
    ],
    "johnson-cook-frozen": [
      1,
      () =>
        johnsonCook((C, r0) =>
          `(1 + ${C} * log(max(frozen(rate(${p})) / ${r0}, 1))) * rate(${p})`
        ),
    ],
    "time-hardening": [1, () => {
      const decay = d.number("m", dice.between(-0.8, -0.1), 0);
      const r = d.let("r", `${d.rate("r0")} * (t / ${d.time("tau")})^${decay}`);
      return `${drag()} * ${power(r)}`;
    }],
    "strain-hardening": [
      1,
      () =>
        `${drag()} * frozen(${p} / 0.01)^${
          d.number("m", dice.between(0.05, 0.6), 0)
        } * ${power()}`,
    ],
  });
  d.line(`dissipation ${potential}`);
}
