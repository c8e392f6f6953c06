import { traitsOf } from "../../../dsl/family.ts";
import type { Discretisation } from "../discretisation.ts";
import { FACETS } from "../mesh/domain.ts";
import { Frame } from "../mesh/frame.ts";
import type { Seam } from "../mesh/seams.ts";
import { componentOf, tabulate } from "../reference/element.ts";
import { memo } from "../reference/memo.ts";
import { type Rule, ruleOf } from "../reference/quadrature.ts";
import {
  blend,
  cornerWeights,
  flatShape,
  type Point,
  type Shape,
} from "../reference/shapes.ts";

/** The displacement's basis on one side of a seam: for component c, function a at point q. */
export interface Side {
  readonly cell: number;
  /** In the cell's reference coordinates. */
  readonly points: readonly Point[];
  readonly indices: Int32Array;
  value(c: number, q: number, a: number): number;
  slope(c: number, q: number, a: number, j: number): number;
}

/** A seam at the points of its rule. */
export interface Sample {
  readonly areas: readonly number[];
  /** Out of the first side. Both have three entries. */
  readonly normals: readonly Point[];
  readonly positions: readonly Point[];
  readonly sides: readonly Side[];
  /** The seam's area over the volume of its smaller cell: 1 / h. */
  readonly closeness: number;
}

const seenFrom = memo((rule: Rule, flat: Shape, corners: string): Point[] =>
  rule.points.map((point) =>
    blend(JSON.parse(corners), cornerWeights(flat, point))
  )
);

/** The points of a rule on a seam's own shape, in the reference coordinates of the cell beyond. */
export function pointsBeyond(
  rule: Rule,
  { corners }: NonNullable<Seam["beyond"]>,
): Point[] {
  return seenFrom(rule, flatShape(corners.length), JSON.stringify(corners));
}

export function cellsOfSeam({ facet, beyond }: Seam): number[] {
  return [Math.floor(facet / FACETS), ...beyond ? [beyond.cell] : []];
}

/** The higher of its cells'. */
export function degreeOfSeam(space: Discretisation, seam: Seam): number {
  return Math.max(...cellsOfSeam(seam).map((cell) => space.degreeOf(cell)));
}

export function orderOfSeam(space: Discretisation, seam: Seam): number {
  const { family } = space.study;
  if (traitsOf(family).continuity === "weak") {
    return 2 * space.elementOf(cellsOfSeam(seam)[0]).degree;
  }
  // A lifting passes the error of the supports' quadrature straight to the volume.
  const lifts = family.name === "ldg" && !seam.beyond;
  return Math.max(2 * degreeOfSeam(space, seam), lifts ? 4 : 0);
}

export function shapeOfSeam(
  { domain }: Discretisation,
  { facet }: Seam,
): Shape {
  return flatShape(
    domain.shapeOf(Math.floor(facet / FACETS)).facets[facet % FACETS].length,
  );
}

/** On the seam's own shape. */
export function ruleOfSeam(space: Discretisation, seam: Seam): Rule {
  return ruleOf(shapeOfSeam(space, seam), orderOfSeam(space, seam));
}

/** A cell's basis at any of its points. */
export function sideOf(
  space: Discretisation,
  cell: number,
  points: readonly Point[],
  frame: Frame,
): Side {
  const map = tabulate(space.domain.maps[cell], points);
  const element = space.elementOf(cell);
  const tables = [0, 1, 2].map((c) =>
    tabulate(componentOf(element, c), points)
  );
  const inverses = points.map((
    _,
    q,
  ) => (frame.move(cell, map, q), frame.inverse.slice()));
  const { count } = tables[0];
  return {
    cell,
    points,
    indices: space.indicesOf(cell),
    value: (c, q, a) => tables[c].values[q * count + a],
    slope(c: number, q: number, a: number, j: number): number {
      const { slopes } = tables[c],
        inverse = inverses[q],
        row = 3 * (q * count + a);
      return slopes[row] * inverse[j] + slopes[row + 1] * inverse[3 + j] +
        slopes[row + 2] * inverse[6 + j];
    },
  };
}

const frames = new WeakMap<Discretisation, Frame>();

export function sampleOf(space: Discretisation, seam: Seam): Sample {
  const { facet, beyond } = seam;
  const frame = frames.get(space) ??
    frames.set(space, new Frame(space.domain)).get(space)!;
  const [areas, normals, positions]: [number[], Point[], Point[]] = [
    [],
    [],
    [],
  ];
  const order = orderOfSeam(space, seam);
  let [own, flatArea]: [readonly Point[], number] = [[], 0];
  frame.overFacet(facet, order, ({ points }, _q, area) => {
    const turned = space.study.hypothesis === "axisymmetric";
    areas.push(turned ? 2 * Math.PI * frame.position[0] * area : area);
    normals.push([...frame.normal]);
    positions.push([...frame.position]);
    [own, flatArea] = [points, flatArea + area];
  });
  const cells = cellsOfSeam(seam);
  const volumes = cells.map((cell) => {
    let volume = 0;
    frame.overCell(
      cell,
      2 * space.domain.maps[cell].degree - 1,
      (_rule, _q, part) => volume += part,
    );
    return volume;
  });
  const far = beyond && pointsBeyond(ruleOfSeam(space, seam), beyond);
  return {
    areas,
    normals,
    positions,
    sides: cells.map((cell, k) =>
      sideOf(space, cell, k === 0 ? own : far!, frame)
    ),
    closeness: flatArea / Math.min(...volumes),
  };
}
