import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../input_error.ts";
import type { Ranks } from "../parallel/ranks.ts";
import { bytesOf } from "./memory.ts";
import { type Handle, loadMpi, type MpiLibrary } from "./mpi_library.ts";

const OPEN_MPI = ["libmpi.so.40", "libmpi.40.dylib"];
const MPICH = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];

/** The variable in which each launcher gives the number of ranks, and the libraries that go with it. */
const LAUNCHERS = [
  { size: "OMPI_COMM_WORLD_SIZE", libraries: OPEN_MPI },
  { size: "PMI_SIZE", libraries: MPICH },
  {
    size: "SLURM_STEP_NUM_TASKS",
    needs: "PMIX_RANK",
    libraries: [...OPEN_MPI, ...MPICH],
  },
];

const THREAD_FUNNELED = 1;
/** A count of bytes is a 32-bit integer. */
const LONGEST_MESSAGE = 2 ** 31 - 1;
const FAILED_TAG = 1;
/** Milliseconds for word of another failure to arrive, and for that rank to end the job. */
const [HEARING, YIELDING] = [500, 10_000];

/** The ranks of `mpirun`. */
export class Mpi implements Ranks {
  readonly rank: number;
  readonly size: number;
  readonly local: number = Number(
    Deno.env.get("OMPI_COMM_WORLD_LOCAL_SIZE") ??
      Deno.env.get("MPI_LOCALNRANKS"),
  ) || 1;
  /** For the end of the job, whatever the ranks are in the middle of. */
  readonly #aside: Handle;
  /** Larger than the MPI_Status of either ABI. */
  readonly #status = new Int32Array(32);

  private constructor(private readonly library: MpiLibrary) {
    const { calls, world } = library;
    const [number, copy] = [new Int32Array(1), new BigUint64Array(1)];
    calls.MPI_Init_thread(null, null, THREAD_FUNNELED, number);
    calls.MPI_Comm_rank(world, number);
    this.rank = number[0];
    calls.MPI_Comm_size(world, number);
    this.size = number[0];
    calls.MPI_Comm_dup(world, copy);
    this.#aside = library.handleIn(copy);
  }

  /** Joins the job, if a launcher has started this process as one of several. */
  static join(): Mpi | undefined {
    const chosen = Deno.env.get("LAMINA_MPI");
    const launcher = LAUNCHERS.find(({ size, needs = size }) =>
      Number(Deno.env.get(size)) > 1 && Deno.env.has(needs)
    );
    if (!launcher || chosen === "off") return undefined;
    const names = chosen ? [chosen] : launcher.libraries;
    const advice = "name the launcher's own library in LAMINA_MPI, " +
      "or set that to 'off' to have each process run by itself";
    for (const name of names) {
      const library = loadMpi(name);
      if (!library) continue;
      const mpi = new Mpi(library);
      if (mpi.size > 1) return mpi;
      throw new InputError(
        `${name} does not see the other ranks, so it is not of the MPI that started them; ${advice}`,
      );
    }
    throw new InputError(
      `this is a rank of an MPI job, but ${
        names.join(" or ")
      } cannot be loaded; ${advice}`,
    );
  }

  swap(
    sent: ArrayBufferView,
    to: number,
    received: ArrayBufferView,
    from: number,
  ): void {
    const { calls, world, byte } = this.library;
    const [out, into] = [sent, received].map(bytesOf);
    if (Math.max(out.length, into.length) > LONGEST_MESSAGE) {
      throw new Error("a message between ranks is over 2 GiB; use more ranks");
    }
    calls.MPI_Sendrecv(
      ...[out, out.length, byte, to, 0] as const,
      ...[into, into.length, byte, from, 0] as const,
      world,
      this.#status,
    );
  }

  concatenate(own: Float64Array): Float64Array {
    const { calls, world, byte } = this.library;
    const [all, count] = [
      new Float64Array(this.size * own.length),
      own.byteLength,
    ];
    calls.MPI_Allgather(own, count, byte, all, count, byte, world);
    return all;
  }

  /** Whether all ranks come here within so many milliseconds. The wait leaves the core idle. */
  async meet(patience: number = Infinity): Promise<boolean> {
    const { calls } = this.library;
    const [request, done] = [new BigUint64Array(1), new Int32Array(1)];
    const deadline = performance.now() + patience;
    calls.MPI_Ibarrier(this.#aside, request);
    for (let look = 0; performance.now() < deadline; look++) {
      calls.MPI_Test(request, done, this.#status);
      if (done[0]) return true;
      if (look > 1000) await sleep(2);
    }
    return false;
  }

  /**
   * For a rank that has failed while others wait for it. Of all that have, the
   * lowest calls `report`, and ends every rank with the status that it returns.
   */
  async abort(report: () => number): Promise<never> {
    const { calls, world, byte, anySource } = this.library;
    const [request, found] = [new BigUint64Array(1), new Int32Array(1)];
    for (let to = this.rank + 1; to < this.size; to++) {
      calls.MPI_Isend(null, 0, byte, to, FAILED_TAG, this.#aside, request);
    }
    for (let waited = 0; waited < HEARING && !found[0]; waited += 10) {
      await sleep(10);
      calls.MPI_Iprobe(anySource, FAILED_TAG, this.#aside, found, this.#status);
    }
    if (found[0]) await sleep(YIELDING);
    const status = report();
    // A launcher may drop what a rank wrote just before its end.
    await sleep(100);
    calls.MPI_Abort(world, status);
    return Deno.exit(status);
  }

  leave(): void {
    this.library.calls.MPI_Finalize();
  }
}
