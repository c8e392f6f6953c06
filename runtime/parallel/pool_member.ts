import { receiveMessageOnPort } from "node:worker_threads";
import type { PortableArgument, PortableFunction } from "../../dsl/portable.ts";
import { type Binary, loadBinary } from "../native/binary.ts";
import type { Seat } from "./team.ts";

export const VIEWS = [Float64Array, Float32Array, Int32Array] as const;

export type PoolSetup = Record<string, never>;

export type Delivery = { binary: Binary } | { buffer: SharedArrayBuffer };

/** What a worker of a `Pool` does. */
export interface PoolMember {
  /** Takes the delivery that waits at its port. */
  receive(): void;
  release(): void;
  /** A number is passed as −1 and itself; an array as its view, buffer, offset and length. */
  run(program: number, routine: number, ...encoded: number[]): number[];
}

/** By name: a library gives its symbols in another order on each thread. */
export function routinesOf(binary: Binary): [string, PortableFunction][] {
  return Object.entries(loadBinary(binary)).sort(([a], [b]) => a < b ? -1 : 1);
}

export function poolMember(
  _: PoolSetup,
  { rank, size, port }: Seat,
): PoolMember {
  const programs: PortableFunction[][] = [];
  const buffers: SharedArrayBuffer[] = [];
  return {
    receive(): void {
      // A worker never returns to its event loop, so it has to fetch its messages.
      const delivery: Delivery = receiveMessageOnPort(port as never)!.message;
      if ("buffer" in delivery) buffers.push(delivery.buffer);
      else {programs.push(
          routinesOf(delivery.binary).map(([, routine]) => routine),
        );}
    },
    release(): void {
      buffers.length = 0;
    },
    run(program, routine, ...encoded): number[] {
      const args: PortableArgument[] = [];
      for (let k = 0; k < encoded.length; k += encoded[k] < 0 ? 2 : 4) {
        args.push(
          encoded[k] < 0 ? encoded[k + 1] : new VIEWS[encoded[k]](
            buffers[encoded[k + 1]] as unknown as ArrayBuffer,
            encoded[k + 2],
            encoded[k + 3],
          ),
        );
      }
      return [programs[program][routine](rank, size, ...args) ?? 0];
    },
  };
}
