import { voigtPairs } from "../../../dsl/voigt.ts";
import { LAW } from "../loops/kinetics.ts";
import type { Slab } from "./slab.ts";
import { blocksOf, type Grid } from "../grid.ts";
import { axisSymbols } from "../schemes.ts";

/** Each mode's derivative as (re, im). The highest mode has no direction: a real factor keeps it from going unseen. */
function derivative(n: number, h: number): Float64Array {
  return Float64Array.from({ length: 2 * n }, (_, k) => {
    const m = k >> 1;
    const wave = 2 * Math.PI * (2 * m > n ? m - n : m) / (n * h);
    return (2 * m === n) === (k % 2 === 0) ? wave : 0;
  });
}

/** The factors of a gradient's symbol, as `loops/kinetics.ts` reads them. */
interface Waves {
  readonly planar: Float64Array;
  readonly axial: Float64Array;
}

/** Exact wave numbers, or with `compact` those of differences between neighbours. */
function wavesOf(
  { nx, ny, nz, spacing, pitch, area }: Grid,
  compact: boolean,
): Waves {
  const [x, y, z] = [nx, ny, nz].map((n, axis) => {
    const { first, second } = axisSymbols(
      compact ? { kind: "element", points: [0] } : { kind: "fourier" },
      n,
      spacing[axis],
    );
    if (!compact && n % 2 === 0) second[n / 2] = (Math.PI / spacing[axis]) ** 2;
    return { first, second };
  });
  return {
    planar: Float64Array.from({ length: 5 * area }, (_, k) => {
      const [m, row] = [k % pitch >> 1, Math.floor(k % area / pitch)];
      const multiplicity = m === 0 || 2 * m === nx ? 1 : 2;
      return [
        x.second[m],
        y.second[row],
        x.first[m],
        y.first[row],
        multiplicity,
      ][Math.floor(k / area)];
    }),
    axial: Float64Array.from(
      { length: 2 * nz },
      (_, k) => (k % 2 ? z.second : z.first)[k >> 1],
    ),
  };
}

/** A block of one component's modes. `call` runs a loop of `loops/kinetics.ts` on it. */
export type ModeVisitor = (
  component: number,
  call: (
    loop: string,
    ...args: (number | Float64Array)[]
  ) => void,
) => void;

/**
 * The fields of a slab between real space and Fourier space. Their gradients
 * have no null mode, whatever the scheme of the mechanics.
 *
 * Between a pass over the planes and one over the columns, the fields lie in two
 * shared arrays, transformed within each plane: a value, and its derivative along z.
 */
export class Spectra {
  /** For each component, the constants of `LAW`. */
  readonly laws: Float64Array[];
  /** For each component, what the loops have added up: over all modes, then over the mean alone. */
  readonly totals: Float64Array[];
  readonly #stored: Float64Array[] = [];
  readonly #symbols: Float64Array[];
  /** By component. */
  readonly #waves: Waves[];
  readonly #blocks: Float64Array[];
  readonly #share: [number, number];
  readonly #sums = new Float64Array(16);

  constructor(private readonly slab: Slab) {
    const { nx, ny, nz, spacing, width, axes } = slab.setup.grid;
    const { components } = slab.setup.kinetics!;
    this.#symbols = [nx, ny, nz].map((n, k) => derivative(n, spacing[k]));
    const waves: Waves[] = [];
    this.#waves = components.map(({ compact }) =>
      waves[Number(compact)] ??= wavesOf(slab.setup.grid, compact)
    );
    this.#blocks = [0, 1].map(() => slab.allocate(2 * nz * width));
    this.#share = blocksOf(slab.seat, slab.setup.grid);
    const form = (matrix: readonly number[] = []): number[] =>
      voigtPairs(3).map(([i, j]) => matrix[3 * axes[i]! + axes[j]!] ?? 0);
    this.laws = components.map(({ stiffness, mobility = [], kind }) => {
      const law = new Float64Array(16);
      law.set(form(stiffness), LAW.stiffness);
      if (kind === "conserved") law.set(form(mobility), LAW.mobility);
      else law[LAW.drag] = mobility[0] ?? 0;
      return law;
    });
    this.totals = components.map(() => new Float64Array(16));
  }

  /** Its share of spectrum number `slot`, of all components. */
  stored(slot: number): Float64Array {
    const { grid, kinetics } = this.slab.setup;
    const before = this.#share[0] - kinetics!.blocks[0];
    return this.#stored[slot] ??= kinetics!.spectra[slot].subarray(
      before * kinetics!.components.length * 2 * grid.nz * grid.width,
    );
  }

  /** Where a component's plane is in the shared arrays. */
  planeAt(component: number, z: number): number {
    const { grid: { area }, kinetics } = this.slab.setup;
    return (this.slab.indexOf(z) * kinetics!.components.length + component) *
      area;
  }

  /** Brings a plane of a component into `into`, laid out as the work rows are. */
  toPlane(
    component: number,
    z: number,
    into: Float64Array,
    spatial: boolean,
  ): void {
    const {
      loops,
      transforms,
      setup: { grid: { ny, pitch, area, axes }, kinetics },
    } = this.slab;
    const { shared: [values, across], components: { length: count } } =
      kinetics!;
    const at = this.planeAt(component, z);
    const bring = (from: Float64Array, to: number): void => {
      loops.copyRows(1, area, into, to, 0, from, at, 0, 0);
      transforms.inversePlane(into, to);
    };
    bring(values, component * area);
    axes.forEach((axis, along) => {
      if (!spatial || axis === undefined) return;
      const to = (count + 3 * component + axis) * area;
      if (along === 2) return bring(across, to);
      loops.differentiate(
        ny,
        pitch / 2,
        into,
        to,
        values,
        at,
        pitch,
        this.#symbols[along],
        along,
        1,
        0,
      );
      transforms.inversePlane(into, to);
    });
  }

  /** The transpose of that. It spoils `from`. */
  fromPlane(
    component: number,
    z: number,
    from: Float64Array,
    spatial: boolean,
  ): void {
    const {
      loops,
      transforms,
      setup: { grid: { ny, pitch, area, axes }, kinetics },
    } = this.slab;
    const { shared: [values, across], components: { length: count } } =
      kinetics!;
    const at = this.planeAt(component, z);
    transforms.forwardPlane(from, component * area);
    loops.copyRows(1, area, values, at, 0, from, component * area, 0, 0);
    axes.forEach((axis, along) => {
      if (!spatial || axis === undefined) return;
      const part = (count + 3 * component + axis) * area;
      transforms.forwardPlane(from, part);
      if (along === 2) loops.copyRows(1, area, across, at, 0, from, part, 0, 0);
      else {loops.differentiate(
          ny,
          pitch / 2,
          values,
          at,
          from,
          part,
          pitch,
          this.#symbols[along],
          along,
          -1,
          1,
        );}
    });
  }

  /**
   * Visits the modes of some components. `reads` and `writes` say what goes from
   * and to the shared arrays: nothing, the value, or with 2 its derivative too.
   */
  throughModes(
    which: readonly number[],
    reads: number,
    writes: number,
    visit: ModeVisitor,
  ): void {
    const {
      loops,
      transforms,
      pencils,
      setup: { grid: { nz, width, area }, kinetics },
    } = this.slab;
    const { shared, components: { length: count } } = kinetics!;
    const [blocks, [start, end], sums, pitch] = [
      this.#blocks,
      this.#share,
      this.#sums,
      2 * width,
    ];
    const [block, across] = blocks;
    const fields = shared.slice(0, Math.max(reads, writes)).map((data) => ({
      data,
      stride: count * area,
    }));
    const columns = fields.map((field, k) =>
      pencils[k].open(field, which, k < reads)
    );
    for (const c of which) this.totals[c].fill(0);
    for (let index = start; index < end; index++) {
      const [first, reals] = [
        index * pitch,
        Math.min(pitch, area - index * pitch),
      ];
      for (const c of which) {
        if (reals < pitch) blocks.forEach((one) => one.fill(0));
        for (let k = 0; k < reads; k++) {
          loops.copyRows(
            nz,
            reals,
            blocks[k],
            0,
            pitch,
            columns[k].data,
            columns[k].origin(c) + first,
            columns[k].stride,
            0,
          );
          transforms.forwardBlock(blocks[k], 0);
        }
        if (reads > 1) {
          loops.differentiate(
            nz,
            width,
            block,
            0,
            across,
            0,
            pitch,
            this.#symbols[2],
            1,
            -1,
            1,
          );
        }
        const at = ((index - start) * count + c) * nz * pitch;
        visit(c, (loop, ...args) => {
          // The mean is the first real of all, and is judged apart from the pattern.
          const parts = index === 0
            ? [[1, 1, 0, 8], [1, reals - 1, 1, 0], [nz - 1, reals, pitch, 0]]
            : [[nz, reals, 0, 0]];
          for (const [planes, length, offset, into] of parts) {
            const { planar, axial } = this.#waves[c];
            sums.fill(0);
            loops[loop](
              planes,
              length,
              pitch,
              block,
              offset,
              at + offset,
              planar,
              first + offset % pitch,
              area,
              offset === pitch ? axial.subarray(2) : axial,
              this.laws[c],
              sums,
              ...args,
            );
            for (let k = 0; k < 8; k++) this.totals[c][into + k] += sums[k];
          }
        });
        if (writes > 1) {
          loops.differentiate(
            nz,
            width,
            across,
            0,
            block,
            0,
            pitch,
            this.#symbols[2],
            1,
            1,
            0,
          );
        }
        for (let k = 0; k < writes; k++) {
          transforms.inverseBlock(blocks[k], 0);
          loops.copyRows(
            nz,
            reals,
            columns[k].data,
            columns[k].origin(c) + first,
            columns[k].stride,
            blocks[k],
            0,
            pitch,
            0,
          );
        }
      }
    }
    for (let k = 0; k < writes; k++) pencils[k].close(fields[k], which);
  }
}
