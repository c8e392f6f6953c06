import { type StateRows, UNIFORM } from "../../../dsl/layout.ts";
import type { Keeper } from "../../loading/keeper.ts";
import { localInversion } from "../../loading/inversion.ts";
import { oddResultAt, type Site } from "../../loading/no_answer.ts";
import { keepStateRows } from "../../loading/state_rows.ts";
import type { SparseMatrix } from "../../numerics/sparse/matrix.ts";
import type { Pool } from "../../parallel/pool.ts";
import type { Discretisation, Part } from "../discretisation.ts";
import { type Integral, Sheet } from "../formulation.ts";
import { integralsOf } from "../integrals.ts";
import { patternOf, rowsOfCells } from "./pattern.ts";
import { MODE, TALLY } from "./print_program.ts";
import { firstInverted, sitesOf } from "./probe.ts";
import { keepStates, type Station, stationsOf } from "./station.ts";
import type { Program, Workbench } from "./workbench.ts";

/** What a pass over the cells came to. */
export interface Tally {
  readonly potential: number;
  /** The root sum of squares of the cells' own nodal forces. */
  readonly size: number;
  /** A cell that has no finite answer. */
  readonly trouble?: number;
}

/** The pointwise columns of one cell: column c at point q is at `at` + (c × points + q) × `stride`. */
export interface Shown {
  readonly values: Float64Array;
  readonly at: number;
  readonly points: number;
  readonly stride: number;
}

/** Runs the materials over the cells and facets, on all threads. It holds their states. Its vectors have an entry for each unknown. */
export class Assembler {
  readonly matrix: SparseMatrix;
  /** The unknowns. */
  readonly state: Float64Array;
  readonly force: Float64Array;
  /** What eliminating the local unknowns adds to the force on the shared ones. */
  readonly relief: Float64Array;
  /** A prescribed motion, and the matrix times that. */
  readonly push: Float64Array;
  readonly pushed: Float64Array;
  readonly #stations = new Map<Part, Station>();
  readonly #all: Station[];
  readonly #totals: Float64Array;
  #held: ReadonlySet<number>;

  private constructor(
    readonly space: Discretisation,
    equationOf: Int32Array,
    integrals: readonly Integral[],
    programs: readonly Program[],
    private readonly pool: Pool,
  ) {
    const { parts, study } = space;
    const { block } = programs[0].plan;
    const rows =
      (equationOf.subarray(0, space.shared).reduce((a, b) => Math.max(a, b)) +
        1) / block;
    const lists = rowsOfCells(integrals, equationOf, block);
    const { matrix, slots } = patternOf(lists, rows, block, pool);
    this.matrix = matrix;
    [this.state, this.force, this.relief, this.push, this.pushed] = [
      0,
      1,
      2,
      3,
      4,
    ].map(() => pool.doubles(space.count));
    this.#totals = pool.doubles(pool.size * (study.pointwise + 2));
    this.#all = stationsOf(space, integrals, programs, {
      state: this.state,
      lists,
      rows,
      slots,
    }, pool);
    parts.forEach((part, k) => this.#stations.set(part, this.#all[k]));
    this.#held = new Set(space.traces.unknowns);
    this.#supply(() => true);
    this.begin(0, 0);
    for (const { shared, batches, common } of this.#stations.values()) {
      shared.startBatches(batches, ...common);
    }
    this.commit();
  }

  static async open(
    space: Discretisation,
    equationOf: Int32Array,
    bench: Workbench,
  ): Promise<Assembler> {
    const block = space.shared === space.ranges[0].end ? space.domain.space : 1;
    const integrals = integralsOf(space);
    const programs = await Promise.all(
      integrals.map((part) => bench.programOf(part, block)),
    );
    return new Assembler(space, equationOf, integrals, programs, bench.pool);
  }

  get programs(): Program[] {
    return this.#all;
  }

  /** How the states of each material lie at a point, which is the same on every mesh of a study. */
  get stateRows(): (StateRows | undefined)[] {
    const { study, parts } = this.space;
    return study.materials.map((_, k) =>
      this.#all[parts.findIndex(({ material }) => material === k)]?.kernel
        .stateRows
    );
  }

  #supply(holds: (index: number) => boolean): void {
    for (
      const { integral: { formulation, cells, supply }, supplied } of this.#all
    ) {
      const sheet = new Sheet(formulation);
      supplied.fill(0);
      for (let item = 0; supply && item < cells.length; item++) {
        sheet.values = supplied.subarray(item * sheet.size);
        supply(item, sheet, holds);
      }
    }
  }

  /** Ties a discontinuous body to those of its traces that supports hold. */
  hold(traces: ReadonlySet<number>): void {
    if (traces.symmetricDifference(this.#held).size === 0) return;
    this.#held = traces;
    this.#supply((index) => traces.has(index));
  }

  /** Starts a step from the committed states. */
  begin(time: number, dt: number): void {
    for (const { uniforms, own, old, next } of this.#all) {
      [uniforms[UNIFORM.time], uniforms[UNIFORM.dt]] = [time, dt];
      own.prepare(uniforms, 0);
      next.set(old);
    }
  }

  /** Has relaxed materials search for laminates at their next update. */
  search(round: number): void {
    for (const { uniforms } of this.#stations.values()) {
      uniforms[UNIFORM.search] = round;
    }
  }

  /** Gives a way back to the present laminates. A trial step may lose them, and the next must not start from that. */
  bookmark(): () => void {
    if (this.space.study.materials.every(({ relaxation }) => !relaxation)) {
      return () => {};
    }
    const kept = [...this.#stations.values()].map((
      { next },
    ) => [next, new Float64Array(next)]);
    return () => kept.forEach(([next, values]) => next.set(values));
  }

  /** `shift` is added to every material's stiffness. */
  assemble(mode: number, shift: number): Tally {
    const { force, relief, pushed, push, matrix: { values } } = this;
    force.fill(0);
    if (mode !== MODE.forces) {
      relief.fill(0);
      pushed.fill(0);
      this.programs[0].shared.clearArray(values.length, values);
    }
    let [potential, squares] = [0, 0];
    for (
      const {
        integral: { cells },
        plan,
        shared,
        colours,
        chunks,
        common,
        slots,
        inner,
        tallies,
      } of this.#all
    ) {
      tallies.fill(0);
      colours.reduce((first, count) => {
        shared.assembleChunks(
          first,
          count,
          chunks,
          mode,
          plan.map ? shift : 0,
          ...common,
          slots,
          inner,
          push,
          force,
          relief,
          pushed,
          values,
          tallies,
        );
        return first + count;
      }, 0);
      for (let at = 0; at < tallies.length; at += TALLY.size) {
        const trouble = tallies[at + TALLY.trouble];
        if (trouble > 0) {
          return { potential: NaN, size: NaN, trouble: cells[trouble - 1] };
        }
        potential += tallies[at + TALLY.potential];
        squares += tallies[at + TALLY.squares];
      }
    }
    return { potential, size: Math.sqrt(squares) };
  }

  /** Completes a step of the shared unknowns with the local ones, which also remove their `residual` if that is 1. */
  recover(step: Float64Array, residual: number): void {
    for (const [{ cells }, { shared, indices, inner }] of this.#stations) {
      shared.recoverCells?.(cells.length, indices, inner, residual, step);
    }
  }

  /** Completes a solved step. Gives the integrals of the columns, of det F and of 1. */
  observe(): number[] {
    const totals = this.#totals;
    const each = totals.length / this.pool.size;
    const integrals = new Array<number>(each).fill(0);
    for (const station of this.#stations.values()) {
      totals.fill(0);
      station.showing = -1;
      station.shared.observeBatches(
        0,
        station.batches,
        ...station.common,
        station.shown,
        totals,
      );
      totals.forEach((total, k) => integrals[k % each] += total);
    }
    return integrals;
  }

  /** The points of a cell, as the last pass left them. */
  sitesOf(cell: number): Site[] {
    const { partOf, rankOf } = this.space;
    return sitesOf(this.#stations.get(partOf[cell])!, rankOf[cell], this.state);
  }

  /**
   * Throws a `StepFailure` if a cell has turned inside out on the way from the unknowns
   * `before`, or is so at present. `mayTurn` lets a rigid half turn pass.
   */
  requireUpright(before: Float64Array, mayTurn: boolean = false): void {
    const { study: { kinematics, size }, domain } = this.space;
    if (kinematics !== "finite") return;
    // Compiled code reads only the pool's arrays, and this one is set before each use.
    this.push.set(before);
    for (const station of this.#stations.values()) {
      const found = firstInverted(
        station,
        [this.push, this.state],
        size,
        mayTurn,
      );
      if (!found) continue;
      throw localInversion(domain.describe(found.cell), found.determinant);
    }
  }

  /** Between `observe` and `commit`. Names the expression that has made a column not finite. */
  oddResult(): string | undefined {
    const { study, domain } = this.space;
    for (let cell = 0; cell < domain.count; cell++) {
      const { values, at, points, stride } = this.show(cell);
      let sum = 0;
      for (let k = 0; k < study.pointwise * points; k++) {
        sum += values[at + k * stride];
      }
      if (Number.isFinite(sum)) continue;
      const cause = this.sitesOf(cell).map(oddResultAt).find((text) => text);
      return cause && `in ${domain.describe(cell)}, ${cause}`;
    }
    return undefined;
  }

  /** Between `observe` and `commit`. It holds until another cell of the same part is shown. */
  show(cell: number): Shown {
    const station = this.#stations.get(this.space.partOf[cell])!;
    const { plan: { lanes, points }, own, common, shown } = station;
    const rank = this.space.rankOf[cell];
    const batch = Math.floor(rank / lanes);
    if (station.showing !== batch) {
      own.observeBatches(
        0,
        1,
        station.showing = batch,
        1,
        ...common,
        shown,
        this.#totals,
      );
    }
    return { values: shown, at: rank % lanes, points, stride: lanes };
  }

  /** The committed states of a cell, laid out as `Shown`; `count` is their number. */
  statesOf(cell: number): Shown & { readonly count: number } {
    const {
      plan: { lanes, points, pitch },
      old,
      kernel: { stateRows: { count } },
    } = this.#stations.get(this.space.partOf[cell])!;
    const rank = this.space.rankOf[cell];
    return {
      values: old,
      at: Math.floor(rank / lanes) * count * pitch + rank % lanes,
      points,
      stride: lanes,
      count,
    };
  }

  commit(): void {
    for (const { old, next } of this.#stations.values()) old.set(next);
  }

  /** The states that `commit` will take, part by part. */
  keep(keeper: Keeper): void {
    const stored = keepStateRows(
      keeper,
      this.stateRows,
      this.space.study.materials,
    );
    let first = 0;
    for (const [{ material }, station] of this.#stations) {
      first += keepStates(keeper, station, first, stored?.[material]);
    }
    this.search(keeper.value("search", this.#all[0].uniforms[UNIFORM.search]));
  }
}
