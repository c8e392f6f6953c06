import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../runtime/input_error.ts";
import type { Store } from "../../runtime/sweep/store.ts";
import { DONE } from "./exit.ts";
import { count } from "./running.ts";
import { thisProgram } from "./this_program.ts";

const SCRIPT = "sweep.sbatch";

function quoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word)
    ? word
    : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** This command's own words, without those that asked for the script or named the folder to start in. */
function sweepArguments(): string[] {
  return Deno.args.filter((word, k, all) =>
    !/^--(slurm|from)(=|$)/.test(word) &&
    !["--slurm", "--from"].includes(all[k - 1])
  );
}

/** Writes the script of a Slurm job array, each of whose tasks makes one shard of this sweep. */
export function writeJobArray(
  store: Store,
  study: string,
  tasks: number,
  { jobs, threads = 1, quiet }: {
    jobs?: number;
    threads?: number;
    quiet?: boolean;
  },
): number {
  const path = join(store.path, SCRIPT);
  const command = [
    ...thisProgram(),
    ...sweepArguments(),
    // A task may see more cores than it has been given.
    ...["--jobs", String(jobs ?? 1), "--threads", String(threads)],
  ].map(quoted).join(" ");
  const script = `#!/bin/sh
#SBATCH --job-name=lamina-${study.replace(/\W/g, "_")}
#SBATCH --array=1-${tasks}
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=${(jobs ?? 1) * threads}
# Give the time, memory and partition to sbatch. Submitted again, it makes only the missing runs.
cd ${quoted(Deno.cwd())} || exit 2
exec ${command} --shard "$SLURM_ARRAY_TASK_ID/${tasks}"
`;
  if (existsSync(path) && Deno.readTextFileSync(path) !== script) {
    throw new InputError(
      "there is another script here; remove it, or choose another --out",
      path,
    );
  }
  store.write(SCRIPT, script);
  if (!quiet) {
    console.log(
      `${study}: a job array of ${
        count(tasks, "task", "tasks")
      }; submit it with\n  sbatch ${quoted(path)}`,
    );
  }
  return DONE;
}
