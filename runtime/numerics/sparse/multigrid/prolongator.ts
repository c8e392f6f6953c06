import type { PortableC } from "../../../../dsl/portable.ts";
import type { Aggregates } from "./aggregation.ts";
import {
  longestRow,
  type Pattern,
  patternProduct,
  transposed,
} from "./pattern.ts";
import {
  at,
  divided,
  forEachBlock,
  forShare,
  type Machine,
  MATRIX_PARAMETERS,
  PARTS,
  sumOf,
  unroll,
} from "./program.ts";
import type { Smoother } from "./smoother.ts";
import { spectralRadius } from "./spectral_radius.ts";

/** Adds the block `a0`, `a1`, … times the one at `source[p]` to the one at `work[w]`. */
export function addBlockProduct(b: number, source: string): string {
  const width = PARTS * b;
  return unroll(
    width,
    (c) =>
      `{ ${
        unroll(
          b,
          (k) => `const double p${k} = ${at(source, "p", width * k + c)};`,
        )
      } ${
        unroll(b, (r) =>
          `${at("work", "w", width * r + c)} += ${
            sumOf(b, (k) => `a${b * r + k} * p${k}`)
          };`)
      } }`,
  );
}

function code(b: number): PortableC {
  const width = PARTS * b;
  const area = b * width;
  return `
static APART void smoothRow${b}(int i, double damping, ${MATRIX_PARAMETERS}, double *inverses, int *ownerStarts, int *owners, float *basis, int *pStarts, int *pColumns, float *weights, double *work, int own) {
  const int first = pStarts[i], count = pStarts[i + 1] - first;
  for (int k = 0; k < ${area} * count; k++) work[own + k] = 0.0;
  for (int e = starts[i], end = starts[i + 1]; e < end; e++) {
    const int j = columns[e];
    if (ownerStarts[j] == ownerStarts[j + 1]) continue;
    const int owner = owners[ownerStarts[j]];
    int slot = 0;
    while (pColumns[first + slot] != owner) slot++;
    const int a = ${b * b} * e, p = ${area} * j, w = own + ${area} * slot;
    ${unroll(b * b, (k) => `const double a${k} = ${at("values", "a", k)};`)}
    ${addBlockProduct(b, "basis")}
  }
  const int mine = ownerStarts[i] < ownerStarts[i + 1] ? owners[ownerStarts[i]] : -1;
  for (int slot = 0; slot < count; slot++) {
    const double kept = pColumns[first + slot] == mine ? 1.0 : 0.0;
    for (int c = 0; c < ${width}; c++) {
      const int w = own + ${area} * slot + c, p = ${area} * (first + slot) + c;
      ${unroll(b, (r) => `const double g${r} = work[w + ${width * r}];`)}
      ${
    unroll(b, (r) =>
      `weights[p + ${width * r}] = kept * basis[${area} * i + ${
        width * r
      } + c] - damping * (${divided(b, r, "g")});`)
  }
    }
  }
}

void smooth${b}(int rank, int size, int n, int room, double damping, ${MATRIX_PARAMETERS}, double *inverses, int *ownerStarts, int *owners, float *basis, int *pStarts, int *pColumns, float *weights, double *work) {
  ${forShare("i", "n")} {
    smoothRow${b}(i, damping, starts, columns, values, inverses, ownerStarts, owners, basis, pStarts, pColumns, weights, work, rank * room);
  }
}

static APART void prolongRow${b}(int i, int *starts, int *columns, float *weights, double *coarse, double *fine) {
  ${unroll(b, (r) => `double s${r} = 0.0;`)}
  for (int e = starts[i], end = starts[i + 1]; e < end; e++) {
    const int j = ${width} * columns[e], p = ${area} * e;
    ${unroll(width, (c) => `const double v${c} = ${at("coarse", "j", c)};`)}
    ${
    unroll(b, (r) =>
      `s${r} += ${
        sumOf(width, (c) =>
          `${at("weights", "p", width * r + c)} * v${c}`)
      };`)
  }
  }
  ${unroll(b, (r) => `fine[${b} * i + ${r}] += s${r};`)}
}

void prolong${b}(int rank, int size, int n, int *starts, int *columns, float *weights, double *coarse, double *fine) {
  ${
    forShare("i", "n")
  } prolongRow${b}(i, starts, columns, weights, coarse, fine);
}

static APART void restrictRow${b}(int i, int low, int high, int *starts, int *columns, float *weights, double *fine, double *coarse) {
  ${unroll(b, (r) => `const double v${r} = fine[${b} * i + ${r}];`)}
  for (int e = starts[i], end = starts[i + 1]; e < end; e++) {
    const int node = columns[e], j = ${width} * node, p = ${area} * e;
    if (node < low || node >= high) continue;
    ${
    unroll(width, (c) =>
      `${at("coarse", "j", c)} += ${
        sumOf(b, (r) =>
          `${at("weights", "p", width * r + c)} * v${r}`)
      };`)
  }
  }
}

// Each thread adds to its own aggregates, from the rows that reach them.
void restrict${b}(int rank, int size, int count, int *rowStarts, int *rows, int *starts, int *columns, float *weights, double *fine, double *coarse) {
  const int low = cut(rank, size, count), high = cut(rank + 1, size, count);
  int first = rows[rowStarts[count] - 1], last = -1;
  for (int j = low; j < high; j++) {
    if (rows[rowStarts[j]] < first) first = rows[rowStarts[j]];
    if (rows[rowStarts[j + 1] - 1] > last) last = rows[rowStarts[j + 1] - 1];
    for (int c = 0; c < ${width}; c++) coarse[${width} * j + c] = 0.0;
  }
  for (int i = first; i <= last; i++) restrictRow${b}(i, low, high, starts, columns, weights, fine, coarse);
}
`;
}

export const PROLONGATOR_CODE: PortableC = forEachBlock(code);

/** P = (I − ω D⁻¹ A) T, for the tentative prolongator T. */
export class Prolongator {
  readonly pattern: Pattern;
  readonly transpose: Pattern;
  /** Of order one whatever the units, so single precision holds them. */
  readonly weights: Float32Array;
  readonly #block: number;

  constructor(
    private readonly machine: Machine,
    smoother: Smoother,
    aggregates: Aggregates,
    basis: Float32Array,
  ) {
    const { pool, run } = machine;
    const { matrix, inverses } = smoother;
    const { block, starts, columns, values } = matrix;
    const { count } = aggregates;
    const area = PARTS * block * block;
    const pattern = patternProduct(machine, matrix, aggregates, count, "any");
    this.#block = block;
    this.pattern = pattern;
    this.transpose = transposed(machine, pattern, count);
    this.weights = pool.floats(area * pattern.columns.length);
    const room = area * longestRow(pattern) + 16;
    const damping = 4 / 3 / spectralRadius(machine, smoother);
    run[`smooth${block}`](
      ...[starts.length - 1, room, damping, starts, columns, values, inverses],
      ...[aggregates.starts, aggregates.columns, basis],
      ...[pattern.starts, pattern.columns, this.weights],
      pool.doubles(pool.size * room),
    );
  }

  /** fine += P coarse. */
  prolong(coarse: Float64Array, fine: Float64Array): void {
    const { starts, columns } = this.pattern;
    this.machine.run[`prolong${this.#block}`](
      ...[starts.length - 1, starts, columns, this.weights, coarse, fine],
    );
  }

  /** coarse = Pᵀ fine. */
  restrict(fine: Float64Array, coarse: Float64Array): void {
    const { pattern, transpose: { starts, columns } } = this;
    this.machine.run[`restrict${this.#block}`](
      ...[starts.length - 1, starts, columns],
      ...[pattern.starts, pattern.columns, this.weights, fine, coarse],
    );
  }
}
