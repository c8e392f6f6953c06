import type { Cut, PoleFigure, Slice } from "../report/report_data.ts";
import { rotate } from "../numerics/rotation.ts";
import type { Keeper } from "../loading/keeper.ts";
import { collect } from "../parallel/ranks.ts";
import type { CellView } from "../spectral/cell.ts";
import { type Held, heldBy } from "../spectral/grid.ts";

/** The report is for a first look, and should stay a few megabytes. ParaView has the rest. */
const WIDEST_CUT = 256;
const MOST_PIXELS = 4_000_000;
const MOST_POLES = 4000;

interface Plane extends Omit<Cut, "frames"> {
  /** The voxel under each pixel. */
  readonly voxels: readonly number[];
  readonly frames: Cut["frames"][number][];
}

/** For each reader, its values at some voxels of the whole cell. Only rank 0 gets them. */
function sample(
  { ranks, study, microstructure: { held } }: CellView,
  voxels: readonly number[],
  readers: readonly ((voxel: number) => number)[],
): Float64Array[] {
  const heldIn = ({ offset, voxels: count }: Held): number[] =>
    [...voxels.keys()].filter((k) =>
      voxels[k] >= offset && voxels[k] < offset + count
    );
  const own = heldIn(held);
  const found = new Float64Array(own.length * readers.length);
  readers.forEach((read, r) =>
    own.forEach((k, i) =>
      found[r * own.length + i] = read(voxels[k] - held.offset)
    )
  );
  const all = readers.map(() =>
    new Float64Array(ranks.rank > 0 ? 0 : voxels.length)
  );
  collect(ranks, found).forEach(({ buffer }, rank) => {
    const places = heldIn(heldBy({ rank, size: ranks.size }, study.cells));
    const values = new Float64Array(buffer);
    all.forEach((into, r) =>
      places.forEach((k, i) => into[k] = values[r * places.length + i])
    );
  });
  return all;
}

/** Collects cuts through the middle of a cell, for the report. */
export class Slicer {
  readonly cuts: Plane[];
  readonly #stride: number;
  #offered = 0;

  /** `saves` is the number of steps that will be offered. */
  constructor(private readonly view: CellView, saves: number) {
    const { cells, lengths } = view.study;
    const pairs = [[0, 1], [0, 2], [1, 2]].filter(([a, b], k) =>
      k === 0 || cells[a] > 1 && cells[b] > 1
    );
    const strides = [1, cells[0], cells[0] * cells[1]];
    this.cuts = pairs.map(([a, b]) => {
      const [across, up] = [a, b].map((axis) => {
        const count = Math.min(
          cells[axis],
          cells.length === 2 ? WIDEST_CUT : WIDEST_CUT / 2,
        );
        return Array.from(
          { length: count },
          (_, k) => Math.floor((k + 0.5) * cells[axis] / count) * strides[axis],
        );
      });
      const middle = Math.floor((cells[3 - a - b] ?? 0) / 2) *
        strides[3 - a - b];
      return {
        axes: [`x${a + 1}`, `x${b + 1}`],
        cells: [across.length, up.length],
        size: [lengths[a], lengths[b]],
        voxels: up.flatMap((row) =>
          across.map((column) => middle + row + column)
        ),
        frames: [],
      };
    });
    const components = view.fields.flatMap((field) => field.components).length;
    const pixels = components *
      this.cuts.reduce((sum, { voxels }) => sum + voxels.length, 0);
    this.#stride = Math.ceil(saves * pixels / MOST_PIXELS);
  }

  keep(keeper: Keeper): void {
    this.#offered = keeper.value("offered", this.#offered);
    keeper.value("cuts", this.cuts.map(({ frames }) => [...frames]))
      .forEach((frames, k) =>
        this.cuts[k].frames.splice(0, Infinity, ...frames)
      );
  }

  offer(step: number, time: number, last: boolean): void {
    if (this.#offered++ % this.#stride !== 0 && !last) return;
    const { fields, microstructure: { regions, regionOf } } = this.view;
    const isVoid = (voxel: number): boolean =>
      regions[regionOf[voxel]].material === undefined;
    const parts = fields.flatMap(({ components, ...field }) =>
      components.map((component) => ({ ...field, ...component }))
    );
    const readers = parts.map(({ at }) => (voxel: number) =>
      isVoid(voxel) ? NaN : at(voxel)
    );
    for (const { voxels, frames } of this.cuts) {
      const values = sample(this.view, voxels, readers);
      const slices = parts.map(({ name, unit, categorical }, k): Slice => ({
        quantity: { name, unit },
        categorical,
        values: new Float32Array(values[k]),
      }));
      frames.push({ step, time, slices });
    }
  }
}

function unit(vector: readonly number[]): number[] {
  const length = Math.hypot(...vector);
  return [0, 1, 2].map((k) => (vector[k] ?? 0) / length);
}

/** Crystal directions grain by grain, as they start; vector outputs voxel by voxel, as they end. */
export function poleFigures(
  view: CellView,
  hasFields: boolean,
): PoleFigure[] {
  const { study, fields, microstructure: { regions } } = view;
  const voxels = study.cells.reduce((a, b) => a * b);
  return study.poles.flatMap((pole): PoleFigure[] => {
    if (typeof pole === "string") {
      if (!hasFields) return [];
      const { components } = fields.find(({ name }) => name === pole)!;
      const count = Math.min(voxels, MOST_POLES);
      // Steps of the golden ratio cover the cell evenly, and follow no row of it.
      const chosen = Array.from(
        { length: count },
        (_, k) =>
          count === voxels
            ? k
            : Math.floor(k * 0.6180339887498949 % 1 * voxels),
      );
      const parts = sample(view, chosen, components.map(({ at }) => at));
      const poles = Array.from(parts[0], (_, k) => ({
        direction: unit(parts.map((part) => part[k])),
        weight: 1 / count,
      }));
      return [{
        title: `${pole}, at the end`,
        poles: poles.filter(({ direction }) => !Number.isNaN(direction[0])),
      }];
    }
    const poles = regions.flatMap(({ rotation, voxels: size }) =>
      rotation
        ? pole.map((d) => ({
          direction: unit(rotate(rotation, d)),
          weight: size / voxels / pole.length,
        }))
        : []
    );
    const name = pole[0].map((entry) => Number(entry.toPrecision(3))).join(" ");
    return poles.length > 0
      ? [{ title: pole.length > 1 ? `⟨${name}⟩` : `[${name}]`, poles }]
      : [];
  });
}
