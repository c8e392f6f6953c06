import { traitsOf } from "../../dsl/family.ts";
import type { Discretisation, Part } from "./discretisation.ts";
import { penaltyOf } from "./facets/factors.ts";
import { fluxesAt } from "./facets/flux.ts";
import { gathered } from "./facets/gather.ts";
import { lifted } from "./facets/lifting.ts";
import { penaltiesAt } from "./facets/penalty.ts";
import { GradientRows } from "./facets/rows.ts";
import { sideOf } from "./facets/sample.ts";
import { type Integral, suppliedField } from "./formulation.ts";
import { seamsOf } from "./mesh/seams.ts";
import { basisAt } from "./reference/element.ts";
import { middleOf } from "./reference/shapes.ts";

/** Cells whose components have spans of their own. */
function byComponent(space: Discretisation, part: Part): Integral {
  const { formulation, formulation: { fields: [u], rule }, cells } = part;
  const { space: d } = space.domain;
  const [rows, frame] = [new GradientRows(d, true), space.newFrame()];
  return {
    ...part,
    formulation: {
      ...formulation,
      fields: [suppliedField("u", u.table.count, d, rows.links(u))],
    },
    supply: (item, sheet) => {
      const { slope } = sideOf(space, cells[item], rule.points, frame);
      for (let a = 0; a < u.table.count; a++) {
        for (let q = 0; q < rule.points.length; q++) {
          for (let row = 0; row < rows.hoop; row++) {
            sheet.values[sheet.at(0, a, q) + row] = slope(
              Math.floor(row / d),
              q,
              a,
              row % d,
            );
          }
        }
      }
    },
  };
}

/** The modes are mapped as at the cell's centre, and scaled to have no mean: so the patch test holds (Simo and Rifai 1990). */
function withModes(space: Discretisation, part: Part): Integral {
  const { formulation: { fields, enhanced, map, order }, cells } = part;
  const { space: d } = space.domain;
  const f = fields.findIndex(({ name }) => name === "enhanced");
  const [centre, frame] = [
    basisAt(map, [middleOf(map.shape.corners)]),
    space.newFrame(),
  ];
  return {
    ...part,
    supply: (item, sheet) => {
      frame.move(cells[item], centre, 0);
      const [inverse, { determinant }] = [
        frame.inverse.map((entry) => entry * space.sizes[cells[item]]),
        frame,
      ];
      frame.overCell(
        cells[item],
        order,
        ({ points }, q) =>
          enhanced!.forEach(({ i, j, of }, a) => {
            const value = of.reduce(
              (product, k) => product * (2 * points[q][k] - 1),
              determinant / frame.determinant,
            );
            for (let row = 0; row < d * d; row++) {
              sheet.values[sheet.at(f, a, q) + row] = value *
                inverse[3 * i + Math.floor(row / d)] * inverse[3 * j + row % d];
            }
          }),
      );
    },
  };
}

function overCells(space: Discretisation, part: Part): Integral {
  if (space.study.family.name === "ldg") return lifted(space, part);
  if (part.formulation.enhanced) return withModes(space, part);
  return part.formulation.fields[0].element!.components
    ? byComponent(space, part)
    : part;
}

/** All that the assembler sums: an integral for each part, in their order, and then those over facets. */
export function integralsOf(space: Discretisation): Integral[] {
  const { study: { family }, parts, domain, traces } = space;
  const { continuity } = traitsOf(family);
  const cells = parts.map((part) => overCells(space, part));
  if (continuity === "whole" || penaltyOf(space) === 0) return cells;
  const seams = [
    ...seamsOf(domain),
    ...traces.facets.map((facet) => ({ facet })),
  ];
  const fluxes = continuity === "none" && family.name !== "ldg"
    ? seams.flatMap((seam) => fluxesAt(space, seam))
    : [];
  return [...cells, ...gathered([...fluxes, ...penaltiesAt(space, seams)])];
}
