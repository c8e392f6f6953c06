import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import project from "../../deno.json" with { type: "json" };
import { inProject } from "./models.ts";

/** Starts a command that does not end by itself, as a user who stands in `cwd`. */
export function startLamina(
  cwd: string,
  args: readonly string[],
): ChildProcessWithoutNullStreams {
  return spawn(
    Deno.execPath(),
    [
      "run",
      "--quiet",
      ...project.tasks.lamina.match(/--allow-\S+/g)!,
      inProject("scripts/lamina.ts"),
      ...args,
    ],
    { cwd, env: { ...process.env, NO_COLOR: "1" } },
  );
}

/** Waits until `found` gives something. */
export async function until<T>(
  found: () => T | undefined | false,
  otherwise: () => string,
): Promise<T> {
  for (const end = Date.now() + 60_000; Date.now() < end; await sleep(20)) {
    const value = found();
    if (value) return value;
  }
  throw new Error(`waited in vain: ${otherwise()}`);
}
