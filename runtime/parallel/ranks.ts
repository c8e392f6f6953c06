import { bytesOf } from "../native/memory.ts";
import { type Calls, type Member, type Seat, total } from "./team.ts";

/**
 * The processes of one job, which share no memory. All run the same program, and
 * must make the same calls of these in the same order.
 */
export interface Ranks extends Seat {
  /** How many of them share this machine, as far as the launcher says. */
  readonly local: number;
  /** Sends to one rank while it receives, from another, exactly as much as fits. */
  swap(
    sent: ArrayBufferView,
    to: number,
    received: ArrayBufferView,
    from: number,
  ): void;
  /** Every rank's array, one after another. They must be equally long. */
  concatenate(own: Float64Array): Float64Array;
}

/** A process that is a job of its own. */
export const ALONE: Ranks = {
  rank: 0,
  size: 1,
  local: 1,
  swap: (sent, _to, received) => bytesOf(received).set(bytesOf(sent)),
  concatenate: (own) => own,
};

/** So many numbers travel with their count, and need no second message. */
const FEW = 15;

/** Every rank's numbers, by rank. It returns once all have called it. */
export function gather(ranks: Ranks, own: ArrayLike<number>): number[][] {
  const exchange = (room: number): number[][] => {
    const sent = new Float64Array(1 + room);
    sent[0] = own.length;
    if (own.length <= room) sent.set(own, 1);
    const all = ranks.concatenate(sent);
    const counts = Array.from(
      { length: ranks.size },
      (_, rank) => all[rank * (1 + room)],
    );
    const most = counts.reduce((a, b) => Math.max(a, b));
    return most > room ? exchange(most) : counts.map((count, rank) => {
      const first = rank * (1 + room) + 1;
      return Array.from(all.subarray(first, first + count));
    });
  };
  return exchange(FEW);
}

/** The same for short texts. */
export function gatherTexts(ranks: Ranks, own: string): string[] {
  return gather(ranks, new TextEncoder().encode(own))
    .map((bytes) => new TextDecoder().decode(Uint8Array.from(bytes)));
}

/** What rank 0 finds. The others wait for it, and do not call `find`. */
export function fromFirst<Json>(ranks: Ranks, find: () => Json): Json {
  if (ranks.size === 1) return find();
  const own = ranks.rank === 0 ? JSON.stringify([find()]) : "";
  return JSON.parse(gatherTexts(ranks, own)[0])[0] ?? undefined;
}

/** Rank 0 does a task before the others, which then find in a cache what it has made. */
export async function firstLeads<T>(
  ranks: Ranks,
  task: () => Promise<T>,
): Promise<T> {
  if (ranks.rank > 0) gather(ranks, []);
  const result = await task();
  if (ranks.rank === 0) gather(ranks, []);
  return result;
}

/** On rank 0, every rank's bytes, by rank. On the others, none. */
export function collect(ranks: Ranks, own: ArrayBufferView): Uint8Array[] {
  const nothing = new Uint8Array(0);
  const lengths = gather(ranks, [own.byteLength]);
  if (ranks.rank > 0) {
    ranks.swap(own, 0, nothing, 0);
    return [];
  }
  return lengths.map(([length], rank) => {
    if (rank === 0) return bytesOf(own);
    const received = new Uint8Array(length);
    ranks.swap(nothing, rank, received, rank);
    return received;
  });
}

/** The same for plain data. */
export function collectValues<Json>(ranks: Ranks, own: Json): Json[] {
  return collect(ranks, new TextEncoder().encode(JSON.stringify(own)))
    .map((bytes) => JSON.parse(new TextDecoder().decode(bytes)));
}

/** Pairs this rank with every one in turn, itself first, so that no two wait for each other. */
export function* partners(
  { rank, size }: Seat,
): Generator<{ to: number; from: number }> {
  for (let k = 0; k < size; k++) {
    yield { to: (rank + k) % size, from: (rank + size - k) % size };
  }
}

/** Entries `first` up to `last` of an array whose parts the ranks hold in order. */
export function borrow(
  ranks: Ranks,
  own: Float64Array,
  first: number,
  last: number,
): Float64Array {
  if (ranks.size === 1) return own.subarray(first, last);
  let end = 0;
  const all = gather(ranks, [own.length, first, last]).map((
    [length, first, last],
  ) => ({ start: end, end: end += length, first, last }));
  const overlap = (holder: number, asker: number, origin: number): number[] => {
    const from = Math.max(all[holder].start, all[asker].first) - origin;
    const to = Math.min(all[holder].end, all[asker].last) - origin;
    return from < to ? [from, to] : [0, 0];
  };
  const wanted = new Float64Array(last - first);
  for (const { to, from } of partners(ranks)) {
    ranks.swap(
      own.subarray(...overlap(ranks.rank, to, all[ranks.rank].start)),
      to,
      wanted.subarray(...overlap(from, ranks.rank, first)),
      from,
    );
  }
  return wanted;
}

/** A team of one member on each rank. Unlike threads, each rank makes every call itself. */
export function onRanks<M extends Member<M>>(ranks: Ranks, own: M): Calls<M> {
  const each: Calls<M>["each"] = (name, ...args) => {
    const result = own[name](...args);
    return result ? gather(ranks, result) : [];
  };
  return { each, sum: (name, ...args) => total(each(name, ...args)) };
}
