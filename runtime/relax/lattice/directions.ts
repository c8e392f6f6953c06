import type { Grid } from "./grid.ts";

/**
 * How many nodes each entry moves from one node of a line to the next. These
 * have no common divisor, and times the steps they are a matrix of rank one.
 */
export type Direction = readonly number[];

export function commonDivisor(numbers: readonly number[]): number {
  const euclid = (a: number, b: number): number =>
    b === 0 ? Math.abs(a) : euclid(b, a % b);
  return numbers.reduce(euclid, 0);
}

/** Every list of integers whose entry k lies within ± `reaches[k]`. */
function tuples(reaches: readonly number[]): number[][] {
  return reaches.reduce<number[][]>(
    (heads, reach) =>
      heads.flatMap((head) =>
        Array.from({ length: 2 * reach + 1 }, (_, k) => [...head, k - reach])
      ),
    [[]],
  );
}

/** A line needs three nodes to have a hull. */
function reachesOf({ counts }: Grid): number[] {
  return counts.map((count) => Math.floor((count - 1) / 2));
}

/** The moves that make a matrix, if they are whole and fit the box. */
function movesOf(
  { counts, box: { step } }: Grid,
  matrix: readonly number[],
): Direction | undefined {
  const moves: number[] = [];
  for (const [k, value] of matrix.entries()) {
    const exact = value === 0 ? 0 : value / step[k];
    const whole = Math.round(exact);
    const isWhole = Math.abs(exact - whole) <= 1e-12 * Math.abs(whole);
    if (!isWhole || 2 * Math.abs(whole) >= counts[k]) return undefined;
    if (value !== 0 && whole === 0) return undefined;
    moves.push(whole);
  }
  return moves;
}

/** The rank-one matrix that has a row and a column, which cross at `pivot`. */
function spanned(
  column: readonly number[],
  row: readonly number[],
  pivot: number,
): number[] {
  return column.flatMap((a) => row.map((b) => a * b / pivot));
}

/** A frozen entry's step can be anything. */
function lengthOf({ box }: Grid, entry: number, moves: number): number {
  return moves === 0 ? 0 : moves * box.step[entry];
}

function isRankOne(grid: Grid, moves: Direction): boolean {
  const { size } = grid;
  const matrix = moves.map((count, k) => lengthOf(grid, k, count));
  const first = moves.findIndex((count) => count !== 0);
  return matrix.every((value, k) => {
    const expected = matrix[k - k % size + first % size] *
      matrix[first - first % size + k % size] / matrix[first];
    return Math.abs(value - expected) <= 1e-12 * Math.abs(value);
  });
}

/**
 * a ⊗ b with entries −1, 0 and 1 (Balzani et al. 2024). Where steps differ that
 * can be read in two ways, and both are taken: as moves, if those are of rank
 * one, and as a matrix, in its least multiple that leads from node to node.
 */
function reducedDirections(grid: Grid): Direction[] {
  const reaches = reachesOf(grid);
  const vectors = tuples(new Array<number>(grid.size).fill(1))
    .filter((vector) => vector.find((value) => value !== 0) === 1);
  const found = new Map<string, Direction>();
  for (const a of vectors) {
    for (const b of vectors) {
      const signs = spanned(a, b, 1).map((sign) => sign + 0);
      if (signs.some((sign, k) => Math.abs(sign) > reaches[k])) continue;
      if (isRankOne(grid, signs)) found.set(signs.join(), signs);
      const first = signs.indexOf(1);
      for (let times = 1; times <= reaches[first]; times++) {
        const length = lengthOf(grid, first, times);
        const moves = movesOf(grid, signs.map((sign) => sign * length));
        if (!moves) continue;
        found.set(moves.join(), moves);
        break;
      }
    }
  }
  return [...found.values()];
}

/** Those whose first move is of entry ij. The rest of its row and column fix the others. */
function* directionsFrom(
  grid: Grid,
  i: number,
  j: number,
): Generator<Direction> {
  const [{ size }, reaches] = [grid, reachesOf(grid)];
  const lengthsPast = (at: number, entry: (k: number) => number): number[][] =>
    tuples(
      Array.from({ length: size }, (_, k) => k > at ? reaches[entry(k)] : 0),
    ).map((moves) => moves.map((count, k) => lengthOf(grid, entry(k), count)));
  const rows = lengthsPast(j, (k) => i * size + k);
  const columns = lengthsPast(i, (k) => k * size + j);
  for (let times = 1; times <= reaches[i * size + j]; times++) {
    const pivot = lengthOf(grid, i * size + j, times);
    for (const row of rows) {
      for (const column of columns) {
        row[j] = column[i] = pivot;
        const moves = movesOf(grid, spanned(column, row, pivot));
        if (moves && commonDivisor(moves) === 1) yield moves;
      }
    }
  }
}

/** Every rank-one direction along which three nodes lie in a line. */
function fullDirections(grid: Grid): Direction[] {
  const { size, counts } = grid;
  return counts.flatMap((_, k) => [
    ...directionsFrom(grid, Math.floor(k / size), k % size),
  ]);
}

/** One of each pair of opposites. Of equally good laminates a sweep keeps the first, so the simplest lead. */
export function directionsOf(grid: Grid, set: "reduced" | "full"): Direction[] {
  const weight = (moves: Direction): number =>
    moves.reduce((sum, count) => sum + Math.abs(count), 0);
  return (set === "full" ? fullDirections(grid) : reducedDirections(grid))
    .sort((a, b) => weight(a) - weight(b));
}
