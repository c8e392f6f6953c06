/** Finds the number of the nearest of some points. */
export function nearestOf(
  points: readonly (readonly number[])[],
): (point: ArrayLike<number>) => number {
  // Along this unit vector few points of a grid are level.
  const axis = [1, Math.SQRT1_2, 1 / Math.PI].slice(0, points[0].length);
  const norm = Math.hypot(...axis);
  const heightOf = (point: ArrayLike<number>): number =>
    axis.reduce((sum, weight, j) => sum + weight * point[j], 0) / norm;
  const heights = Float64Array.from(points, heightOf);
  const order = Int32Array.from(points.keys()).sort((a, b) =>
    heights[a] - heights[b]
  );
  return (point) => {
    const height = heightOf(point);
    let [low, high] = [0, order.length];
    while (low < high) {
      const middle = low + high >>> 1;
      if (heights[order[middle]] < height) low = middle + 1;
      else high = middle;
    }
    let [best, least] = [0, Infinity];
    for (let [down, up] = [low - 1, low];;) {
      const below = down >= 0 ? height - heights[order[down]] : Infinity;
      const above = up < order.length ? heights[order[up]] - height : Infinity;
      if (!(Math.min(below, above) ** 2 < least)) return best;
      const next = order[below < above ? down-- : up++];
      const square = points[next].reduce(
        (sum, x, j) => sum + (x - point[j]) ** 2,
        0,
      );
      if (square < least) [best, least] = [next, square];
    }
  };
}
