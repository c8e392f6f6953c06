import type { PortableArgument } from "../../dsl/portable.ts";
import type { Binary } from "../native/binary.ts";
import { allocate, preferHugePages } from "../native/memory.ts";
import {
  type Delivery,
  type PoolMember,
  poolMember,
  type PoolSetup,
  routinesOf,
  VIEWS,
} from "./pool_member.ts";
import { Crew, Team } from "./team.ts";

/** Runs on every thread, and returns the sum of their results. */
export type SharedRoutine = (...args: PortableArgument[]) => number;

/**
 * Threads that run portable routines on shared arrays. Unlike a `Team`'s, its
 * arrays and programs need not be known when it starts.
 */
export class Pool implements Disposable {
  #buffers = new WeakMap<ArrayBufferLike, number>();
  #bufferCount = 0;
  #programCount = 0;

  private constructor(
    private readonly crew: Crew,
    private readonly team: Team<PoolMember>,
    private readonly ports: readonly MessagePort[],
    private readonly native: boolean,
  ) {}

  static async start(threads: number, native: boolean): Promise<Pool> {
    const crew = new Crew(
      new URL("./pool_worker.ts", import.meta.url),
      threads - 1,
    );
    const channels = crew.workers.map(() => new MessageChannel());
    const team = await Team.start<PoolSetup, PoolMember>(
      crew,
      poolMember,
      {},
      channels.map(({ port2 }) => port2),
    );
    return new Pool(crew, team, channels.map(({ port1 }) => port1), native);
  }

  get size(): number {
    return this.ports.length + 1;
  }

  /** Zeroed arrays that all threads can see. */
  doubles(count: number): Float64Array {
    return allocate(count, this.native, true);
  }

  floats(count: number): Float32Array {
    return this.#advised(
      new Float32Array(new SharedArrayBuffer(4 * count + 4), 0, count),
    );
  }

  ints(count: number): Int32Array {
    return this.#advised(
      new Int32Array(new SharedArrayBuffer(4 * count + 4), 0, count),
    );
  }

  #advised<A extends ArrayBufferView>(array: A): A {
    if (this.native) preferHugePages(array);
    return array;
  }

  /**
   * The routines of a program whose first two parameters are `int rank, int size`.
   * The caller leaves those out, and passes arrays of this pool or parts of them.
   */
  share(binary: Binary): Readonly<Record<string, SharedRoutine>> {
    const program = this.#programCount++;
    this.#deliver({ binary });
    return Object.fromEntries(
      routinesOf(binary).map(([name, routine], index) => [
        name,
        (...args: PortableArgument[]): number =>
          this.size === 1 ? routine(0, 1, ...args) : this.team.beside(
            () => [routine(0, this.size, ...args)],
            "run",
            [program, index, ...args.flatMap((arg) => this.#encode(arg))],
          ).reduce((sum, [part]) => sum + part, 0),
      ]),
    );
  }

  /** Lets go of the arrays that the other threads have seen, so that unused ones are freed. */
  release(): void {
    [this.#buffers, this.#bufferCount] = [new WeakMap(), 0];
    this.team.beside(() => [], "release", []);
  }

  #deliver(delivery: Delivery): void {
    for (const port of this.ports) port.postMessage(delivery);
    this.team.beside(() => [], "receive", []);
  }

  #encode(arg: PortableArgument): number[] {
    if (typeof arg === "number") return [-1, arg];
    const { buffer, byteOffset, length } = arg;
    if (!this.#buffers.has(buffer)) {
      if (!(buffer instanceof SharedArrayBuffer)) {
        throw new Error("an array that threads share must come from the pool");
      }
      this.#buffers.set(buffer, this.#bufferCount++);
      this.#deliver({ buffer });
    }
    const view = VIEWS.findIndex((View) => arg instanceof View);
    return [view, this.#buffers.get(buffer)!, byteOffset, length];
  }

  [Symbol.dispose](): void {
    this.team[Symbol.dispose]();
    this.crew[Symbol.dispose]();
    for (const port of this.ports) port.close();
  }
}
