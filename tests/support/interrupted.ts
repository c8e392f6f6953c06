import { rejects } from "node:assert/strict";
import { loadModel } from "../../runtime/run/load_model.ts";
import { runStudy } from "../../runtime/run/run_study.ts";

class Interruption extends Error {}

/** Runs a study of a file, and returns its outcome with the remarks on its folder. */
export async function runFile(path, study, options = {}) {
  const model = await loadModel(path, { study, set: options.set });
  const remarks = [];
  const outcome = await runStudy(
    model,
    model.studies.find(({ name }) => name === study),
    {
      backend: "js",
      ...options,
      watcher: {
        started() {},
        advanced: options.advanced ?? (() => {}),
        remark: (text) => remarks.push(text),
      },
    },
  );
  return { ...outcome, remarks };
}

/** Runs it with a checkpoint at every step, and stops it dead once `step` has its own. */
export function interrupt(path, study, step, options) {
  return rejects(
    runFile(path, study, {
      ...options,
      checkpoint: 0,
      advanced(_, doing) {
        if (Number(/step (\d+) of/.exec(doing)?.[1]) > step) {
          throw new Interruption();
        }
      },
    }),
    Interruption,
  );
}
