import { join } from "node:path";
import type { Study } from "../../dsl/study.ts";
import { InputError } from "../input_error.ts";
import { columnsAwaited } from "./earlier_fields.ts";
import { summaryIn } from "./earlier_results.ts";
import { changedSince, type LoadedModel } from "./load_model.ts";

/**
 * For `--resume`: the status of a study whose run in `out` came to its end and
 * need not be made again. Throws if that folder's run was of another model.
 */
export function finishedEarlier(
  out: string,
  model: LoadedModel,
  study: Study,
): string | undefined {
  const folder = join(out, study.name);
  const summary = summaryIn(folder);
  if (!summary) return undefined;
  const { status, failure, inputs, hash } = summary;
  const changed = inputs
    ? changedSince(model, inputs)
    : hash === model.hash
    ? []
    : ["the model"];
  if (changed.length > 0) {
    throw new InputError(
      `cannot resume: ${
        changed.join(" and ")
      } changed since this run began; undo that, or run without --resume to start again`,
      folder,
    );
  }
  const awaited = columnsAwaited(model, study)
    .length > 0;
  return status === "running" || failure || awaited ? undefined : status;
}
