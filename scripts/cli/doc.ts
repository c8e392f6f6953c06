import { renderCard } from "../../runtime/card/card.ts";
import { runTrials } from "../../runtime/card/trials.ts";
import { compileModel, openModel } from "../../runtime/run/load_model.ts";
import { DONE, FAILED } from "./exit.ts";
import { type NewFileFlags, targetOf, writeNewFile } from "./new_file.ts";
import { printWarnings } from "./running.ts";

export async function doc(path: string, flags: NewFileFlags): Promise<number> {
  const target = targetOf(path, ".html", flags.out);
  const opened = await openModel(path);
  const model = await compileModel(opened);
  printWarnings(model.warnings);
  const trials = await runTrials(model, opened);
  const page = new TextEncoder().encode(renderCard(model, trials));
  writeNewFile(target, page, flags.force);
  let status = DONE;
  for (const { title, standard, failure } of trials) {
    if (failure === undefined) continue;
    // Nobody claimed that a material can stand a standard test.
    if (!standard) status = FAILED;
    const severity = standard ? "warning" : "error";
    console.error(`${path}: ${severity}: ${title}: ${failure}`);
  }
  if (!flags.quiet) console.log(`wrote ${target}`);
  return status;
}
