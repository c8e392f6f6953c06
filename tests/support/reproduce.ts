import { deepEqual, equal, ok } from "node:assert/strict";
import { compile } from "../../mod.ts";
import { inProject } from "./models.ts";

/** Stands in for `runModel` of the published cases: it writes nothing, and the study must meet its `expect` lines. */
export const runOn = (backend) => async (file, study, ...set) => {
  const outcome = await (await compile(inProject(`models/${file}`), { set }))
    .run(study, { backend });
  equal(
    outcome.status,
    "done",
    outcome.failure ?? JSON.stringify(outcome.expectations),
  );
  return {
    ...outcome,
    column: (name) =>
      outcome.rows.map((row) => row[outcome.columns.indexOf(name)]),
  };
};

export async function assertRows(rows) {
  const all = await Array.fromAsync(rows);
  ok(all.length > 0);
  deepEqual(all.filter(({ passed }) => !passed), []);
}
