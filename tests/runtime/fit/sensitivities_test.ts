import { ok } from "node:assert/strict";
import { Predictor } from "../../../runtime/fit/predictor.ts";
import { chooseBackend } from "../../../runtime/native/backend.ts";
import { loadModel } from "../../../runtime/run/load_model.ts";
import { assertClose, onBothBackends } from "../../support/models.ts";
import { scratch } from "../../support/scratch.ts";

const PATH = [
  0.11,
  0.37,
  0.71,
  1,
  0.83,
  0.2,
  -0.47,
  -0.9,
  -0.62,
  0.05,
  0.6,
  0.93,
];
const TABLE = `u\n${PATH.join("\n")}\n`;

const small = (size) =>
  `control eps_11 = ${size} * u; control eps_12 = ${size} * u^2 / 3
   measured sig_11 = 1 Pa; measured eps_22 = 1; others free`;
const finite = (size) =>
  `control F_11 = 1 + ${size} * u; F_22 = 1
   measured sig_11 = 1 Pa; measured P_22 = 1 Pa; measured F_33 = 1; others free`;

/** Compares every sensitivity along a curve with central differences of the plain kernel. */
async function compare(head, material, varied, curve, backend = "js") {
  using folder = scratch({ "path.csv": TABLE });
  const { studies: [study] } = await loadModel({
    file: folder.at("fit.mat"),
    text: `${head}
      study s: fit { material ${material}; vary ${varied}; curve c { table "path.csv"; ${curve} } }`,
  });
  const predictor = await Predictor.open(
    study,
    await chooseBackend(backend, false),
  );
  const start = study.varied.map(({ index }) =>
    study.materials[0].parameterValues[index]
  );
  const [{ rows, slopes }] = predictor.predict(start);
  const [{ series, study: { columns } }] = study.curves;
  start.forEach((value, j) => {
    const [[up], [down]] = [1e-5, -1e-5].map((h) =>
      predictor.predict(start.with(j, value * (1 + h)))
    );
    const effects = series.map(({ name }, k) => {
      const at = columns.findIndex((column) => column.name === name);
      const size = Math.max(...rows.map((row) => Math.abs(row[at])));
      const expected = rows.map((_, i) =>
        (up.rows[i][at] - down.rows[i][at]) / 2e-5
      );
      assertClose(
        slopes[k].map((row) => row[j] * value),
        expected,
        1e-6,
        1e-7 * size,
      );
      return Math.max(...expected.map(Math.abs)) / size;
    });
    ok(
      Math.max(...effects) > 1e-4,
      `${study.varied[j].name} has no effect to compare`,
    );
  });
}

const LIBRARY = [
  ["j2", "J2", "E, nu, sy, H", small(0.01)],
  ["j2", "Voce", "sy, Q, b", small(0.01)],
  [
    "hill",
    "Hill(r2 = 1, r3 = 1, r23 = 1, r13 = 1, r12 = 1)",
    "sy, r2, r12",
    small(0.01),
  ],
  ["viscoplastic", "Norton", "E, K, n, rate0", small(0.002)],
  ["viscoplastic", "Perzyna", "sy, K, n", small(0.01)],
  ["maxwell", "Maxwell", "G, Gs[1], taus", small(0.01)],
  ["damage", "Damage", "mu, D0, Dinf", finite(0.5).replaceAll(" Pa", "")],
  ["drucker-prager", "DruckerPrager", "E, k, alpha", small(0.003)],
  ["ogden", "Ogden(kappa = 10 MPa)", "mu, alpha, kappa", finite(0.6)],
  ["j2-finite", "FiniteJ2", "E, sy, H", finite(0.05)],
  [
    "crystal-plasticity",
    "ViscousFCC",
    "c44, tau, m",
    `${finite(0.003)}; orientation bunge(0.2, 0.5, 0.9)`,
  ],
];

for (const [file, material, varied, curve] of LIBRARY) {
  Deno.test(`the sensitivities of ${material} match differences`, () =>
    compare(`use "std/${file}.mat"`, material, varied, curve));
}

onBothBackends(
  "the sensitivities of Chaboche match differences",
  (backend) =>
    compare(
      'use "std/chaboche.mat"',
      "Chaboche",
      "E, sy, C1, g1, g2, Q, b",
      small(0.01),
      backend,
    ),
);

Deno.test("sensitivities pass from strain control to stress control and back", () =>
  compare(
    'use "std/j2.mat"',
    "Kinematic",
    "E, sy, C",
    `load { steps 3; eps_11 -> 1 %; others free }
     load { steps 3; sig_11 -> -300 MPa; others free }
     load { steps 2; eps_22 -> 0; others fixed }
     steps 2; control sig_11 = u * 400 MPa; measured eps_11 = 1; others free`,
  ));

Deno.test("sensitivities include the pressure of an incompressible material", () =>
  compare(
    `material M {
      param a = 1 MPa; param b = 0.1 MPa
      require det(F) == 1
      energy a * (F : F - 3) + b * (F : F - 3)^2
    }`,
    "M",
    "a, b",
    finite(0.5),
  ));

Deno.test("sensitivities follow a state's start and a bound that it reaches", () =>
  compare(
    `material M {
      param top = 0.002; param first = 0.0005; param k = 100 MPa
      state z: scalar = first in [-top, top]
      energy 100 GPa * (norm(eps - z * diag(1, 0, 0))^2 + tr(eps)^2 + z^2 * exp(100 * z))
      dissipation k * abs(rate(z))
    }`,
    "M",
    "top, first, k",
    small(0.01),
  ));

Deno.test("sensitivities follow the rate of the strain", () =>
  compare(
    `material M {
      param E = 1 GPa; param eta = 0.1 [GPa s]
      energy eps : isotropic(E, 0.3) : eps / 2
      dissipation eta * rate(eps) : rate(eps)
    }`,
    "M",
    "E, eta",
    small(0.01),
  ));

Deno.test("sensitivities start from the free eigenstrain of step 0", async () => {
  await compare(
    `material M {
      param E = 10; param swelling = 0.02
      let ee = eps - diag(swelling, 2 * swelling, 0)
      energy ee : isotropic(E, 0.3) : ee / 2
    }`,
    "M",
    "E, swelling",
    "control sig_11 = 0.1 * u; eps_33 = 0; measured eps_11 = 1; measured sig_33 = 1; others free",
  );
  await compare(
    `material M {
      param mu = 1; param growth = 1.2
      require det(F) == 1
      let Fe = F * diag(1 / growth, growth, 1)
      energy mu / 2 * (Fe : Fe - 3)
    }`,
    "M",
    "mu, growth",
    "control P_11 = 0.3 * u; measured F_11 = 1; measured F_22 = 1; others free",
  );
});
