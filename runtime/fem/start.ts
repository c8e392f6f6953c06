import { traitsOf } from "../../dsl/family.ts";
import { largestOf } from "../numerics/vectors.ts";
import { NodalValues } from "./conditions/nodal_values.ts";
import { nodeCount, positionOf } from "./conditions/nodes.ts";
import { restingMeans } from "./conditions/supports.ts";
import { ARGUMENT } from "./mesh/frame.ts";
import { describePoint, refuse } from "./refuse.ts";
import type { Setup } from "./setup.ts";
import type { Balance } from "./solve/balance.ts";
import type { Convergence } from "./solve/convergence.ts";
import { findEquilibrium } from "./solve/newton.ts";

/** Gives the displacement of the line `initial u`, but where the first load prescribes one with `=`. */
export function placeStart(
  { space, supports, pairs }: Setup,
  state: Float64Array,
): void {
  const { study: { start, family, loads }, domain: { space: d } } = space;
  if (!start) return;
  const nodal = new NodalValues(space);
  // A mean over a facet would blur a start that oscillates from cell to cell.
  const atCentres = traitsOf(family).continuity === "weak";
  const at = new Float64Array(ARGUMENT.sampled);
  const where = (node: number): string =>
    describePoint(positionOf(space, node), d);
  for (let node = 0; node < nodeCount(space); node++) {
    at.set(positionOf(space, node), ARGUMENT.position);
    start.values.forEach((value, c) => {
      const index = d * node + c;
      state[index] = atCentres ? value(at) : nodal.of(value, index, node, 0);
    });
  }

  const entry = { unknowns: state, means: restingMeans(space), time: 0 };
  const held = supports.get(loads[0])!;
  const undefinedAt = state.findIndex((value) => !Number.isFinite(value));
  if (undefinedAt >= 0) {
    refuse(
      start.span,
      `the start is not finite at ${where(Math.floor(undefinedAt / d))}`,
    );
  }
  const margin = 1e-9 * largestOf(state.subarray(0, space.positions.length));
  for (const [a, b] of pairs) {
    for (let c = 0; c < d; c++) {
      if (Math.abs(state[d * a + c] - state[d * b + c]) <= margin) continue;
      refuse(
        start.span,
        `the start is not periodic: it differs at ${where(a)} and ${where(b)}`,
        "leave the mean strain out, which the load adds",
      );
    }
  }
  const push = held.push({ share: 0, early: 0, time: 0 }, entry, entry);
  for (let index = 0; index < space.positions.length; index++) {
    // A support may have no value yet at t = 0.
    if (Number.isFinite(push[index])) state[index] += push[index];
  }
}

/** Step 0 of a study with a start: the displacement stays as given, and any other unknowns adapt to it. */
export async function holdStart(
  { space, supports }: Setup,
  balance: Balance,
  judge: Convergence,
): Promise<void> {
  const { study: { start, loads, materials, hypothesis }, positions } = space;
  const now = balance.respond();
  const { trouble } = now;
  if (trouble !== undefined) {
    refuse(
      start!.span,
      `the start has no finite energy and stress in ${
        space.domain.describe(trouble)
      }`,
      "give one that meets the supports and turns no cell inside out",
    );
  }
  judge.remember(now);
  // Only equilibrium decides the pressure of an incompressible material.
  const undecided = hypothesis !== "plane stress" &&
    materials.some(({ volumeChange }) => volumeChange);
  if (undecided || space.count === positions.length) return;
  const { fixed } = supports.get(loads[0])!;
  const traces = new Set(space.traces.unknowns);
  balance.fix([
    ...fixed,
    ...positions.keys().filter((index) => !traces.has(index)),
  ]);
  await findEquilibrium(balance, judge);
  balance.fix(fixed);
}
