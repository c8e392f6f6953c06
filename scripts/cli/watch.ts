import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../runtime/input_error.ts";
import type { SimulateFlags } from "./simulate.ts";
import { reportError } from "./exit.ts";
import { count } from "./running.ts";
import { stampOf, watchedFiles } from "./watched_files.ts";

/**
 * Milliseconds between looks. Unlike the system's events, looking by name also
 * works through renames, links, folders that are not there yet and network drives.
 */
const PAUSE = 100;

/** Waits for a change, and then for the writing to end. Returns the file that changed. */
async function nextChange(
  stamps: ReadonlyMap<string, string>,
): Promise<string> {
  const files = [...stamps.keys()];
  const all = (): string => files.map(stampOf).join(" ");
  let changed: string | undefined;
  while (
    !(changed = files.find((file) => stampOf(file) !== stamps.get(file)))
  ) {
    await sleep(PAUSE);
  }
  for (let seen = ""; seen !== all(); await sleep(PAUSE)) seen = all();
  return changed;
}

/** Runs a model, and again after each change to it or a file that it reads, until interrupted. */
export async function watch(
  path: string,
  flags: SimulateFlags,
  run: (path: string, flags: SimulateFlags) => Promise<number>,
): Promise<never> {
  if (flags.ranks && flags.ranks.size > 1) {
    throw new InputError("--watch does not work under mpirun");
  }
  const say = flags.quiet ? () => {} : console.log;
  // What is replaced after a change is this command's own.
  for (let own = {};;) {
    const stamps = await watchedFiles(path, flags);
    try {
      await run(path, { ...flags, ...own });
      own = { replace: true, resume: false };
    } catch (error) {
      reportError(error);
    }
    say(`watching ${count(stamps.size, "file", "files")}; Ctrl+C stops`);
    say(`\n${await nextChange(stamps)} changed`);
  }
}
