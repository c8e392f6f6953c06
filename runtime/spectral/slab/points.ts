import {
  type Entry,
  tangentPairs,
  UNIFORM,
  type WorkRows,
  workRows,
} from "../../../dsl/layout.ts";
import { type Kernel, loadKernel, uniformsOf } from "../../kernel.ts";
import { type CellSetup, MARGIN, pointsOf, type RegionIds } from "../setup.ts";
import type { Slab } from "./slab.ts";

/** Long enough to make calls cheap, and short enough for the second-level cache. */
const LONGEST_ROW = 4096;

/** Voxels `first` up to `last` of a row, all of one region. */
export type RunVisitor = (region: number, first: number, last: number) => void;

/** For each row of a plane, where its runs are listed; and then the list: each one's region, and where it ends. */
function runsIn(regionOf: RegionIds, length: number): Int32Array {
  const count = regionOf.length / length;
  const runs = new Array<number>(count).fill(0);
  for (let y = 0; y < count; y++) {
    runs[y] = runs.length;
    let region = regionOf[y * length];
    for (let x = 1; x < length; x++) {
      const next = regionOf[y * length + x];
      if (next !== region) runs.push(region, x);
      region = next;
    }
    runs.push(region, length);
  }
  return Int32Array.from(runs);
}

/** The voxels in a row. With no stencil to follow, a row is several of the grid's. */
export function rowLength({ grid: { nx, ny }, strain }: CellSetup): number {
  let lines = strain.length > 0 ? 1 : Math.min(ny, Math.ceil(LONGEST_ROW / nx));
  while (ny % lines !== 0) lines--;
  return nx * lines;
}

/** The material points of a slab: their kernels, states and tangents. */
export class Points {
  readonly rows: WorkRows;
  /** The voxels in a row, and the rows in a plane. */
  readonly length: number;
  readonly count: number;
  /** For one row of voxels: by quadrature point `block` apart, then by quantity `stride` apart. */
  readonly work: Float64Array;
  readonly stride: number;
  readonly block: number;
  readonly coordinates: number[][];
  /** The numbers in one tangent. */
  readonly entries: number;
  readonly stateRows: number;
  /** By plane, each stored by row of voxels, then by quadrature point, then by quantity. */
  readonly old: Float64Array[] = [];
  readonly next: Float64Array[] = [];
  /** Stored the same way; but if the cell is linear, each is the one table by region. */
  readonly tangents: Float64Array[] = [];

  /** By plane, as `runsIn` gives them. */
  readonly runs: Int32Array[] = [];
  /** A point of the last pass with a result that is not finite: its voxel and region, the number of states, the old and the next, and its rows of `work`. */
  suspect?: number[];
  readonly #kernels: Kernel[];
  readonly #uniforms: Float64Array;
  readonly #uniformsAt: number[] = [];

  constructor(private readonly slab: Slab) {
    const {
      grid: { nx, ny },
      kinetics,
      materials,
      regions,
      strain,
      symmetric,
      linear,
      regionOf,
      states,
    } = slab.setup;
    const most = (of: (m: typeof materials[0]) => number): number =>
      Math.max(...materials.map(of));
    const fields = kinetics?.components.length ?? 0;
    this.length = rowLength(slab.setup);
    this.count = nx * ny / this.length;
    this.rows = workRows(strain.length, fields);
    this.coordinates = pointsOf(slab.setup);
    this.stride = MARGIN * (Math.ceil(this.length / MARGIN) + 2 | 1);
    this.block = this.stride *
      (this.rows.extra +
        most((m) => Math.max(m.kernel.outputCount, 3 * fields)));
    this.work = slab.allocate(this.block * this.coordinates.length);
    this.entries = tangentPairs(strain.length, symmetric).length;
    this.stateRows = most((m) => m.kernel.stateRows.count);
    const points = nx * ny * this.coordinates.length;
    const table = new Float64Array(linear ? regions.length * this.entries : 0);
    for (const z of slab.planes) {
      const first = slab.indexOf(z) * points * this.stateRows;
      this.old[z] = states.subarray(first, first + points * this.stateRows);
      this.next[z] = slab.allocate(points * this.stateRows);
      this.tangents[z] = linear ? table : slab.allocate(points * this.entries);
      const at = slab.indexOf(z) * nx * ny;
      this.runs[z] = runsIn(regionOf.subarray(at, at + nx * ny), this.length);
    }
    const loaded = new Map(
      materials.map(({ kernel }) => [kernel.binary.code, kernel]),
    );
    const kernels = new Map(
      [...loaded].map(([code, kernel]) => [code, loadKernel(kernel)]),
    );
    this.#kernels = materials.map(({ kernel }) =>
      kernels.get(kernel.binary.code)!
    );
    const uniforms = regions.map(({ material, rotation }) =>
      material === undefined
        ? []
        : uniformsOf(materials[material].kernel, rotation)
    );
    uniforms.reduce(
      (at, own) => (this.#uniformsAt.push(at), at + own.length),
      0,
    );
    this.#uniforms = Float64Array.from(uniforms.flat());
  }

  /** Sets some of every region's uniforms, and derives the rest. */
  prepare(values: Partial<Record<keyof typeof UNIFORM, number>>): void {
    const { regions, linear } = this.slab.setup;
    const [z] = this.slab.planes;
    const [u, given] = [this.#uniforms, Object.entries(values)];
    const spare = new Float64Array(this.stateRows);
    regions.forEach(({ material }, region) => {
      if (material === undefined) return;
      const at = this.#uniformsAt[region];
      for (const [name, value] of given) {
        u[at + UNIFORM[name as keyof typeof UNIFORM]] = value;
      }
      const kernel = this.#kernels[material];
      kernel.prepare(u, at);
      if (!linear) return;
      kernel.tangent(
        1,
        u,
        at,
        this.work,
        0,
        1,
        spare,
        spare,
        0,
        this.tangents[z],
        region * this.entries,
        1,
      );
    });
  }

  uniform(region: number, name: keyof typeof UNIFORM): number {
    return this.#uniforms[this.#uniformsAt[region] + UNIFORM[name]];
  }

  forEachRun(y: number, z: number, visit: RunVisitor): void {
    const runs = this.runs[z];
    for (let at = runs[y], first = 0; first < this.length; at += 2) {
      visit(runs[at], first, first = runs[at + 1]);
    }
  }

  /** Where row k of quadrature point q starts in `work`. */
  at(q: number, k: number): number {
    return q * this.block + k * this.stride + MARGIN;
  }

  /** Where the stored rows of quadrature point q start, if each point has `rows` of them. */
  storedAt(y: number, q: number, rows: number): number {
    return (y * this.coordinates.length + q) * rows * this.length;
  }

  #locate(y: number, z: number, q: number, first: number, last: number): void {
    const { axes, spacing, nx } = this.slab.setup.grid;
    const start = y * this.length;
    axes.forEach((axis, along) => {
      if (axis === undefined) return;
      const at = this.at(q, this.rows.position + axis);
      const inside = 0.5 + this.coordinates[q][along] / 2;
      for (let x = first; x < last; x++) {
        this.work[at + x] = ((along === 0
          ? x % nx
          : along === 1
          ? Math.floor((start + x) / nx)
          : z) + inside) *
          spacing[along];
      }
    });
  }

  /** Unless it has one, sets `suspect` to the first solid point of a row that has something not finite in some rows of `work`. */
  findSuspect(y: number, z: number, among: "stress" | "extra"): void {
    const { work, rows, stateRows, length, coordinates } = this;
    const { regions, materials } = this.slab.setup;
    this.forEachRun(y, z, (region, first, last) => {
      const kernel = materials[regions[region].material!]?.kernel;
      const column = (
        values: Float64Array,
        at: number,
        step: number,
        count: number,
      ): number[] =>
        Array.from({ length: count }, (_, k) => values[at + k * step]);
      for (let x = first; kernel && x < last; x++) {
        for (let q = 0; !this.suspect && q < coordinates.length; q++) {
          const end = among === "extra"
            ? rows.extra + kernel.outputCount
            : rows.energy + 1;
          const own = column(
            work,
            this.at(q, 0) + x,
            this.stride,
            Math.max(end, rows.force),
          );
          if (own.slice(rows[among], end).every(Number.isFinite)) continue;
          const stored = this.storedAt(y, q, stateRows) + x;
          this.suspect = [
            (z * this.count + y) * length + x,
            region,
            stateRows,
            ...column(this.old[z], stored, length, stateRows),
            ...column(this.next[z], stored, length, stateRows),
            ...own.slice(0, rows.force),
          ];
        }
      }
    });
  }

  /** Runs an entry of its material's kernel on every voxel of a row. Void gives zeros. */
  run(entry: Entry, y: number, z: number): void {
    const {
      work,
      rows,
      stride,
      coordinates,
      slab: { setup: { regions, materials } },
    } = this;
    this.forEachRun(y, z, (region, first, last) => {
      const { material } = regions[region];
      for (let q = 0; q < coordinates.length; q++) {
        if (material === undefined) {
          for (let k = rows.stress; k <= rows.energy; k++) {
            work.fill(0, this.at(q, k) + first, this.at(q, k) + last);
          }
          continue;
        }
        if (materials[material].kernel.readsPosition) {
          this.#locate(y, z, q, first, last);
        }
        this.#kernels[material][entry](
          last - first,
          this.#uniforms,
          this.#uniformsAt[region],
          work,
          this.at(q, 0) + first,
          stride,
          this.old[z],
          this.next[z],
          this.storedAt(y, q, this.stateRows) + first,
          this.tangents[z],
          this.storedAt(y, q, this.entries) + first,
          this.length,
        );
      }
    });
  }
}
