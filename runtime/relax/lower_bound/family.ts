import {
  dot,
  eigen,
  plus,
  times,
  transpose,
  zeros,
} from "../../numerics/dense.ts";
import type { Landscape } from "./landscape.ts";
import { norm, scaled } from "./matrices.ts";
import { symmetricBasis } from "./small_strain.ts";

/** A misfit of a leaf's energy costs the bound in first order, one of its slope only in second. */
const VALUE_WEIGHT = 100;
/** A direction is open if the fit's normal matrix, whose entries are of order 1, is below this along it. */
const OPEN = 1e-8;

/** The polyaffine functions origin + Σ z directions. A unit of z is worth about stiffness × length². */
export interface Family {
  readonly origin: readonly number[];
  readonly directions: readonly (readonly number[])[];
}

export function member(family: Family, z: readonly number[]): number[] {
  return family.directions.reduce<number[]>(
    (c, direction, k) => plus(c, z[k], direction),
    [...family.origin],
  );
}

/**
 * Ever wider sets of directions; the last has all that may raise the bound. Z = 0 comes first, because
 * many energies grow too slowly for any other Z, and cuts close in on a single point only slowly.
 */
export function directionSets(landscape: Landscape): number[][][] {
  const { density: { finite, size }, length, mean, minors } = landscape;
  const units = unitsOf(landscape);
  const inUnits = (z: readonly number[]): number[] =>
    z.map((entry, k) => entry * units[k]);
  const all = (finite ? minors.basis() : symmetricBasis(minors)).map(inUnits);
  if (!finite || size < 3) return [all];
  // But for affine terms, det A = F : cof X + det X.
  const volume = [...zeros(mean.length), ...mean, length];
  const direction = inUnits(scaled(1 / norm(volume), volume));
  return [[...all.slice(0, mean.length), direction], all];
}

/** The directions of H alone, whose best bound is the convex envelope. */
export function affineDirections(landscape: Landscape): number[][] {
  const { length } = landscape.mean;
  return directionSets(landscape)[0].filter((c) => norm(c.slice(length)) === 0);
}

/** For each coefficient, the value that is worth stiffness × length² at a typical X. */
function unitsOf({ length, minors, stiffness }: Landscape): number[] {
  return minors.degrees.map((degree) => stiffness * length ** (2 - degree));
}

/**
 * The combinations of some directions that touch W at the leaves with its slopes, by least squares.
 * The origin is the smallest of them. A sharp bound must touch so (Carstensen, Conti and Orlando 2008).
 */
export function touching(
  landscape: Landscape,
  directions: Family["directions"],
): Family {
  const { leaves, length, minors, stiffness } = landscape;
  const all = { origin: zeros(minors.degrees.length), directions };
  const normal = directions.map(() => zeros(directions.length));
  const rhs = zeros(directions.length);
  const add = (weight: number, row: number[], target: number): void =>
    row.forEach((entry, i) => {
      rhs[i] += weight * entry * target;
      for (let j = 0; j < row.length; j++) {
        normal[i][j] += weight * (entry * row[j]);
      }
    });
  const level = leaves.reduce((sum, a) => sum + a.fraction * a.energy, 0);
  for (const leaf of leaves) {
    const weight = leaf.fraction / (stiffness * length) ** 2;
    add(
      weight * (VALUE_WEIGHT / length) ** 2,
      times(directions, leaf.minors),
      leaf.energy - level,
    );
    transpose(directions.map((c) => minors.slope(c, leaf.X)))
      .forEach((row, k) => add(weight, row, leaf.stress[k]));
  }
  let z = zeros(directions.length);
  const open: number[][] = [];
  for (const { value, vector } of eigen(normal)) {
    if (value < OPEN) open.push(member(all, vector));
    else z = plus(z, dot(vector, rhs) / value, vector);
  }
  return { origin: member(all, z), directions: open };
}

/** The member nearest to c, in the units of z. */
export function nearestMember(
  landscape: Landscape,
  family: Family,
  c: readonly number[],
): number[] {
  const units = unitsOf(landscape);
  const offset = plus(c, -1, family.origin).map((entry, k) =>
    entry / units[k] ** 2
  );
  return member(family, times(family.directions, offset));
}
