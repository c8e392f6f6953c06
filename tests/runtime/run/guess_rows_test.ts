import { deepEqual, equal, throws } from "node:assert/strict";
import { cpSync } from "node:fs";
import { Misfit } from "../../../runtime/loading/keeper.ts";
import { keepStateRows } from "../../../runtime/loading/state_rows.ts";
import { runFile } from "../../support/interrupted.ts";
import {
  assertClose,
  inProject,
  onBothBackends,
} from "../../support/models.ts";
import { scratch } from "../../support/scratch.ts";

onBothBackends(
  "a checkpoint whose kernels had other guess rows gives the history of an unbroken run",
  async (backend) => {
    using folder = scratch();
    cpSync(inProject("tests/fixtures/guess_checkpoints"), folder.path, {
      recursive: true,
    });
    for (const study of ["bar", "composite", "plate"]) {
      const resumed = await runFile(folder.at("model.mat"), study, {
        backend,
        out: folder.at("1"),
        fields: false,
        resume: true,
      });
      deepEqual(resumed.remarks, ["going on after step 2"]);
      const whole = await runFile(folder.at("model.mat"), study, { backend });
      equal(whole.status, "done", whole.failure);
      const values = ({ rows }) => rows.map((row) => row.slice(2));
      assertClose(values(resumed), values(whole), 1e-7);
    }
  },
);

const matched = (stored, present, material = {}) =>
  keepStateRows({ value: () => [stored] }, [present], [material])?.[0].sources;

Deno.test("guess rows are dropped or start at zero, and a laminate's rows move with them", () => {
  const [none, two] = [{ count: 2 }, { count: 4, guess: 2 }];
  equal(matched(two, two), undefined);
  deepEqual(matched(two, none), [0, 1]);
  deepEqual(matched(none, two), [0, 1, -1, -1]);
  const relaxed = { relaxation: { depth: 1 }, size: 2 };
  const sources = matched(
    { count: 40, guess: 2 },
    { count: 38, guess: 2 },
    relaxed,
  );
  deepEqual([sources[1], sources[2], sources.at(-1)], [1, -1, 39]);
});

Deno.test("any other difference in the rows is a misfit", () => {
  for (
    const stored of [
      { count: 3 },
      { count: 5, guess: 3 },
      { count: 4, dissipated: 1, guess: 2 },
    ]
  ) throws(() => matched(stored, { count: 4, guess: 2 }), Misfit);
});
