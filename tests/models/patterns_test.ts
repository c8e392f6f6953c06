import { deepEqual, equal, ok } from "node:assert/strict";
import { compile } from "../../mod.ts";
import { uniformAt } from "../../runtime/numerics/random.ts";
import { singleSlip } from "../../scripts/reproduce/patterns/envelopes.ts";
import {
  closedShare,
  leastOverEnvelope,
} from "../../scripts/reproduce/patterns/kirchhoff.ts";
import {
  savedPattern,
  shareAlong,
} from "../../scripts/reproduce/patterns/shape.ts";
import { shapeRows } from "../../scripts/reproduce/patterns/wells.ts";
import { assertClose, inProject, onBothBackends } from "../support/models.ts";
import { scratch } from "../support/scratch.ts";

async function small(file, study, set, options = {}) {
  const model = await compile(inProject(`models/patterns/${file}`), { set });
  const { status, failure, rows, columns } = await model.run(study, options);
  equal(status, "done", failure);
  return { column: (name) => rows.map((row) => row[columns.indexOf(name)]) };
}

const verdicts = (pattern) => shapeRows(pattern).map(({ passed }) => passed);

onBothBackends(
  "a St Venant-Kirchhoff cell nears its envelope from above",
  async (backend) => {
    const outcome = await small(
      "st-venant-kirchhoff.mat",
      "pattern",
      ["n=32"],
      { backend },
    );
    ok(closedShare(outcome, 5, 1e-5) >= 0.9);
    ok(leastOverEnvelope(outcome, 1e-5) >= 1);
  },
);

Deno.test("two wells form layers along their twins, and noise passes no check of that", async () => {
  using folder = scratch();
  await small("wells.mat", "two", ["n=48"], { out: folder.path });
  const pattern = savedPattern(folder.at("two"), 10, "fraction_Second");
  deepEqual(verdicts(pattern), [true, true, true]);
  const noise = pattern.map((_, k) => Math.round(uniformAt(1, k)));
  deepEqual(verdicts(noise), [false, false, false]);
});

Deno.test("levels that exceed the cost of walls decide the sequence of three phases", async () => {
  const peak = async (study) =>
    Math.max(
      ...(await small("wells.mat", study, ["n=48", "scale=1000"]))
        .column("fraction_Second"),
    );
  ok(await peak("in_turn") > 0.9);
  ok(await peak("skipping") < 0.5);
});

Deno.test("single slip lowers its energy by kink bands", async () => {
  using folder = scratch();
  const energy = async (study) =>
    (await small("single-slip.mat", study, ["n=24"], { out: folder.path }))
      .column("energy").at(-1);
  const uniform = singleSlip(0.03, -Math.PI / 4, 1e-4);
  assertClose(await energy("uniform"), uniform, 1e-10);
  ok(await energy("crystal") < uniform / 2);
  ok(shareAlong(savedPattern(folder.at("crystal"), 3, "gamma"), [-45]) > 0.9);
});
