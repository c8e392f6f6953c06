import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import type { Mishap, Order } from "./run_job.ts";

/** A program and its arguments, which together call `serveOrders`. */
export type Launch = readonly [program: string, ...args: string[]];

/** Tells a reply from whatever a native library may print. */
const REPLY = "lamina-sweep ";

function linesOf(stream: ReadableStream<Uint8Array>): AsyncIterable<string> {
  return createInterface({ input: Readable.from(stream) });
}

function encodeLine(text: string): Uint8Array {
  return new TextEncoder().encode(`${text}\n`);
}

/** The life of a child: an order on each line of its input, and a reply to each. */
export async function serveOrders(): Promise<void> {
  const parent = Deno.ppid;
  const orders = linesOf(Deno.stdin.readable)[Symbol.asyncIterator]();
  const { runJob } = await import("./run_job.ts");
  const leaveIfOrphaned = (): void => {
    if (Deno.ppid !== parent) Deno.exit(1);
  };
  for await (const line of { [Symbol.asyncIterator]: () => orders }) {
    const mishap = await runJob(JSON.parse(line), leaveIfOrphaned);
    leaveIfOrphaned();
    console.log(`\n${REPLY}${JSON.stringify({ mishap })}`);
  }
}

/** A process, and not a thread, so that a run that crashes or exhausts memory takes no other along. */
class Child {
  readonly #process: Deno.ChildProcess;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #lines: AsyncIterator<string>;

  constructor([program, ...args]: Launch) {
    this.#process = new Deno.Command(program, {
      args,
      stdin: "piped",
      stdout: "piped",
    }).spawn();
    this.#input = this.#process.stdin.getWriter();
    this.#lines = linesOf(this.#process.stdout)[Symbol.asyncIterator]();
  }

  async run(order: Order): Promise<Mishap | undefined> {
    // A child that has died shows below, as the end of its output.
    await this.#input.write(encodeLine(JSON.stringify(order))).catch(() => {});
    while (true) {
      const { done, value } = await this.#lines.next();
      if (done) break;
      if (value.startsWith(REPLY)) {
        return JSON.parse(value.slice(REPLY.length)).mishap;
      }
    }
    const { signal, code } = await this.#process.status;
    return {
      kind: "crashed",
      message: `its process ended with ${signal ?? `status ${code}`}`,
    };
  }

  async close(): Promise<void> {
    await this.#input.close().catch(() => {});
    await this.#process.status;
  }
}

/** Runs the orders on `count` processes. None is begun once `finished` has returned false. */
export async function runInProcesses(
  orders: readonly Order[],
  count: number,
  launch: Launch,
  finished: (order: Order, mishap?: Mishap) => boolean,
): Promise<void> {
  let next = 0;
  const work = async (): Promise<void> => {
    let child: Child | undefined;
    try {
      while (next < orders.length) {
        const order = orders[next++];
        child ??= new Child(launch);
        const mishap = await child.run(order);
        if (!finished(order, mishap)) next = orders.length;
        if (mishap?.kind !== "crashed") continue;
        await child.close();
        child = undefined;
      }
    } finally {
      await child?.close();
    }
  };
  await Promise.all(Array.from({ length: count }, work));
}
