import { Mpi } from "../../runtime/native/mpi.ts";
import { ALONE, gather, type Ranks } from "../../runtime/parallel/ranks.ts";
import { DONE, messageOf, statusOf } from "./exit.ts";

/** Milliseconds that a failing rank gives the others to reach the same error. */
const GRACE = 2000;

/**
 * A command that under `mpirun` runs on every rank. Rank 0 speaks for all, and
 * an error on any rank ends the job with one message.
 */
export function onEveryRank<Argument, Flags>(
  command: (argument: Argument, flags: Flags) => Promise<number>,
): typeof command {
  return (argument, flags) =>
    runTogether((ranks) => command(argument, { ...flags, ranks }));
}

async function runTogether(
  command: (ranks: Ranks) => Promise<number>,
): Promise<number> {
  const mpi = Mpi.join();
  if (!mpi) return await command(ALONE);
  const complain = console.error;
  if (mpi.rank > 0) console.log = console.error = () => {};
  let [status, message] = [DONE, ""];
  try {
    status = await command(mpi);
  } catch (error) {
    [status, message] = [statusOf(error), messageOf(error)];
  }
  const alone = `${message}\n  (on rank ${mpi.rank} of ${mpi.size})`;
  if (!await mpi.meet(message ? GRACE : Infinity)) {
    await mpi.abort(() => (complain(alone), status));
  }
  const ends = gather(mpi, [status, message.length]);
  if (ends.findIndex(([, length]) => length > 0) === mpi.rank) {
    complain(ends.every(([, length]) => length > 0) ? message : alone);
  }
  // A launcher kills the job once any rank exits with an error.
  gather(mpi, []);
  mpi.leave();
  return Math.max(...ends.map(([status]) => status));
}
