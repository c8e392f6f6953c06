import { cString, openLibrary } from "./library.ts";

/** Open MPI's handles are addresses. Those of MPICH, and of all that share its ABI, are numbers. */
export type Handle = bigint | number;

type Bytes = ArrayBufferView;
type Nothing = null;

/** The calls of MPI 3.0 that Lamina makes. By default an error in one ends the job. */
export interface MpiCalls {
  MPI_Init_thread(
    argc: Nothing,
    argv: Nothing,
    required: number,
    provided: Int32Array,
  ): number;
  MPI_Comm_rank(group: Handle, rank: Int32Array): number;
  MPI_Comm_size(group: Handle, size: Int32Array): number;
  MPI_Comm_dup(group: Handle, copy: Bytes): number;
  MPI_Sendrecv(
    ...args: [
      ...[sent: Bytes, count: number, type: Handle, to: number, tag: number],
      ...[into: Bytes, count: number, type: Handle, from: number, tag: number],
      ...[group: Handle, status: Bytes],
    ]
  ): number;
  MPI_Allgather(
    ...args: [
      ...[sent: Bytes, count: number, type: Handle],
      ...[into: Bytes, count: number, type: Handle, group: Handle],
    ]
  ): number;
  MPI_Isend(
    ...args: [
      ...[sent: Nothing, count: 0, type: Handle, to: number, tag: number],
      ...[group: Handle, request: Bytes],
    ]
  ): number;
  MPI_Iprobe(
    from: number,
    tag: number,
    group: Handle,
    found: Int32Array,
    status: Bytes,
  ): number;
  MPI_Ibarrier(group: Handle, request: Bytes): number;
  MPI_Test(request: Bytes, done: Int32Array, status: Bytes): number;
  MPI_Abort(group: Handle, status: number): number;
  MPI_Finalize(): number;
}

export interface MpiLibrary {
  readonly calls: MpiCalls;
  readonly world: Handle;
  readonly byte: Handle;
  readonly anySource: number;
  /** The handle that a call has written. */
  handleIn(written: BigUint64Array): Handle;
}

const [RTLD_NOW, RTLD_GLOBAL] = [2, Deno.build.os === "darwin" ? 8 : 0x100];
const LOADER = {
  dlopen: { parameters: ["buffer", "i32"], result: "usize" },
  dlsym: { parameters: ["usize", "buffer"], result: "usize" },
} as const;

function symbolsOf(handle: "usize" | "i32"): Deno.ForeignLibraryInterface {
  const data = ["buffer", "i32", handle] as const;
  const message = [...data, "i32", "i32"] as const;
  const parameters: Record<keyof MpiCalls, Deno.NativeType[]> = {
    MPI_Init_thread: ["buffer", "buffer", "i32", "buffer"],
    MPI_Comm_rank: [handle, "buffer"],
    MPI_Comm_size: [handle, "buffer"],
    MPI_Comm_dup: [handle, "buffer"],
    MPI_Sendrecv: [...message, ...message, handle, "buffer"],
    MPI_Allgather: [...data, ...data, handle],
    MPI_Isend: [...message, handle, "buffer"],
    MPI_Iprobe: ["i32", "i32", handle, "buffer", "buffer"],
    MPI_Ibarrier: [handle, "buffer"],
    MPI_Test: ["buffer", "buffer", "buffer"],
    MPI_Abort: [handle, "i32"],
    MPI_Finalize: [],
  };
  return Object.fromEntries(
    Object.entries(parameters).map((
      [name, parameters],
    ) => [name, { parameters, result: "i32" }]),
  );
}

/** Loads an MPI library of either ABI, if it is there. */
export function loadMpi(path: string): MpiLibrary | undefined {
  const { dlopen, dlsym } = openLibrary(
    Deno.build.os === "darwin" ? "libSystem.B.dylib" : "libc.so.6",
    LOADER,
  );
  // Open MPI's plug-ins look for its symbols among the global ones.
  const library = dlopen(cString(path), RTLD_NOW | RTLD_GLOBAL);
  if (library === 0n || dlsym(library, cString("MPI_Ibarrier")) === 0n) {
    return undefined;
  }
  const world = dlsym(library, cString("ompi_mpi_comm_world"));
  const callsWith = (handle: "usize" | "i32"): MpiCalls =>
    openLibrary(path, symbolsOf(handle)) as unknown as MpiCalls;
  return world !== 0n
    ? {
      calls: callsWith("usize"),
      world,
      byte: dlsym(library, cString("ompi_mpi_byte")),
      anySource: -1,
      handleIn: ([address]) => address,
    }
    : {
      calls: callsWith("i32"),
      world: 0x44000000,
      byte: 0x4c00010d,
      anySource: -2,
      handleIn: ([bits]) => Number(BigInt.asIntN(32, bits)),
    };
}
