import { deepEqual, ok } from "node:assert/strict";
import { chooseBackend } from "../../runtime/native/backend.ts";
import { onBothBackends } from "../support/models.ts";
import { generateLaw } from "./laws/law.ts";
import { passes, summary, tallyOf, total } from "./tally.ts";
import { tryLaw } from "./trial.ts";

const LAWS = { js: 150, native: 12 };

// `deno task oracle --show K` prints law K of a failure.
onBothBackends(
  "generated laws compile, and their steps satisfy the oracle",
  async (choice) => {
    const backend = await chooseBackend(choice, false);
    const tallies = [];
    // Two at a time, since the C compiler takes most of a native law's time.
    await Promise.all([0, 1].map(async (first) => {
      for (let index = first; index < LAWS[choice]; index += 2) {
        const law = generateLaw(1, index);
        tallies.push(tallyOf(index, law, await tryLaw(law, backend)));
      }
    }));
    const { counts, faults } = total(tallies);
    const report = [...faults, summary(counts)].join("\n");
    ok(passes(counts), report);
    deepEqual([counts.refused, counts.wrongTangents], [0, 0], report);
  },
);
