import { deepEqual, equal } from "node:assert/strict";
import { signatures } from "../../dsl/portable.ts";
import { build, chooseBackend } from "../../runtime/native/backend.ts";
import { loadBinary } from "../../runtime/native/binary.ts";
import { onBothBackends } from "../support/models.ts";

const PROGRAM = `
enum { SIZE = 3 };
LOCAL double kept[SIZE];
LOCAL int order[SIZE];
static inline double twice(double a) {
  return 2.0 * a;
}
double total(int count, const double *values, const int *signs) {
  double sum = 0.0;
  SIMD_SUM(sum) for (int i = 0; i < count; i++) {
    const bool flips = signs[i] < 0;
    sum += flips ? -twice(values[i]) : fabs(values[i]);
  }
  return sum;
}
void reverse(double *values) {
  SIMD for (int i = 0; i < SIZE; i++) {
    kept[i] = values[i];
    order[i] = SIZE - 1 - i;
  }
  for (int i = 0; i < SIZE; i++) values[i] = kept[order[i]];
}
double clamp(double a, double low, double high) {
  return least(most(a, low), high);
}
`;

Deno.test("the functions of a program that are not static are exported", () => {
  deepEqual(signatures(PROGRAM), {
    total: { result: "double", parameters: ["int", "pointer", "pointer"] },
    reverse: { result: "void", parameters: ["pointer"] },
    clamp: { result: "double", parameters: ["double", "double", "double"] },
  });
});

onBothBackends(
  "portable C means the same everywhere, NaN included",
  async (backend) => {
    const { total, reverse, clamp } = loadBinary(
      await build(await chooseBackend(backend, false), PROGRAM),
    );
    const values = Float64Array.of(-1, 2, 4);
    equal(total(3, values, Int32Array.of(1, -1, 1)), 1);
    reverse(values);
    deepEqual([...values], [4, 2, -1]);
    deepEqual(
      [[5, 0, 1], [-5, 0, 1], [NaN, 0, 1], [0, NaN, 1], [0, 0, NaN]].map((
        args,
      ) => clamp(...args)),
      [1, 0, NaN, NaN, NaN],
    );
  },
);

const POOL = `
enum { FIRST = 2 };
POOLED double kept[FIRST];
enum { SECOND = FIRST + 1 };
POOLED int marks[SECOND];
static APART void keep(double value) {
  kept[1] = value;
  marks[2] += 1;
}
static double first(const double *kept) {
  const double marks = 100.0;
  return kept[0] + marks;
}
double visit(const double *values) {
  const double before = kept[1];
  keep(first(values));
  return before + 1000.0 * marks[2];
}
`;

onBothBackends(
  "pooled arrays last between calls, and yield to a function's own names",
  async (backend) => {
    const { visit } = loadBinary(
      await build(await chooseBackend(backend, false), POOL),
    );
    deepEqual([7, 8].map((v) => visit(Float64Array.of(v))), [1000, 2107]);
  },
);
