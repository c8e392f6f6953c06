import type { BodyStudy } from "../../dsl/body.ts";
import type { Rotation } from "../numerics/rotation.ts";
import { keepsPlane, orientationOf } from "../orientation/orientations.ts";
import type { Discretisation, Part } from "./discretisation.ts";
import { formulate } from "./formulate.ts";
import { functionsOf } from "./formulation.ts";
import { pairOf } from "./pairs.ts";
import { refuse } from "./refuse.ts";

function rotationsOf({ orientations, size }: BodyStudy): Rotation[] {
  return orientations.map(({ spec, place }, k) => {
    const rotation = orientationOf(spec, k + 1) ??
      refuse(
        place.span,
        `this line is grain ${k + 1}, and the table has no such row`,
      );
    return size === 3 || keepsPlane(rotation) ? rotation : refuse(
      place.span,
      "in dimension 2 a crystal can only turn in the plane",
    );
  });
}

/** Sorts the cells into parts. A `region` is the same for parts of one material and orientation. */
export function partsOf(
  space: Pick<
    Discretisation,
    "study" | "domain" | "painting" | "degreeOf" | "nullModulus"
  >,
): { part: Part; region: number }[] {
  const { study, domain: { origin, maps }, painting: { phaseOf, turnOf } } =
    space;
  const rotations = rotationsOf(study);
  const pairs = maps.map((_, cell) =>
    pairOf(study, space.domain, cell, space.degreeOf(cell))
  );
  const [kinds, elements] = [[...new Set(maps)], [
    ...new Set(pairs.map(({ u }) => u)),
  ]];
  const regionOf = (cell: number): number =>
    phaseOf[origin[cell]] * (rotations.length + 1) + turnOf[origin[cell]] + 1;
  const sorted = Map.groupBy(
    origin.keys(),
    (cell) =>
      (regionOf(cell) * kinds.length + kinds.indexOf(maps[cell])) *
        elements.length + elements.indexOf(pairs[cell].u),
  );
  return [...sorted.values()].map((cells) => {
    const material = study.phases[phaseOf[origin[cells[0]]]].material!;
    const formulation = formulate(
      study,
      study.materials[material],
      maps[cells[0]],
      pairs[cells[0]],
      space.nullModulus,
    );
    const indices = new Int32Array(
      cells.length * functionsOf(formulation.fields),
    );
    const part = {
      formulation,
      material,
      rotation: rotations[turnOf[origin[cells[0]]]],
      cells,
      indices,
    };
    return { part, region: regionOf(cells[0]) };
  });
}
