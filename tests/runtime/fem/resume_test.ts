import { deepEqual, equal, ok, rejects } from "node:assert/strict";
import { cpSync } from "node:fs";
import { bodyText } from "../../support/bodies.ts";
import { runFile } from "../../support/interrupted.ts";
import { assertClose, inProject } from "../../support/models.ts";
import { scratch } from "../../support/scratch.ts";

const MORE = `
material Bar { let E = (F' * F - I) / 2; energy E : isotropic(1, 0) : E / 2 }
material Costly { energy eps : isotropic(1, 0) : eps / 2 + 0.05 }
material Wells { energy (eps[1, 1]^2 - 0.01)^2 * 25 + eps[1, 2]^2 + eps[2, 2]^2 }
material Brittle {
  field d: scalar in [0, 1]
  require rate(d) >= 0
  energy ((1 - d)^2 + 0.01) * eps : eps + 0.01 * (d^2 + 0.01 * norm(grad(d))^2)
}`;
const HELD = 'u = 0 on "xmin"';
const SQUARE = "mesh box(1, 1) cells 3, 2";
/** Its second block lets go of a support, and its last two inherit loads. */
const CYCLE = `phase Plastic(H = 0.1); save every 1
  load { steps 2; ${HELD}; u_1 -> 0.05 on "xmax"; force = [0, 0.002 * t] }
  load { steps 2; ${HELD}; traction_1 -> -0.005 on "xmax"; force -> [0.001, 0] }
  load { steps 2; ${HELD}; traction_1 -> 0.02 on "xmax" }`;
const STUDIES = {
  "states and several blocks": `${SQUARE}; element lagrange(1); ${CYCLE}`,
  "a discontinuous element":
    `mesh box(1, 1) cells 2, 1 tri; element ldg(1); ${CYCLE}`,
  "an adapted mesh": `mesh box(1, 1) cells 1, 1 tri; element lagrange(1); ${
    CYCLE.replaceAll("steps 2", "steps 2; adapt 1 unknowns 40")
  }`,
  "hp adaptivity": `mesh lshape(1) cells 1; element sipg(1); phase Elastic
    load { steps 3; adapt hp(1, highest = 2, coarsen = 0.3); u = 0 on "boundary"; force = [1, 3 * t * x[1]] }`,
  "a sequence of meshes":
    `mesh box(1, 1) cells 2, 2; phase Gel; refine 1; measure infsup; measure estimate
    load { steps 3; ${HELD}; force -> [0, 0.1] }`,
  "arc length": `${SQUARE}; element lagrange(1); phase Rubber
    load { steps 3; arclength; ${HELD}; pressure -> 0.1 on "ymax" }
    load { steps 2; arclength 0.02; ${HELD}; pressure -> 0 on "ymax" }`,
  "a critical mode on an earlier mesh":
    `mesh box(1, 10) cells 1, 4 tri; phase Bar; measure stability
    load { steps 2; u = 0 on "ymin"; traction -> [0, -0.003] on "ymax" }
    load { steps 2; adapt 1; u = 0 on "ymin"; traction -> [0, -0.004] on "ymax" }`,
  "a start and the flow":
    `${SQUARE}; element lagrange(1); phase Rubber; solver flow
    initial u = [0, x[1]^2 / 10]; load { steps 3; ${HELD}; u_1 -> 0.2 on "xmax" }`,
  "periodicity": `${SQUARE}; periodic "xmin", "xmax"; periodic "ymin", "ymax"
    phase Plastic(H = 0.1); phase Elastic where x[1] + x[2] < 0.7
    load { steps 2; eps_12 -> 0.02; others fixed }; load { steps 2; eps_11 -> 0.02; others fixed }`,
  "a field": `${SQUARE}; element lagrange(1); phase Brittle
    load { steps 3; ${HELD}; u_1 -> 0.06 on "xmax" }`,
  "a relaxed material":
    `dimension 2; mesh box(1, 1) cells 2, 1; element lagrange(1); phase relaxed(Wells)
    load { steps 4; u_2 = 0 on "boundary"; ${HELD}; u_1 -> 0.15 on "xmax" }`,
  "a best shape": `shape a = 0.4; mesh box(2, 1) cells 2, 1
    phase Elastic(E = 4, nu = 0); phase Costly where x[1] < 1
    morph x on "xmin", "xmax"; morph [a, x[2]] where x[1] == 1
    load { steps 3; ${HELD}; u_1 -> 0.5 where x[1] == 2 }`,
};

class Interruption extends Error {}

/** Goes on with a run, and stops it dead once `step` of its finest mesh has a checkpoint. */
function interrupt(path, study, step, options) {
  return rejects(
    runFile(path, study, {
      ...options,
      resume: true,
      checkpoint: 0,
      advanced(_, doing) {
        const now = /^(?:mesh (\d+) of \1, )?step (\d+) of/.exec(doing);
        if (Number(now?.[2]) > step) throw new Interruption();
      },
    }),
    Interruption,
  );
}

for (const [name, lines] of Object.entries(STUDIES)) {
  Deno.test(`stopped after every step, a body with ${name} writes the very files of an unbroken run`, async () => {
    using folder = scratch({ "m.mat": bodyText(lines, MORE) });
    const [path, out] = [folder.at("m.mat"), folder.at("broken")];
    const whole = await runFile(path, "s", { out: folder.at("whole") });
    equal(whole.status, "done", whole.failure);
    const last = whole.rows.length - 2;
    for (let step = 0; step <= last; step++) {
      await interrupt(path, "s", step, { out });
    }
    const resumed = await runFile(path, "s", { out, resume: true });
    deepEqual(resumed.remarks, [`going on after step ${last}`]);
    deepEqual({ ...resumed, seconds: 0, remarks: [] }, {
      ...whole,
      seconds: 0,
    });
    deepEqual(folder.list("broken/s"), folder.list("whole/s"));
    equal(
      folder.list("whole/s").includes("critical_mode.vtu"),
      lines.includes("stability"),
    );
    for (const file of folder.list("whole/s")) {
      const [a, b] = ["whole", "broken"].map((out) =>
        folder.read(`${out}/s/${file}`).replace(
          /"seconds": .*|[\d.]+ m?s\b/g,
          "",
        )
      );
      ok(a === b, `${file} differs`);
    }
  });
}

const valuesOf = ({ rows }) => rows.map((row) => row.slice(2));

Deno.test("a body goes on with another backend, other threads and multigrid, to the tolerance", async () => {
  using folder = scratch({
    "m.mat": bodyText(
      `mesh box(1, 1) cells 7, 3; element lagrange(1); solver multigrid; tolerance 1e-11; ${CYCLE}`,
    ),
  });
  const [path, out] = [folder.at("m.mat"), folder.at("out")];
  await interrupt(path, "s", 1, { out, backend: "js", threads: 1 });
  await interrupt(path, "s", 3, { out, backend: "auto", threads: 2 });
  const resumed = await runFile(path, "s", { out, resume: true });
  deepEqual(resumed.remarks, ["going on after step 3"]);
  assertClose(valuesOf(resumed), valuesOf(await runFile(path, "s")), 1e-7);
});

Deno.test("a body's checkpoint of format 1 opens, and gives the history of an unbroken run", async () => {
  using folder = scratch();
  cpSync(inProject("tests/fixtures/body_checkpoints"), folder.path, {
    recursive: true,
  });
  const path = folder.at("model.mat");
  const resumed = await runFile(path, "bracket", {
    out: folder.at("1"),
    resume: true,
  });
  deepEqual(resumed.remarks, ["going on after step 3"]);
  assertClose(
    valuesOf(resumed),
    valuesOf(await runFile(path, "bracket")),
    1e-7,
  );
});
