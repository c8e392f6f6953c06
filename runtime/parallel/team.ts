import { FINISHED, ISSUED, Mailbox, METHOD } from "./mailbox.ts";

/**
 * What each thread does with its share of a problem. Methods take and return
 * numbers, and never wait for one another: all end before the next call starts.
 */
export type Member<M> = {
  [Name in keyof M]: (...args: number[]) => number[] | void;
};

/** The way to call a method of every member of a team. */
export interface Calls<M> {
  /** Returns the results by rank. */
  each(name: keyof M & string, ...args: number[]): number[][];
  /** Adds up the results. */
  sum(name: keyof M & string, ...args: number[]): number[];
}

export function total(results: readonly number[][]): number[] {
  return results.reduce((a, b) => a.map((v, k) => v + b[k]));
}

export interface Seat {
  readonly rank: number;
  readonly size: number;
  /** A worker's own line from the main thread, if it was given one. */
  readonly port?: MessagePort;
}

/** The part of `count` items that a seat takes: from the first, up to the second. */
export function shareOf({ rank, size }: Seat, count: number): [number, number] {
  return [
    Math.floor(rank * count / size),
    Math.floor((rank + 1) * count / size),
  ];
}

interface Invitation<Setup> extends Seat {
  readonly setup: Setup;
  readonly memory: SharedArrayBuffer;
}

const QUIT = -1;

/** Workers that start up while the main thread is still compiling. */
export class Crew implements Disposable {
  readonly workers: readonly Worker[];
  /** Settles once all have taken their seats. */
  readonly ready: Promise<unknown>;

  constructor(script: URL, count: number) {
    this.workers = Array.from(
      { length: count },
      () => new Worker(script, { type: "module" }),
    );
    this.ready = Promise.all(
      this.workers.map((worker) =>
        new Promise((resolve, reject) => {
          worker.onmessage = resolve;
          worker.onerror = (event) => {
            event.preventDefault();
            reject(new Error(`a worker thread failed: ${event.message}`));
          };
        })
      ),
    );
    this.ready.catch(() => {});
  }

  [Symbol.dispose](): void {
    this.workers.forEach((worker) => worker.terminate());
  }
}

/** Threads that run the same calls, each on its share. The calling thread is rank 0. */
export class Team<M extends Member<M>> implements Calls<M>, Disposable {
  readonly #names: string[];
  #calls = 0;

  private constructor(
    private readonly own: M,
    private readonly workers: readonly Worker[],
    private readonly mailbox: Mailbox,
  ) {
    this.#names = Object.keys(own);
  }

  /** The crew's script must call `serve` with the same `create`. */
  static async start<Setup, M extends Member<M>>(
    crew: Crew,
    create: (setup: Setup, seat: Seat) => M,
    setup: Setup,
    ports: readonly MessagePort[] = [],
  ): Promise<Team<M>> {
    const size = crew.workers.length + 1;
    const memory = Mailbox.allocate(size);
    crew.workers.forEach((worker, k) =>
      worker.postMessage(
        {
          setup,
          memory,
          rank: k + 1,
          size,
          port: ports[k],
        } satisfies Invitation<Setup>,
        ports.slice(k, k + 1),
      )
    );
    const own = create(setup, { rank: 0, size });
    await crew.ready;
    return new Team(own, crew.workers, new Mailbox(memory));
  }

  each(name: keyof M & string, ...args: number[]): number[][] {
    return this.beside(() => this.own[name](...args) ?? [], name, args);
  }

  /** As `each`, but this thread does `task` in place of the method. */
  beside(
    task: () => number[],
    name: keyof M & string,
    args: readonly number[],
  ): number[][] {
    const { mailbox, workers } = this;
    if (workers.length === 0) return [task()];
    mailbox.write(0, args);
    mailbox.signals[METHOD] = this.#names.indexOf(name);
    mailbox.raise(ISSUED);
    let own: number[];
    try {
      own = task();
    } finally {
      mailbox.await(FINISHED, ++this.#calls * workers.length);
    }
    return [own, ...workers.map((_, k) => mailbox.read(k + 1))];
  }

  sum(name: keyof M & string, ...args: number[]): number[] {
    return total(this.each(name, ...args));
  }

  [Symbol.dispose](): void {
    this.mailbox.signals[METHOD] = QUIT;
    this.mailbox.raise(ISSUED);
  }
}

/** The whole of a worker's script. */
export function serve<Setup, M extends Member<M>>(
  create: (setup: Setup, seat: Seat) => M,
): void {
  const scope = self as unknown as Pick<Worker, "onmessage" | "postMessage">;
  scope.onmessage = ({ data }: MessageEvent<Invitation<Setup>>) => {
    const methods: Member<M>[keyof M][] = Object.values(
      create(data.setup, data),
    );
    const mailbox = new Mailbox(data.memory);
    scope.postMessage("ready");
    for (let call = 1;; call++) {
      mailbox.await(ISSUED, call);
      if (mailbox.signals[METHOD] === QUIT) return;
      try {
        mailbox.write(
          data.rank,
          methods[mailbox.signals[METHOD]](...mailbox.read(0)) ?? [],
        );
      } catch (error) {
        mailbox.writeFailure(data.rank, String(error));
      }
      mailbox.raise(FINISHED);
    }
  };
}
