import { finiteRange, magnitude } from "./drawing/range.ts";

/** The points of a mesh whose cells each have vertices of their own. */
export interface Weld {
  /** The point of each vertex. Points are numbered as they first appear. */
  readonly pointOf: Uint32Array;
  /** The first vertex at each point. */
  readonly vertexOf: Uint32Array;
}

export function weld(positions: Float32Array): Weld {
  // One cell may put a vertex at 0 and its neighbour at 1e-17.
  const grain = 1e-12 * magnitude(finiteRange(positions)) || 1;
  const snap = (i: number): number => Math.round(positions[i] / grain);
  const points = new Map<string, number>();
  const vertexOf: number[] = [];
  const pointOf = new Uint32Array(positions.length / 3).map((_, v) => {
    const key = `${snap(3 * v)} ${snap(3 * v + 1)} ${snap(3 * v + 2)}`;
    let point = points.get(key);
    if (point === undefined) points.set(key, point = vertexOf.push(v) - 1);
    return point;
  });
  return { pointOf, vertexOf: Uint32Array.from(vertexOf) };
}

/** A value for each point if none jumps by more than `tolerance`, or else all of them. */
export function condense(
  values: Float32Array,
  { pointOf, vertexOf }: Weld,
  tolerance: number,
): Float32Array {
  const shared = new Float32Array(vertexOf.length)
    .map((_, point) => values[vertexOf[point]]);
  const continuous = values.every((value, v) =>
    Math.abs(value - shared[pointOf[v]]) <= tolerance
  );
  return continuous ? shared : values;
}
