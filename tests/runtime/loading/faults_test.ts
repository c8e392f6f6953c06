import { equal, match, ok } from "node:assert/strict";
import { compile } from "../../../mod.ts";
import { inProject, onBothBackends } from "../../support/models.ts";

async function outcomesOf(file, backend) {
  const model = await compile(inProject(`tests/fixtures/faults/${file}`));
  const outcomes = [];
  for (const study of model.studies) {
    outcomes.push(await model.run(study, { backend }));
  }
  ok(outcomes.length > 0);
  return outcomes;
}

onBothBackends("a free sample takes its eigenstrain", async (backend) => {
  for (const one of await outcomesOf("update/eigenstrain.mat", backend)) {
    equal(one.status, "done", `${one.study}: ${one.failure}`);
    equal(one.cuts, 0);
  }
});

onBothBackends("a run that cannot go on says why", async (backend) => {
  for (
    const [file, message] of [
      ["inverted", /^step 3 .* det F falls to 0 at t = 0\.666667/],
      ["over-the-limit", /past t = 0\.9999.*more than the material can carry/],
      ["over-the-limit-cell", /past t = 0\.96.*more than the material can/],
    ]
  ) {
    for (const one of await outcomesOf(`stop/${file}.mat`, backend)) {
      equal(one.status, "failed");
      match(one.failure, message);
    }
  }
});
