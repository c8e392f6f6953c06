import assert from "node:assert/strict";
import { uniformAt } from "../../../runtime/numerics/random.ts";
import {
  compose,
  fromBunge,
  rotate,
  type Rotation,
  transposed,
} from "../../../runtime/numerics/rotation.ts";
import {
  fibreOrientation,
  randomOrientation,
  scatteredOrientation,
} from "../../../runtime/orientation/textures.ts";

const GRAINS = Array.from({ length: 5000 }, (_, i) => i + 1);
const angle = (R: Rotation) => Math.acos((R[0] + R[4] + R[8] - 1) / 2);
const dot = (a: number[], b: number[]) =>
  a.reduce((s, c, i) => s + c * b[i], 0);
const unit = (v: number[]) => v.map((c) => c / Math.hypot(...v));

/** Within four standard errors. */
function assertMean(samples: number[], expected: number) {
  const n = samples.length;
  const mean = samples.reduce((a, b) => a + b) / n;
  const error = Math.hypot(...samples.map((x) => x - mean)) / n;
  assert.ok(
    Math.abs(mean - expected) < 4 * error,
    `${mean} is not ${expected}`,
  );
}

Deno.test("random orientations have the moments of the uniform measure on SO(3)", () => {
  const all = GRAINS.map((grain) => randomOrientation(3, grain));
  for (let i = 0; i < 9; i++) {
    assertMean(all.map((R) => R[i]), 0);
    assertMean(all.map((R) => R[i] ** 2), 1 / 3);
  }
  assertMean(all.map(angle), Math.PI / 2 + 2 / Math.PI);
});

Deno.test("a grain's orientation is unrelated to where the same seed puts it", () => {
  const all = GRAINS.map((grain) => randomOrientation(3, grain));
  for (let axis = 0; axis < 3; axis++) {
    const place = all.map((_, g) => uniformAt(3, 2 ** 40 + 3 * g + axis) - 0.5);
    for (let i = 0; i < 9; i++) {
      assertMean(all.map((R, g) => R[i] * place[g]), 0);
    }
  }
});

Deno.test("the scatter is an isotropic Gaussian whose rms angle is the spread", () => {
  const centre = fromBunge(1, 2, 3);
  const turns = GRAINS.map((grain) =>
    compose(scatteredOrientation(centre, 0.2, 5, grain), transposed(centre))
  );
  for (const [plus, minus] of [[7, 5], [2, 6], [3, 1]]) {
    const component = turns.map((R) =>
      (R[plus] - R[minus]) * angle(R) / (2 * Math.sin(angle(R)))
    );
    const variance = 0.2 ** 2 / 3;
    assertMean(component, 0);
    assertMean(component.map((w) => w ** 2), variance);
    assertMean(component.map((w) => w ** 4), 3 * variance ** 2);
  }
  assert.deepEqual(scatteredOrientation(centre, 0, 5, 1), centre);
});

Deno.test("a sharp fibre lays the crystal direction along the sample direction", () => {
  const directions = [[1, 1, 1], [0, 0, 1], [0, 0, -2], [-1, 2, 0]];
  for (const crystal of directions) {
    for (const sample of directions) {
      const turned = rotate(
        fibreOrientation(crystal, sample, 0, 1, 9),
        unit(crystal),
      );
      assert.ok(Math.abs(dot(turned, unit(sample)) - 1) < 1e-14);
    }
  }
});

Deno.test("a fibre spins uniformly and its rms tilt is the spread", () => {
  const all = GRAINS.map((g) =>
    fibreOrientation([1, 1, 0], [1, 0, 0], 0.1, 2, g)
  );
  assertMean(
    all.map((R) => Math.acos(rotate(R, unit([1, 1, 0]))[0]) ** 2),
    0.01,
  );
  const spins = all.map((R) => Math.atan2(R[8], R[5]));
  for (const harmonic of [1, 2, 3]) {
    assertMean(spins.map((spin) => Math.cos(harmonic * spin)), 0);
    assertMean(spins.map((spin) => Math.sin(harmonic * spin)), 0);
  }
});

Deno.test("orientations keep their regression values in every release", () => {
  const firstRows = [
    randomOrientation(1, 1),
    scatteredOrientation(fromBunge(1, 2, 3), 0.2, 1, 1),
    fibreOrientation([1, 1, 1], [0, 0, 1], 0.2, 1, 1),
  ].map((R) => R.slice(0, 3).map((value) => value.toFixed(10)).join(" "));
  assert.deepEqual(firstRows, [
    "-0.6215579097 -0.7711542829 -0.1377927315",
    "-0.4410621753 -0.3085871299 0.8427562760",
    "0.8556536320 -0.0729856185 -0.5123767770",
  ]);
});
