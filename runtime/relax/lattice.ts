import { InputError } from "../input_error.ts";
import type { Backend } from "../native/backend.ts";
import type { Pool } from "../parallel/pool.ts";
import type { Density } from "./density.ts";
import type { Relaxed } from "./laminate.ts";
import { directionsOf } from "./lattice/directions.ts";
import { type Box, Grid } from "./lattice/grid.ts";
import { isWide, type Splits } from "./lattice/splits.ts";
import { Sweeper } from "./lattice/sweeper.ts";
import { type Tabulator, tabulatorOf } from "./lattice/tabulate.ts";
import { relaxedAt } from "./lattice/tree.ts";

export interface LatticeSpec extends Box {
  /** a ⊗ b with entries −1, 0 and 1, or every rank-one line through three nodes. */
  readonly directions: "reduced" | "full";
  /** At most. */
  readonly sweeps: number;
  /** Sweeps stop when no node falls by more than this energy. */
  readonly tolerance: number;
}

export function nodesOf(spec: LatticeSpec): number {
  return new Grid(spec).nodes;
}

/** Two tables of energies, and the splits of all the sweeps allowed. Only those that run take memory. */
export function bytesOf(spec: LatticeSpec): number {
  const grid = new Grid(spec);
  return grid.nodes * (16 + spec.sweeps * (isWide(grid) ? 8 : 4));
}

/**
 * The rank-one convex envelope from above, by repeated hulls along the rank-one
 * lines of a grid of gradients (Balzani et al. 2024).
 */
export class Lattice {
  readonly #tables: readonly Float64Array[];
  /** Kept for the next time, since the pool's threads hold on to what they have seen. */
  readonly #allocated: Splits[] = [];
  #history: readonly Splits[] | undefined;

  private constructor(
    private readonly spec: LatticeSpec,
    private readonly grid: Grid,
    private readonly density: Density,
    private readonly tabulate: Tabulator,
    private readonly sweeper: Sweeper,
    pool: Pool,
  ) {
    this.#tables = [pool.doubles(grid.nodes), pool.doubles(grid.nodes)];
  }

  static async open(
    spec: LatticeSpec,
    density: Density,
    backend: Backend,
    pool: Pool,
  ): Promise<Lattice> {
    const grid = new Grid(spec);
    if (grid.size !== density.size) {
      throw new InputError(
        `the lattice is of dimension ${grid.size}, but the material of dimension ${density.size}`,
      );
    }
    if (grid.nodes >= 2 ** 31 || grid.nodes * grid.longest > 2 ** 53) {
      throw new InputError(
        `a lattice of ${grid.nodes} nodes is too large; take longer steps or freeze some entries`,
      );
    }
    const [tabulate, sweeper] = await Promise.all([
      tabulatorOf(grid, density, backend, pool),
      Sweeper.open(grid, directionsOf(grid, spec.directions), backend, pool),
    ]);
    return new Lattice(spec, grid, density, tabulate, sweeper, pool);
  }

  /**
   * Tabulates the density as it now is, and sweeps. Returns each sweep's largest
   * decrease, which is infinite if it bridged a node outside the domain.
   */
  convexify(progress?: (share: number) => void): number[] {
    const { sweeps, tolerance } = this.spec;
    let [before, after] = this.#tables;
    this.#history = undefined;
    this.tabulate(before);
    const falls: number[] = [];
    for (let done = 0; done < sweeps; done++) {
      falls.push(this.sweeper.sweep(
        before,
        after,
        this.#allocated[done] ??= this.sweeper.allocateSplits(),
        progress && ((share) => progress((done + share) / sweeps)),
      ));
      [before, after] = [after, before];
      if (falls[done] <= tolerance) break;
    }
    this.#history = this.#allocated.slice(0, falls.length);
    progress?.(1);
    return falls;
  }

  /**
   * Nothing outside the box, or where the energy is not finite. The stress and
   * tangent are the leaves' weighted ones. A tree with too many leaves has its
   * deepest levels merged into mixtures without a normal.
   */
  at(gradient: readonly number[]): Relaxed | undefined {
    const { grid, density } = this;
    if (!this.#history) throw new Error("the lattice is not yet convexified");
    const corners = grid.cornersOf(gradient);
    return corners &&
      relaxedAt(grid, this.#history, density, gradient, corners);
  }
}
