/** Sums `[row, column, value]` in scalar rows into a matrix with a symmetric pattern. */
export function matrixOf(order, entries, block = 1) {
  const zeros = () => new Array(block * block).fill(0);
  const rows = Array.from(
    { length: order / block },
    (_, i) => new Map([[i, zeros()]]),
  );
  for (const [i, j, value] of entries) {
    const [a, b] = [Math.floor(i / block), Math.floor(j / block)];
    if (!rows[a].has(b)) {
      rows[a].set(b, zeros());
      rows[b].set(a, zeros());
    }
    rows[a].get(b)[i % block * block + j % block] += value;
  }
  const sorted = rows.map((row) => [...row].sort(([a], [b]) => a - b));
  let end = 0;
  return {
    block,
    starts: Int32Array.from([0, ...sorted.map((row) => end += row.length)]),
    columns: Int32Array.from(sorted.flat().map(([column]) => column)),
    values: Float64Array.from(sorted.flat().flatMap(([, values]) => values)),
  };
}

export function productOf(entries, x) {
  const product = new Float64Array(x.length);
  for (const [i, j, value] of entries) product[i] += value * x[j];
  return product;
}

export const range = (count) => Array.from({ length: count }, (_, i) => i);

export const bothWays = (i, j, value) => [[i, j, value], [j, i, value]];

export const spring = (
  i,
  j,
  k = 1,
) => [[i, i, k], [j, j, k], ...bothWays(i, j, -k)];

/** The pairs of neighbours in a square or cube of `side` points a side. */
export function gridEdges(side, dimension) {
  return range(side ** dimension).flatMap((i) =>
    range(dimension).map((axis) => side ** axis)
      .filter((step) => Math.floor(i / step) % side < side - 1)
      .map((step) => [i, i + step])
  );
}

/** Central differences with fixed walls, less `shift` times the identity. */
export function laplacian(side, dimension, shift = 0) {
  return [
    ...range(side ** dimension).map((i) => [i, i, 2 * dimension - shift]),
    ...gridEdges(side, dimension).flatMap(([i, j]) => bothWays(i, j, -1)),
  ];
}

export function laplacianEigenvalues(side, dimension) {
  const line = range(side).map((k) =>
    2 - 2 * Math.cos((k + 1) * Math.PI / (side + 1))
  );
  return range(dimension).reduce(
    (sums) => sums.flatMap((sum) => line.map((one) => sum + one)),
    [0],
  );
}
