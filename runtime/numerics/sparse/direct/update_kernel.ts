import type { PortableC } from "../../../../dsl/portable.ts";

/** The most pivots in a panel; a last 2×2 pivot may add one. */
export const PANEL = 64;
/** A tile has this many vectors in each of its columns: twelve sums fit any registers. */
const VECTORS = 3;
export const TILE_COLUMNS = 4;

/** Room for whole tiles of native vectors, and an odd number of cache lines. */
export function pitchOf(size: number): number {
  return 8 * (VECTORS * Math.ceil(size / (8 * VECTORS)) | 1);
}

function each(count: number, line: (k: number) => string): string {
  return Array.from({ length: count }, (_, k) => line(k)).join("\n");
}

function eachSum(line: (i: number, j: number) => string): string {
  return each(TILE_COLUMNS, (j) => each(VECTORS, (i) => line(i, j)));
}

const SUMS = eachSum((i, j) => `double s${i}${j} = 0.0;`);
const STEP = [
  each(
    VECTORS,
    (i) => `const double a${i} = strip[at + p * TILE + ${i} * LANES + lane];`,
  ),
  each(TILE_COLUMNS, (j) => `const double b${j} = sliver[${j} * DEPTH + p];`),
  eachSum((i, j) => `s${i}${j} += a${i} * b${j};`),
].join("\n");
const STORES = eachSum((i, j) =>
  `front[to + ${j} * pitch + ${i} * LANES + lane] -= s${i}${j};`
);

/**
 * `update` subtracts l wᵀ from a front's rows and columns from `from` on, blocked
 * after Goto and van de Geijn (2008). Matrices are in columns, `pitch` apart. Tiles
 * overrun into eliminated rows, padding and an unused triangle, which nothing reads.
 */
export const UPDATE_KERNEL: PortableC = `
enum { TILE = ${VECTORS} * LANES };
enum { WIDTH = ${TILE_COLUMNS} };
enum { DEPTH = ${PANEL + 1} };
enum { STRIP = 384 };
LOCAL double packedL[STRIP * DEPTH];
LOCAL double packedW[WIDTH * DEPTH];

// GCC vectorises the outer loop only if the inner one always runs, with constant strides.
static inline void tile(double *front, int to, int pitch, double *strip, int at, double *sliver, int depth) {
  SIMD for (int lane = 0; lane < LANES; lane++) {
    ${SUMS}
    int p = 0;
    do {
      ${STEP}
      p++;
    } while (p < depth);
    ${STORES}
  }
}

void update(int rank, int ranks, double *front, int pitch, int size, int from, double *l, double *w, int depth, int symmetric) {
  for (int top = from - from % TILE; top < size; top += STRIP) {
    const int bottom = top + STRIP < size ? top + STRIP : size;
    for (int i = top; i < bottom; i += TILE) {
      for (int p = 0; p < depth; p++) {
        const int to = (i - top) * depth + p * TILE;
        SIMD for (int k = 0; k < TILE; k++) packedL[to + k] = l[p * pitch + i + k];
      }
    }
    const int end = symmetric ? bottom : size;
    for (int j = from + rank * WIDTH; j < end; j += ranks * WIDTH) {
      for (int p = 0; p < depth; p++) {
        ${
  each(TILE_COLUMNS, (k) =>
    `packedW[${k} * DEPTH + p] = w[p * pitch + j + ${k}];`)
}
      }
      for (int i = symmetric && j > top ? j - j % TILE : top; i < bottom; i += TILE) {
        tile(front, j * pitch + i, pitch, packedL, (i - top) * depth, packedW, depth);
      }
    }
  }
}
`;
