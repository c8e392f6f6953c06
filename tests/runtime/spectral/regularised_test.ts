import { equal, match, ok, rejects } from "node:assert/strict";
import { cell, cellText } from "../../support/cells.ts";
import { runFile } from "../../support/interrupted.ts";
import {
  assertClose,
  modelOf,
  onBothBackends,
  outcomeOf,
  run,
} from "../../support/models.ts";
import { scratch } from "../../support/scratch.ts";

const STENCILS = {
  2: [1],
  4: [4 / 3, -1 / 6],
  8: [8 / 5, -2 / 5, 8 / 105, -1 / 140],
};
const [LAMBDA, MU, MODULUS, SWELLING] = [2, 0.7, 1.3, 0.01];

/** The energy and the regularisation of a uniform solid that swells as cos(k·x), in closed form. */
function waveEnergies(order, modes, cells, lengths) {
  const exact = modes.map((m, i) => 2 * Math.PI * m / lengths[i]);
  const q = Math.hypot(...exact.map((k, i) => {
    const h = lengths[i] / cells[i];
    return STENCILS[order].reduce(
      (sum, c, j) => sum + c * Math.sin((j + 1) * k * h) / h,
      0,
    );
  }));
  const excess = Math.hypot(...exact) ** 2 - q * q;
  const [axial, pressure] = [LAMBDA + 2 * MU, (3 * LAMBDA + 2 * MU) * SWELLING];
  const u = pressure * q / (axial * q * q + MODULUS * excess);
  return [
    (axial * (u * q) ** 2 - 2 * pressure * u * q + 3 * pressure * SWELLING) / 4,
    MODULUS * excess * u * u / 4,
  ];
}

onBothBackends(
  "a wave of swelling has the energies of its one mode",
  async (backend) => {
    for (
      const [order, modes, cells, lengths, threads] of [
        [2, [2, 1], [7, 6], [1, 3], 1],
        [4, [1, -3], [8, 9], [2, 1], 2],
        [8, [3, -2, 1], [8, 5, 6], [1, 2, 0.5], 2],
        [4, [0, 3, 2], [3, 6, 7], [1, 1, 1], 3],
        [4, [4, 1, 0], [8, 5, 1], [1, 1, 1], 1],
      ]
    ) {
      const phase = modes.map((m, i) => `${m} * x[${i + 1}] / ${lengths[i]}`);
      const { last, iterations } = await run(
        `material M {
          let e = eps - ${SWELLING} * cos(2 * pi * (${phase.join(" + ")})) * I
          energy e : lame(${LAMBDA}, ${MU}) : e / 2
        }
        study s: cell {
          grid ${cells}; size ${lengths}; phase M; tolerance 1e-12
          scheme regularised(${order}, modulus = ${MODULUS})
        }`,
        { backend, threads },
      );
      const [energy, added] = waveEnergies(order, modes, cells, lengths);
      assertClose(last("energy"), energy, 1e-10);
      assertClose(last("regularisation"), added, 1e-10);
      // The preconditioner is the exact inverse of a uniform solid.
      equal(iterations, 1);
    }
  },
);

const COMPOSITE = `grid 6, 5, 4; tolerance 1e-11; phase Crystal`;

onBothBackends(
  "the work of the mean stress is the energy plus the regularisation",
  async (backend) => {
    const { last, results } = await cell(
      `${COMPOSITE}; phase Crystal where x[1] < 0.5; phase void where x[1] + x[2] + x[3] < 0.8
      scheme regularised(4); load { eps_11 -> 0.01; others fixed }; measure stiffness`,
      { backend },
    );
    ok(last("regularisation") > 1e-3 * last("energy"));
    const total = last("energy") + last("regularisation");
    assertClose(last("sig_11") * 0.01 / 2, total, 1e-9);
    assertClose(results.stiffness[0][0] * 0.01, last("sig_11"), 1e-9);
  },
);

Deno.test("at finite strain the stress is the slope of both energies", async () => {
  const { column } = await run(
    `material Neo { param mu = 1; energy mu * ((F : F - 3) / 2 - log(det(F)) + (det(F) - 1)^2) }
    study s: cell {
      grid 7, 6; phase Neo; phase Neo(mu = 5) where x[1] + x[2] < 0.7
      scheme regularised(2); tolerance 1e-12
      load { F_11 -> 1.2; others fixed }; load { steps 2; F_11 -> 1.2002; others fixed }
    }`,
  );
  const total = column("energy").map((e, k) => e + column("regularisation")[k]);
  ok(column("regularisation")[2] > 1e-3 * total[2]);
  assertClose((total[3] - total[1]) / 2e-4, column("P_11")[2], 1e-7);
});

Deno.test("the modulus is by default the mean shear modulus at rest, and the summary states it", async () => {
  const text = (law, load, modulus = "") =>
    `material M { param mu = 1 GPa; ${law} }
    study s: cell {
      grid 8, 3; phase M; phase M(mu = 5 GPa) where x[1] < 0.5; phase void where x[1] < 0.25 and x[2] < 1/3
      scheme regularised(4${modulus}); load { steps 2; ${load}; others fixed }
    }`;
  const mean = (12 * 1e9 + 10 * 5e9) / 24;
  for (
    const [law, load] of [
      ["energy eps : lame(2 GPa, mu) : eps / 2", "eps_12 -> 1 %"],
      [
        `state ep: deviatoric; energy (eps - ep) : lame(2 GPa, mu) : (eps - ep) / 2 + 0.1 GPa * ep : ep
        dissipation 1 MPa * norm(rate(ep))`,
        "eps_12 -> 1 %",
      ],
      [
        "energy mu * ((F : F - 3) / 2 - log(det(F))) + 1 GPa * log(det(F))^2",
        "F_12 -> 0.2",
      ],
    ]
  ) {
    using folder = scratch({ "m.mat": text(law, load) });
    const found = await runFile(folder.at("m.mat"), "s", {
      out: folder.at("out"),
    });
    const summary = JSON.parse(folder.read("out/s/summary.json"));
    assertClose(summary.regularisation_modulus, mean, 1e-12);
    const given = await run(text(law, load, `, modulus = ${mean} Pa`));
    assertClose(found.rows.at(-1), given.rows.at(-1), 1e-8);
  }
});

Deno.test("the electric potential is not regularised", async () => {
  const charge = async (scheme) =>
    (await run(
      `material D { param kappa = 1e-9 [F/m]; energy 1 GPa * eps : eps - kappa / 2 * norm(efield)^2 }
      study s: cell {
        grid 6, 4, 4; scheme ${scheme}; phase D; phase D(kappa = 1e-8 [F/m]) where x[1] + x[3] < 0.7
        tolerance 1e-11; load { efield -> [1 [MV/m], 0, 0]; eps_11 -> 1 %; others fixed }
      }`,
    )).last("dfield_1");
  assertClose(await charge("regularised(4)"), await charge("central(4)"), 1e-9);
});

Deno.test("with a phase field, the two energies together never rise", async () => {
  const { column } = await run(
    `material Alloy {
      field c: scalar conserved
      let e = eps - 0.1 * c * diag(1, -1, 0)
      energy (c^2 - 1)^2 / 4 + 0.001 * norm(grad(c))^2 + e : e
      dissipation norm(flux(c))^2 / 2
    }
    study s: cell {
      grid 12, 12; scheme regularised(2); phase Alloy; initial c = 0.3 * noise(1)
      load { steps 6; duration 0.05; others fixed }
    }`,
  );
  const total = column("energy").map((e, k) => e + column("regularisation")[k]);
  ok(column("regularisation").every((energy) => energy > 0));
  ok(total.slice(1).every((energy, k) => energy < total[k]));
});

Deno.test("a modulus that is missing or wrong is refused", async () => {
  for (
    const [scheme, message] of [
      ["regularised(3)", /orders 2, 4, 6, 8, 12/],
      ["regularised(4, modulus = 0)", /must be positive/],
      ["regularised(4, modulus = -1)", /must be positive/],
      ["regularised(4, modulus = 1 mm)", /the modulus/],
      ["regularised", /order/],
    ]
  ) await rejects(modelOf(cellText(`${COMPOSITE}; scheme ${scheme}`)), message);
  await rejects(
    modelOf(`material D { energy -1e-9 [F/m] * norm(efield)^2 }
      study s: cell { grid 4, 4; phase D; scheme regularised(4) }`),
    /no mechanics/,
  );
  const { failure } = await outcomeOf(
    `material Hill { energy (eps : eps - 1)^2 }
    study s: cell { grid 4, 4; phase Hill; scheme regularised(4) }`,
  );
  match(failure, /no positive shear modulus at rest.*modulus = /);
});
