// Laws that have a property where a sample looks, and lose it elsewhere.
import { deepEqual, equal, match, ok, throws } from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { exportMaterial } from "../../../dsl/export/mod.ts";
import { loadModel } from "../../../runtime/run/load_model.ts";
import { runStudy } from "../../../runtime/run/run_study.ts";
import {
  assertClose,
  onBothBackends,
  outcomeOf,
  run,
} from "../../support/models.ts";
import { scratch } from "../../support/scratch.ts";

const LATE = "let N = pos(t - 17) * [[0, 1, 0], [0, 0, 0], [0, 0, 0]]";

/** A point that is held at a strain until the time `end`. */
const held = (body, end, load = "eps_11 = 0.01; others fixed") =>
  `material M { ${body} }
  study s: point { material M; load { steps ${end}; duration ${end}; ${load} } }`;

/** Runs until t = 17 and no further. */
async function untilBroken(body, backend, load) {
  const before = await run(held(body, 17, load), { backend });
  const after = await outcomeOf(held(body, 18, load), { backend });
  equal(after.status, "failed");
  equal(after.last("t"), 17);
  return before;
}

onBothBackends(
  "a flow rule that overflows at a sample is deviatoric",
  async (backend) => {
    const { last } = await run(
      `material Garofalo {
      param K = 10
      state ep: deviatoric
      let s = dev(isotropic(145000, 0.3) : (eps - ep))
      let q = sqrt(3/2 * s : s + 1e-12)
      evolve rate(ep) = frozen(3/2 * 1e-9 * sinh(q / K) * s / q)
      energy (eps - ep) : isotropic(145000, 0.3) : (eps - ep) / 2
    }
    study creep: point {
      material Garofalo
      load { steps 10; duration 100; sig_11 = 100; others free }
    }`,
      { backend },
    );
    assertClose(last("ep_11"), 1e-7 * Math.sinh(10), 1e-6);
  },
);

onBothBackends(
  "eigvals stops a run once its tensor is not symmetric",
  async (backend) => {
    const { last } = await untilBroken(
      `${LATE}; energy sum(v^2 for v in eigvals(eps + N + N' / 2))`,
      backend,
    );
    assertClose(last("sig_11"), 0.02, 1e-12);
  },
);

onBothBackends(
  "a deviatoric state stops a run once its rate has a trace",
  async (backend) => {
    const { last } = await untilBroken(
      `state e: deviatoric
    evolve rate(e) = 1e-4 * diag(1, -1, pos(t - 17))
    energy (eps - e) : (eps - e) / 2`,
      backend,
    );
    assertClose(last("sig_22"), 17e-4, 1e-12);
  },
);

onBothBackends(
  "a load stops a run once it is not symmetric",
  async (backend) => {
    for (const load of ["eps", "sig"]) {
      await untilBroken(
        "energy eps : eps",
        backend,
        `${load} = 0.01 * [[1, pos(t - 17), 0], [0, 0, 0], [0, 0, 0]]`,
      );
    }
  },
);

onBothBackends(
  "matrix functions follow a tensor that stops being symmetric",
  async (backend) => {
    // N² = 0, so each series ends after its linear term.
    const { last } = await run(
      held(
        `${LATE}; energy eps : eps
      output a = expm(N)[1, 2]; output b = expm(N)[2, 1]
      output c = logm(I + N)[1, 2]; output d = sqrtm(I + N)[1, 2]`,
        19,
      ),
      { backend },
    );
    assertClose(["a", "b", "c", "d"].map(last), [2, 0, 2, 1], 1e-10);
  },
);

onBothBackends(
  "a symmetric output that is not proved so keeps its six columns",
  async (backend) => {
    const body = `
    let C = F' * F
    energy F : F - 2 * log(det(F))
    output mandel = C * logm(C)
    output top = eigvals(C * logm(C))[3]`;
    const { columns, last } = await run(
      held(body, 1, "F -> [[1, 0.5, 0], [0, 1, 0], [0, 0, 1]]"),
      { backend },
    );
    equal(columns.filter((name) => name.startsWith("mandel")).length, 6);
    const stretch = 1.125 + Math.sqrt(1.125 ** 2 - 1);
    assertClose(last("top"), stretch * Math.log(stretch), 1e-12);
    const turned = await run(
      held(
        body,
        8,
        "F = [[cos(t), -sin(t), 0], [sin(t), cos(t), 0], [0, 0, 1]]",
      ),
      { backend },
    );
    assertClose(turned.column("top"), new Array(9).fill(0), 0, 1e-14);
  },
);

onBothBackends(
  "half of an unsymmetric output is never reported as all of it",
  async (backend) => {
    const { columns, rows } = await outcomeOf(
      held(`${LATE}; energy eps : eps; output o = eps + N'`, 18),
      { backend },
    );
    const shear = rows.map((row) => row[columns.indexOf("o_12")]);
    equal(shear[17], 0);
    ok(!Number.isFinite(shear[18]));
  },
);

onBothBackends(
  "recovery that sets in late is counted as dissipated",
  async (backend) => {
    const { last } = await run(
      held(
        `state z: scalar = 1
      evolve rate(z) = -pos(t - 17) * z
      energy eps : eps + z^2 / 2`,
        18,
      ),
      { backend },
    );
    // One backward step halves z, against the force z.
    assertClose([last("z"), last("dissipated")], [0.5, 0.25], 1e-12);
  },
);

onBothBackends(
  "a material is incompressible only while its states keep their volume",
  async (backend) => {
    await untilBroken(
      `state z: scalar
    evolve rate(z) = 1e-3
    energy eps : eps + z^2
    require tr(eps) == pos(t - 17) * z`,
      backend,
      "eps_11 = 0.01; others free",
    );
  },
);

async function exportOf(body) {
  const model = await loadModel({
    file: "m.mat",
    text: `material M { ${body} }`,
  });
  const { files, fixed } = await exportMaterial("M", model, "js");
  using folder = scratch({ "m.js": [...files.values()][0] });
  const { evaluate } = await import(pathToFileURL(folder.at("m.js")).href);
  const strain = [[0.01, 0, 0], [0, 0, 0], [0, 0, 0]];
  return {
    fixed,
    stress: (parameters) => evaluate(strain, { parameters }).stress[0][0],
  };
}

Deno.test("an export meets a requirement on its parameters, or fails", async () => {
  const { stress, fixed } = await exportOf(
    "param a = 1; param b = 2; require a < b; energy a * b * eps : eps",
  );
  deepEqual(fixed, []);
  assertClose(stress({ a: 3, b: 4 }), 0.24, 1e-14);
  throws(() => stress({ a: 3 }), RangeError);
});

Deno.test("an export does not take an unsymmetric parameter for a symmetric one", async () => {
  const { stress } = await exportOf(
    "param e0 = 0 * I; energy sum(v^2 for v in eigvals(eps - e0))",
  );
  const e0 = [[0.002, 0.001, 0], [0.001, 0, 0], [0, 0, 0]];
  assertClose(stress({ e0 }), 0.016, 1e-12);
  throws(() => stress({ e0: e0.with(1, [0, 0, 0]) }), RangeError);
});

Deno.test("an export fixes the end of a sum that a small change leaves alone", async () => {
  const { stress } = await exportOf(
    "param n = 3; energy sum(eps[1, 1]^2 for a in 1..min(n, 3))",
  );
  assertClose(stress({ n: 3 }), 0.06, 1e-14);
  throws(() => stress({ n: 2 }));
});

/** Fits `a` to the line sig_11 = 3 eps_11. */
async function fitted(body) {
  using folder = scratch({ "line.csv": "e,s\n0.1,0.3\n0.2,0.6\n0.3,0.9\n" });
  const model = await loadModel({
    file: folder.at("m.mat"),
    text: `material M { param a = 1; ${body} }
    study s: fit {
      material M; vary a
      curve c { table "line.csv"; control eps_11 = e; measured sig_11 = s; others fixed }
    }`,
  });
  const { status, results, failure } = await runStudy(model, model.studies[0]);
  return { status, failure, a: results.a?.[0][0] };
}

Deno.test("a fit does not pass a requirement on its parameters", async () => {
  assertClose(
    (await fitted("require a < 4; energy a * eps : eps / 2")).a,
    3,
    1e-8,
  );
  const { status, failure } = await fitted(
    "require a < 2; energy a * eps : eps / 2",
  );
  equal(status, "failed");
  match(failure, /break a 'require' line/);
});

Deno.test("a fit does not go on with variants that coincided at its start", async () => {
  const { status, failure } = await fitted(`
    well W: U = diag(a, 1, 1) under cubic
    energy min(eps : (w.U * eps) / 2 for w in wells)`);
  // With all three variants the slope is min(a, 1), so a = 3 is no answer.
  equal(status, "failed");
  match(failure, /variants/);
});
