import { equal, match, ok } from "node:assert/strict";
import { assertRefused, body, bodyText } from "../../support/bodies.ts";
import { LAMINA, onPath, runIn } from "../../support/ranks.ts";
import { scratch } from "../../support/scratch.ts";

const REST = 'phase Elastic; load { u = 0 on "boundary"; force = x }';

Deno.test(
  "a body too large for any machine is refused with a figure, in little time and memory",
  {
    ignore: !onPath("prlimit"),
  },
  async () => {
    for (
      const lines of [
        "mesh box(1, 1) cells 4, 4; refine 20",
        "mesh disc(1, holes = [[0, 0, 0.01]]) cells 6, 1000000",
        "mesh box(1, 1, 1) cells 40, 40, 40; element lagrange(8)",
        // Its matrix would be 10 GB, and its factors are 600.
        "mesh box(1, 1, 1) cells 160, 160, 160; element lagrange(1); solver direct",
      ]
    ) {
      using folder = scratch({ "m.mat": bodyText(`${lines}; ${REST}`) });
      const { code, err } = await runIn(folder, [
        ...["prlimit", "--data=1500000000", "--cpu=20", ...LAMINA],
        ...["simulate", "m.mat", "--backend", "js", "--threads", "1"],
      ]);
      equal(code, 2, err);
      match(err, /^m\.mat:\d+:\d+: error: .* need about [\d.]+ GB of memory/);
    }
  },
);

function machineOf(total) {
  const { systemMemoryInfo } = Deno;
  Deno.systemMemoryInfo = () => ({ ...systemMemoryInfo(), total });
  return { [Symbol.dispose]: () => Deno.systemMemoryInfo = systemMemoryInfo };
}

Deno.test("factors are refused from the study where it shows their size, and else from the pattern", async () => {
  using _ = machineOf(8e6);
  const cube = (n, element = "lagrange(1)") =>
    `mesh box(1, 1, 1) cells ${n}; element ${element}; solver direct; ${REST}`;
  await assertRefused(cube("11, 11, 11"), /the factors of 1331 cells need/);
  await assertRefused(cube("9, 9, 9"), /the factors of 3000 unknowns need/);
  await assertRefused(cube("7, 7, 7", "sipg(1)"), /: 343 cells need/);
  // A rod has small factors.
  equal((await body(cube("200, 1, 1"))).status, "done");
});

Deno.test("adaptivity stops before a mesh that would not fit", async () => {
  using _ = machineOf(2e5);
  const lines = (cycles) =>
    `mesh lshape(1) cells 1 tri; element lagrange(1); ${
      REST.replace("load {", `load { adapt ${cycles};`)
    }`;
  ok((await body(lines(1))).mesh.cells > 6);
  await assertRefused(lines(50), /need about [\d.]+ GB of memory/);
});
