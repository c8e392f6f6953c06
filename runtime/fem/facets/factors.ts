import { traitsOf } from "../../../dsl/family.ts";
import { extentOf } from "../conditions/nodes.ts";
import type { Discretisation } from "../discretisation.ts";
import { listAt } from "../mesh/entities.ts";
import { diameterOf, type Seam } from "../mesh/seams.ts";
import { stiffnessOf } from "./moduli.ts";
import { cellsOfSeam, degreeOfSeam, type Sample } from "./sample.ts";

/** A seam has half of each of these times the square of a jump: of the displacement, its normal part, and, negative, the pressure. */
export interface Factors {
  readonly whole: number;
  readonly normal: number;
  readonly pressure: number;
}

/** The number that `penalty` stands for, where the `element` line has none. */
export function penaltyOf(
  { study: { family, kinematics, space }, clamped, nullModulus }:
    Discretisation,
): number {
  if (family.penalty !== undefined) return family.penalty;
  if (traitsOf(family).continuity === "none") {
    return family.name === "ldg" ? 1 : 10 * (space - 1);
  }
  const free = nullModulus !== undefined ||
    family.name === "rotated_trilinear" && clamped && kinematics === "finite";
  return free ? 0 : 0.6;
}

export function stabilisationOf({ study: { family } }: Discretisation): number {
  return family.stabilisation ?? Number(family.name === "ldg");
}

export function factorsOf(
  space: Discretisation,
): (seam: Seam, sample: Sample) => Factors {
  const {
    study: { family, family: { name }, kinematics, materials },
    domain,
    partOf,
    nullModulus,
  } = space;
  const [penalty, stabilisation] = [penaltyOf(space), stabilisationOf(space)];
  const { low, high } = extentOf({ positions: domain.points, domain });
  // Xu and Henao (2011) take one size for the whole mesh, so that the small cells round a cavity stay free.
  const overall = 2 * domain.count ** (1 / domain.space) /
    Math.max(...high.map((x, j) => x - low[j]));
  return (seam, { closeness }) => {
    const cells = cellsOfSeam(seam);
    const own = cells.map((cell) =>
      stiffnessOf(materials[partOf[cell].material])
    );
    const [mu, lambda, softest] = (["mu", "lambda", "softest"] as const).map((
      key,
    ) => Math.max(...own.map((one) => one[key])));
    if (traitsOf(family).continuity === "weak") {
      const graded = name === "crouzeix_raviart" && kinematics === "finite";
      return {
        whole: penalty * softest * (graded ? overall : closeness),
        normal: 0,
        pressure: 0,
      };
    }
    // The true pressure jumps where the material does.
    const smooth = cells.length === 2 &&
      partOf[cells[0]].material === partOf[cells[1]].material &&
      partOf[cells[0]].rotation === partOf[cells[1]].rotation;
    const size = name === "ldg"
      ? Math.max(
        ...cells.map((cell) =>
          diameterOf(domain, listAt(domain.corners, cell))
        ),
      )
      : 1 / closeness;
    const pressure = smooth ? stabilisation * size / (2 * mu) : 0;
    if (name === "ldg") {
      return { whole: 2 * penalty * mu / size, normal: 0, pressure };
    }
    const tight = penalty * degreeOfSeam(space, seam) ** 2 / size;
    // Houston, Schötzau and Wihler (2006) divide by the diameter, and the full gradient has μ for 2μ.
    const scale = name === "mixed_dg"
      ? (2 * mu - (nullModulus ?? 0)) / Math.sqrt(domain.space)
      : mu;
    return {
      whole: tight * scale,
      normal: family.pressure || name === "nipg" ? 0 : tight * lambda,
      pressure,
    };
  };
}
