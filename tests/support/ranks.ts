import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import project from "../../deno.json" with { type: "json" };
import { inProject } from "./models.ts";

export const onPath = (name) =>
  Deno.env.get("PATH").split(delimiter).some((folder) =>
    existsSync(join(folder, name))
  );

/** Debian's names for the launchers of the two ABIs. */
export const LAUNCHERS = {
  "Open MPI": [
    "mpirun.openmpi",
    ...["--allow-run-as-root", "--oversubscribe", "--bind-to", "none"],
    ...["--mca", "mpi_yield_when_idle", "1", "--mca", "pml", "ob1"],
  ],
  MPICH: ["mpirun.mpich"],
};
export const hasOpenMpi = onPath("mpirun.openmpi");

export const LAMINA = [
  Deno.execPath(),
  ...["run", "--quiet", ...project.tasks.lamina.match(/--allow-\S+/g)],
  ...["--config", inProject("deno.json"), inProject("scripts/lamina.ts")],
];

/** Runs a command in a folder. One that hangs is ended, with the status 124. */
export async function runIn(folder, command, env = {}) {
  const { code, stdout, stderr } = await new Deno.Command("timeout", {
    args: ["--kill-after=5", "240", ...command],
    cwd: folder.path,
    env: { NO_COLOR: "1", ...env },
    stdin: "null",
  }).output();
  const [out, err] = [stdout, stderr].map((b) => new TextDecoder().decode(b));
  return { code, out, err };
}

/** `lamina` on so many ranks of one machine; for 1, without a launcher. */
export function onRanks(count, args, launcher = LAUNCHERS["Open MPI"]) {
  const shared = launcher === LAUNCHERS["Open MPI"]
    ? ["--mca", "btl", "self,vader"]
    : [];
  return [
    ...count > 1 ? [...launcher, ...shared, "-n", `${count}`] : [],
    ...LAMINA,
    ...args,
  ];
}
