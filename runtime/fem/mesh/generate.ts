import type { Figure } from "../../../dsl/body.ts";
import type { CellShape, Mesh } from "../../../dsl/mesh.ts";
import { sharedAt } from "../reference/element.ts";
import { lagrange } from "../reference/families.ts";
import {
  blend,
  cornerWeights,
  type Point,
  type Shape,
  SHAPES,
} from "../reference/shapes.ts";
import { graded, type Patch, patchesOf } from "./figures.ts";
import { perforated } from "./perforated.ts";

/** A corner of a plane cell: its node, and its parameters in the cell's patch. */
interface Corner {
  readonly node: number;
  readonly at: Point;
}

export interface Plane {
  readonly points: Point[];
  readonly cells: {
    readonly patch: Pick<Patch, "place">;
    readonly corners: readonly Corner[];
  }[];
  readonly sides: Map<string, Set<number>>;
}

function planeOf(figure: Figure): Plane {
  const plane: Plane = { points: [], cells: [], sides: new Map() };
  const seams = new Map<string, number>();
  for (const patch of patchesOf(figure)) {
    const [ss, ts] = patch.lines;
    const fresh = (at: Point): number =>
      plane.points.push(patch.place(at[0], at[1])) - 1;
    const grid = ts.map((t, j) =>
      ss.map((s, i): Corner => {
        const on = [i === 0, i === ss.length - 1, j === 0, j === ts.length - 1];
        const at = [s, t - i * (patch.lag ?? 0)];
        if (!on.includes(true)) return { node: fresh(at), at };
        const key = patch.place(s, t).join();
        const node = seams.get(key) ?? fresh(at);
        seams.set(key, node);
        for (const name of patch.sides.filter((name, k) => name && on[k])) {
          plane.sides.set(
            name,
            (plane.sides.get(name) ?? new Set<number>()).add(node),
          );
        }
        return { node, at };
      })
    );
    for (let j = 1; j < ts.length; j++) {
      for (let i = 1; i < ss.length; i++) {
        const quad = [
          grid[j - 1][i - 1],
          grid[j - 1][i],
          grid[j][i],
          grid[j][i - 1],
        ];
        const [a, b, c, d] = quad;
        const at = blend([a.at, c.at], [0.5, 0.5]);
        const middle = figure.cut === "crossed" && { node: fresh(at), at };
        const cells = middle
          ? quad.map((corner, k) => [corner, quad[(k + 1) % 4], middle])
          : figure.cut === "none"
          ? [quad]
          : [[a, b, c], [a, c, d]];
        for (const corners of cells) plane.cells.push({ patch, corners });
      }
    }
  }
  return plane;
}

/** The cells over a plane one, as pairs of its corner and 0 for below or 1 for above. */
function extruded(corners: readonly Corner[]): [Corner, number][][] {
  if (corners.length === 4) {
    return [
      [0, 1].flatMap((level) =>
        corners.map((corner): [Corner, number] => [corner, level])
      ),
    ];
  }
  // Each side is cut from its lower node upwards, so that neighbours agree.
  const [a, b, c] = corners.toSorted((p, q) => p.node - q.node);
  const anticlockwise = corners[(corners.indexOf(a) + 1) % 3] === b;
  const prism: [Corner, number][][] = [
    [[a, 0], [b, 0], [c, 0], [c, 1]],
    [[b, 0], [a, 0], [b, 1], [c, 1]],
    [[a, 0], [a, 1], [b, 1], [c, 1]],
  ];
  return prism.map(([first, second, ...rest]) =>
    anticlockwise ? [first, second, ...rest] : [second, first, ...rest]
  );
}

/** The corners, then the other nodes of a map of `degree`. */
export function latticeOf(shape: Shape, degree: number): Point[] {
  const others = lagrange(shape, degree).unknowns.map(({ point }) => point)
    .filter((point) => sharedAt(shape, point).owner.length !== 1);
  return [...shape.corners, ...others];
}

/** A built-in mesh. Its cells follow the figure by maps of `degree`. */
export function generate(figure: Figure, degree: number): Mesh {
  const { height, cut, cells: counts, grading } = figure;
  const { points, cells, sides } = (figure.holes ? perforated : planeOf)(
    figure,
  );
  const space = height ? 3 : 2;
  const name: CellShape = cut === "none"
    ? (height ? "hexa" : "quad")
    : height
    ? "tetra"
    : "triangle";
  const shape = SHAPES[name];
  const lattice = latticeOf(shape, degree);
  const weights = lattice.slice(shape.corners.length).map((point) =>
    cornerWeights(shape, point)
  );
  const levels = height
    ? graded(counts.at(-1)!, grading.at(-1)!).map((share) => share * height)
    : [0];
  const coordinates: number[] = [];
  for (const z of levels) {
    for (const [x, y] of points) {
      coordinates.push(...[x, y, z].slice(0, space));
    }
  }
  const solids = cells.flatMap(({ patch, corners }) =>
    (height
      ? extruded(corners)
      : [corners.map((corner): [Corner, number] => [corner, 0])]).map((
        ends,
      ) => ({ patch, ends }))
  );
  const layers = Math.max(1, levels.length - 1);
  const nodes = new Int32Array(layers * solids.length * lattice.length);
  for (let layer = 0, k = 0; layer < layers; layer++) {
    for (const { patch, ends } of solids) {
      for (const [{ node }, up] of ends) {
        nodes[k++] = (layer + up) * points.length + node;
      }
      for (const weight of weights) {
        const [s, t, z] = blendExactly(
          ends.map(([{ at }, up]) => [...at, levels[layer + up]]),
          weight,
        );
        nodes[k++] = coordinates.length / space;
        coordinates.push(...[...patch.place(s, t), z].slice(0, space));
      }
    }
  }
  const sets = [...sides].map(([group, members]): [string, number[]] => [
    group,
    levels.flatMap((_, level) =>
      [...members].map((node) => level * points.length + node)
    ),
  ]);
  if (height) {
    sets.push(["zmin", [...points.keys()]], [
      "zmax",
      points.map((_, node) => layers * points.length + node),
    ]);
  }
  return {
    space,
    coordinates: Float64Array.from(coordinates),
    blocks: [{ shape: name, degree, lattice, nodes }],
    groups: new Map(
      sets.map((
        [group, members],
      ) => [group, { cells: [], parts: [], nodes: members }]),
    ),
  };
}

/** A blend that keeps a coordinate exactly where all the points that count agree on it. */
function blendExactly(
  points: readonly Point[],
  weights: readonly number[],
): number[] {
  const base = points[weights.indexOf(Math.max(...weights))];
  return base.map((x, j) =>
    x +
    weights.reduce((sum, weight, k) =>
      weight > 1e-13 ? sum + weight * (points[k][j] - x) : sum, 0)
  );
}
