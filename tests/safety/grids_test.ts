import { equal, match } from "node:assert/strict";
import { LAMINA, onPath, runIn } from "../support/ranks.ts";
import { scratch } from "../support/scratch.ts";

Deno.test("a grid that cannot fit is refused before any of it is allocated", {
  ignore: !onPath("prlimit"),
}, async () => {
  using folder = scratch({
    "m.mat": `material M { energy eps : eps }
      study solid: cell { grid 40000, 40000, 40000; grains voronoi(5); phase M }
      study sheet: cell { grid 9000000, 9000000; phase M }`,
  });
  for (
    const [verb, study] of [["simulate", "solid"], ["simulate", "sheet"], [
      "check",
      "solid",
    ]]
  ) {
    const capped = ["prlimit", `--data=${2 ** 30}`, "--cpu=30", ...LAMINA];
    const { code, err } = await runIn(folder, [
      ...capped,
      verb,
      "m.mat",
      "--study",
      study,
    ]);
    equal(code, 2, err);
    match(
      err,
      /^m.mat:\d+:\d+: error: a grid of .* needs about \d+ GB of memory/,
    );
  }
});
