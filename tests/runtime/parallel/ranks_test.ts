import { deepEqual, equal, match, ok } from "node:assert/strict";
import { existsSync } from "node:fs";
import { interrupt } from "../../support/interrupted.ts";
import { inProject } from "../../support/models.ts";
import {
  hasOpenMpi,
  LAMINA,
  LAUNCHERS,
  onPath,
  onRanks,
  runIn,
} from "../../support/ranks.ts";
import { scratch } from "../../support/scratch.ts";
import { hasVtk, runPython } from "../formats/helpers.ts";

const BASE = Deno.readTextFileSync(
  inProject("tests/fixtures/checkpoints/model.mat"),
);

/** No side divides by 2 or 3 along the slabs. `large` is solved in single precision. */
const MODEL = `${BASE}
material Crystal { energy eps : cubic(168, 121, 75) : eps / 2; output axis = [1, 0, 0] + eps * [1, 1, 1] }
material Sticky {
  field c: scalar conserved
  energy (c^2 - 1)^2 / 4 + 0.002 * (1 + c^2) * norm(grad(c))^2
  dissipation norm(flux(c))^2 / (2 + c^2)
}
study large: cell {
  grid 25, 24, 25; grains voronoi(9); phase Crystal; phase void where grain == 3; orientation random
  tolerance 1e-11; poles axis; load { eps_11 -> 1 %; others free }
}
${
  ["hex8", "fourier", "central(8)", "regularised(4)"].map((scheme, k) =>
    `study scheme${k}: cell {
  grid 5, 3, 7; scheme ${scheme}; phase Crystal; phase J2(E = 50) where x[1] + x[3] < 0.8
  tolerance 1e-11; load { eps_13 -> 1 %; others free }; measure stiffness
}`
  ).join("\n")
}
study grow: cell { grid 6, 5, 7; phase Sticky; initial c = 0.3 * noise(2); load { steps 3; duration 0.002 } }
study sponge: cell { grid 4, 4, 5; phase Crystal; phase J2 where grow.c > 0; tolerance 1e-11; measure stiffness }
`;

const withMpi = (name, test) => Deno.test(name, { ignore: !hasOpenMpi }, test);

async function succeed(folder, command) {
  const { code, out, err } = await runIn(folder, command);
  equal(code, 0, out + err);
  return out;
}

const agree = async (folder, a, b) =>
  match(await succeed(folder, [...LAMINA, "diff", a, b]), /^same: [1-9]/);

withMpi(
  "cells on 1, 2 and 3 ranks agree, field by field, and rank 0 alone speaks",
  async () => {
    using folder = scratch({ "m.mat": MODEL });
    for (const count of [1, 2, 3]) {
      const backend = count === 2 ? "js" : "auto";
      const out = await succeed(
        folder,
        onRanks(count, [
          "simulate",
          "m.mat",
          "--out",
          `${count}`,
          "--backend",
          backend,
        ]),
      );
      equal(out.match(/^ {2}done in/gm).length, 10, out);
      if (count > 1) await agree(folder, "1", `${count}`);
    }
    equal(JSON.parse(folder.read("3/large/summary.json")).ranks, 3);
    deepEqual(folder.list("3/large/fields_0001"), [
      "piece_0.vti",
      "piece_1.vti",
      "piece_2.vti",
    ]);
    deepEqual(
      Deno.readFileSync(folder.at("3/large/solid.stl")),
      Deno.readFileSync(folder.at("1/large/solid.stl")),
    );
    if (!hasVtk()) return;
    for (
      const file of [
        "composite/fields_0006",
        "alloy/fields_0006",
        "scheme1/fields_0001",
      ]
    ) {
      const { worst, arrays } = runPython(
        "compare_pvti.py",
        folder.at(`1/${file}.vti`),
        folder.at(`3/${file}.pvti`),
      );
      ok(arrays > 3 && worst < 1e-6, `${file}: ${worst}`);
    }
  },
);

Deno.test(
  "MPICH gives the same",
  { ignore: !onPath("mpirun.mpich") },
  async () => {
    using folder = scratch({ "m.mat": BASE });
    for (const count of [1, 2]) {
      await succeed(
        folder,
        onRanks(count, [
          "simulate",
          "m.mat",
          "--out",
          `${count}`,
          "--backend",
          "js",
        ], LAUNCHERS.MPICH),
      );
    }
    equal(JSON.parse(folder.read("2/alloy/summary.json")).ranks, 2);
    await agree(folder, "1", "2");
  },
);

withMpi("a run resumes on another number of ranks", async () => {
  // Studies that a later one reads keep their checkpoints, so these two can be resumed again.
  using folder = scratch({
    "m.mat": `${BASE}
    study after: cell { grid 2, 3, 3; phase J2; phase J2(E = 2) where alloy.c + composite.p > 0 }`,
  });
  const flags = [
    "simulate",
    "m.mat",
    "--backend",
    "js",
    "--checkpoint",
    "0",
    "--resume",
    "--out",
  ];
  await succeed(folder, onRanks(1, [...flags, "whole"]));
  for (const study of ["composite", "alloy"]) {
    await interrupt(folder.at("m.mat"), study, 2, { out: folder.at("out") });
  }
  for (const [count, step] of [[3, 2], [2, 5], [1, 5]]) {
    const out = await succeed(folder, onRanks(count, [...flags, "out"]));
    equal(
      out.match(new RegExp(`going on after step ${step}`, "g")).length,
      2,
      out,
    );
    await agree(folder, "whole", "out");
  }
  deepEqual(folder.list("out/alloy/checkpoints/step_0005"), [
    "piece_0.bin",
    "piece_1.bin",
    "piece_2.bin",
    "state.json",
  ]);
});

for (const [name, launcher] of Object.entries(LAUNCHERS)) {
  Deno.test(`an error on any rank ends the job with one message (${name})`, {
    ignore: !onPath(launcher[0]),
  }, async () => {
    using folder = scratch({
      "m.mat": `${BASE}
      study gap: cell { grid 2, 2, 6; phase J2 where x[3] < 0.4 }
      study thin: cell { grid 4, 4, 2; phase J2 }
      study weak: cell { grid 2, 2, 3; phase J2; load { eps_11 = log(0.5 - t); others free } }`,
    });
    for (
      const [study, status, message] of [
        // Ranks 1 and 2 fail, while rank 0 waits for them.
        ["gap", 2, /voxel \(1, 1, 3\) is in no phase[^]*\(on rank 1 of 3\)/],
        ["thin", 2, /2 planes along its last axis, too few for 3 ranks/],
        ["weak", 1, /step 1 did not converge/],
      ]
    ) {
      const { code, err } = await runIn(
        folder,
        onRanks(
          3,
          ["simulate", "m.mat", "--study", study, "--backend", "js"],
          launcher,
        ),
      );
      equal(code, status, err);
      match(err, message);
      equal(err.match(/error:/g).length, 1, err);
    }
  });
}

Deno.test("a rank that finds no MPI library says so", async () => {
  using folder = scratch({ "m.mat": BASE });
  const command = [...LAMINA, "simulate", "m.mat", "--study", "bar"];
  const { code, err } = await runIn(folder, command, {
    PMI_SIZE: "2",
    LAMINA_MPI: "libnone.so",
  });
  equal(code, 2);
  match(
    err,
    /libnone.so cannot be loaded; name the launcher's own library in LAMINA_MPI/,
  );
  equal(
    (await runIn(folder, command, { PMI_SIZE: "2", LAMINA_MPI: "off" })).code,
    0,
  );
});

/** That takes root, and in a container more. */
const mayMakeHosts = () =>
  onPath("unshare") &&
  new Deno.Command("unshare", { args: ["--net", "--mount", "--uts", "true"] })
    .outputSync().success;

const SWEEP = [
  "sweep",
  "m.mat",
  "--study",
  "bar",
  "--backend",
  "js",
  "--vary",
  "J2.E=1..5:5",
  "--out",
];
const tableOf = (folder, out) =>
  // Without the seconds, and the empty failure after them.
  folder.read(`${out}/bar/table.csv`).replace(/[\d.]+,$/gm, "");

withMpi("a sweep deals its runs out to the ranks", async () => {
  using folder = scratch({ "m.mat": BASE });
  await succeed(folder, onRanks(1, [...SWEEP, "one"]));
  const out = await succeed(folder, onRanks(2, [...SWEEP, "two"]));
  deepEqual([0, 1].map((rank) => out.split(`on rank ${rank}`).length - 1), [
    3,
    2,
  ]);
  equal(tableOf(folder, "two"), tableOf(folder, "one"));
});

Deno.test("the tasks of a Slurm job array together make the whole sweep", async () => {
  using folder = scratch({ "m.mat": BASE });
  const out = "it's $(touch oops)";
  await succeed(folder, [...LAMINA, ...SWEEP, "one"]);
  match(
    (await folder.task([...SWEEP, out, "--slurm", "2"])).out,
    /a job array of 2 tasks/,
  );
  deepEqual(folder.list(`${out}/bar`), ["sweep.sbatch"]);
  const script = folder.at(`${out}/bar/sweep.sbatch`);
  match(
    Deno.readTextFileSync(script),
    /^#!\/bin\/sh\n(#SBATCH .*\n)*#SBATCH --array=1-2\n/,
  );
  for (const task of ["2", "1"]) {
    equal(
      (await runIn({ path: "/" }, ["sh", script], {
        SLURM_ARRAY_TASK_ID: task,
      })).code,
      0,
    );
  }
  equal(tableOf(folder, out), tableOf(folder, "one"));
  ok(!existsSync(folder.at("oops")));
});

Deno.test("two hosts, as network namespaces, share a cell over TCP", {
  ignore: !hasOpenMpi || !onPath("ip") || !mayMakeHosts(),
}, async () => {
  const [a, b] = ["a", "b"].map((host) =>
    `lamina-${crypto.randomUUID().slice(0, 8)}-${host}`
  );
  using folder = scratch({
    "m.mat": BASE,
    // Stands in for ssh: it starts a command on the second host, under that host's name.
    "agent":
      `#!/bin/sh\nshift\nexec ip netns exec ${b} unshare --uts sh -c "hostname second; $*"\n`,
  });
  Deno.chmodSync(folder.at("agent"), 0o755);
  const ip = (words) => succeed(folder, ["ip", ...words.split(" ")]);
  const received = async () =>
    JSON.parse(await ip(`-n ${b} -s -j link show wire`))[0].stats64.rx.bytes;
  try {
    for (const host of [a, b]) await ip(`netns add ${host}`);
    await ip(`link add wire netns ${a} type veth peer name wire netns ${b}`);
    for (const [k, host] of [a, b].entries()) {
      await ip(`-n ${host} address add 10.9.0.${k + 1}/24 dev wire`);
      for (const device of ["lo", "wire"]) {
        await ip(`-n ${host} link set ${device} up`);
      }
    }
    const flags = ["simulate", "m.mat", "--backend", "js", "--out"];
    await succeed(folder, [...LAMINA, ...flags, "one"]);
    await succeed(folder, [
      ...[
        "ip",
        "netns",
        "exec",
        a,
        ...LAUNCHERS["Open MPI"],
        "--host",
        "10.9.0.1,10.9.0.2",
        "-n",
        "2",
      ],
      ...[
        "--mca",
        "plm_rsh_agent",
        folder.at("agent"),
        "--mca",
        "btl",
        "self,tcp",
        "--mca",
        "btl_tcp_if_include",
        "wire",
      ],
      ...[...LAMINA, ...flags, "two"],
    ]);
    ok(await received() > 200_000, "the slabs did not cross the wire");
    await agree(folder, "one", "two");
  } finally {
    for (const host of [a, b]) {
      await runIn(folder, ["ip", "netns", "delete", host]);
    }
  }
});
