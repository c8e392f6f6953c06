import { partners, type Ranks } from "../../parallel/ranks.ts";
import { type Seat, shareOf } from "../../parallel/team.ts";

type Reals = Float64Array | Float32Array;

/** A field as planes `stride` apart. Part c of a plane starts at c × `area`. */
export interface Stack<A extends Reals> {
  readonly data: A;
  readonly stride: number;
}

/** A slab's columns of a field, in all planes. Column i of a part is at `origin(part) + i` in the first. */
export interface Columns<A extends Reals> extends Stack<A> {
  origin(part: number): number;
}

export interface PencilShape {
  readonly planes: number;
  readonly area: number;
  /** Columns are shared out in blocks of so many. */
  readonly block: number;
}

/**
 * A slab's share of the columns that cross all planes. Threads reach them where
 * they are. Ranks trade them, each with every other, for the length of a pass.
 */
export class Pencil<A extends Reals> {
  /** Its columns are `first` up to `last`. */
  readonly first: number;
  readonly last: number;
  readonly #rooms: A[] = [];

  constructor(
    private readonly shape: PencilShape,
    seat: Seat,
    private readonly ranks: Ranks,
    private readonly allocate: (count: number) => A,
  ) {
    [this.first, this.last] = this.#columnsOf(seat);
  }

  #columnsOf(seat: Seat): number[] {
    const { area, block } = this.shape;
    return shareOf(seat, Math.ceil(area / block)).map((index) =>
      Math.min(area, index * block)
    );
  }

  #room(which: number, count: number): A {
    if (!(this.#rooms[which]?.length >= count)) {
      this.#rooms[which] = this.allocate(count);
    }
    return this.#rooms[which];
  }

  /** Lends some parts of a field until `close`. Unless it `reads`, they may hold anything. */
  open(field: Stack<A>, parts: readonly number[], reads: boolean): Columns<A> {
    const { first, last, shape: { planes, area } } = this;
    if (this.ranks.size === 1) return { ...field, origin: (c) => c * area };
    if (reads) this.#trade(field, parts, true);
    const stride = parts.length * (last - first);
    return {
      data: this.#room(0, planes * stride),
      stride,
      origin: (c) => parts.indexOf(c) * (last - first) - first,
    };
  }

  /** Hands changed columns back. */
  close(field: Stack<A>, parts: readonly number[]): void {
    if (this.ranks.size > 1) this.#trade(field, parts, false);
  }

  #trade(
    { data, stride }: Stack<A>,
    parts: readonly number[],
    inwards: boolean,
  ): void {
    const { ranks, ranks: { rank, size }, shape: { planes, area } } = this;
    const [bottom, top] = shareOf(ranks, planes);
    const width = parts.length * (this.last - this.first);
    for (const { to, from } of partners(ranks)) {
      // The one has columns of this rank's planes, and the other planes of its columns.
      const [crossing, holder] = inwards ? [to, from] : [from, to];
      const [first, last] = this.#columnsOf({ rank: crossing, size });
      const [low, high] = shareOf({ rank: holder, size }, planes);
      const share = this.#room(0, planes * width)
        .subarray(low * width, high * width);
      const length = (top - bottom) * parts.length * (last - first);
      const parcel = to === rank
        ? share
        : this.#room(1, length).subarray(0, length);
      if (!inwards && to !== rank) ranks.swap(share, to, parcel, from);
      for (let z = 0, at = 0; z < top - bottom; z++) {
        for (const c of parts) {
          const start = z * stride + c * area;
          if (inwards) {
            parcel.set(data.subarray(start + first, start + last), at);
          } else {data.set(
              parcel.subarray(at, at + last - first),
              start + first,
            );}
          at += last - first;
        }
      }
      if (inwards && to !== rank) ranks.swap(parcel, to, share, from);
    }
  }
}
