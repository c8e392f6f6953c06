import { hasSymmetricTangent } from "../../dsl/emit/kernel.ts";
import { tangentRow, UNIFORM, workRows } from "../../dsl/layout.ts";
import type { Material } from "../../dsl/material.ts";
import { buildKernels } from "../../runtime/build_kernel.ts";
import { loadKernel, uniformsOf } from "../../runtime/kernel.ts";
import type { Backend } from "../../runtime/native/backend.ts";
import type { Vector } from "./judge/algebra.ts";
import type { Law } from "./laws/law.ts";
import type { Station } from "./laws/path.ts";

export interface Response {
  /** Whether the kernel said that it has no answer. */
  readonly stopped: boolean;
  readonly stress: Vector;
  readonly tangent: readonly Vector[];
  /** All that the kernel stores. The material's own states come first. */
  readonly memory: Vector;
}

/** A kernel at one point, with no step cutting. */
export interface Driver {
  readonly initial: Vector;
  respond(memory: Vector, station: Station): Response;
}

/** Compiles `material`, and runs it with `parameters` in place of its own. */
export async function driverOf(
  backend: Backend,
  material: Material,
  parameters: Vector,
  { position, rotation }: Pick<Law, "position" | "rotation">,
): Promise<Driver> {
  const symmetric = hasSymmetricTangent(material);
  const [built] = await buildKernels(backend, [material], () => ({
    entries: ["start", "tangent", "finish"],
    oriented: rotation !== undefined,
    symmetric,
  }));
  const kernel = loadKernel(built);
  const n = material.strain.length;
  const rows = workRows(n);
  const u = Float64Array.from(uniformsOf(built, rotation));
  const work = new Float64Array(rows.extra + Math.max(n, built.outputCount));
  const old = new Float64Array(built.stateRows.count);
  const [next, entries] = [old.slice(), new Float64Array(n * n)];
  const run = (entry: "start" | "tangent" | "finish"): void => {
    kernel[entry](1, u, 0, work, 0, 1, old, next, 0, entries, 0, 1);
  };
  u.set(parameters, UNIFORM.parameters);
  work.set(position, rows.position);
  kernel.prepare(u, 0);
  run("start");
  return {
    initial: [...next],
    respond(memory, { time, dt, strain }): Response {
      old.set(memory);
      next.set(memory);
      u[UNIFORM.time] = time;
      u[UNIFORM.dt] = dt;
      kernel.prepare(u, 0);
      work.set(strain, rows.strain);
      run("tangent");
      const stress = [...work.subarray(rows.stress, rows.stress + n)];
      const tangent = stress.map((_, i) =>
        stress.map((_, j) => entries[tangentRow(n, symmetric, i, j)])
      );
      const stopped = ![work[rows.energy], ...stress, ...tangent.flat()]
        .every(Number.isFinite);
      if (!stopped) run("finish");
      return { stopped, stress, tangent, memory: [...next] };
    },
  };
}
