import type { BodyStudy } from "../../dsl/body.ts";
import type { Family } from "../../dsl/family.ts";
import type { Domain } from "./mesh/domain.ts";
import { listAt } from "./mesh/entities.ts";
import { pantusoModes, wilsonModes } from "./reference/enhanced.ts";
import {
  discontinuous,
  enriched,
  lagrange,
  type Pair,
} from "./reference/families.ts";
import { hierarchicalPair } from "./reference/hierarchical.ts";
import {
  crouzeixRaviart,
  lockingFreeBox,
  rotated,
} from "./reference/nonconforming.ts";
import type { Shape } from "./reference/shapes.ts";
import { refuse } from "./refuse.ts";

/** A cell that an element is wanted for. */
interface Site {
  readonly study: BodyStudy;
  readonly domain: Domain;
  readonly cell: number;
}

type Declaration = (shape: Shape, k: number, site: Site) => Pair;

/** The edges of a box from its first corner. It is an error if the cell is no parallelogram or parallelepiped. */
function edgesOf({ study, domain, cell }: Site): number[][] {
  const { corners } = domain.shapeOf(cell);
  const [first, ...others] = corners.map((_, k) =>
    domain.positionOf(domain.corner(cell, k))
  );
  const arms = others.map((corner) => [...corner].map((x, j) => x - first[j]));
  const edges = [0, 2, 3].slice(0, domain.space).map((k) => arms[k]);
  const margin = 1e-8 * Math.hypot(...edges.flat());
  const skewed = arms.some((arm, k) =>
    arm.some((x, j) =>
      Math.abs(
        edges.reduce((rest, edge, i) => rest - corners[k + 1][i] * edge[j], x),
      ) > margin
    )
  );
  return skewed
    ? refuse(
      study.meshSpan,
      `'${study.family.name}' needs cells with parallel sides, and ${
        domain.describe(cell)
      }, is not one`,
      "use sipg(1), which takes any cell",
    )
    : edges;
}

function box(count: 18 | 21): Declaration {
  return (_shape, _k, site) => {
    const edges = edgesOf(site);
    const axes = [0, 1, 2].map((j) =>
      edges.findIndex((edge) =>
        edge.every((x, i) => i === j || Math.abs(x) <= 1e-8 * Math.abs(edge[j]))
      )
    );
    return axes.includes(-1)
      ? refuse(
        site.study.meshSpan,
        `'box${count}' needs boxes along the axes, and ${
          site.domain.describe(site.cell)
        }, is not one`,
        "use sipg(1), which takes any cell",
      )
      : { u: lockingFreeBox(count, ...axes) };
  };
}

function withContinuous(u: Pair["u"], k: number): Pair {
  return {
    u,
    p: lagrange(u.shape, k),
    volume: discontinuous(u.shape, k, true),
  };
}

function withDiscontinuous(u: Pair["u"], k: number, full: boolean): Pair {
  const p = discontinuous(u.shape, k, full);
  return { u, p, volume: p };
}

const penalised: Declaration = (
  shape,
  k,
  { study: { family: { pressure } } },
) => {
  const u = lagrange(shape, k);
  return !pressure
    ? { u }
    : pressure === "continuous"
    ? withContinuous(u, k - 1)
    : withDiscontinuous(u, k - 1, true);
};

const DECLARATIONS: Readonly<Record<Family["name"], Declaration>> = {
  lagrange: (shape, k) => ({ u: lagrange(shape, k) }),
  // Taylor and Hood (1973).
  taylor_hood: (shape, k) => withContinuous(lagrange(shape, k), k - 1),
  // Arnold, Brezzi and Fortin (1984).
  mini: (shape) => withContinuous(enriched(shape, 1), 1),
  // Q_k with P_(k−1). A triangle needs bubbles to be stable (Crouzeix and Raviart 1973).
  discontinuous_pressure: (shape, k) =>
    withDiscontinuous(
      (shape.simplex ? enriched : lagrange)(shape, k),
      k - 1,
      false,
    ),
  hierarchical: (shape, k, { study, domain, cell }) =>
    hierarchicalPair(
      shape,
      k,
      study.family.pair ?? 6,
      listAt(domain.corners, cell),
    ),
  q2p1: (shape) => withDiscontinuous(lagrange(shape, 2), 1, false),
  qme: (shape) => ({
    ...withContinuous(lagrange(shape, 1), 1),
    enhanced: pantusoModes(shape),
  }),
  qe1: (shape) => ({
    u: lagrange(shape, 1),
    enhanced: wilsonModes(shape, false),
  }),
  qe2: (shape) => ({
    u: lagrange(shape, 1),
    enhanced: wilsonModes(shape, true),
  }),
  crouzeix_raviart: (shape) => ({ u: crouzeixRaviart(shape) }),
  box18: box(18),
  box21: box(21),
  rotated_trilinear: (shape, _k, site) => {
    edgesOf(site);
    return { u: rotated(shape, site.study.family.unknowns !== "centres") };
  },
  sipg: penalised,
  nipg: penalised,
  iipg: penalised,
  mixed_dg: penalised,
  // Cockburn, Schötzau and Wang (2006).
  ldg: (shape, k) => withDiscontinuous(lagrange(shape, k), k, true),
};

export function pairOf(
  study: BodyStudy,
  domain: Domain,
  cell: number,
  degree: number,
): Pair {
  return DECLARATIONS[study.family.name](domain.shapeOf(cell), degree, {
    study,
    domain,
    cell,
  });
}
