import { deepEqual, equal, match, ok } from "node:assert/strict";
import { BodyExperiment } from "../../../runtime/fem/experiment.ts";
import { loadModel } from "../../../runtime/run/load_model.ts";
import {
  limitOf,
  limitRow,
  recomputedRows,
} from "../../../scripts/reproduce/families/mixed/block.ts";
import { valueOf } from "../../../scripts/reproduce/families/mixed/run_text.ts";
import { assertRefused, body, bodyText } from "../../support/bodies.ts";
import {
  chromiumPath,
  launchBrowser,
  openFile,
} from "../../support/browser.ts";
import {
  assertClose,
  onBothBackends,
  outcomeOf,
} from "../../support/models.ts";
import { scratch } from "../../support/scratch.ts";

const more = `material Bar {
    let E = (F' * F - I) / 2
    energy E : isotropic(1, 0) : E / 2
  }`;
/** Of a cantilever of unit section and length 100. */
const EULER = Math.PI ** 2 / 12 / 200 ** 2;
const column = (element, times, lines = "") =>
  `mesh box(1, 100) cells 1, 50; element ${element}; phase Bar
   load { steps 5; u = 0 on "ymin"; traction -> [0, -${
    times * EULER
  }] on "ymax"; ${lines} }
   probe push = reaction[2] on "ymin"; measure stability`;

onBothBackends(
  "the block of Auricchio and others has its recomputed limits",
  async (backend) => {
    for await (const row of recomputedRows(1, backend)) {
      ok(
        row.passed,
        JSON.stringify(row),
      );
    }
  },
);

Deno.test("that block stays at rest under its pressure, and has the paper's limits", async () => {
  const { moved, offPressure } = await limitOf(
    { element: "mini", nodes: 5 },
    2,
    "js",
  );
  assertClose([moved, offPressure], [0, 0], 0, 1e-12);
  // Near the second, an unstable branch runs close beside the path.
  for (const [element, limit] of [["mini", "1.22"], ["qme", "-150"]]) {
    const row = await limitRow({ element, nodes: 9 }, limit, "js", 0.01);
    ok(row.passed, JSON.stringify(row));
  }
});

onBothBackends(
  "a column buckles at Euler's loads, and is followed past them",
  async (backend) => {
    const outcome = await body(column("lagrange(2)", 30), {
      more,
      backend,
      threads: 2,
    });
    // The loads are 1, 9, 25 and 49 times the first.
    deepEqual(outcome.column("unstable_modes"), [0, 1, 2, 2, 2, 3]);
    assertClose(valueOf(outcome, "critical_push"), EULER, 2e-4);
    assertClose(
      outcome.column("push"),
      [0, 6, 12, 18, 24, 30].map((n) => n * EULER),
      1e-7,
    );
  },
);

Deno.test("Euler's load is found whatever the cells eliminate, and by arc length", async () => {
  for (
    const [element, lines] of [
      ["qe1"],
      ["qe2"],
      ["q2p1"],
      ["hierarchical(3)"],
      ["sipg(2)"],
      ["lagrange(2)", "arclength"],
    ]
  ) {
    const outcome = await body(column(element, 2.1, lines), {
      more,
      threads: 2,
    });
    assertClose(valueOf(outcome, "critical_load_factor"), 1 / 2.1, 2e-3);
    equal(outcome.last("unstable_modes"), 1, element);
  }
});

Deno.test("arc length finds a limit load, and the mode that is unstable past it", async () => {
  // The nominal stress (λ³ − λ) / 2 is least at λ = 1 / √3.
  const outcome = await body(
    `mesh box(1, 0.1) cells 1, 1; element lagrange(1); phase Bar
     load { steps 6; arclength 0.06; u_1 = 0 on "xmin"; u_2 = 0 on "boundary"; traction_1 -> -1 on "xmax" }
     probe stretch = mean(F[1, 1]); measure stability`,
    {
      more: more.replace(
        "energy",
        "energy 10 * (F[1, 2]^2 + F[2, 1]^2)\n energy",
      ),
    },
  );
  assertClose(
    ["critical_load_factor", "critical_stretch"].map((name) =>
      valueOf(outcome, name)
    ),
    [1 / Math.sqrt(27), 1 / Math.sqrt(3)],
    1e-5,
  );
});

Deno.test("measuring stability leaves a plastic history as it is", async () => {
  const lines = `mesh box(1, 1) cells 2, 2; phase Plastic(H = 0.1)
    load { steps 4; u = 0 on "xmin"; u_2 -> 0.1 on "xmax" }`;
  const [plain, measured] = [
    await body(lines),
    await body(`${lines}; measure stability`),
  ];
  ok(plain.last("dissipated") > 0);
  assertClose(measured.rows, plain.rows.map((row) => [...row, 0]), 1e-9);
});

Deno.test("an enclosed incompressible body is stable, though its pressure has no level", async () => {
  const { column } = await body(
    `mesh box(1, 1) cells 2, 2; phase Gum; load { u = 0 on "boundary" }; measure stability`,
  );
  deepEqual(column("unstable_modes"), [0, 0]);
});

Deno.test("a column's mode is a quarter of a cosine", async () => {
  using folder = scratch();
  const text = bodyText(column("lagrange(2)", 30), more);
  const { studies: [study] } = await loadModel(
    { file: "column.mat", text },
    {},
  );
  using experiment = await BodyExperiment.open(study, { backend: "js" });
  await Array.fromAsync(experiment.history(undefined, () => {}));
  experiment.output.save(folder.at("last.vtu"), 5, 1, true);
  const [{ positions, fields }] =
    experiment.output.finish(folder.path).mode.frames;
  const sideways = [...fields[1].values];
  assertClose(
    sideways,
    sideways.map((_, k) => 1 - Math.cos(Math.PI * positions[3 * k + 1] / 200)),
    1e-3,
  );
});

Deno.test("a dielectric and a conserved field add no unstable modes", async () => {
  for (
    const lines of [
      "energy eps : eps - dot(efield, efield) / 2",
      "field c: scalar conserved; energy eps : eps + c^2 + norm(grad(c))^2; dissipation norm(flux(c))^2",
    ]
  ) {
    const outcome = await body(
      `mesh box(1, 1) cells 2, 2; phase M; load { u = 0 on "xmin" }; measure stability`,
      { more: `material M { ${lines} }` },
    );
    deepEqual(outcome.column("unstable_modes"), [0, 0]);
  }
});

Deno.test("the mode is saved and drawn, and its absence is said", async () => {
  using folder = scratch();
  const out = folder.path;
  await body(column("lagrange(2)", 2), { more, out });
  ok(folder.list("s").includes("critical_mode.vtu"));
  match(folder.read("s/report.html"), /<section id="mode">/);
  if (chromiumPath) {
    await using browser = await launchBrowser();
    const { page, errors } = await openFile(
      browser,
      folder.at("s/report.html"),
    );
    await page.waitForSelector("body[data-ready]");
    match(await page.textContent("#mode .controls output"), /t = 0\.(5|4999)/);
    deepEqual(errors, []);
  }
  const { expectations: [verdict] } = await outcomeOf(
    bodyText(`${column("lagrange(2)", 0.9)}; expect critical_t = 1`, more),
    { out },
  );
  equal(verdict.passed, false);
  match(verdict.text, /every step is stable/);
  match(folder.read("s/report.html"), /none: every step is stable/);
  ok(!folder.list("s").includes("critical_mode.vtu"));
});

Deno.test("stability is refused without a symmetric factorisation", async () => {
  await assertRefused(
    `mesh box(1, 1) cells 1, 1; phase Piezo; load { u = 0 on "xmin" }; measure stability`,
    /that of 'Piezo' is not/,
    {
      more:
        "material Piezo { energy eps : eps - efield[1] * eps[1, 1] - dot(efield, efield) }",
    },
  );
  await assertRefused(column("nipg(2)", 2), /symmetric tangent, and 'nipg'/, {
    more,
  });
  await assertRefused(
    `${column("lagrange(2)", 2)}; solver multigrid`,
    /needs a factorisation/,
    { more },
  );
  await assertRefused(
    column("lagrange(2)", 0.1, 'pressure -> 1e-6 on "ymax"'),
    /pressure on a surface with a free edge/,
    { more },
  );
});
