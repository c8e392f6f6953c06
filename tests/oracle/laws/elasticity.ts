import type { Draft } from "./draft.ts";

/** The energy and the stress of an elastic strain. */
export interface Spring {
  energy(strain: string): string;
  stress(strain: string): string;
}

/** A factor that is 0 early in the path or near the origin, and up to 1 elsewhere. */
function onset(d: Draft): string {
  return d.choose({
    "after-t0": [2, () => `(if t > ${d.instant()} then 1 else 0)`],
    "ramp-in-t": [2, () => `min(pos(t / ${d.instant()} - 1), 1)`],
    "tanh-in-t": [2, () => `(1 + tanh(40 * (t / ${d.instant()} - 1))) / 2`],
    "beyond-x0": [2, () => `(if ${d.place(1)} > 0.3 then 1 else 0)`],
    "ramp-in-x": [1, () => `pos(${d.place(2)} - 0.2)`],
  });
}

/** A positive factor on a constant, which may vary with t or x. */
export function variation(d: Draft): string {
  return d.choose({
    _constant: [20, () => ""],
    "varies-in-t": [1, () => ` * (1 + 0.3 * sin(t / ${d.instant()}))`],
    "varies-in-x": [1, () => ` * (1 + ${d.place(3)})`],
    jumps: [1, () => ` * (1 - 0.4 * ${onset(d)})`],
  });
}

/** Young's modulus is about `young` MPa. */
export function stiffnessOf(d: Draft, young: number): string {
  const { dice } = d;
  // With c11 = 3 g and c12 = g, it is isotropic where c44 = g.
  const g = Number((young / 2.5).toPrecision(2));
  const cubic = (c44: string): string =>
    `cubic(${d.stress("c11", 3 * g)}, ${d.stress("c12", g)}, ${c44})`;
  return d.let(
    "C",
    d.choose({
      _isotropic: [10, () => {
        const nu = dice.pick(0.3, 0.3, 0, 0.49, dice.between(-0.3, 0.45));
        return `isotropic(${d.stress("E", young)}${variation(d)}, ${
          d.number("nu", nu, 0)
        })`;
      }],
      lame: [
        2,
        () => `lame(${d.stress("lambda", 1.5 * g, 0)}, ${d.stress("mu", g)})`,
      ],
      cubic: [4, () => cubic(d.stress("c44", g * dice.decades(0.3, 4), g))],
      "cubic-later": [
        2,
        () => cubic(`${d.stress("c44", g)} * (1 + ${onset(d)})`),
      ],
      orthotropic: [1, () => {
        const rows = [0, 1, 2, 3, 4, 5].map((i) =>
          [0, 1, 2, 3, 4, 5].map((j) => {
            if (i !== j) return i < 3 && j < 3 ? 1 : 0;
            return i < 3 ? dice.between(2, 5) : dice.between(0.5, 2);
          })
        );
        const table = rows.map((row) => `[${row.join(", ")}]`).join(", ");
        return `voigt(${d.stress("c0", g)} * [${table}])`;
      }],
    }),
  );
}

export function springOf(d: Draft, young: number): Spring {
  const split = (bulk: (e: string, K: string) => string[]): Spring => {
    const [K, G] = [d.stress("K", young * 0.8), d.stress("G", young * 0.4)];
    return {
      energy: (e) => `${bulk(e, K)[0]} + ${G} * dev(${e}) : dev(${e})`,
      stress: (e) => `${bulk(e, K)[1]} * I + 2 * ${G} * dev(${e})`,
    };
  };
  return d.choose<Spring>({
    _tensor: [16, () => {
      const C = stiffnessOf(d, young);
      return {
        energy: (e) => `${e} : ${C} : ${e} / 2`,
        stress: (e) => `${C} : ${e}`,
      };
    }],
    "bulk-shear": [
      3,
      () => split((e, K) => [`${K} / 2 * tr(${e})^2`, `${K} * tr(${e})`]),
    ],
    bimodular: [1, () =>
      split((e, K) => [
        `${K} / 2 * (tr(${e})^2 + pos(-tr(${e}))^2)`,
        `${K} * (tr(${e}) - pos(-tr(${e})))`,
      ])],
  });
}

/** A term to take from the strain, or nothing. */
export function eigenstrainOf(d: Draft): string {
  const size = (): string => d.number("e0", d.dice.decades(1e-4, 2e-2), 0);
  return d.choose({
    _none: [22, () => ""],
    eigenstrain: [2, () => ` - ${size()} * diag(1, 0, 0)`],
    swelling: [1, () => ` - ${size()} * tanh(t / ${d.instant()}) * I`],
    "late-eigenstrain": [
      1,
      () => ` - ${size()} * ${onset(d)} * [[0, 1, 0], [1, 0, 0], [0, 0, 1]]`,
    ],
  });
}
