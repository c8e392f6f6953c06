import { traitsOf } from "../../../dsl/family.ts";
import type { Node } from "../../../dsl/graph/node.ts";
import { evaluate } from "../../../dsl/graph/rewrite.ts";
import { strainFactors, strainIndex } from "../../../dsl/kinematics.ts";
import { volumeConstraint } from "../../../dsl/update/volumetric.ts";
import type { Discretisation } from "../discretisation.ts";
import { factorsOf } from "../facets/factors.ts";
import { functionsAt, jumpAt } from "../facets/jump.ts";
import { stiffnessOf } from "../facets/moduli.ts";
import {
  cellsOfSeam,
  degreeOfSeam,
  type Sample,
  sampleOf,
} from "../facets/sample.ts";
import { ARGUMENT } from "../mesh/frame.ts";
import { cross } from "../../numerics/rotation.ts";
import { type Seam, seamsOf } from "../mesh/seams.ts";
import { ownVolumeAt } from "./balanced_stress.ts";
import { heldJumpsOf } from "./held_jumps.ts";
import type { Reader } from "./reader.ts";

function shearOf({ study, partOf }: Discretisation, cell: number): number {
  return stiffnessOf(study.materials[partOf[cell].material]).mu;
}

/** ‖div u − θ‖² on a cell, with det F − 1 at finite strain. An incompressible material has its own constraint. */
function volumeGap(reader: Reader, cell: number, constraint?: Node): number {
  const { space, space: { study: { kinematics, size, materials } }, frame } =
    reader;
  const { material, formulation: { order } } = space.partOf[cell];
  const { strain, sample } = materials[material];
  const { values, at, points, stride } = reader.assembler.show(cell);
  const factors = strainFactors(kinematics, size);
  let square = 0;
  frame.overCell(cell, order, (_rule, q, volume) => {
    const own = factors.map((factor, k) =>
      factor * values[at + (k * points + q) * stride]
    );
    const [a, b, c] = [0, 1, 2].map((i) =>
      [0, 1, 2].map((j) =>
        Math.max(i, j) < size
          ? own[strainIndex(kinematics, size, i, j)]
          : Number(i === j && kinematics === "finite")
      )
    );
    const input = (node: Node): number =>
      node.role === "time"
        ? frame.at[ARGUMENT.time]
        : node.role === "position"
        ? frame.position[node.value]
        : own[strain.indexOf(node)] ?? sample(node, 0, 0);
    const change = constraint
      ? evaluate([constraint], input)[0]
      : kinematics === "small"
      ? a[0] + b[1] + c[2]
      : cross(a, b).reduce((sum, x, j) => sum + x * c[j], -1);
    square += volume * (change - ownVolumeAt(reader, cell, q)) ** 2;
  });
  return square;
}

/**
 * For each cell of an element that is not continuous, the terms of η² that no residual of the forces shows:
 * μ c ‖jump of u‖² on its seams, with the penalty c, and with a pressure μ² ‖div u − θ‖².
 * The factors μ make them squares of a stress.
 */
export function nonconformityOf(
  reader: Reader,
  holds: (index: number) => boolean,
): Float64Array {
  const {
    space,
    space: { domain, traces, study: { family } },
    assembler: { state },
  } = reader;
  const constraints = space.study.materials.map((one) =>
    one.volumeChange && volumeConstraint(one)
  );
  const squares = Float64Array.from(
    domain.maps,
    (_, cell) =>
      family.pressure
        ? shearOf(space, cell) ** 2 *
          volumeGap(reader, cell, constraints[space.partOf[cell].material])
        : 0,
  );
  const factors = factorsOf(space);
  const weak = traitsOf(family).continuity === "weak";
  const add = (seam: Seam, sample: Sample, square: number): void => {
    const cells = cellsOfSeam(seam);
    const mu = Math.max(...cells.map((cell) => shearOf(space, cell)));
    // These are stable with a penalty that is small or none, which would hide their jumps.
    const penalty = weak || family.name === "ldg"
      ? 4 * mu * degreeOfSeam(space, seam) ** 2 * sample.closeness
      : factors(seam, sample).whole;
    for (const cell of cells) squares[cell] += mu * penalty * square;
  };
  const seams: Seam[] = [
    ...seamsOf(domain),
    ...traces.facets.map((facet) => ({ facet })),
  ];
  for (const seam of seams) {
    const sample = sampleOf(space, seam);
    const jump = jumpAt(space, seam, sample, holds);
    const indices = functionsAt(space, seam).flatMap((some) => [...some]);
    let square = 0;
    sample.areas.forEach((area, q) => {
      for (let c = 0; c < domain.space; c++) {
        square += area *
          indices.reduce(
              (sum, index, a) => sum + jump(c, q, a) * state[index + c],
              0,
            ) ** 2;
      }
    });
    add(seam, sample, square);
  }
  for (
    const { facet, sample, square } of weak
      ? heldJumpsOf(space, state, holds)
      : []
  ) {
    add({ facet }, sample, square);
  }
  return squares;
}
