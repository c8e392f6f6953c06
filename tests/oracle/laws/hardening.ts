import type { Draft } from "./draft.ts";
import { variation } from "./elasticity.ts";

/** The stress that hardening adds at `p`, and its integral. Both rise with `p`. */
interface Curve {
  stress(p: string): string;
  energy(p: string): string;
}

function curveOf(d: Draft, strength: number): Curve {
  const { dice } = d;
  const exponent = (): string =>
    d.number(
      "n",
      dice.pick(
        0.05,
        0.1,
        0.5,
        1,
        dice.between(0.05, 1),
        dice.between(0.05, 0.5),
      ),
      1,
    );
  const size = (stem: string, low: number, high: number): string =>
    d.stress(stem, strength * dice.decades(low, high), 0);
  return d.choose<Curve>({
    linear: [2, () => {
      const H = size("H", 0.1, 300);
      return {
        stress: (p) => `${H} * ${p}`,
        energy: (p) => `${H} / 2 * ${p}^2`,
      };
    }],
    voce: [2, () => {
      const [Q, b] = [size("Q", 0.1, 3), d.number("b", dice.decades(1, 1000))];
      return {
        stress: (p) => `${Q} * (1 - exp(-${b} * ${p}))`,
        energy: (p) => `${Q} * (${p} + (exp(-${b} * ${p}) - 1) / ${b})`,
      };
    }],
    swift: [2, () => {
      const [K, n] = [size("K", 0.5, 5), exponent()];
      const p0 = d.number("p0", dice.decades(1e-5, 1e-2));
      return {
        stress: (p) => `${K} * (${p0} + ${p})^${n}`,
        energy: (p) => `${K} * (${p0} + ${p})^(${n} + 1) / (${n} + 1)`,
      };
    }],
    ludwik: [3, () => {
      const [K, n] = [size("K", 0.5, 5), exponent()];
      return {
        stress: (p) => `${K} * ${p}^${n}`,
        energy: (p) => `${K} * ${p}^(1 + ${n}) / (1 + ${n})`,
      };
    }],
  });
}

/** Voce's law as a differential equation, perhaps with static recovery. */
function byRateEquation(d: Draft, p: string, strength: number): string {
  const R = d.state("R", "scalar");
  const Q = d.stress("Q", strength * d.dice.decades(0.1, 3));
  const b = d.number("b", d.dice.decades(1, 1000), 0);
  const rate = d.choose({
    _plain: [2, () => `${b} * (${Q} - ${R}) * rate(${p})`],
    _whole: [2, () => `frozen(${b} * (${Q} - ${R}) * rate(${p}))`],
    _recovery: [
      2,
      () => `${b} * ${Q} * rate(${p}) - frozen(${b} * ${R} * rate(${p}))`,
    ],
    _apart: [1, () => `${b} * (${Q} - frozen(${R})) * frozen(rate(${p}))`],
    explicit: [1, () => d.risky(`${b} * (${Q} - old(${R})) * rate(${p})`)],
  });
  const recovery = d.choose({
    _none: [3, () => ""],
    "static-recovery": [
      1,
      () => ` - ${d.dice.pick(R, `frozen(${R})`)} / ${d.time("tau")}`,
    ],
  });
  d.line(`evolve rate(${R}) = ${rate}${recovery}`);
  return d.lagged(R);
}

/** The yield stress that the dissipation is to use. Hardening may go to other lines instead. */
export function yieldStressOf(d: Draft, p: string, strength: number): string {
  const sy = d.stress("sy", strength) + variation(d);
  const curve = (): Curve => curveOf(d, strength);
  const beside = (line: string): string => {
    d.line(line);
    return sy;
  };
  const plus = (term: string): string => d.let("Y", `${sy} + ${term}`);
  return d.choose({
    _perfect: [5, () => sy],
    "as-energy": [7, () => beside(`energy ${curve().energy(p)}`)],
    "as-energy-alone": [1, () => {
      d.line(`energy ${curve().energy(p)}`);
      return d.stress("sy", 0);
    }],
    "as-frozen": [4, () => plus(curve().stress(`frozen(${p})`))],
    "as-frozen-whole": [2, () => plus(`frozen(${curve().stress(p)})`)],
    "as-old": [2, () => plus(curve().stress(`old(${p})`))],
    "as-midpoint": [
      1,
      () => plus(curve().stress(`((old(${p}) + frozen(${p})) / 2)`)),
    ],
    "as-frozen-energy": [
      1,
      () => beside(`energy frozen(${curve().stress(p)}) * ${p}`),
    ],
    "as-rate-of-work": [
      1,
      () => beside(`dissipation rate(${curve().energy(p)})`),
    ],
    "as-rate-equation": [4, () => plus(byRateEquation(d, p, strength))],
    "as-chain": [2, () => {
      const [k, R] = [d.state("k", "scalar"), d.state("R", "scalar")];
      const H = d.stress("H", strength * d.dice.decades(0.1, 100), 0);
      d.line(
        `evolve rate(${k}) = frozen(rate(${p}))`,
        `evolve rate(${R}) = ${H} * frozen(rate(${k}))`,
      );
      return plus(`frozen(${R})`);
    }],
  });
}

/** Back stresses that follow the plastic strain `ep`. */
export function addBackStress(
  d: Draft,
  ep: string,
  p: string,
  strength: number,
): void {
  const { dice } = d;
  const modulus = (): string =>
    d.stress("Ck", strength * dice.decades(1, 300), 0);
  const recovering = (recovery: (a: string) => string): void => {
    const a = d.state("a", "deviatoric");
    d.line(
      `evolve rate(${a}) = rate(${ep}) - ${recovery(a)}`,
      `energy ${modulus()} / 3 * ${a} : ${a}`,
    );
  };
  const g = (): string => d.number("g", dice.decades(5, 2000), 0);
  const dynamic = (a: string): string =>
    dice.chance(0.7)
      ? `frozen(${g()} * ${a} * rate(${p}))`
      : `${g()} * frozen(${a}) * frozen(rate(${p}))`;
  d.choose<unknown>({
    _none: [36, () => {}],
    prager: [5, () => d.line(`energy ${modulus()} / 3 * ${ep} : ${ep}`)],
    "armstrong-frederick": [6, () => recovering(dynamic)],
    chaboche: [1, () => [dynamic, dynamic].map(recovering)],
    "old-recovery": [
      1,
      () =>
        recovering((a) => d.risky(`${g()} * old(${a}) * frozen(rate(${p}))`)),
    ],
    "unfrozen-recovery": [
      1,
      () => recovering((a) => d.risky(`${g()} * ${a} * rate(${p})`)),
    ],
    "static-back-recovery": [
      2,
      () =>
        recovering((a) => `${dice.pick(a, `frozen(${a})`)} / ${d.time("tau")}`),
    ],
    "both-recoveries": [
      1,
      () =>
        recovering((a) =>
          `${dynamic(a)} - frozen((norm(${a}) / 1e-3)^${
            d.number("m", dice.between(1, 4))
          } * ${a}) / ${d.time("tau")}`
        ),
    ],
  });
}
