import type { Discretisation } from "../../../../runtime/fem/discretisation.ts";
import {
  cellsOfSeam,
  degreeOfSeam,
  pointsBeyond,
} from "../../../../runtime/fem/facets/sample.ts";
import { listAt } from "../../../../runtime/fem/mesh/entities.ts";
import type { Branch } from "../../../../runtime/fem/mesh/forest.ts";
import type { Frame } from "../../../../runtime/fem/mesh/frame.ts";
import {
  diameterOf,
  type Seam,
  seamsOf,
} from "../../../../runtime/fem/mesh/seams.ts";
import { tabulate } from "../../../../runtime/fem/reference/element.ts";
import { memo } from "../../../../runtime/fem/reference/memo.ts";
import { ruleOf } from "../../../../runtime/fem/reference/quadrature.ts";
import {
  blend,
  cornerWeights,
  type Point,
  SHAPES,
} from "../../../../runtime/fem/reference/shapes.ts";
import type { Solution } from "./sequence.ts";

/** The problem of Houston, Schötzau and Wihler (2006), with μ = 1. */
export interface Problem {
  readonly nu: number;
  readonly gamma: number;
  /** The displacement of the boundary. */
  held(x: ArrayLike<number>): number[];
}

/** ∇u row by row, and then the paper's pressure. */
export type Jet = readonly number[];

function valueAt(
  { space, state }: Solution,
  cell: number,
  field: number,
  points: readonly Point[],
  q: number,
  c: number = 0,
): number {
  const { count, values } = tabulate(
    space.partOf[cell].formulation.fields[field].element!,
    points,
  );
  return space.indicesOf(cell, field).reduce(
    (sum, index, a) => sum + values[q * count + a] * state[index + c],
    0,
  );
}

/** It leaves the frame at that point. */
function jetAt(
  solution: Solution,
  { nu }: Problem,
  frame: Frame,
  cell: number,
  points: readonly Point[],
  q: number,
): Jet {
  const { space, state } = solution;
  const table = tabulate(space.elementOf(cell), points);
  frame.move(cell, tabulate(space.domain.maps[cell], points), q);
  const gradient = [0, 1, 2, 3].map((k) =>
    space.indicesOf(cell).reduce(
      (sum, index, a) =>
        sum + state[index + (k >> 1)] * frame.slope(table, q, a, k % 2),
      0,
    )
  );
  return [...gradient, -valueAt(solution, cell, 2, points, q) / (1 - 2 * nu)];
}

function gapOf({ nu }: Problem, a: Jet, b: Jet): number {
  return a.reduce(
    (sum, x, k) => sum + (k < 4 ? 1 : 2 - 2 * nu) * (x - b[k]) ** 2,
    0,
  );
}

/** Σ c ‖jump‖². The true displacement has none, so this part of the error needs no other solution. */
function jumpsOf(solution: Solution, { gamma, held }: Problem): number {
  const { space, space: { domain } } = solution;
  const frame = space.newFrame();
  const seams: Seam[] = [
    ...seamsOf(domain),
    ...domain.boundary().map((facet) => ({ facet })),
  ];
  let sum = 0;
  for (const seam of seams) {
    const [cells, k, { beyond }] = [
      cellsOfSeam(seam),
      degreeOfSeam(space, seam),
      seam,
    ];
    const h = Math.min(
      ...cells.map((cell) => diameterOf(domain, listAt(domain.corners, cell))),
    );
    const far = beyond && pointsBeyond(ruleOf(SHAPES.line, 2 * k + 6), beyond);
    frame.overFacet(seam.facet, 2 * k + 6, ({ points }, q, length) => {
      for (const c of [0, 1]) {
        const other = far
          ? valueAt(solution, cells[1], 0, far, q, c)
          : held(frame.position)[c];
        sum += gamma * k * k / h * length *
          (valueAt(solution, cells[0], 0, points, q, c) - other) ** 2;
      }
    });
  }
  return sum;
}

/** The error in the paper's norm. */
export function errorFromExact(
  solution: Solution,
  problem: Problem,
  exact: (x: ArrayLike<number>) => Jet,
): number {
  const { space } = solution;
  const frame = space.newFrame();
  let sum = jumpsOf(solution, problem);
  for (let cell = 0; cell < space.domain.count; cell++) {
    frame.overCell(
      cell,
      space.fineOrder + 4,
      ({ points }, q, area) =>
        sum += area *
          gapOf(
            problem,
            jetAt(solution, problem, frame, cell, points, q),
            exact(frame.position),
          ),
    );
  }
  return Math.sqrt(sum);
}

const lifted = memo((
  corners: readonly Point[],
  points: readonly Point[],
): Point[] =>
  points.map((point) => blend(corners, cornerWeights(SHAPES.quad, point)))
);

/** Finds the cell that a branch lies in, and there some points of the branch. */
function finderOf(
  { domain, painting }: Discretisation,
  roots: readonly Branch[],
): (
  branch: Branch,
  points: readonly Point[],
) => [number, readonly Point[]] | undefined {
  const leaves = painting.lineage?.leaves ?? roots;
  const cellOf = new Map(
    [...domain.origin].map((origin, cell) => [leaves[origin], cell]),
  );
  const find: ReturnType<typeof finderOf> = (branch, points) =>
    cellOf.has(branch) ? [cellOf.get(branch)!, points] : branch.from &&
      find(branch.from.parent, lifted(branch.from.half.corners, points));
  return find;
}

/** The same against a later solution of one sequence, integrated over the smaller of any two cells that overlap. */
export function errorFromFiner(
  solution: Solution,
  problem: Problem,
  finer: Solution,
): number {
  const { forest } = finer.space.painting.lineage!;
  const both = [solution, finer];
  const finders = both.map(({ space }) => finderOf(space, forest.roots));
  const frames = both.map(({ space }) => space.newFrame());
  const over = (branch: Branch): number => {
    const [own, other] = finders.map((find) =>
      find(branch, SHAPES.quad.corners)
    );
    if (!own || !other) {
      return forest.childrenOf(branch).reduce(
        (sum, child) => sum + over(child),
        0,
      );
    }
    const degree = Math.max(
      solution.space.degreeOf(own[0]),
      finer.space.degreeOf(other[0]),
    );
    const { points, weights } = ruleOf(SHAPES.quad, 2 * degree);
    const found = finders.map((find) => find(branch, points)!);
    // The branch is this part of the first solution's cell.
    const part = (own[1][1][0] - own[1][0][0]) ** 2;
    return weights.reduce((sum, weight, q) => {
      const [a, b] = both.map((one, k) =>
        jetAt(one, problem, frames[k], ...found[k], q)
      );
      return sum +
        weight * part * Math.abs(frames[0].determinant) * gapOf(problem, a, b);
    }, 0);
  };
  return Math.sqrt(
    forest.roots.reduce(
      (sum, root) => sum + over(root),
      jumpsOf(solution, problem),
    ),
  );
}
