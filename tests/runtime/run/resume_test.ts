import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { interrupt, runFile } from "../../support/interrupted.ts";
import {
  assertClose,
  inProject,
  onBothBackends,
} from "../../support/models.ts";
import { LAMINA, runIn } from "../../support/ranks.ts";
import { startLamina, until } from "../../support/running_cli.ts";
import { scratch } from "../../support/scratch.ts";

const FIXTURE = inProject("tests/fixtures/checkpoints");
const BASE = Deno.readTextFileSync(`${FIXTURE}/model.mat`);
const MORE = `
material Glass { param E = 1; energy eps : isotropic(E, 0.2) : eps / 2 }
material Gum { param mu = 1; require det(F) == 1; energy mu / 2 * (F : F - 3) }
material Sticky {
  field c: scalar conserved
  energy (c^2 - 1)^2 / 4 + 0.002 * norm(grad(c))^2
  dissipation norm(flux(c))^2 / (2 + c^2)
}
material Brittle {
  field d: scalar in [0, 1]
  require rate(d) >= 0
  energy ((1 - d)^2 + 0.01) * eps : eps + 0.01 * (d^2 + 0.01 * norm(grad(d))^2)
}
study linear: cell {
  grid 9, 8, 3; scheme fourier; phase Glass; phase Glass(E = 3) where x[1] + x[3] < 0.7
  load { steps 6; sig_11 = sin(5 * t); others free }; measure stiffness
}
study single: cell {
  grid 9, 8, 3; phase J2; phase void where x[1] + x[3] < 0.4
  load { steps 6; eps_11 -> 1 %; others free }
}
study rubber: cell {
  grid 5, 4; phase Gum; phase Gum(mu = 3) where x[1] + x[2] < 0.7; perturb random(1e-3)
  load { steps 6; F_11 -> 1.3; others free }
}
study walls: cell {
  grid 5, 4; scheme regularised(4); phase J2; phase Glass(E = 9) where x[1] + x[2] < 0.7
  load { steps 6; eps_11 -> 1 %; others free }
}
study sticky: cell { grid 12, 6; phase Sticky; initial c = 0.3 * noise(2); load { steps 6; duration 0.02 } }
study brittle: cell {
  grid 12, 3; phase Brittle; initial d = 0.1 * exp(-30 * (x[1] - 0.5)^2)
  load { steps 6; eps_11 -> 0.05; others fixed }
}
`;
const STUDIES = [
  "bar",
  "composite",
  "alloy",
  "linear",
  "single",
  "rubber",
  "walls",
  "sticky",
  "brittle",
];

onBothBackends(
  "a resumed run writes the very files of an unbroken one",
  async (backend) => {
    using folder = scratch({ "m.mat": BASE + MORE });
    for (const study of backend === "js" ? STUDIES : ["single", "alloy"]) {
      const options = (out) => ({
        out: folder.at(out),
        backend,
        precision: "single",
      });
      const whole = await runFile(folder.at("m.mat"), study, options("whole"));
      equal(whole.status, "done", whole.failure);
      // Inside a load block, and then between two.
      await interrupt(folder.at("m.mat"), study, 2, options("broken"));
      await interrupt(folder.at("m.mat"), study, 3, {
        ...options("broken"),
        resume: true,
      });
      const resumed = await runFile(folder.at("m.mat"), study, {
        ...options("broken"),
        resume: true,
      });
      deepEqual(resumed.remarks, ["going on after step 3"]);
      deepEqual({ ...resumed, seconds: 0, remarks: [] }, {
        ...whole,
        seconds: 0,
        remarks: [],
      }, study);
      deepEqual(folder.list(`broken/${study}`), folder.list(`whole/${study}`));
      for (const name of folder.list(`whole/${study}`)) {
        const [a, b] = ["whole", "broken"].map((out) =>
          folder.read(`${out}/${study}/${name}`).replace(
            /"seconds": .*|[\d.]+ m?s\b/g,
            "",
          )
        );
        ok(a === b, `${study}/${name} differs`);
      }
    }
  },
);

Deno.test("checkpoints of format 1 open, and give the history of an unbroken run", async () => {
  using folder = scratch();
  cpSync(FIXTURE, folder.path, { recursive: true });
  for (const study of ["bar", "composite", "alloy"]) {
    const resumed = await runFile(folder.at("model.mat"), study, {
      out: folder.at("1"),
      resume: true,
    });
    deepEqual(resumed.remarks, ["going on after step 4"]);
    const whole = await runFile(folder.at("model.mat"), study);
    // The release that wrote them held the alloy's misfit at step 0, though its load leaves it free.
    const first = Number(study === "alloy");
    const values = ({ rows }) => rows.slice(first).map((row) => row.slice(2));
    assertClose(values(resumed), values(whole), 1e-7);
  }
});

Deno.test("a damaged checkpoint is named, and the one before is used", async () => {
  using folder = scratch({ "m.mat": BASE });
  const [path, out] = [folder.at("m.mat"), folder.at("out")];
  const whole = await runFile(path, "composite");
  const at = (step, file) =>
    `${out}/composite/checkpoints/step_000${step}/${file}`;
  const edit = (file, change) =>
    Deno.writeFileSync(file, change(Deno.readFileSync(file)));
  const flip = (bytes) =>
    bytes.with(bytes.length >> 1, bytes[bytes.length >> 1] ^ 1);
  for (
    const [file, spoil] of [
      ["piece_0.bin", (file) => edit(file, flip)],
      ["piece_0.bin", (file) => edit(file, (bytes) => bytes.subarray(8))],
      ["piece_0.bin", Deno.removeSync],
      ["state.json", (file) => edit(file, flip)],
      ["state.json", (file) => Deno.truncateSync(file, 100)],
      ["state.json", (file) => Deno.writeTextFileSync(file, "null")],
    ]
  ) {
    await interrupt(path, "composite", 4, { out });
    deepEqual(folder.list("out/composite/checkpoints"), [
      "step_0003",
      "step_0004",
    ]);
    spoil(at(4, file));
    const resumed = await runFile(path, "composite", { out, resume: true });
    ok(resumed.remarks[0].startsWith(`${at(4, file)}: `), resumed.remarks[0]);
    equal(resumed.remarks[1], "going on after step 3");
    deepEqual(resumed.rows, whole.rows);
  }
  await interrupt(path, "composite", 4, { out });
  for (const step of [3, 4]) edit(at(step, "piece_0.bin"), flip);
  await rejects(
    runFile(path, "composite", { out, resume: true }),
    /every checkpoint is damaged.*step_0004.*step_0003/,
  );
  Deno.writeTextFileSync(at(4, "state.json"), '{"format": 2}');
  await rejects(
    runFile(path, "composite", { out, resume: true }),
    /format 2, from a later Lamina/,
  );
  equal(folder.read("out/composite/history.csv").split("\n").length, 7);
});

Deno.test("a changed model, file or override is refused by name, and nothing is touched", async () => {
  const files = {
    "m.mat":
      `use "base.mat"\nstudy s: point { material J2; load { table "path.csv"; others free } }`,
    "base.mat": BASE,
    "path.csv": "t,eps_11\n1,0.001\n2,0.01\n3,0.02\n4,0\n",
  };
  using folder = scratch(files);
  const [path, out] = [folder.at("m.mat"), folder.at("out")];
  await interrupt(path, "s", 2, { out });
  const history = folder.read("out/s/history.csv");
  for (
    const [file, name] of [["m.mat", "the model"], ["base.mat", "base.mat"], [
      "path.csv",
      "path.csv",
    ]]
  ) {
    Deno.writeTextFileSync(
      folder.at(file),
      files[file].replace(
        /0\.0[25]|J2;/,
        (old) => old === "J2;" ? "J2(E = 2);" : "0.04",
      ),
    );
    await rejects(
      runFile(path, "s", { out, resume: true }),
      new RegExp(`: ${name} changed since`),
    );
    Deno.writeTextFileSync(folder.at(file), files[file]);
  }
  const { code, err } = await folder.task([
    "simulate",
    "m.mat",
    "--out",
    "out",
    "--resume",
    "--set",
    "J2.E=2",
  ]);
  equal(code, 2);
  match(err, /cannot resume: --set changed/);
  equal(folder.read("out/s/history.csv"), history);
});

const LONG = `${BASE}
study long: cell {
  grid 6, 5, 4; phase J2; phase J2(E = 5) where x[1] + x[2] < 0.8; save every 20
  load { steps 150; eps_12 = 0.01 * sin(20 * t); others free }
}`;
const RUN_LONG = [
  "simulate",
  "m.mat",
  "--study",
  "long",
  "--backend",
  "js",
  "--out",
];

Deno.test("killed again and again, a run loses and doubles no step, and keeps others out meanwhile", async () => {
  using folder = scratch({ "m.mat": LONG });
  await runFile(folder.at("m.mat"), "long", { out: folder.at("whole") });
  const rows = () =>
    existsSync(folder.at("out/long/history.csv"))
      ? folder.read("out/long/history.csv").split("\n").length
      : 0;
  for (
    const [least, signal] of [
      [10, "SIGKILL"],
      [35, "SIGINT"],
      [62, "SIGKILL"],
      [90, "SIGTERM"],
    ]
  ) {
    const child = startLamina(folder.path, [
      ...RUN_LONG,
      "out",
      "--resume",
      "--checkpoint",
      "0",
    ]);
    const ended = new Promise((resolve) => child.on("close", resolve));
    let said = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => said += text);
    }
    await until(() => rows() > least || /error/.test(said), () => said);
    ok(!/error/.test(said), said);
    Deno.kill(child.pid, "SIGSTOP");
    try {
      await rejects(
        runFile(folder.at("m.mat"), "long", { out: folder.at("out") }),
        /another run is writing here/,
      );
    } finally {
      Deno.kill(child.pid, signal);
      Deno.kill(child.pid, "SIGCONT");
    }
    await ended;
  }
  equal((await folder.task([...RUN_LONG, "out", "--resume"])).code, 0);
  equal(
    folder.read("out/long/history.csv"),
    folder.read("whole/long/history.csv"),
  );
  deepEqual(folder.list("out/long"), folder.list("whole/long"));
  match(
    (await folder.task([...RUN_LONG, "out", "--resume"])).out,
    /^long: done in an earlier run/,
  );
});

Deno.test("a run that cannot write says so, and goes on once it can", {
  ignore: Deno.build.os !== "linux",
}, async () => {
  using folder = scratch({ "m.mat": LONG });
  await runFile(folder.at("m.mat"), "long", {
    out: folder.at("whole"),
    fields: false,
  });
  const flags = [
    ...RUN_LONG,
    "out",
    "--no-fields",
    "--resume",
    "--checkpoint",
    "0",
  ];
  // A limit on the size of files fails a write half way, as a full disk does.
  const { code, err } = await runIn(folder, [
    "sh",
    "-c",
    `trap '' XFSZ; ulimit -f 80; exec "$@"`,
    "sh",
    LAMINA[0],
    "run",
    "--no-code-cache",
    ...LAMINA.slice(2),
    ...flags,
  ]);
  equal(code, 1, err);
  match(
    err,
    /^error: cannot write .* in out\/long: file too large; once that is mended, --resume goes on\n$/,
  );
  match((await folder.task(flags)).out, /going on after step [1-9]/);
  equal(
    folder.read("out/long/history.csv"),
    folder.read("whole/long/history.csv"),
  );
});

Deno.test("a new run moves earlier results aside, and --replace deletes only its own", async () => {
  using folder = scratch({
    "m.mat": BASE,
    "out/bar/history.csv": "mine",
    "out/bar/notes.txt": "mine too",
  });
  const flags = ["simulate", "m.mat", "--study", "bar", "--out", "out"];
  match(
    (await folder.task([...flags, "--replace"])).out,
    /earlier results are now in out\/bar\/earlier\/1/,
  );
  equal(folder.read("out/bar/earlier/1/history.csv"), "mine");
  const first = folder.read("out/bar/history.csv");
  await folder.task([...flags, "--set", "J2.E=2"]);
  equal(folder.read("out/bar/earlier/2/history.csv"), first);
  await folder.task([...flags, "--replace"]);
  deepEqual(folder.list("out/bar/earlier"), ["1", "2"]);
  equal(folder.read("out/bar/history.csv"), first);
  equal(folder.read("out/bar/notes.txt"), "mine too");
});
