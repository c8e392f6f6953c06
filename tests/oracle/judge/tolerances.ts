/** Every tolerance of the oracle. None has a unit, so Pa and GPa are judged alike. */

/** Of the stress, in the derivative of the potential. */
export const STRESS = 3e-7;
/** Of the elastic strain, stress over stiffness, in the distance from a free state to its minimum. */
export const DISTANCE = 1e-7;
/** Of the increment, in an evolve equation. */
export const EVOLUTION = 1e-7;
/** Of the total strain: a state that is off by this much is as good as exact. */
export const RESOLUTION = 1e-11;
/** Of a stored number: what a few operations on it may have lost. */
export const ROUNDING = 4 * Number.EPSILON;
/** A smaller increment counts as none. */
export const MIN_INCREMENT = 1e-30;
/** Of the largest entry of the tangent. */
export const TANGENT = 1e-4;
