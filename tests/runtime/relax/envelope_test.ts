import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import fc from "fast-check";
import { orderOf } from "../../../runtime/relax/laminate.ts";
import { Laminator } from "../../../runtime/relax/laminator.ts";
import { densityOf } from "../../support/densities.ts";
import {
  assertClose,
  modelOf,
  onBothBackends,
  outcomeOf,
  run,
} from "../../support/models.ts";
import { scratch } from "../../support/scratch.ts";

const KIRCHHOFF = "material M { let G = (F' * F - I) / 2; energy G : G }\n";
/** Compatible wells: the envelope is flat between them. */
const TWINS = `material M {
  well A: E = diag(0.01, -0.01); well B: E = diag(-0.01, 0.01)
  energy min((eps - w.E) : (eps - w.E) for w in wells)
}
`;

async function laminatorOf(text, size, depth, starts = 20, name = "M") {
  const laminator = await Laminator.open(
    await densityOf(text, name, size),
    { depth, starts },
    [],
    {},
  );
  laminator.begin(1, 1);
  return (
    gradient,
  ) => (laminator.search(gradient),
    { ...laminator.at(gradient), near: (other) => laminator.at(other) });
}

Deno.test("a membrane without Poisson's effect relaxes to its stretches above 1", async () => {
  // Pipkin (1986): each squared singular value counts only past 1.
  const relax = await laminatorOf(KIRCHHOFF, 2, 2);
  fc.assert(
    fc.property(
      fc.array(fc.double({ min: -1.3, max: 1.3, noNaN: true }), {
        minLength: 4,
        maxLength: 4,
      }),
      (F) => {
        const [half, det] = [
          F.reduce((sum, x) => sum + x * x, 0) / 2,
          F[0] * F[3] - F[1] * F[2],
        ];
        const squares = [-1, 1].map((sign) =>
          half + sign * Math.sqrt(Math.max(0, half * half - det * det))
        );
        assertClose(
          relax(F).energy,
          squares.reduce((sum, c) => sum + Math.max(0, c - 1) ** 2 / 4, 0),
          1e-7,
          1e-9,
        );
      },
    ),
    { seed: 3, numRuns: 40 },
  );
});

Deno.test("a laminate's layers are compatible, and its stress and tangent are its energy's derivatives", async () => {
  const F = [1, 0.1, 0, 1];
  const { tree, stress, tangent, near } = (await laminatorOf(
    'use "materials/single-slip.mat"',
    2,
    2,
    40,
    "SingleSlip",
  ))(F);
  equal(orderOf(tree), 2);
  const visit = ({ layers, gradient, normal }) => {
    if (!layers) return;
    const [a, b] = layers;
    assertClose(
      a.gradient.map((x, k) => a.fraction * x + b.fraction * b.gradient[k]),
      gradient,
      1e-14,
    );
    const jump = a.gradient.map((x, k) => x - b.gradient[k]);
    assertClose(
      [0, 2].map((row) => jump[row] * normal[1] - jump[row + 1] * normal[0]),
      [0, 0],
      0,
      1e-14,
    );
    layers.forEach(visit);
  };
  visit(tree);
  const h = 1e-6;
  const pairs = F.map((_, k) =>
    [h, -h].map((step) => near(F.with(k, F[k] + step)))
  );
  assertClose(
    stress,
    pairs.map(([up, down]) => (up.energy - down.energy) / (2 * h)),
    1e-7,
  );
  assertClose(
    tangent,
    pairs.map(([up, down]) =>
      up.stress.map((value, k) => (value - down.stress[k]) / (2 * h))
    ),
    1e-6,
  );
});

onBothBackends(
  "twinned martensite grows in austenite where no simple laminate pays",
  async (backend) => {
    const envelope = (depth, level) =>
      run(
        `material M {
        well Parent: U = I, level = 0
        well Variant: U = diag(0.97, 0.97, 1.06), level = ${level} under cubic
        energy min(norm(F' * F - w.U * w.U)^2 + w.level for w in wells)
      }
      study s: envelope { material M; method laminate(depth = ${depth}) }`,
        { backend },
      );
    const level = -1e-5;
    const [simple, nested] = [
      await envelope(1, level),
      await envelope(2, level),
    ];
    deepEqual([simple.last("order"), simple.last("relaxed")], [0, 0]);
    equal(nested.last("order"), 2);
    ok(nested.last("lower") <= nested.last("relaxed"));
    // A share f of twins with C - I = diag(-e, 0, e) costs f level + 2 e² f².
    // That is geometrically linear, and so holds to a relative error of order e.
    const e = 1 - 0.97 ** 2;
    const share = -level / (4 * e * e);
    assertClose(1 - nested.last("fraction_Parent"), share, e);
    assertClose(nested.last("relaxed"), level * share / 2, e);

    // Equal shares of the variants have almost no mean strain, so a deep level leaves no austenite.
    const cold = await envelope(2, -1e-3);
    ok(
      cold.last("order") === 2 && cold.last("relaxed") < -1e-6 &&
        cold.last("lower") <= cold.last("relaxed"),
    );
    assertClose(
      ["Parent", "Variant1", "Variant2", "Variant3"].map((well) =>
        cold.last(`fraction_${well}`)
      ),
      [0, 1 / 3, 1 / 3, 1 / 3],
      e,
    );
  },
);

Deno.test("only the energy forbids a negative determinant", async () => {
  const relaxed = async (more) =>
    (await run(`material M { let G = (F' * F - I) / 2; energy G : G; ${more} }
      study s: envelope { dimension 2; material M; load { F -> diag(0.5, 1) } }`))
      .last("relaxed");
  assertClose(await relaxed(""), 0, 0, 1e-20);
  ok(await relaxed("energy 0.01 * log(det(F))^2") > 1e-3);
});

Deno.test("an envelope takes mixed control, and a relaxed material runs at a point", async () => {
  for (
    const [kind, material, energy] of [["envelope", "M", "relaxed"], [
      "point",
      "relaxed(M)",
      "energy",
    ]]
  ) {
    const { column } = await run(
      `${TWINS} study s: ${kind} { dimension 2; material ${material}; load { steps 4; eps_11 -> 0.016; others free } }`,
    );
    assertClose(column(energy), [0, 0, 0, 0.002 ** 2, 0.006 ** 2], 1e-8);
    assertClose(column("eps_22"), [0, -0.004, -0.008, -0.01, -0.01], 1e-7);
    assertClose(column("fraction_A"), [0.5, 0.7, 0.9, 1, 1], 1e-7);
    deepEqual(column("order"), [1, 1, 1, 0, 0]);
  }
});

Deno.test("a start from the file finds a well that is too narrow for the search", async () => {
  const relaxed = async (start) =>
    (await run(
      `material M { energy min(norm(F - I)^2, 1e6 * norm(F - diag(31, 1))^2, norm(F - diag(60, 9))^2 - 1) }
      study s: envelope { dimension 2; material M; method laminate(depth = 1, starts = 0); ${start}; load { F -> diag(4, 1) } }`,
    )).last("relaxed");
  ok(await relaxed("") > 1);
  assertClose(
    await relaxed("start split((31 - F[1, 1]) / 30 - 1e-5, [30, 0], [1, 0])"),
    0,
    0,
    1e-12,
  );
});

onBothBackends(
  "a relaxed phase gives a body its volume fractions, whatever the mesh",
  async (backend) => {
    for (const mesh of ["2, 2", "3, 2 tri"]) {
      const { last } = await run(
        `${TWINS} study s: body {
        dimension 2; mesh box(1, 1) cells ${mesh}; element lagrange(1); phase relaxed(M, depth = 1)
        load { steps 2; u -> [0.005 * x[1], 0.001 - 0.003 * x[2]] on "boundary" }
      }`,
        { backend },
      );
      assertClose(["energy", "sig_11", "sig_22"].map(last), [
        2e-6,
        0.002,
        0.002,
      ], 1e-7);
      assertClose(["fraction_A", "order"].map(last), [0.7, 1], 1e-6);
    }
  },
);

Deno.test("the states of a relaxed material move while it is uniform, and wait while it is not", async () => {
  const { column } = await run(`use "materials/damage.mat"
    study s: point {
      dimension 2; material relaxed(Damage, depth = 1)
      load { F_11 -> 1.1; others fixed }; load { F_11 -> 2; others fixed }; load { F_11 -> 1.05; others fixed }
      load { F_11 -> 3.5; others fixed }; load { F_11 -> 2; others fixed }
    }`);
  const damage = (x) =>
    0.9 *
    (1 -
      Math.exp(-((x * x - 1) / 2 - Math.log(x) + Math.log(x) ** 2 / 4) / 0.3));
  deepEqual(column("order"), [0, 0, 1, 0, 0, 0]);
  assertClose(
    [1, 3, 4, 5].map((step) => column("D")[step]),
    [1.1, 1.1, 3.5, 3.5].map(damage),
    1e-9,
  );
});

Deno.test("the twins of a material's wells are measured, and reported with its laminates", async () => {
  using folder = scratch();
  const { results } = await run(
    `use "materials/martensite.mat"
    study s: envelope { material Martensite; method laminate(depth = 1, starts = 2); measure twins; expect middle_eigenvalue_12 = 0.97 within 1e-12 }`,
    { out: folder.path },
  );
  // Each of three pairs of variants has two twins, and each twin four habit planes.
  deepEqual([results.twins.length, results.habit_planes.length], [6, 24]);
  match(folder.read("s/report.html"), /Crystallography[^]*evidence/);
});

Deno.test("what cannot be relaxed is refused with the reason", async () => {
  const envelope = (material, lines = "") =>
    `material M { ${material} }\nstudy s: envelope { dimension 2; material M; ${lines} }`;
  for (
    const [text, message] of [
      [
        envelope("require det(F) == 1; energy F : F"),
        /incompressible[^]*bulk modulus/,
      ],
      [
        envelope("field c: scalar; energy eps : eps + norm(grad(c))^2 + c^2"),
        /has a field/,
      ],
      [envelope("energy F : F", "method laminate(depth = 9)"), /from 1 to 4/],
      [
        envelope("energy F : F", "method lattice(low = 1, high = 0, step = 1)"),
        /must not be below/,
      ],
      [
        envelope(
          "energy F : F",
          "method lattice(low = 0, high = 1, step = 1e-4)",
        ),
        /at most \d+ nodes/,
      ],
      [
        envelope(
          "energy F : F",
          "method laminate(depth = 1); start split(0.5, 0, I[1], split(0.5, 0, I[1]))",
        ),
        /deeper than/,
      ],
      [envelope("energy F : F", "measure twins"), /two or more wells/],
      [
        `${KIRCHHOFF} study s: body { mesh box(1, 1) cells 1, 1; element taylor_hood(2); phase relaxed(M); load { u = 0 on "xmin" } }`,
        /use lagrange/,
      ],
    ]
  ) await rejects(async () => await (await modelOf(text)).run("s"), message);
  const { failure } = await outcomeOf(
    envelope(
      "energy F : F",
      "method lattice(low = 0, high = 1.5, step = 0.5); load { F_21 -> 2; others fixed }",
    ),
  );
  match(failure, /outside the lattice, which has no F_21 = 1\.5/);
});
