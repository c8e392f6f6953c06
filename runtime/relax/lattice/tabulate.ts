import { workRows } from "../../../dsl/layout.ts";
import type { PortableC } from "../../../dsl/portable.ts";
import { type Backend, build } from "../../native/backend.ts";
import type { Pool } from "../../parallel/pool.ts";
import type { Density } from "../density.ts";
import type { Grid } from "./grid.ts";

/** The points of one call of the kernel. A node's place in its batch does not depend on the threads. */
const BATCH = 64;
/** Neighbouring nodes cost alike, so threads take turns, this many batches at a time. */
const TURN = 16;

/**
 * Follows a kernel's code. `axes` has for each entry its count, its stride, the
 * kernel's variable that it adds to, and where its `coordinates` start.
 */
function tabulationCode({ material, variables, initial }: Density): PortableC {
  const strains = material.strain.length;
  const { energy, extra } = workRows(strains);
  return `
void tabulateLattice(int rank, int size, double *table, int nodes, const int *axes, const double *coordinates, const double *u, double *work, const double *old, double *next) {
  const int at = rank * ${extra * BATCH}, stateAt = rank * ${
    initial.length * BATCH
  };
  const int batches = quotient(nodes - 1, ${BATCH}) + 1;
  for (int batch = 0; batch < batches; batch++) {
    if (quotient(batch, ${TURN}) % size != rank) continue;
    const int first = batch * ${BATCH}, count = nodes - first < ${BATCH} ? nodes - first : ${BATCH};
    for (int i = 0; i < ${strains * BATCH}; i++) work[at + i] = 0.0;
    for (int k = 0; k < ${4 * variables.length}; k += 4) {
      const int stride = axes[k + 1], row = at + axes[k + 2] * ${BATCH};
      int index = quotient(first, stride) % axes[k], within = first % stride;
      for (int i = 0; i < count; i++) {
        work[row + i] += coordinates[axes[k + 3] + index];
        within++;
        if (within < stride) continue;
        within = 0;
        index = index + 1 == axes[k] ? 0 : index + 1;
      }
    }
    energyEntry(count, u, 0, work, at, ${BATCH}, old, next, stateAt, work, 0, ${BATCH});
    for (int i = 0; i < count; i++) {
      const double value = work[at + ${energy * BATCH} + i];
      table[first + i] = fabs(value) < INFINITY ? value : INFINITY;
    }
  }
}
`;
}

/** Writes each node's energy, or +∞ where that is not finite, to an array of the pool. */
export type Tabulator = (table: Float64Array) => void;

export async function tabulatorOf(
  grid: Grid,
  density: Density,
  backend: Backend,
  pool: Pool,
): Promise<Tabulator> {
  const { built, material, variables, initial } = density;
  const { tabulateLattice } = pool.share(
    await build(backend, built.binary.code + tabulationCode(density)),
  );
  const { counts, strides, nodes } = grid;
  // Not computed in C, whose fused products would round them otherwise than a leaf's.
  const coordinates = pool.doubles(counts.reduce((a, b) => a + b));
  const axes = pool.ints(4 * counts.length);
  let at = 0;
  counts.forEach((count, k) => {
    axes.set([count, strides[k], variables[k], at], 4 * k);
    for (let j = 0; j < count; j++) coordinates[at++] = grid.coordinate(k, j);
  });
  const [work, old, next] = [
    workRows(material.strain.length).extra,
    initial.length,
    initial.length,
  ].map((rows) => pool.doubles(pool.size * rows * BATCH));
  const uniforms = pool.doubles(density.uniforms.length);
  return (table) => {
    uniforms.set(density.uniforms);
    old.forEach((_, k) =>
      old[k] = next[k] = initial[Math.floor(k / BATCH) % initial.length]
    );
    tabulateLattice(table, nodes, axes, coordinates, uniforms, work, old, next);
  };
}
