import { relaxed } from "../../dsl/check/study/relaxation.ts";
import { UNIFORM, workRows } from "../../dsl/layout.ts";
import type { Material } from "../../dsl/material.ts";
import { buildKernels } from "../../runtime/build_kernel.ts";
import { loadKernel } from "../../runtime/kernel.ts";
import { chooseBackend } from "../../runtime/native/backend.ts";
import { readSource } from "../../runtime/files/host.ts";
import { loadModel } from "../../runtime/run/load_model.ts";
import { inProject } from "../project.ts";
import { bestTimes, type Figure } from "./figure.ts";

const POINTS = 128;
/** The shear goes to and fro by this much, as in a late Newton iteration or a short load step. */
const [SHEAR, SWING] = [0.1, 1e-4];

/** Gives a function that updates the stress at many points, each time at another shear. */
async function sheared(
  material: Material,
  calls: number,
  search: number,
): Promise<{ run(): void; order(): number }> {
  const [built] = await buildKernels(await chooseBackend("native", false), [
    material,
  ], () => ({
    entries: ["start", "stress", "finish"],
    oriented: false,
    symmetric: true,
  }));
  const [kernel, rows, u] = [
    loadKernel(built),
    workRows(4),
    Float64Array.from(built.uniforms),
  ];
  const [work, old, next] = [
    rows.extra + built.outputCount,
    built.stateRows.count,
    built.stateRows.count,
  ].map((count) => new Float64Array(count * POINTS));
  const call = (entry: "start" | "stress" | "finish", shear: number): void => {
    work.fill(shear, POINTS, 2 * POINTS);
    kernel[entry](POINTS, u, 0, work, 0, POINTS, old, next, 0, work, 0, POINTS);
  };
  work.fill(1, 0, POINTS).fill(1, 3 * POINTS, 4 * POINTS);
  [u[UNIFORM.dt], u[UNIFORM.search]] = [1, search];
  kernel.prepare(u, 0);
  call("start", 0);
  old.set(next);
  call("stress", SHEAR);
  return {
    run(): void {
      for (let k = 0; k < calls; k++) {
        call("stress", SHEAR + SWING * (1 - k % 2));
      }
    },
    order:
      () => (call("finish", SHEAR),
        work[(rows.extra + built.outputCount - 2) * POINTS]),
  };
}

export async function* laminate(): AsyncGenerator<Figure> {
  const model = await loadModel(
    readSource(inProject("models/materials/single-slip.mat")),
  );
  const material = model.material("SingleSlip", 2);
  const calls = [20, 4000];
  const layered = await sheared(
    relaxed(material, { depth: 2, starts: 20 }, material.span),
    calls[0],
    1,
  );
  const plain = await sheared(material, calls[1], 0);
  const [warm, stress] = (await bestTimes(9, [layered.run, plain.run])).map((
    seconds,
    k,
  ) => 1e9 * seconds / calls[k] / POINTS);
  if (layered.order() !== 2) {
    throw new Error("the benchmark's laminate is not of the second order");
  }
  yield {
    name: "warm second-order laminate: time over a stress",
    ratio: warm / stress,
    atMost: 500,
    detail: `${warm.toFixed(0)} ns and ${stress.toFixed(1)} ns`,
  };
}
