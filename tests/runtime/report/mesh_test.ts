import assert from "node:assert/strict";
import { chooseFraming } from "../../../runtime/report/framing.ts";
import { bodyLoader } from "../../../runtime/report/mesh/body.ts";
import { packMesh } from "../../../runtime/report/pack_mesh.ts";
import { renderReport } from "../../../runtime/report/report.ts";
import type { MeshFrame } from "../../../runtime/report/report_data.ts";
import { block, bodyReport, frameOn, sheet } from "./mesh_samples.ts";
import { EMPTY } from "./samples.ts";

function pack(space: 2 | 3, ...frames: MeshFrame[]) {
  return packMesh({ space, lengthUnit: "", frames }, () => "");
}

function largestDifference(a: ArrayLike<number>, b: ArrayLike<number>) {
  assert.equal(a.length, b.length);
  return Math.max(...Array.from(a, (value, i) => Math.abs(value - b[i])));
}

Deno.test("only a displacement too small to see is magnified, by a round factor", () => {
  const factor = (...strains: number[]) =>
    chooseFraming(
      strains.map((strain) =>
        frameOn(sheet(1, 1), 1, ([x]) => [strain * x, 0, 0])
      ),
    ).magnification;
  assert.deepEqual(
    [0, 1e-18, 1e-6, 3e-4, 7e-3, 0.05, 4, NaN].map((strain) => factor(strain)),
    [1, 1, 1e5, 500, 20, 1, 1, 1],
  );
  assert.equal(factor(0.5, 1e-6), 1);
});

Deno.test("a packed body comes back, with the jumps of its fields", async () => {
  const frame = frameOn(block([3, 2, 2]), 1, ([x, y, z]) => [y, z * x, -x], {
    smooth: ([x, y]) => x * y,
    jumping: ([x], cell) => x + cell % 2,
    part: (_, cell) => 1000 * cell,
  });
  const load = bodyLoader(pack(3, frame));
  for (const [i, { values }] of frame.fields.entries()) {
    const body = await load(0, i);
    assert.ok(largestDifference(body.values, values) < 3e-5);
    assert.ok(largestDifference(body.displacement, frame.displacement) < 2e-5);
    assert.equal(largestDifference(body.positions, frame.positions), 0);
    assert.deepEqual(body.triangles, frame.triangles);
    assert.deepEqual(body.edges, frame.edges);
  }
});

Deno.test("the smallest cells of a graded mesh keep their shape", async () => {
  const graded = sheet(10, 10, (x) => x.map((s) => s ** 6));
  const frame = frameOn(
    graded,
    1,
    ([x, y]) => [0.1 * Math.sqrt(x), 0.2 * y, 0],
  );
  const body = await bodyLoader(pack(2, frame))(0, 0);
  assert.ok(largestDifference(body.displacement, frame.displacement) < 1e-8);
});

Deno.test("frames on one mesh store it once, and the file stays small", () => {
  const [coarse, fine] = [sheet(2, 2), sheet(50, 50)];
  const frames = [coarse, fine, fine].map((mesh, step) =>
    frameOn(mesh, step, ([x, y]) => [step * Math.sin(x * y), x * y * y, 0], {
      sig_11: ([x, y]) => step * Math.exp(x * y),
    })
  );
  const packed = pack(2, ...frames);
  assert.deepEqual(packed.frames.map(({ geometry }) => geometry), [0, 1, 1]);
  assert.ok(JSON.stringify(packed).length < 10 * 5000);
});

Deno.test("a report without a body carries none of the code for one", () => {
  const hollow = frameOn(sheet(0, 0), 0, (x) => x);
  assert.doesNotMatch(renderReport(EMPTY), /paintBody|\.stage/);
  assert.equal(renderReport(bodyReport(2)), renderReport(EMPTY));
  assert.equal(renderReport(bodyReport(2, hollow)), renderReport(EMPTY));
});
