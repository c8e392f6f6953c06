import { equal, ok } from "node:assert/strict";
import { chooseBackend } from "../../../runtime/native/backend.ts";
import {
  buildVectorCode,
  loadVectorCode,
  vectorFloats,
  vectorInts,
  vectorUnit,
} from "../../../runtime/native/vector_unit.ts";
import { hartleyCode } from "../../../runtime/numerics/hartley/codelets.ts";
import {
  canPlan,
  offsetsOf,
  planHartley,
} from "../../../runtime/numerics/hartley/plan.ts";
import { randomStream } from "../../../runtime/numerics/random.ts";
import { assertClose, onBothBackends } from "../../support/models.ts";

/** Written out; two and three stages; odd radices; primes by convolution, one inside another for 167. */
const LENGTHS = [1, 2, 9, 17, 32, 34, 45, 100, 121, 127, 128, 148, 167, 512];

onBothBackends(
  "the Hartley transform is the sum that defines it",
  async (choice) => {
    const backend = await chooseBackend(choice, false);
    const unit = vectorUnit(backend, 0);
    const { width } = unit;
    const plans = LENGTHS.map(planHartley);
    const list =
      "const float *from, float *to, float *scratch, const int *rows, const float *factors";
    const routines = loadVectorCode(
      unit,
      await buildVectorCode(
        backend,
        unit,
        hartleyCode(
          Object.fromEntries(plans.map((plan, k) => [`of${k}`, plan])),
        ) +
          plans.map((_, k) =>
            `void run${k}(${list}) {\n  of${k}(from, to, scratch, rows, factors);\n}\n`
          ).join(""),
      ),
    );
    const random = randomStream(1);
    LENGTHS.forEach((n, which) => {
      const plan = plans[which];
      const given = plan.steps.flatMap(({ factors }) => factors);
      const [from, to, scratch, factors] = [
        3 * n * width,
        n * width,
        plan.scratchRows * width,
        given.length,
      ]
        .map((count) => vectorFloats(unit, count));
      from.forEach((_, k) => from[k] = random() - 0.5);
      factors.set(given);
      for (const sign of [1, -1]) {
        const rows = offsetsOf(plan, n, {
          from: 3 * width,
          to: width,
          scratch: width,
        }, sign < 0);
        routines[`run${which}`](
          from,
          to,
          scratch,
          vectorInts(unit, rows),
          factors,
        );
        const expected = Array.from(to, (_, at) => {
          let sum = 0;
          for (let j = 0; j < n; j++) {
            const angle = sign * 2 * Math.PI * j * Math.floor(at / width) / n;
            sum += from[3 * j * width + at % width] *
              (Math.cos(angle) + Math.sin(angle));
          }
          return sum;
        });
        assertClose([...to], expected, 1e-6);
      }
    });
  },
);

Deno.test("every length up to 1368 has a plan, whose work grows as n log n", () => {
  for (let n = 1; n < 37 * 37; n++) ok(canPlan(n), `${n}`);
  equal(canPlan(37 * 37), false);
  const work = (n) =>
    planHartley(n).steps.reduce((sum, { from }) => sum + from.length, 0) /
    (n * Math.log2(n));
  for (const n of [100, 127, 257, 1000, 1024]) {
    ok(work(n) < 1, `${n}: ${work(n)}`);
  }
});
