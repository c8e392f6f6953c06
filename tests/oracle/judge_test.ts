import { deepEqual, equal, match, ok } from "node:assert/strict";
import { dirname, join } from "node:path";
import { fromBunge } from "../../runtime/numerics/rotation.ts";
import { inProject } from "../support/models.ts";
import { along, dot, norm, scaled } from "./judge/algebra.ts";
import { oracleOf } from "./judge/oracle.ts";
import { tangentFault } from "./judge/tangent.ts";
import { materialOf } from "./trial.ts";

const { sqrt, SQRT2 } = Math;
const zeros = (count) => new Array(count).fill(0);
const UNIT = [1, 1, 1, 0, 0, 0];
const GENERAL = [3, -1, 0.5, 2, -1.5, 1];

/** Tensors here are in Mandel's notation, whose dot product is the double contraction. */
const deviator = (a) => along(a, -dot(a, UNIT) / 3, UNIT);
const shears = (a, factor) => a.map((v, k) => k < 3 ? v : factor * v);
/** The components that a `deviatoric` state stores. */
const stored = (
  [a, b, c, ...rest],
) => [(a - b) / SQRT2, (a + b - 2 * c) / sqrt(6), ...rest];

function root(falling, low, high) {
  for (let k = 0; k < 300; k++) {
    const middle = (low + high) / 2;
    if (falling(middle) > 0) low = middle;
    else high = middle;
  }
  return low;
}

/** The first step of a material, of unit length. */
function firstStep(strain, stress, states, more = {}) {
  return {
    time: 1,
    dt: 1,
    strainBefore: zeros(6),
    statesBefore: zeros(states.length),
    strain: shears(strain, SQRT2),
    stress: shears(stress, 1 / SQRT2),
    states,
    ...more,
  };
}

async function judgeOf(lines, unit = 1) {
  return oracleOf(
    await materialOf(`param MPa = ${unit}
      fn W(e) = e : lame(120e3 * MPa, 80e3 * MPa) : e / 2
      material M { ${lines} }`),
  );
}

const G = 80e3;
const hooke = (e) => along(scaled(e, 2 * G), 120e3 * dot(e, UNIT), UNIT);
const MISES = `state ep: deviatoric; state p: scalar
  evolve rate(p) = sqrt(2/3) * norm(rate(ep)); energy W(eps - ep);`;

/** The radial return to the flow stress Y(p). `error` moves p by that share of the elastic strain. */
function radialReturn(strain, Y, { unit = 1, error = 0 } = {}) {
  const e = deviator(strain);
  const trial = sqrt(6) * G * norm(e);
  const exact = root((p) => trial - 3 * G * p - Y(p), 0, norm(e));
  const flow = (p) => scaled(e, sqrt(1.5) * p / norm(e));
  const p = exact +
    error * norm(hooke(along(strain, -1, flow(exact)))) / (3 * G);
  const ep = flow(p);
  return firstStep(strain, scaled(hooke(along(strain, -1, ep)), unit), [
    ...stored(ep),
    p,
  ]);
}

const HARDENING = [
  ["dissipation 250 * MPa * rate(p)", () => 250],
  [
    "energy 500 * MPa * p^1.1 / 1.1; dissipation 250 * MPa * rate(p)",
    (p) => 250 + 500 * p ** 0.1,
  ],
  [
    "dissipation (250 + 500 * frozen(p)^0.3) * MPa * rate(p)",
    (p) => 250 + 500 * p ** 0.3,
  ],
  ["dissipation 300 * MPa / 1.02 * rate(p)^1.02", (p) => 300 * p ** 0.02],
];

Deno.test("a radial return passes, and fails once it is off by a millionth, in any units", async () => {
  for (const unit of [1e6, 1, 1e-3]) {
    for (const [lines, Y] of HARDENING) {
      const judge = await judgeOf(MISES + lines, unit);
      for (const size of [1e-8, 3e-4, 1e-3, 1e-2]) {
        const strain = scaled(GENERAL, size);
        const at = (error) => radialReturn(strain, Y, { unit, error });
        const where = `${lines}, ${unit}, ${size}`;
        const right = at(0);
        equal(judge(right), undefined, where);
        equal(judge(at(1e-10)), undefined, where);
        match(judge(at(1e-6)) ?? "", /^minimum/, where);
        if (right.states[5] > 1e-5) {
          match(judge(at(-1e-6)) ?? "", /^minimum/, where);
        }
        for (const k of [0, 4]) {
          const stress = right.stress.with(
            k,
            right.stress[k] + 1e-6 * right.stress[0],
          );
          match(judge({ ...right, stress }) ?? "", /^stress/, where);
        }
      }
    }
  }
});

Deno.test("an increment that is lost in the old state, or is under 1e-30, counts as none", async () => {
  const elastic = (q, old) => {
    const e = scaled(
      deviator(GENERAL),
      q / (sqrt(6) * G * norm(deviator(GENERAL))),
    );
    const states = [...stored(scaled(e, old / norm(e))), old];
    return firstStep(along(e, old / norm(e), e), hooke(e), states, {
      statesBefore: states,
    });
  };
  const ludwik = await judgeOf(
    `${MISES} dissipation (250 + 500 * frozen(p)^0.05) * rate(p)`,
  );
  // 500 (1e-30)^0.05 is 15.8.
  equal(ludwik(elastic(265, 0)), undefined);
  match(ludwik(elastic(267, 0)), /^minimum/);
  const norton = await judgeOf(
    `${MISES} dissipation 300 * frozen(rate(p))^0.02 * rate(p)`,
  );
  // These stresses go with increments of 1e-18 and 1e-12.
  equal(norton(elastic(300 * 1e-18 ** 0.02, 0.1)), undefined);
  match(norton(elastic(300 * 1e-12 ** 0.02, 0.1)), /^minimum/);
});

Deno.test("an elastic answer fails just outside a yield surface with edges, and passes just inside", async () => {
  const [c, s] = [Math.cos(0.4), Math.sin(0.4)];
  const turned = (
    [a, b, z],
  ) => [
    c * c * a + s * s * b,
    s * s * a + c * c * b,
    z,
    0,
    0,
    SQRT2 * c * s * (a - b),
  ];
  const Kp = 3;
  const cone = (condition) =>
    `state ep: symmetric; energy W(eps - ep); require ${condition}; dissipation 100 * tr(rate(ep))`;
  const deviatoric = (dissipation) =>
    `state ep: deviatoric; energy W(eps - ep); dissipation ${dissipation}`;
  for (
    const [lines, count, onSurface] of [
      [deviatoric("50 * sum(abs(eigvals(rate(ep))))"), 5, [[100, 30, 0], [
        100,
        0,
        0,
      ]]],
      [cone("eigvals(rate(ep)) >= 0"), 6, [[100, 30, -50], [100, 100, 0]]],
      // Mohr-Coulomb at 30 degrees: Kp (s1 - 100) = s3 - 100.
      [cone("tr(rate(ep)) >= sum(abs(eigvals(rate(ep)))) / 2"), 6, [[
        20,
        -30,
        100 - 80 * Kp,
      ], [20, 20, 100 - 80 * Kp]]],
      // Drucker-Prager: q = 100 - the mean stress.
      [cone("tr(rate(ep)) >= sqrt(2/3) * norm(dev(rate(ep)))"), 6, [
        [75, 0, 0],
        [100, 100, 100],
      ]],
    ]
  ) {
    const judge = await judgeOf(lines);
    for (const principal of onSurface) {
      const at = (factor) => {
        const stress = scaled(turned(principal), factor);
        const strain = along(
          scaled(deviator(stress), 1 / (2 * G)),
          dot(stress, UNIT) / 3 / (360e3 + 2 * G),
          UNIT,
        );
        return judge(firstStep(strain, stress, zeros(count)));
      };
      equal(at(1 - 1e-9), undefined, `${lines} at ${principal}`);
      match(at(1 + 1e-5) ?? "", /^minimum/, `${lines} at ${principal}`);
    }
  }
});

Deno.test("bounds, constraints and evolve equations are held to", async () => {
  const judge = await judgeOf(`state z: scalar in [-1, 1e-3]; state a: scalar
    require rate(z) >= 0; evolve rate(a) = rate(z) - 3 * a
    energy (eps[1, 1] - z)^2 / 2`);
  const at = (strain, z, a = z / 4) =>
    judge(firstStep([strain, ...zeros(5)], [strain - z, ...zeros(5)], [z, a]));
  equal(at(2e-3, 1e-3), undefined);
  equal(at(-2e-3, 0), undefined);
  match(at(2e-3, 1e-3 + 1e-18), /^bound/);
  match(at(-2e-3, -1e-9), /^require/);
  match(at(2e-3, 1e-3, 1.000001e-3 / 4), /^evolve/);
  match(at(2e-3, 0.99999e-3), /^minimum/);
  match(at(2e-3, NaN), /^domain/);
});

Deno.test("a tensor follows the exponential map, and not backward Euler", async () => {
  const judge = await judgeOf(`state Z: tensor = I
    evolve rate(Z) = [[0, -2, 0], [2, 0, 0], [0, 0, 0]] * Z; energy W(eps)`);
  const at = (c, s) =>
    judge(firstStep(zeros(6), zeros(6), [c, -s, 0, s, c, 0, 0, 0, 1], {
      statesBefore: [1, 0, 0, 0, 1, 0, 0, 0, 1],
    }));
  equal(at(Math.cos(2), Math.sin(2)), undefined);
  match(at(1 / 5, 2 / 5), /^evolve/);
});

Deno.test("the material is judged in its own frame, at its time and place", async () => {
  const judge = await judgeOf("energy t * x[2] * eps[1, 1]^2 / 2");
  // The crystal's first axis is n, so the stress is t x₂ (n·ε·n) n ⊗ n.
  const [c, s] = [Math.cos(0.5), Math.sin(0.5)];
  const nn = [c * c, s * s, 0, 0, 0, SQRT2 * c * s];
  const step = firstStep(GENERAL, scaled(nn, 6 * dot(nn, GENERAL)), [], {
    time: 2,
    position: [0, 3, 0],
    rotation: fromBunge(0.5, 0, 0),
  });
  equal(judge(step), undefined);
  match(judge({ ...step, rotation: fromBunge(-0.5, 0, 0) }), /^stress/);
});

/** Uniaxial stress with E = 200e3 and nu = 0.3, after the plastic strain p. */
function tension(stress, p, ...moreStates) {
  const ep = [p, -p / 2, -p / 2, 0, 0, 0];
  const strain = along(ep, stress / 200e3, [1, -0.3, -0.3, 0, 0, 0]);
  return firstStep(strain, [stress, ...zeros(5)], [
    ...stored(ep),
    Math.abs(p),
    ...moreStates,
  ]);
}

const STEEL = MISES.replace(
  "W(eps - ep)",
  "(eps - ep) : isotropic(200e3, 0.3) : (eps - ep) / 2",
);

Deno.test("a stress of 100 fails where a chain of frozen values gives 148.1", async () => {
  const judge = await judgeOf(`${STEEL} state D: scalar
    evolve rate(D) = 25 * frozen(rate(p)); dissipation (1 + frozen(D)) * 100 * rate(p)`);
  const p = (0.02 - 100 / 200e3) / (1 + 2500 / 200e3);
  equal(judge(tension(100 + 2500 * p, p, 25 * p)), undefined);
  match(judge(tension(100, 0.0195, 0)), /^evolve/);
  match(judge(tension(100, 0.0195, 25 * 0.0195)), /^minimum/);
});

Deno.test("a stress of 250 fails where Ludwik's hardening gives 450.7", async () => {
  const judge = await judgeOf(
    `${STEEL} dissipation (250 + 500 * frozen(p)^0.3) * rate(p)`,
  );
  const at = (stress) => judge(tension(stress, 0.05 - stress / 200e3));
  equal(at(450.748268587), undefined);
  match(at(250), /^minimum/);
});

Deno.test("a stress of -784 MPa fails where a law that has become cubic gives 123 MPa", async () => {
  const judge = await judgeOf(`state ep: deviatoric
    energy (eps - ep) : cubic(200e3, 100e3, 100e3 + 50e3 * tanh((t - 17) * 2)) : (eps - ep) / 2
    dissipation 250 * sqrt(2/3) * norm(rate(ep))`);
  const strain = [3e-3, 0, 0, 0, 0, SQRT2 * 2e-3];
  const moduli = [1, 1, 1, 0, 0, 0].map((normal) =>
    normal ? 100e3 : 200e3 + 100e3 * Math.tanh(8)
  );
  const trial = deviator(strain).map((e, k) => moduli[k] * e);
  const returned = (flow) => trial.map((s, k) => s / (1 + flow * moduli[k]));
  const right = returned(
    root((flow) => norm(returned(flow)) - 250 * sqrt(2 / 3), 0, 1),
  );
  const at = (s) =>
    judge(
      firstStep(
        strain,
        along(s, 400, UNIT),
        stored(deviator(strain).map((e, k) => e - s[k] / moduli[k])),
        { time: 21 },
      ),
    );
  ok(Math.abs(right[5] / SQRT2 - 122.990378) < 1e-3);
  equal(at(right), undefined);
  match(at(right.with(5, -784 * SQRT2)), /^minimum/);
});

Deno.test("a free sample cannot be at a strain of -0.548, nor one over its limit load at 578", async () => {
  const free = await judgeOf(
    MISES.replace("eps - ep", "eps - ep - diag(0.01, 0, 0)") +
      "dissipation 250 * rate(p)",
  );
  const unstressed = (p) => {
    const step = tension(0, p);
    return free({ ...step, strain: step.strain.with(0, p + 0.01) });
  };
  equal(unstressed(0), undefined);
  match(unstressed(-0.558), /^minimum/);
  const perfect = await judgeOf(`${STEEL} dissipation 250 * rate(p)`);
  equal(perfect(tension(250, 578)), undefined);
  match(perfect(tension(251, 578)), /^minimum/);
});

Deno.test("a tangent is compared where the stress is smooth, and only there", () => {
  const cubic = ([a, b]) => [a + 1e4 * a ** 3 + b, 2 * b];
  const at = (strain, stressAt, tangent) =>
    tangentFault({ strain, stress: stressAt(strain) }, tangent, stressAt, 1);
  equal(at([0.01, 0.02], cubic, [[4, 1], [0, 2]]), undefined);
  match(at([0.01, 0.02], cubic, [[4.01, 1], [0, 2]]), /^tangent/);
  match(at([0.01, 0.02], cubic, [[4, 0], [1, 2]]), /^tangent/);
  equal(
    at([0, 0.02], ([a, b]) => [Math.abs(a), b], [[0, 0], [0, 1]]),
    undefined,
  );
});

Deno.test("the oracle reaches no code that derives an update, emits it or differentiates", () => {
  const folder = inProject("tests/oracle/judge");
  const reached = new Set(
    [...Deno.readDirSync(folder)].map(({ name }) => join(folder, name)),
  );
  for (const file of reached) {
    const imports = Deno.readTextFileSync(file)
      .matchAll(/^(?:import|export) (?!type )[^;"]*?(?:from )?"(\.[^"]+)"/gm);
    for (const [, path] of imports) reached.add(join(dirname(file), path));
  }
  const outside = [...reached].filter((file) => !file.startsWith(folder))
    .map((file) => file.replaceAll("\\", "/"));
  ok(outside.some((file) => file.endsWith("dsl/graph/operations.ts")));
  deepEqual(
    outside.filter((file) =>
      /\/dsl\/(update|emit|check)\/|\/dsl\/graph\/(forward|reverse|partials)\.ts$/
        .test(file)
    ),
    [],
  );
});
