import { assertClose, lawOf, onBothBackends } from "../../support/models.ts";
import * as t from "../../support/tensors.ts";

/** The root of a rising function between 0 and 1. */
function bisect(f: (x: number) => number): number {
  let [low, high] = [0, 1];
  for (let k = 0; k < 100; k++) {
    const middle = (low + high) / 2;
    if (f(middle) > 0) high = middle;
    else low = middle;
  }
  return low;
}

const COUNT = 19;
/** Dashpots in series with one spring. Each has a threshold, and two powers of its own. */
const CHAIN = `material M {
  state y: scalar[${COUNT}]
  energy (eps[1, 1] - sum(y))^2 / 2
  dissipation sum(0.01 * k * abs(rate(y[k])) + abs(rate(y[k]))^(1.3 + 0.01 * k)
    + k * abs(rate(y[k]))^(2.7 + 0.01 * k) for k in 1..${COUNT})
}`;

/** The extension of the chain under a force, after a step of unit length, and its compliance. */
function extension(force: number): [number, number] {
  let [total, compliance] = [force, 1];
  for (let k = 1; k <= COUNT && force > 0.01 * k; k++) {
    const [p, q] = [1.3 + 0.01 * k, 2.7 + 0.01 * k];
    const y = bisect((y) =>
      0.01 * k + p * y ** (p - 1) + k * q * y ** (q - 1) - force
    );
    total += y;
    compliance += 1 /
      (p * (p - 1) * y ** (p - 2) + k * q * (q - 1) * y ** (q - 2));
  }
  return [total, compliance];
}

onBothBackends(
  "any number of moves gives the right stress and tangent, whichever vectors they fill",
  async (backend) => {
    const law = await lawOf(CHAIN, "M", { backend });
    for (let moving = 0; moving <= COUNT; moving++) {
      const sign = moving % 2 ? -1 : 1;
      const force = 0.01 * (moving + 0.9);
      const [length, compliance] = extension(force);
      const [{ stress, tangent }] = t.follow(law, [
        t.tensor((i, j) => i + j === 0 ? sign * length : 0),
      ]);
      assertClose(stress[0][0], sign * force, 1e-12);
      assertClose(tangent[0][0][0][0], 1 / compliance, 1e-10);
    }
  },
);
