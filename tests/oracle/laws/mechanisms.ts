import type { Draft } from "./draft.ts";
import { addBackStress } from "./hardening.ts";
import { addResistance, nortonExponent } from "./resistance.ts";

/** An inelastic strain, and the strain that it has accumulated if it counts that. */
export interface Mechanism {
  readonly strain: string;
  readonly p?: string;
}

/** The directions and normals of the twelve systems of a face-centred cubic crystal. */
const FCC = [[1, 1, 1], [-1, 1, 1], [1, -1, 1], [1, 1, -1]].flatMap((
  [a, b, c],
) =>
  [[0, b, -c], [-a, 0, c], [a, -b, 0]].map((s) =>
    `outer([${s.join(", ")}], [${a}, ${b}, ${c}]) / sqrt(6)`
  )
);

export function accumulated(d: Draft, speed: string): string {
  const p = d.state("p", "scalar");
  d.line(`evolve rate(${p}) = ${speed}`);
  return p;
}

function equivalentRate(d: Draft, r: string): string {
  const weight = (): string => d.number("h", d.dice.decades(0.4, 2.5), 1);
  return d.choose({
    mises: [8, () => `sqrt(2/3) * norm(${r})`],
    "mises-sqrt": [3, () => `sqrt(2/3 * ${r} : ${r})`],
    hill: [
      3,
      () =>
        `sqrt(2/3 * (${
          ["1, 1", "2, 2", "3, 3", "2, 3", "1, 3", "1, 2"].map((ij, k) =>
            `${k < 3 ? "" : "2 * "}${weight()} * ${r}[${ij}]^2`
          ).join(" + ")
        }))`,
    ],
    tresca: [1, () => `sum(abs(eigvals(${r}))) / 2`],
    "tresca-max": [1, () =>
      d.dice.pick(
        `max(abs(eigvals(${r})))`,
        `max(eigvals(${r})[3], -eigvals(${r})[1])`,
      )],
  });
}

function plasticity(d: Draft, strength: number): Mechanism {
  const ep = d.state("ep", "deviatoric");
  const p = accumulated(d, equivalentRate(d, `rate(${ep})`));
  addResistance(d, p, [`rate(${p})`], strength);
  addBackStress(d, ep, p, strength);
  return { strain: ep, p };
}

/** Slip on some of the systems. `flow` sums a tensor over them, from each one's slip and Schmid tensor. */
export function slipOf(
  d: Draft,
  count: number,
  strength: number,
  volume?: string,
): { p: string; flow(term: (slip: string, schmid: string) => string): string } {
  const gamma = d.state("gamma", `scalar[${count}]`);
  const [first, stride] = [d.dice.integer(0, 11), d.dice.pick(1, 5)];
  const systems = Array.from(
    { length: count },
    (_, k) => FCC[(first + k * stride) % 12],
  );
  const schmid = d.let("S", `[${systems.join(", ")}]`);
  const p = accumulated(d, `sum(abs(rate(${gamma})))`);
  const speeds = systems.map((_, k) => `abs(rate(${gamma}[${k + 1}]))`);
  addResistance(d, p, speeds, strength / 2, volume);
  return {
    p,
    flow: (term) =>
      `sum(${term(`${gamma}[i]`, `${schmid}[i]`)} for i in 1..${count})`,
  };
}

/** One scalar that slides, with its kink written in any way. */
function slider(d: Draft, strength: number): Mechanism {
  const g = d.state("g", "scalar");
  const r = `rate(${g})`;
  const up = d.stress("up", strength);
  const down = (): string =>
    d.stress("down", strength * d.dice.decades(0.3, 3), strength);
  d.line(...d.choose({
    "by-abs": [1, () => [`dissipation ${up} * abs(${r})`]],
    "by-pos": [
      1,
      () => [`dissipation ${up} * pos(${r}) + ${down()} * pos(-${r})`],
    ],
    "by-max": [1, () => [`dissipation max(${up} * ${r}, -${down()} * ${r})`]],
    "by-if": [2, () => [
      `dissipation if ${r} ${
        d.dice.pick(">", ">=")
      } 0 then ${up} * ${r} else -${down()} * ${r}`,
    ]],
    "by-sqrt": [1, () => [`dissipation ${up} * sqrt(${r}^2)`]],
    "by-old": [1, () => [`energy ${up} * abs(${g} - old(${g}))`]],
    "one-way": [1, () => [`dissipation ${up} * ${r}`, `require ${r} >= 0`]],
  }));
  const H = (): string => d.stress("H", strength * d.dice.decades(1, 300), 0);
  const gap = (): string => d.number("gap", d.dice.decades(1e-4, 1e-2));
  d.line(...d.choose({
    _free: [3, () => []],
    spring: [2, () => [`energy ${H()} / 2 * ${g}^2`]],
    stop: [1, () => [`require ${g} <= ${gap()}`]],
    "soft-stop": [1, () => [`energy ${H()} * pos(abs(${g}) - ${gap()})^2`]],
    "kinked-energy": [1, () => [`energy ${down()} * abs(${g})`]],
  }));
  const shape = d.dice.pick(
    "diag(1, -0.5, -0.5)",
    "diag(1, 0, 0)",
    "sym(outer([1, 0, 0], [0, 1, 0]))",
  );
  return { strain: `${g} * ${shape}` };
}

/** Associated flow that dilates: its rate lies in a cone, and the dissipation is linear there. */
function dilatant(
  d: Draft,
  strength: number,
  cone: (r: string) => string,
): Mechanism {
  const ep = d.state("ep", "symmetric");
  const apex = d.stress("apex", strength);
  const H = (): string => d.stress("H", strength * d.dice.decades(1, 100), 0);
  d.line(
    `require ${cone(`rate(${ep})`)}`,
    `dissipation ${apex} * tr(rate(${ep}))`,
    ...d.choose({
      _perfect: [4, () => []],
      "dilatant-hardening": [1, () => [`energy ${H()} / 2 * tr(${ep})^2`]],
      "lagged-cohesion": [1, () => [
        `dissipation ${H()} * ${d.lagged(`tr(${ep})`)} * tr(rate(${ep}))`,
      ]],
    }),
  );
  return { strain: ep };
}

/** Creep by a flow rule, in which `stress` is the stress of the spring. */
function flowRule(d: Draft, strength: number, stress: string): Mechanism {
  const { dice } = d;
  const ec = d.state("ec", "deviatoric");
  const s = d.let("s", `dev(${stress}) / ${d.stress("s0", strength)}`);
  const q = d.let("q", `sqrt(3/2 * ${s} : ${s})`);
  const r0 = d.rate("r0");
  const normal = (speed: (q: string) => string): string => {
    if (dice.chance(0.5)) {
      return `(if ${q} > 0 then ${speed(q)} / ${q} else 0) * ${s}`;
    }
    const safe = d.let("q", `sqrt(3/2 * ${s} : ${s} + 1e-16)`);
    return `${speed(safe)} * ${s} / ${safe}`;
  };
  const norton = (): string => `${q}^(${nortonExponent(d)} - 1) * ${s}`;
  const rule = d.choose({
    "norton-rule": [3, () => `frozen(3/2 * ${r0} * ${norton()})`],
    "sinh-rule": [3, () => {
      const b = d.number("b", dice.decades(1, 20));
      return `frozen(3/2 * ${r0} * ${normal((q) => `sinh(${b} * ${q})`)})`;
    }],
    "overstress-rule": [2, () => {
      const n = d.number("n", dice.pick(1, 2, dice.between(1, 8)));
      return `3/2 * ${r0} * frozen(${normal((q) => `pos(${q} - 1)^${n}`)})`;
    }],
    "time-hardening-rule": [
      1,
      () => `3/2 * ${r0} * (t / ${d.time("tau")})^(-0.5) * frozen(${norton()})`,
    ],
    "explicit-rule": [1, () => d.risky(`3/2 * ${r0} * old(${s})`)],
  });
  d.line(`evolve rate(${ec}) = ${rule}`);
  return { strain: ec };
}

/** Writes a mechanism that flows at about `strength` MPa, in series with a spring that has `stress`. */
export function mechanismOf(
  d: Draft,
  strength: number,
  stress: string,
): Mechanism {
  const { dice } = d;
  return d.choose<Mechanism>({
    _plasticity: [22, () => plasticity(d, strength)],
    slip: [4, () => {
      const { p, flow } = slipOf(
        d,
        dice.pick(1, 2, 2, 3, 3, 4, 6, 12),
        strength,
      );
      return { p, strain: flow((slip, schmid) => `${slip} * sym(${schmid})`) };
    }],
    slider: [4, () => slider(d, strength)],
    maxwell: [2, () => {
      const ev = d.state("ev", dice.pick("deviatoric", "symmetric"));
      const eta = `${d.stress("Gv", 300 * strength)} * ${d.time("tau")}`;
      d.line(`dissipation ${eta} * norm(rate(${ev}))^2`);
      return { strain: ev };
    }],
    "without-p": [2, () => {
      const ep = d.state("ep", "deviatoric");
      const sy = d.stress("sy", strength);
      d.line(
        dice.chance(0.7)
          ? `dissipation ${sy} * ${equivalentRate(d, `rate(${ep})`)}`
          : `energy ${sy} * norm(${ep} - old(${ep}))`,
      );
      return { strain: ep };
    }],
    _rule: [5, () => flowRule(d, strength, stress)],
    "drucker-prager": [
      2,
      () =>
        dilatant(
          d,
          strength,
          (r) =>
            `tr(${r}) >= ${
              d.number("alpha", dice.between(0.1, 1.5))
            } * sqrt(2/3) * norm(dev(${r}))`,
        ),
    ],
    "mohr-coulomb": [
      1,
      () =>
        dilatant(
          d,
          strength,
          (r) =>
            `tr(${r}) >= sin(${
              dice.integer(10, 45)
            } deg) * sum(abs(eigvals(${r})))`,
        ),
    ],
    rankine: [
      1,
      () =>
        dilatant(
          d,
          strength,
          (r) => dice.pick(`eigvals(${r}) >= 0`, `eigvals(${r})[1] >= 0`),
        ),
    ],
    "principal-stresses": [1, () => {
      const ep = d.state("ep", "symmetric");
      const rates = d.let("l", `eigvals(rate(${ep}))`);
      d.line(
        `dissipation ${d.stress("ft", strength)} * sum(pos(${rates})) + ${
          d.stress("fc", strength * dice.decades(1, 10), strength)
        } * sum(pos(-${rates}))`,
      );
      return { strain: ep };
    }],
    "non-associated": [1, () => {
      const e = d.state("ep", "deviatoric");
      const p = accumulated(d, `sqrt(2/3) * norm(rate(${e}))`);
      d.line(
        `dissipation (${d.stress("k", strength)} + ${
          d.number("alpha", dice.between(0.1, 1), 0)
        } * pos(-frozen(tr(${stress})) / 3)) * rate(${p})`,
      );
      const beta = d.number("beta", dice.between(0, 0.3), 0);
      return d.risky({ p, strain: `(${e} + ${beta} / 3 * ${p} * I)` });
    }],
  });
}
