import { type BodyLoad, type Probe, SAMPLED } from "../../../dsl/body.ts";
import { nodesAt } from "../conditions/nodes.ts";
import type { Discretisation } from "../discretisation.ts";
import { nullForceOn } from "../facets/full_gradient.ts";
import { facetsHeldAt } from "../facets/traces.ts";
import { FACETS } from "../mesh/domain.ts";
import { ARGUMENT } from "../mesh/frame.ts";
import { locate } from "../mesh/locate.ts";
import { pointsOf, tabulate } from "../reference/element.ts";
import { lagrange } from "../reference/families.ts";
import { memo } from "../reference/memo.ts";
import type { Quadrature, Rule } from "../reference/quadrature.ts";
import type { Shape } from "../reference/shapes.ts";
import { refuse } from "../refuse.ts";
import type { Reader } from "./reader.ts";

/** Gives a probe's columns. `external` has the nodal forces of the loads. */
export type Gauge = (
  reader: Reader,
  external: Float64Array,
  load: BodyLoad,
) => number[];

/** The nodes of an element of some degree, where a displacement is likeliest to peak. */
const atNodes = memo((degree: number): Quadrature =>
  memo((shape: Shape): Rule => {
    const points = pointsOf(lagrange(shape, degree));
    return { points, weights: points.map(() => 1) };
  })
);

/** Where cells meet, their values are averaged. */
function atPoint(
  space: Discretisation,
  { place: { point, span }, values, reads }: Probe,
): Gauge {
  const found = locate(space.domain, point!).map(({ cell, point }) => ({
    cell,
    points: [point],
  }));
  if (found.length === 0) refuse(span, "this point is not in the body");
  return (reader) =>
    found.reduce((sums, { cell, points }) => {
      reader.frame.move(cell, tabulate(space.domain.maps[cell], points), 0);
      reader.read(cell, points, 0, reads);
      return sums.map((sum, k) =>
        sum + values[k](reader.frame.at) / found.length
      );
    }, values.map(() => 0));
}

/** A node can be in two supports. A group that the load holds by name has only the components that it holds. */
function atSupport(space: Discretisation, { place, values }: Probe): Gauge {
  const { domain: { space: d }, study: { fieldScale }, ranges } = space;
  const nodes = nodesAt(space, place);
  const facets = space.nullModulus ? facetsHeldAt(space.places, place) : [];
  return (
    { frame: { at }, assembler: { force, state } },
    external,
    { conditions },
  ) => {
    const named = conditions.filter((one) =>
      one.kind === "u" &&
      one.place.groups?.some((name) => place.groups?.includes(name))
    );
    const spurious = nullForceOn(space, facets, state);
    for (let j = 0; j < d; j++) {
      const held = named.length === 0 || named.some((one) => one.values[j]);
      at[ARGUMENT.sampled + SAMPLED.reaction + j] = held
        ? nodes.reduce(
          (sum, node) => sum + force[d * node + j] - external[d * node + j],
          0 - spurious[j],
        )
        : 0;
    }
    if (fieldScale) {
      at[ARGUMENT.sampled + SAMPLED.charge] = -nodes.reduce((sum, node) =>
        sum + force[ranges[1].start + node], 0) / fieldScale;
    }
    return values.map((value) => value(at));
  };
}

/** The material's own quantities are taken at its own points, where they need no recovery. */
function overPart(
  space: Discretisation,
  { how, place, surface, values, reads }: Probe,
): Gauge {
  const solid = !surface ||
    space.places.solidGroups(place).length === place.groups!.length;
  const items = solid ? space.places.cells(place) : space.places.facets(place);
  if (items.length === 0) {
    refuse(place.span, `no ${solid ? "cell" : "facet"} of the body lies here`);
  }
  const pick = { maximum: Math.max, minimum: Math.min }[how as string];
  const plain = pick ? atNodes(space.highestDegree) : space.fineOrder;
  return (reader) => {
    const results = values.map(() => pick ? -pick(-Infinity, Infinity) : 0);
    let size = 0;
    for (const item of items) {
      const cell = solid ? item : Math.floor(item / FACETS);
      const visit = ({ points }: Rule, q: number, measure: number): void => {
        reader.read(cell, points, q, reads);
        size += measure;
        values.forEach((formula, k) => {
          const value = formula(reader.frame.at);
          results[k] = pick
            ? pick(results[k], value)
            : results[k] + measure * value;
        });
      };
      if (solid) {
        reader.frame.overCell(
          cell,
          reads.length > 0 ? space.partOf[cell].formulation.order : plain,
          visit,
        );
      } else reader.frame.overFacet(item, plain, visit);
    }
    return how === "mean" ? results.map((sum) => sum / size) : results;
  };
}

/** Finds a probe's place on a mesh, or refuses it. */
export function gaugeOf(space: Discretisation, probe: Probe): Gauge {
  return (probe.how === "point"
    ? atPoint
    : probe.how === "support"
    ? atSupport
    : overPart)(space, probe);
}
