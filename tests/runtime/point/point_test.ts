// Expected values are closed forms.
import {
  deepEqual,
  equal,
  match,
  ok,
  rejects,
  throws,
} from "node:assert/strict";
import {
  apply,
  bunge,
  cubic,
  ELASTIC,
  isotropic,
  lastTensor,
  rotated,
  RUBBER,
} from "../../support/elasticity.ts";
import {
  assertClose,
  lawOf,
  onBothBackends,
  outcomeOf,
  run,
} from "../../support/models.ts";
import { scratch } from "../../support/scratch.ts";

const study = (material, lines) =>
  `${ELASTIC}${RUBBER}
  material Gum { require det(F) == 1; energy (F : F - tr(I)) / 2 }
  material Gel { require tr(eps) == 0; energy 2 * eps : eps }
  material Crystal { energy eps : cubic(168, 121, 75) : eps / 2 }
  material Saturating { energy sqrt(1 + eps : eps) }
  material Locking { energy -log(1 - eps : eps) / 2 }
  material Swelling { let e = eps - (1 + t) * I; energy e : e / 2 }
  study s: point { material ${material}\n${lines} }`;
const point = (material, lines, options) =>
  run(study(material, lines), options);

onBothBackends(
  "a ramp starts from the present value, of stress or strain",
  async (backend) => {
    const { column } = await point(
      "Elastic(E = 10)",
      `
    load { steps 2; duration 4; eps_11 -> 0.2; others free }
    load { steps 2; sig_11 -> -2; others free }
    load { steps 2; eps_11 -> 0; others free }`,
      { backend },
    );
    deepEqual(column("step"), [0, 1, 2, 3, 4, 5, 6]);
    deepEqual(column("t"), [0, 2, 4, 4.5, 5, 5.5, 6]);
    assertClose(column("sig_11"), [0, 1, 2, 0, -2, -1, 0], 1e-12);
    assertClose(column("eps_22"), [0, -0.03, -0.06, 0, 0.06, 0.03, 0], 1e-12);
  },
);

Deno.test("'=' holds from the first step, or follows the time since the study began", async () => {
  const { column } = await point(
    "Elastic",
    `
    load { steps 2; eps_11 = 0.1; others free }
    load { steps 2; duration 2; sig_11 = t^2; others free }`,
  );
  assertClose(column("eps_11"), [0, 0.1, 0.1, 4, 9], 1e-12);
});

Deno.test("'others fixed' holds the strain where it is, and 'others free' drops the stress at once", async () => {
  const { column } = await point(
    "Elastic",
    `
    load { eps_11 -> 1; others free }
    load { eps_12 -> 1; others fixed }
    load { steps 2; eps_12 -> 0; others free }`,
  );
  assertClose(column("eps_22"), [0, -0.3, -0.3, 0, 0], 1e-12);
  assertClose(column("sig_12"), [0, 0, 1 / 1.3, 0.5 / 1.3, 0], 1e-12);
});

Deno.test("whole tensors load every component, with tensor shears", async () => {
  const tensor = "[[1, 6, 5], [6, 2, 4], [5, 4, 3]]";
  const strained = await point("Elastic", `load { eps -> ${tensor} }`);
  assertClose(
    lastTensor(strained, "sig"),
    apply(isotropic(1, 0.3), [1, 2, 3, 8, 10, 12]),
    1e-13,
  );
  const stressed = await point("Elastic(nu = 0)", `load { sig -> ${tensor} }`);
  assertClose(lastTensor(stressed, "eps"), [1, 2, 3, 4, 5, 6], 1e-12);
});

Deno.test("a load that leaves components out, or gives one twice, is refused", async () => {
  await rejects(point("Elastic", "load { eps_11 -> 1 }"), /others free/);
  await rejects(
    point("Elastic", "load { eps_12 -> 1; sig_21 -> 0; others free }"),
    /already controlled/,
  );
});

Deno.test("at finite strain the partner of a given component is held", async () => {
  const { last } = await point(
    "Rubber",
    "load { steps 4; F_12 -> 0.8; others free }",
  );
  assertClose(["F_21", "F_11", "F_22", "P_12", "P_21"].map(last), [
    0,
    1,
    1,
    0.8,
    0.8,
  ], 1e-12);
  const pulled = await point(
    "Rubber",
    "load { steps 4; P_21 -> 0.5; others free }",
  );
  assertClose(["F_12", "F_21"].map(pulled.last), [0, 0.5], 1e-12);
});

Deno.test("at finite strain an untouched pair stays symmetric and free of stress", async () => {
  const outcome = await run(`use "materials/fibre-reinforced.mat"
    study s: point {
      material FibreReinforced
      orientation bunge(20 deg, 30 deg, 0)
      load { steps 5; F_11 -> 1.3; others free }
    }`);
  const { last } = outcome;
  ok(Math.abs(last("F_12")) > 0.01);
  for (const [ij, ji] of [["12", "21"], ["13", "31"], ["23", "32"]]) {
    equal(last(`F_${ij}`), last(`F_${ji}`));
    assertClose(last(`P_${ij}`) + last(`P_${ji}`), 0, 0, 1e-10 * last("P_11"));
  }
});

onBothBackends(
  "the Cauchy stress can be controlled at finite strain",
  async (backend) => {
    const outcome = await point(
      "Rubber",
      `
    load { steps 4; sig -> [[1, 0.3, 0], [0.3, -0.5, 0.1], [0, 0.1, 0.2]] }`,
      { backend },
    );
    assertClose(lastTensor(outcome, "sig"), [1, -0.5, 0.2, 0.1, 0, 0.3], 1e-12);
    assertClose(outcome.column("sig_11"), [0, 0.25, 0.5, 0.75, 1], 1e-12);
    const { last, column } = await point(
      "Gum",
      "load { steps 4; sig_11 -> 3.5; others free }",
      { backend },
    );
    assertClose(["F_11", "P_11"].map(last), [2, 1.75], 1e-11);
    assertClose(column("sig_11"), [0, 0.875, 1.75, 2.625, 3.5], 1e-11);
  },
);

Deno.test("dimension 2 makes every tensor 2×2", async () => {
  const { columns, last } = await point(
    "Gum",
    "dimension 2; load { steps 4; F_11 -> 2; others free }",
  );
  deepEqual(columns.filter((name) => name.startsWith("F_")), [
    "F_11",
    "F_12",
    "F_21",
    "F_22",
  ]);
  assertClose(["F_22", "P_11"].map(last), [0.5, 2 - 1 / 8], 1e-11);
});

onBothBackends(
  "incompressible materials find their pressure",
  async (backend) => {
    const small = await point("Gel", "load { eps_11 -> 0.01; others free }", {
      backend,
    });
    assertClose(["sig_11", "eps_22", "energy"].map(small.last), [
      0.06,
      -0.005,
      3e-4,
    ], 1e-11);
    const uniaxial = await point(
      "Gum",
      "load { steps 6; F_11 -> 7; others free }",
      { backend },
    );
    assertClose(
      uniaxial.column("P_11"),
      [1, 2, 3, 4, 5, 6, 7].map((l) => l - l ** -2),
      1e-11,
    );
    const biaxial = await point(
      "Gum",
      "load { F_11 -> 3; F_22 -> 3; others free }",
      { backend },
    );
    assertClose(biaxial.last("P_11"), 3 - 3 ** -5, 1e-11);
    const squeezed = await point("Gum", "load { F_11 -> 0.1; others free }", {
      backend,
    });
    assertClose(squeezed.last("P_11"), 0.1 - 100, 1e-11);
  },
);

Deno.test("an incompressible material carries a pressure without straining", async () => {
  const small = await point(
    "Gel",
    "load { sig -> -2 * I }; load { sig -> 0 * I }",
  );
  assertClose(small.column("sig_22"), [0, -2, 0], 1e-11);
  assertClose(small.column("eps_22"), [0, 0, 0], 0, 1e-11);
  const finite = await point("Gum", "load { steps 2; sig -> -5 * I }");
  assertClose(["F_11", "P_33"].map(finite.last), [1, -5], 1e-11);
});

Deno.test("a change of volume of an incompressible material fails", async () => {
  const { status, failure } = await outcomeOf(
    study("Gum", "load { F_11 -> 1.2; others fixed }"),
  );
  equal(status, "failed");
  match(failure, /changes the volume/);
});

Deno.test("an incompressible material follows a ramp that keeps the volume at its steps", async () => {
  const { last } = await point(
    "Gum",
    "load { F -> diag(2, 0.5, 1) }; load { steps 2; F_12 -> 1; others fixed }",
  );
  assertClose(last("sig_11") - last("sig_33"), 4, 1e-11);
});

Deno.test("repeats nest, and time runs on through them", async () => {
  const { column, last } = await point(
    "Elastic",
    `repeat 2 {
    load { eps_11 -> 3; others free }
    repeat 2 { load { eps_11 -> 1; others free }; load { sig_11 -> 2; others free } }
  }`,
  );
  assertClose(column("eps_11"), [0, 3, 1, 2, 1, 2, 3, 1, 2, 1, 2], 1e-12);
  equal(last("t"), 10);
});

Deno.test("a table gives one ramp a row, in its own units and times", async () => {
  using folder = scratch({
    "path.csv": "t [ms],eps_11 [%],sig_22 [MPa]\n0,0,0\n2,0.1,0\n6,0,100\n",
  });
  const { column } = await run(`use "materials/isotropic.mat"
    study s: point {
      material Isotropic
      load { table ${
    JSON.stringify(folder.at("path.csv"))
  }; steps 2; others free }
    }`);
  assertClose(column("t"), [0, 1e-3, 2e-3, 4e-3, 6e-3], 1e-14);
  assertClose(column("sig_11"), [0, 105e6, 210e6, 120e6, 30e6], 1e-12);
});

Deno.test("a step that fails is halved, and only whole steps are recorded", async () => {
  // With no lateral contraction yet, the stretch is outside the energy's domain.
  const { cuts, column } = await run(`
    material M { let d = eps[1, 1] + eps[2, 2]; energy eps[1, 1]^2 / 2 - log(1 - d^2) }
    study s: point { material M; load { steps 2; eps_11 -> 10; sig_22 = 0; others fixed } }`);
  ok(cuts > 0);
  assertClose(column("eps_22"), [0, -5, -10], 1e-12);
});

Deno.test("a stress near a locking strain is reached", async () => {
  const { last } = await point(
    "Locking",
    "load { sig_11 -> 100; others free }",
  );
  assertClose(last("eps_11"), (Math.sqrt(40001) - 1) / 200, 1e-12);
});

onBothBackends(
  "a load beyond the limit fails, and keeps the steps before it",
  async (backend) => {
    const { status, failure, column, expectations } = await outcomeOf(
      study(
        "Saturating",
        `
    load { steps 4; sig_11 -> 1.6; others free }
    expect sig_11 = 0.8 at step 2
    expect sig_11 = 0.8`,
      ),
      { backend },
    );
    equal(status, "failed");
    match(
      failure,
      /step 3 did not converge, past t = 0\.62.*more than the material can carry/,
    );
    assertClose(column("sig_11"), [0, 0.4, 0.8], 1e-12);
    deepEqual(expectations.map(({ passed }) => passed), [true, false]);
  },
);

Deno.test("compression beyond a limit point fails, and does not jump to a mirror image", async () => {
  // St Venant-Kirchhoff carries at most E / (3 √3), which is 0.19245.
  const { failure, rows } = await outcomeOf(`
    material M { let e = (F' * F - I) / 2; energy e : isotropic(1, 0.3) : e / 2 }
    study s: point { material M; load { steps 4; P_11 -> -0.3; others free } }`);
  match(failure, /step 3 did not converge, past t = 0\.641/);
  equal(rows.length, 3);
});

Deno.test("an inverted point, and an output or load that is not a number, fail", async () => {
  const inverted = await outcomeOf(
    study("Rubber", "load { F_11 -> -1; others fixed }"),
  );
  match(inverted.failure, /no finite energy/);
  const load = await outcomeOf(
    study("Elastic", "load { steps 2; eps_11 = sqrt(0.6 - t); others free }"),
  );
  match(load.failure, /load is not a finite number/);
  const output = await outcomeOf(
    `material M { energy eps : eps; output q = sqrt(eps[1, 1]) }
    study s: point { material M; load { eps_11 -> -1; others fixed } }`,
  );
  match(output.failure, /'q' is not a finite number/);
});

Deno.test("step 0 shows an eigenstrain as a strain where it is free, and as a stress where it is held", async () => {
  const { column } = await point(
    "Swelling",
    "load { steps 2; eps_22 = 0; others free }",
  );
  assertClose(column("sig_11"), [0, 0, 0], 0, 1e-12);
  assertClose(column("eps_11"), [1, 1.5, 2], 1e-12);
  assertClose(column("sig_22"), [-1, -1.5, -2], 1e-12);
});

Deno.test("the stiffness at finite strain is the spatial tangent", async () => {
  const { results } = await point(
    "Rubber",
    `
    load { F -> [[1.5, 0.3, 0], [0, 0.8, 0.2], [0, 0, 1.1]] }; measure stiffness`,
  );
  // This rubber's is isotropic: λ = κ (2J − 1) and μ' = μ / J − κ (J − 1).
  const J = 1.5 * 0.8 * 1.1;
  const [lambda, mu] = [3 * (2 * J - 1), 1 / J - 3 * (J - 1)];
  assertClose(results.stiffness, cubic(lambda + 2 * mu, lambda, mu), 1e-12);
});

onBothBackends(
  "Bunge angles turn the crystal's axes into the sample's frame",
  async (backend) => {
    const { results } = await point(
      "Crystal",
      "orientation bunge(20 deg, 35 deg, 70 deg); measure stiffness",
      { backend },
    );
    assertClose(
      results.stiffness,
      rotated(cubic(168, 121, 75), bunge(20, 35, 70)),
      1e-13,
    );
  },
);

Deno.test("a positive angle or quaternion turns a fibre anticlockwise", async () => {
  for (
    const turn of [
      "bunge(30 deg, 0, 0)",
      "quaternion(cos(15 deg), 0, 0, sin(15 deg))",
    ]
  ) {
    const { last } = await run(`material M { energy eps[1, 1]^2 / 2 }
      study s: point { material M; orientation ${turn}; load { eps -> I } }`);
    assertClose(["sig_11", "sig_22", "sig_12"].map(last), [
      0.75,
      0.25,
      Math.sqrt(3) / 4,
    ], 1e-14);
  }
});

Deno.test("a law gives stress and tangent by tensor components, or throws", async () => {
  const law = await lawOf(ELASTIC, "Elastic(E = 2.6)");
  const { stress, tangent, energy } = law.evaluate([[0, 1, 0], [1, 0, 0], [
    0,
    0,
    0,
  ]]);
  assertClose([stress[1][0], tangent[0][1][1][0], energy], [2, 1, 2], 1e-14);
  throws(() => law.evaluate([[1]]), /3 rows of 3/);
  const rubber = await lawOf(RUBBER, "Rubber");
  throws(() => rubber.evaluate([[-1, 0, 0], [0, 1, 0], [0, 0, 1]]), RangeError);
});
