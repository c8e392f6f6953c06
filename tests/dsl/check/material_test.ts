import { deepEqual, equal } from "node:assert/strict";
import { assertClose, lawOf } from "../../support/models.ts";
import { assertEachFails, assertErrors, checked, material } from "./helpers.ts";

const materialOf = async (body, size = 3) =>
  (await checked(material(body))).material("M", size);
const diag = (a, b, c) => [[a, 0, 0], [0, b, 0], [0, 0, c]];

Deno.test("what a material reads sets its kinematics, and energy lines add up", async () => {
  for (
    const [energy, kind] of [["tr(eps)", "small"], ["tr(F)", "finite"], [
      "t",
      "none",
    ]]
  ) {
    equal((await materialOf(`energy ${energy}`)).kinematics, kind);
  }
  const law = await lawOf(
    material("energy tr(F)\nenergy t * det(F)\noutput J = det(F)"),
  );
  const { energy, outputs } = law.evaluate(diag(1, 2, 3), { time: 10 });
  deepEqual([energy, outputs.J], [66, 6]);
});

Deno.test("a range has open or closed ends", async () => {
  deepEqual(
    (await materialOf(
      "param a = 0 in [0, inf)\nparam b = 1 in (-inf, 1]\nenergy 1",
    )).parameterValues,
    [0, 1],
  );
  await assertEachFails((line) => material(`${line}\nenergy 1`), [
    ["param a = 0 in (0, 1]", "0", /outside its range/],
    ["param a = [0, 1] in [0, 1)", "[0, 1]", /is 1, outside/],
  ]);
});

Deno.test("each type of state stores only its independent components", async () => {
  const counts = {
    scalar: [1, 1],
    vector: [3, 2],
    "tensor = I": [9, 4],
    symmetric: [6, 3],
    deviatoric: [5, 2],
    "scalar[12] = 0.5 in [0, 1]": [12, 12],
    "vector[4] = I[1]": [12, 8],
  };
  for (const [type, expected] of Object.entries(counts)) {
    for (const [k, size] of [3, 2].entries()) {
      const { states } = await materialOf(
        `state z: ${type}\nenergy norm(z)^2`,
        size,
      );
      equal(states.length, expected[k], type);
    }
  }
});

Deno.test("the unit of a state is inferred from its use", async () => {
  const { outputs } = await materialOf(`param H = 1 GPa
    state back: deviatoric; state p: scalar; state age: scalar; state L: scalar = 1 mm
    evolve rate(age) = 1
    energy back : back / H + H * p^2
    output speed = rate(L)`);
  deepEqual(Object.fromEntries(outputs.map(({ name, unit }) => [name, unit])), {
    back: "Pa",
    p: "",
    age: "s",
    L: "m",
    speed: "m/s",
  });
});

Deno.test("evolve and require lines are sorted by what they ask for", async () => {
  const m = await materialOf(
    `state Fp: tensor = I; state g: scalar[2]; state p: scalar
    evolve rate(Fp) = rate(g[1]) * outer(I[1], I[2]) * Fp
    evolve rate(p) = abs(rate(g[2])) * frozen(p) + old(p)
    require rate(g) >= 0
    require sum(g) == 1
    require det(F) == 1
    energy norm(F * inv(Fp))^2`,
  );
  deepEqual(m.evolutions.map((e) => "generator" in e), [true, false]);
  deepEqual([m.inequalities, m.equalities, m.frozen].map((all) => all.length), [
    2,
    1,
    1,
  ]);
  equal(m.volumeChange === undefined, false);
});

Deno.test("mistakes in a material say what is wrong", () =>
  assertEachFails(
    (lines) => material(`state p: scalar\nenergy p^2\n${lines}`),
    [
      ["energy tr(eps) + tr(F)", "F", /not both/],
      ["energy eps", "eps", /must be a scalar/],
      ["energy rate(p)", "rate(p)", /cannot depend on a rate/],
      ["param a = p", "p", /must be a constant/],
      ["state q: scaler", "scaler", /did you mean 'scalar'/],
      ["state q: vector = 1", "1", /must be a vector of 3/],
      ["state q: deviatoric = I", "I", /is deviatoric, but this is not/],
      ["state q: scalar = 2 in [0, 1]", "2", /outside its range/],
      ["state q: symmetric in [0, 1]", "[0, 1]", /has no range/],
      ["state q: scalar = tr(eps)", "tr(eps)", /parameters and x/],
      ["state q: scalar[0]", "0", /from 1 to 200/],
      ["evolve p = 1", "p", /evolve rate\(state\)/],
      ["evolve rate(q) = 1", "q", /not a state/],
      ["evolve rate(p) = I", "I", /must be a scalar/],
      [
        "evolve rate(p) = 1\nevolve rate(p) = 2",
        "rate(p)",
        /already has an evolve/,
      ],
      ["dissipation rate(2)", "2", /must depend on a state/],
      ["dissipation rate(old(p))", "old(p)", /cannot itself use/],
      ["require p", "p", /needs a condition/],
      ["require 1 > 2", "1 > 2", /do not meet/],
      ["require p < 0 or p > 1", "p < 0 or p > 1", /only be required/],
      ["output p = 1", "p", /already declared/],
      [
        "well A: U = I\nenergy min(w.u for w in wells)",
        "u",
        /did you mean 'U'/,
      ],
      ["well A: I", "I", /needs a name/],
      ["well A: U = I under cubik", "cubik", /did you mean 'cubic'/],
      ["energy min(1 for w in wells)", "wells", /has 'well' lines/],
    ],
  ));

Deno.test("a well has as many variants as the ratio of the symmetry groups' orders", async () => {
  const general = "[[1, 0.1, 0.2], [0.1, 2, 0.3], [0.2, 0.3, 3]]";
  const rows = [
    ["I", "cubic", 1],
    ["diag(1, 1, 2)", "cubic", 3],
    ["diag(1, 2, 3)", "cubic", 6],
    ["I + outer([1, 1, 1], [1, 1, 1])", "cubic", 4],
    ["[[1, 0.1, 0.1], [0.1, 2, 0.3], [0.1, 0.3, 2]]", "cubic", 12],
    [general, "cubic", 24],
    [general, "tetragonal", 8],
    [general, "orthorhombic", 4],
    [general, "hexagonal", 12],
    ["diag(1, 2, 3)", "hexagonal", 3],
    ["diag(1, 1, 2)", "hexagonal", 1],
    ["diag(1, 2)", "cubic", 2, 2],
  ];
  for (const [u, lattice, count, size] of rows) {
    const { outputs } = await materialOf(
      `well A: U = ${u} under ${lattice}\nenergy min(norm(F - w.U) for w in wells)`,
      size,
    );
    deepEqual(
      outputs.map(({ name }) => name),
      Array.from({ length: count }, (_, k) => `fraction_A${k + 1}`),
      `${u} ${lattice}`,
    );
  }
});

Deno.test("the shares of wells are Boltzmann's under softmin, and all or nothing under min", async () => {
  const wells =
    "well A: U = I, level = 0\nwell B: U = diag(1, 1, 2), level = 0.5 under cubic";
  const terms = "norm(F - w.U)^2 + w.level for w in wells";
  const shares = async (energy) => {
    const law = await lawOf(material(`${wells}\nenergy ${energy}`));
    const { outputs } = law.evaluate(diag(1, 1, 2));
    return ["A", "B1", "B2", "B3"].map((name) => outputs[`fraction_${name}`]);
  };
  const weights = [1, 0.5, 2.5, 2.5].map((w) => Math.exp(-w / 0.7));
  const total = weights.reduce((a, b) => a + b);
  assertClose(
    await shares(`softmin(0.7, ${terms})`),
    weights.map((w) => w / total),
    1e-14,
  );
  deepEqual(await shares(`min(${terms})`), [0, 1, 0, 0]);
});

Deno.test("softmin refuses a kT of 0, unless its branch is never taken", async () => {
  const text = (energy) => material(`param kT = 0\nenergy ${energy}`);
  const soft = "softmin(kT, tr(eps), 1)";
  await assertErrors(text(soft), [["kT", /must be positive.*min/]]);
  await checked(text(`if kT > 0 then ${soft} else min(tr(eps), 1)`));
});

Deno.test("a material's error does not hide those of its study's loads", () =>
  assertErrors(
    `${material("energy mu * eps : eps")}
    study s: point {
      material M
      load { F_11 -> 2; others free }
      repeat 2 { load { steps 0; eps_14 -> 1; sig_11 = peak * t } }
    }`,
    [
      ["mu", /unknown name/],
      ["0", /'steps' must be/],
      ["eps_14", /indices run from 1 to 3/],
      ["peak", /unknown name/],
    ],
  ));
