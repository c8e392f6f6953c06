import type { Routines } from "../../../dsl/portable.ts";
import { loadBinary } from "../../native/binary.ts";
import { fftwTransforms } from "../../native/fftw.ts";
import { allocate } from "../../native/memory.ts";
import { jsTransforms } from "../../numerics/fft/js_transforms.ts";
import type { Transforms } from "../../numerics/fft/transforms.ts";
import { type Seat, shareOf } from "../../parallel/team.ts";
import type { Ranks } from "../../parallel/ranks.ts";
import type { CellSetup } from "../setup.ts";
import { Pencil, type Stack } from "./pencil.ts";

/** One thread's or rank's planes of a cell, and its share of the columns that cross them. */
export class Slab {
  readonly loops: Routines;

  /** The planes that are its own. */
  readonly planes: number[];
  /** The numbers in one plane of a vector. */
  readonly planeSize: number;
  /** `width` columns of each component, gathered from all planes. */
  readonly block: Float64Array;
  /** Two, for passes that have two fields open. */
  readonly pencils: Pencil<Float64Array>[];
  readonly #views: Float64Array[][];
  #transforms?: Transforms;

  /** A thread has no other `ranks`, and a rank is its own `seat`. */
  constructor(
    readonly setup: CellSetup,
    readonly seat: Seat,
    readonly ranks: Ranks,
  ) {
    const { grid, components } = setup;
    const [first, last] = shareOf(seat, grid.nz);
    this.loops = loadBinary(setup.loops);

    this.planes = Array.from({ length: last - first }, (_, k) => first + k);
    this.planeSize = components * grid.area;
    this.block = this.allocate(components * grid.nz * 2 * grid.width);
    this.#views = setup.vectors.map(() => []);
    const shape = { planes: grid.nz, area: grid.area, block: 2 * grid.width };
    this.pencils = [0, 1].map(() =>
      new Pencil(shape, seat, ranks, (count) => this.allocate(count))
    );
  }

  /** A solve in single precision has its own, and may never ask. */
  get transforms(): Transforms {
    const { fftw, grid } = this.setup;
    return this.#transforms ??= fftw
      ? fftwTransforms(fftw)
      : jsTransforms(grid);
  }

  allocate(count: number): Float64Array {
    return allocate(count, this.setup.loops.library !== undefined);
  }

  /** Where plane z comes in the arrays of this process: one of its own, or the one above them. */
  indexOf(z: number): number {
    const { held, grid } = this.setup;
    return this.ranks.size > 1 ? z - held.first : z % grid.nz;
  }

  plane(vector: number, z: number): Float64Array {
    const { planeSize, setup: { vectors } } = this;
    const at = this.indexOf(z) * planeSize;
    return this.#views[vector][z] ??= vectors[vector].subarray(
      at,
      at + planeSize,
    );
  }

  /** Makes the plane above the slab show the next slab's first, as it always does among threads. */
  fetchAbove(plane: (z: number) => ArrayBufferView): void {
    const { ranks, ranks: { rank, size }, setup: { held } } = this;
    if (size === 1) return;
    ranks.swap(
      plane(held.first),
      (rank + size - 1) % size,
      plane(held.last),
      (rank + 1) % size,
    );
  }

  /** The one of `halos` that takes this slab's forces on the plane above it. */
  ownHalo<A>(halos: readonly A[]): A {
    return halos[this.ranks.size > 1 ? 0 : this.seat.rank];
  }

  /** The forces of the slab below on this one's first plane. */
  haloBelow<A extends ArrayBufferView>(halos: readonly A[]): A {
    const { rank, size } = this.seat;
    const below = (rank + size - 1) % size;
    if (this.ranks.size === 1) return halos[below];
    this.ranks.swap(halos[0], (rank + 1) % size, halos[1], below);
    return halos[1];
  }

  /** Transforms every component of a plane, in place. */
  transformPlane(
    way: "forwardPlane" | "inversePlane",
    plane: Float64Array,
    at: number = 0,
  ): void {
    const { components, grid: { area } } = this.setup;
    for (let c = 0; c < components; c++) {
      this.transforms[way](plane, at + c * area);
    }
  }

  /** Makes a plane fit to be a displacement; or with `force` set, a force. */
  pad(plane: Float64Array, force: boolean): void {
    const { components, grid: { nx, ny, pitch } } = this.setup;
    this.loops[force ? "clearPadding" : "wrapRows"](
      components * ny,
      plane,
      nx,
      pitch,
    );
  }

  /**
   * For each of its blocks of complex columns: gathers it from `from`, transforms
   * it along z, calls `visit`, transforms back, and writes or adds it to `to`.
   */
  throughColumns(
    from: number,
    to: number,
    adds: boolean,
    visit: (first: number, count: number) => void,
  ): void {
    const { block, loops, transforms, planeSize } = this;
    const { components, vectors, grid: { nz, width, area } } = this.setup;
    const parts = [...new Array(components).keys()];
    const [pencil, other] = [
      this.pencils[0],
      this.pencils[Number(from !== to)],
    ];
    const field = (vector: number): Stack<Float64Array> => ({
      data: vectors[vector],
      stride: planeSize,
    });
    const source = pencil.open(field(from), parts, true);
    const sink = other.open(field(to), parts, adds && from !== to);
    for (
      let first = pencil.first / 2;
      first < pencil.last / 2;
      first += width
    ) {
      const count = Math.min(width, area / 2 - first);
      if (count < width) block.fill(0);
      for (let c = 0, at = 0; c < components; c++, at += 2 * nz * width) {
        loops.copyRows(
          nz,
          2 * count,
          block,
          at,
          2 * width,
          source.data,
          source.origin(c) + 2 * first,
          source.stride,
          0,
        );
        transforms.forwardBlock(block, at);
      }
      visit(first, count);
      for (let c = 0, at = 0; c < components; c++, at += 2 * nz * width) {
        transforms.inverseBlock(block, at);
        loops.copyRows(
          nz,
          2 * count,
          sink.data,
          sink.origin(c) + 2 * first,
          sink.stride,
          block,
          at,
          2 * width,
          Number(adds),
        );
      }
    }
    other.close(field(to), parts);
  }
}
