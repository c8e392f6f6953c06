import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import project from "../../deno.json" with { type: "json" };

/** The command that starts this program again, be it a compiled binary or a script under Deno. */
export function thisProgram(): [program: string, ...args: string[]] {
  if (Deno.build.standalone) return [Deno.execPath()];
  const config = fileURLToPath(new URL("../../deno.json", import.meta.url));
  return [
    Deno.execPath(),
    ...["run", "--quiet", "--no-prompt", "--no-check"],
    ...project.tasks.lamina.match(/--allow-\S+/g)!,
    ...existsSync(config) ? ["--config", config] : [],
    fileURLToPath(new URL("../lamina.ts", import.meta.url)),
  ];
}
