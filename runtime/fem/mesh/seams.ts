import type { Point } from "../reference/shapes.ts";
import { type Domain, FACETS } from "./domain.ts";

/** A whole facet of one cell, with what lies across it. */
export interface Seam {
  readonly facet: number;
  /** Absent on the boundary. `corners` are the facet's, in the reference coordinates of that cell. */
  readonly beyond?: {
    readonly cell: number;
    readonly corners: readonly Point[];
  };
}

/** A facet, as its own cell sees it. It must not have several cells across it. */
export function seamAt(domain: Domain, facet: number): Seam {
  const other = domain.across[facet];
  if (other < 0) return { facet };
  const cell = Math.floor(other / FACETS);
  const { corners } = domain.shapeOf(cell);
  return {
    facet,
    beyond: {
      cell,
      corners: domain.hanging.get(facet) ??
        domain.cornersOf(facet).map((node) =>
          corners.find((_, k) => domain.corner(cell, k) === node)!
        ),
    },
  };
}

/** Where two cells meet, each place once. At a hanging node they are the facets of the small cells. */
export function seamsOf(domain: Domain): Seam[] {
  return domain.facets((facet) =>
    domain.isMatched(facet)
      ? domain.across[facet] > facet
      : domain.hanging.has(facet)
  ).map((facet) => seamAt(domain, facet));
}

/** The greatest distance between some nodes of a mesh. */
export function diameterOf(domain: Domain, nodes: Iterable<number>): number {
  const points = [...nodes].map((node) => domain.positionOf(node));
  return Math.max(
    ...points.flatMap((a, k) =>
      points.slice(0, k).map((b) => Math.hypot(...a.map((x, j) => x - b[j])))
    ),
  );
}
