import { equal, ok } from "node:assert/strict";
import fc from "fast-check";
import { fateOf, mutantsOf, studied } from "./mutants.ts";

const MODELS = [
  studied("j2.mat", "J2"),
  studied("damage.mat", "Damage"),
  studied("maxwell.mat", "Maxwell"),
  studied("neo-hooke.mat", "NeoHooke"),
  studied("viscoplastic.mat", "Norton"),
  studied("drucker-prager.mat", "NonAssociated"),
];

Deno.test("a mutant of a library model is refused, or runs to an outcome", async () => {
  for (const text of MODELS) equal(await fateOf(text), "done");
  const fates = new Set();
  await fc.assert(
    fc.asyncProperty(mutantsOf(MODELS), async (text) => {
      fates.add(await fateOf(text));
    }),
    { seed: 1, numRuns: 60 },
  );
  ok(fates.has("refused") && fates.has("done"));
});
