import { deepEqual, equal, match, notEqual, ok } from "node:assert/strict";
import { driverOf } from "./driver.ts";
import { generateLaw } from "./laws/law.ts";
import { passes, tallyOf, total } from "./tally.ts";
import { materialOf } from "./trial.ts";

Deno.test("a law depends on its seed and number alone", () => {
  const law = generateLaw(1, 7);
  notEqual(generateLaw(1, 8).text, law.text);
  notEqual(generateLaw(2, 7).text, law.text);
  deepEqual(generateLaw(1, 7), law);
});

Deno.test("the laws differ, most are convex, and none with damage is said to be", () => {
  const laws = Array.from({ length: 500 }, (_, k) => generateLaw(1, k));
  equal(new Set(laws.map(({ text }) => text)).size, laws.length);
  ok(laws.filter(({ convex }) => convex).length > laws.length / 2);
  const damaged = laws.filter(({ parts }) =>
    /damage|lemaitre/.test(parts.join())
  );
  ok(damaged.length > 0 && !damaged.some(({ convex }) => convex));
});

Deno.test("the driver gives a kernel its time, place and changed parameters", async () => {
  const material = await materialOf(
    "material M { param k = 1; energy k * t * x[3] * eps[1, 1]^2 / 2 }",
  );
  const driver = await driverOf({}, material, [2], { position: [0, 0, 5] });
  const station = { time: 3, dt: 1, strain: [7, 0, 0, 0, 0, 0] };
  equal(driver.respond(driver.initial, station).stress[0], 2 * 3 * 5 * 7);
});

Deno.test("a run fails on one wrong step, or if a hundredth of the convex laws stop", () => {
  const tally = (convex, verdicts, stopped) =>
    tallyOf(4, { convex, parts: ["voce"] }, { verdicts, stopped });
  const among = (count, one) =>
    total([one, ...new Array(count - 1).fill(tally(true, [{}], false))]);
  const wrong = among(1000, tally(false, [{}, { fault: "stress" }], false));
  match(wrong.faults.join(), /^law 4 \[voce\] WRONG step 2: stress$/);
  ok(!passes(wrong.counts));
  ok(!passes(among(100, tally(true, [], true)).counts));
  ok(passes(among(101, tally(true, [], true)).counts));
  ok(passes(among(2, tally(false, [], true)).counts));
});
