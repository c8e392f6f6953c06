import assert from "node:assert/strict";
import { build, chooseBackend } from "../../../runtime/native/backend.ts";
import { Pool } from "../../../runtime/parallel/pool.ts";

const CODE = `
double count(int rank, int size, int n, double step, float *into) {
  double sum = 0.0;
  for (int i = quotient(rank * n, size); i < quotient((rank + 1) * n, size); i++) {
    into[i] = step * i;
    sum += into[i];
  }
  return sum;
}
`;

for (const choice of ["js", "auto"]) {
  Deno.test(`a pool's threads share arrays made after it started (${choice})`, async () => {
    const backend = await chooseBackend(choice, false);
    for (const threads of [1, 3]) {
      using pool = await Pool.start(threads, backend.compiler !== undefined);
      const { count } = pool.share(await build(backend, CODE));
      for (const n of [10, 1001]) {
        const into = pool.floats(n + 2).subarray(2);
        assert.equal(count(n, 2, into), n * (n - 1));
        assert.equal(into[n - 1], 2 * (n - 1));
        pool.release();
      }
    }
  });
}
