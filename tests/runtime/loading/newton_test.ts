import { ok } from "node:assert/strict";
import type { Medium } from "../../../runtime/loading/medium.ts";
import { Newton } from "../../../runtime/loading/newton.ts";

Deno.test("Newton's method does not cycle across a yield point where the potential hardly changes", () => {
  // A spring that yields at ±1, and hardens by 1 %. Full steps go from ±99 to ∓99.
  let [x, from, step] = [99, 0, 0];
  const elastic = (): number => Math.max(-1, Math.min(1, x));
  const force = (): number => 0.99 * elastic() + 0.01 * x;
  const medium: Partial<Medium> = {
    linear: false,
    minimises: true,
    incompressible: false,
    moduli: [1, 1],
    respond: () => ({
      potential: 0.99 * elastic() * (x - elastic() / 2) + 0.005 * x * x,
      stress: [1],
      stressNorm: 1,
      volumeError: 0,
    }),
    imbalance: () => Math.abs(force()),
    direction() {
      [from, step] = [x, -force() / (Math.abs(x) < 1 ? 1 : 0.01)];
      return { amplitudes: [], slope: force() * step, truncated: false };
    },
    move: (length) => void (x = from + length * step),
  };
  // So large a strain puts the bound on rounding above every change of the potential.
  new Newton(medium as Medium, 1e-8).solve([1e9], [], []);
  ok(Math.abs(x) <= 1e-8);
});
