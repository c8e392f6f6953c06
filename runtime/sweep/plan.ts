import { resolve } from "node:path";
import project from "../../deno.json" with { type: "json" };
import { CompileError, type Diagnostic } from "../../dsl/syntax/diagnostic.ts";
import { InputError } from "../input_error.ts";
import type { BackendChoice } from "../native/backend.ts";
import { loadModel } from "../run/load_model.ts";
import { assignmentsOf, type Axis, type Point, pointsOf } from "./grid.ts";
import { digestOf } from "../files/digest.ts";
import { Inputs } from "./inputs.ts";

export interface SweepOptions {
  readonly study?: string;
  readonly set?: readonly string[];
  readonly grains?: string;
  readonly backend?: BackendChoice;
  readonly fields?: boolean;
}

/** All that it takes to make one run. It is plain JSON, and depends on no other run. */
export interface Job extends SweepOptions {
  /** A hash of everything that the result depends on. */
  readonly id: string;
  readonly model: string;
  readonly fingerprint: string;
  readonly study: string;
  readonly set: readonly string[];
}

/** The same wherever the same command meets the same files. */
export interface Plan {
  readonly study: string;
  readonly fingerprint: string;
  readonly fixed: readonly string[];
  readonly axes: readonly Axis[];
  readonly runs: readonly { readonly point: Point; readonly job: Job }[];
  readonly warnings: readonly Diagnostic[];
}

async function onlyStudy(
  path: string,
  { set = [], grains }: SweepOptions,
  more: readonly string[],
): Promise<string> {
  const model = await loadModel(path, { set: [...set, ...more], grains });
  const names = model.studyNames;
  if (names.length === 1) return names[0];
  throw new InputError(
    names.length === 0
      ? "there is no study to sweep; add one, as in: study tension: point { ... }"
      : `a sweep runs one study; choose with --study among ${names.join(", ")}`,
    path,
  );
}

/** Says what a diagnostic about `--set` means for a value that was swept. */
function explain(error: unknown, axes: readonly Axis[], path: string): never {
  const seedless = axes.some(({ random }) => random) &&
    error instanceof CompileError &&
    error.diagnostics.some(({ message }) =>
      message === "there is no top-level parameter 'seed'"
    );
  if (!seedless) throw error;
  throw new InputError(
    "--seeds sets the parameter 'seed', and there is none; add 'param seed = 1' and use it, as in voronoi(100, seed = seed) or noise(seed)",
    path,
  );
}

async function checkedPlan(
  path: string,
  axes: readonly Axis[],
  options: SweepOptions,
): Promise<Plan> {
  const { set: fixed = [], grains, backend = "auto", fields = false } = options;
  const points = pointsOf(axes);
  const first = assignmentsOf(axes, points[0]);
  const study = options.study ?? await onlyStudy(path, options, first);
  const inputs = await Inputs.open(path);
  const load = (set: readonly string[]): ReturnType<Inputs["load"]> =>
    inputs.load({ set: [...fixed, ...set], study, grains });
  const { model, fingerprint } = await load(first);
  for (const { span: { source }, message } of model.warnings) {
    if (first.includes(source.text) && message.includes("has no effect")) {
      throw new InputError(
        `sweeping '${
          source.text.split("=")[0]
        }' has no effect: the study '${study}' gives that parameter itself, or does not use it`,
        path,
      );
    }
  }
  // A wrong unit or a value out of range should not wait for hours to be found.
  for (const [k, { values, random }] of axes.entries()) {
    for (const value of values.slice(random ? -1 : 1)) {
      await load(assignmentsOf(axes, points[0].with(k, value)));
    }
  }
  const shared = { fingerprint, study, backend, fields };
  const runs = points.map((point) => {
    const values = axes.map(({ name }, k) => `${name}=${point[k].si}`).sort();
    const job = {
      ...shared,
      id: digestOf([project.version, shared, fixed, values]).slice(0, 16),
      model: resolve(path),
      grains: grains && resolve(grains),
      set: [...fixed, ...assignmentsOf(axes, point)],
    };
    return { point, job };
  });
  return { study, fingerprint, fixed, axes, runs, warnings: model.warnings };
}

/** Checks the model with every value, and lists the runs. Throws on bad input. */
export function planSweep(
  path: string,
  axes: readonly Axis[],
  options: SweepOptions,
): Promise<Plan> {
  return checkedPlan(path, axes, options)
    .catch((error) => explain(error, axes, path));
}
