// Each orientation depends on the seed and the grain's id alone, so it survives
// a change of grid or of the number of grains. Angles are in radians.

import { uniformAt } from "../numerics/random.ts";
import {
  compose,
  fromAxisAngle,
  fromBunge,
  type Rotation,
  transposed,
} from "../numerics/rotation.ts";

/** Keeps these draws apart from those that place the Voronoi seeds. */
const FIRST_DRAW = 2 ** 41;
const DRAWS_PER_GRAIN = 4;
const TURN = 2 * Math.PI;

/** Uniform on SO(3), whose measure is sin Φ dφ1 dΦ dφ2. */
export function randomOrientation(seed: number, grain: number): Rotation {
  const [a, b, c] = draws(seed, grain);
  return fromBunge(TURN * a, Math.acos(1 - 2 * b), TURN * c);
}

/**
 * `centre`, turned by a Gaussian rotation vector. `spread` is the
 * root-mean-square angle of that turn.
 */
export function scatteredOrientation(
  centre: Rotation,
  spread: number,
  seed: number,
  grain: number,
): Rotation {
  const [a, b, c, d] = draws(seed, grain);
  const vector = [...gaussianPair(a, b), gaussianPair(c, d)[0]];
  return compose(gaussianTurn(vector, spread), centre);
}

/**
 * The direction `crystal` lies along `sample`, with a uniform spin about it and
 * a Gaussian tilt away from it. `spread` is the root-mean-square tilt.
 */
export function fibreOrientation(
  crystal: readonly number[],
  sample: readonly number[],
  spread: number,
  seed: number,
  grain: number,
): Rotation {
  const [a, b, c] = draws(seed, grain);
  return [
    zOnto(sample),
    gaussianTurn(gaussianPair(a, b), spread),
    fromAxisAngle([0, 0, 1], TURN * c),
    transposed(zOnto(crystal)),
  ].reduce(compose);
}

function draws(seed: number, grain: number): number[] {
  const first = FIRST_DRAW + DRAWS_PER_GRAIN * grain;
  return Array.from(
    { length: DRAWS_PER_GRAIN },
    (_, i) => uniformAt(seed, first + i),
  );
}

/** Box and Muller's two standard normal numbers from two uniform ones. */
function gaussianPair(u: number, v: number): number[] {
  const radius = Math.sqrt(-2 * Math.log(1 - u));
  return [radius * Math.cos(TURN * v), radius * Math.sin(TURN * v)];
}

/** The mean square of n standard normal numbers' length is n. */
function gaussianTurn(normal: readonly number[], spread: number): Rotation {
  const [x, y, z = 0] = normal;
  const angle = Math.hypot(x, y, z) * spread / Math.sqrt(normal.length);
  return fromAxisAngle([x, y, z], angle);
}

/** A rotation that takes the z axis to `direction`. */
function zOnto(direction: readonly number[]): Rotation {
  const [x, y, z = 0] = direction;
  if (!(Math.hypot(x, y, z) > 0)) {
    throw new RangeError(`the fibre axis (${x}, ${y}, ${z}) has no direction`);
  }
  return fromBunge(Math.atan2(x, -y), Math.atan2(Math.hypot(x, y), z), 0);
}
