import { RunFailure } from "../../loading/path.ts";
import { gigabytes, machineBytes } from "../../native/memory.ts";
import { largestEigenpair } from "../../numerics/lanczos.ts";
import { entryAt, type SparseMatrix } from "../../numerics/sparse/matrix.ts";
import { dotOf } from "../../numerics/vectors.ts";
import type { Pool } from "../../parallel/pool.ts";
import { patternOf } from "../assembly/pattern.ts";
import { integralsOf } from "../integrals.ts";
import { refuse } from "../refuse.ts";
import type { Setup } from "../setup.ts";
import type { Solvers } from "../solve/linear_system.ts";
import { type StokesCell, stokesCells } from "./stokes_cells.ts";

/** Added to β², so that the matrix is regular even with spurious pressures. */
const SHIFT = 1e-4;
/** A smaller β² is rounding. */
const ZERO = 1e-12;

/** A symmetric matrix on some rows: its lower triangle, row by row. */
interface Block {
  readonly rows: readonly number[];
  readonly values: Float64Array;
}

/** [K Bᵀ; B −SHIFT M], with its `pressures` first. */
interface Stokes {
  readonly matrix: SparseMatrix;
  readonly pressures: number;
}

function blocksOf(
  { groups, pressures }: StokesCell,
  rowOf: (index: number) => number,
): Block[] {
  return groups.map((motions, group) => {
    const rows = [...pressures, ...motions].map(({ index }) => rowOf(index));
    const values = new Float64Array(rows.length * (rows.length + 1) / 2);
    let at = 0;
    pressures.forEach(({ scalar }, a) => {
      for (let b = 0; b <= a; b++, at++) {
        if (group === 0) {
          values[at] = -SHIFT * dotOf(scalar, pressures[b].scalar);
        }
      }
    });
    motions.forEach(({ scalar, gradient }, a) => {
      for (const other of pressures) values[at++] = dotOf(scalar, other.scalar);
      for (let b = 0; b <= a; b++) {
        values[at++] = dotOf(gradient, motions[b].gradient);
      }
    });
    return { rows, values };
  });
}

function summed(
  blocks: readonly Block[],
  order: number,
  pool: Pool,
): SparseMatrix {
  const starts = new Int32Array(blocks.length + 1);
  blocks.forEach(({ rows }, k) => starts[k + 1] = starts[k] + rows.length);
  const items = Int32Array.from(blocks.flatMap(({ rows }) => rows));
  const { matrix } = patternOf({ starts, items }, order, 1, pool);
  for (const { rows, values } of blocks) {
    for (let a = 0, at = 0; a < rows.length; a++) {
      for (let b = 0; b <= a; b++, at++) {
        matrix.values[entryAt(matrix, rows[a], rows[b])] += values[at];
        if (b < a) {
          matrix.values[entryAt(matrix, rows[b], rows[a])] += values[at];
        }
      }
    }
  }
  return matrix;
}

function stokesOf({ space, equationOf, supports }: Setup, pool: Pool): Stokes {
  const held = new Set(
    supports.get(space.study.loads.at(-1)!)!.fixed.map((index) =>
      equationOf[index]
    ),
  );
  const rows = new Int32Array(space.count).fill(-1);
  let order = 0;
  const rowOf = (index: number): number => {
    if (rows[equationOf[index]] < 0) rows[equationOf[index]] = order++;
    return rows[equationOf[index]];
  };
  for (const { field, start, end } of space.ranges) {
    if (field.name !== "pressure") continue;
    for (let index = start; index < end; index++) rowOf(index);
  }
  const [pressures, integrals] = [order, integralsOf(space)];
  const free = (index: number): boolean => !held.has(equationOf[index]);
  const blocks = space.parts.flatMap((part, k) =>
    stokesCells(space, part, integrals[k], free)
      .flatMap((cell) => blocksOf(cell, rowOf)).toArray()
  );
  return { matrix: summed(blocks, order, pool), pressures };
}

/** Whether a constant pressure does no work on any motion. */
function isEnclosed(
  { matrix: { starts, columns, values }, pressures }: Stokes,
): boolean {
  let [net, gross] = [0, 0];
  for (let row = pressures; row + 1 < starts.length; row++) {
    let sum = 0;
    for (let k = starts[row]; columns[k] < pressures; k++) {
      sum += values[k];
      gross = Math.max(gross, Math.abs(values[k]));
    }
    net = Math.max(net, Math.abs(sum));
  }
  return net <= 1e-8 * gross;
}

/** M q */
function massTimes(
  { matrix: { starts, columns, values } }: Stokes,
  q: Float64Array,
): Float64Array {
  return q.map((_, row) => {
    let sum = 0;
    for (
      let k = starts[row];
      k < starts[row + 1] && columns[k] < q.length;
      k++
    ) {
      sum += values[k] * q[columns[k]];
    }
    return -sum / SHIFT;
  });
}

/**
 * The discrete inf-sup constant β, under the supports of the last load. β² is the least eigenvalue of
 * B K⁻¹ Bᵀ q = β² M q, with K from ∫ ∇u : ∇v, B from ∫ q div v and M from ∫ p q (Chapelle and Bathe 1993).
 * In an enclosed body the pressures have no mean.
 */
export async function infSupOf(
  setup: Setup,
  solvers: Solvers,
  pool: Pool,
): Promise<number> {
  const span = setup.space.study.infSup!;
  const stokes = stokesOf(setup, pool);
  const { matrix, pressures } = stokes;
  const without = isEnclosed(stokes)
    ? [new Float64Array(pressures).fill(1)]
    : [];
  if (pressures === without.length) {
    refuse(
      span,
      "this body has no pressure but a constant, and so no inf-sup constant",
      "use more cells",
    );
  }
  using direct = (await solvers.direct)(matrix);
  if (direct.cost.bytes > 0.8 * machineBytes()) {
    refuse(
      span,
      `this needs about ${
        gigabytes(direct.cost.bytes)
      } of memory, and this machine has ${gigabytes(machineBytes())}`,
      "use a coarser mesh",
    );
  }
  const factors = direct.factor("symmetric");
  const [rhs, solution] = [0, 1].map(() =>
    new Float64Array(matrix.starts.length - 1)
  );
  const pair = factors.singular === undefined && largestEigenpair({
    order: pressures,
    without,
    weigh: (q) => massTimes(stokes, q),
    // (B K⁻¹ Bᵀ + SHIFT M)⁻¹ M q
    apply: (weighed) => {
      rhs.set(weighed);
      factors.solve(rhs, solution);
      return solution.subarray(0, pressures).map((entry) => -entry);
    },
  }, 1e-7);
  if (!pair) {
    throw new RunFailure(
      "the eigenvalue problem of 'measure infsup' has not converged; the mesh may have very thin cells",
    );
  }
  const square = 1 / pair.value - SHIFT;
  return square < ZERO ? 0 : Math.sqrt(square);
}
