import { along, product, scaled, type Vector } from "../judge/algebra.ts";
import type { Dice } from "./dice.ts";

/** The end of one step. The strain is ε in Voigt order with engineering shears, or F row by row. */
export interface Station {
  readonly time: number;
  readonly dt: number;
  readonly strain: Vector;
}

const IDENTITY = [1, 0, 0, 0, 1, 0, 0, 0, 1];

/** Most have repeated eigenvalues. */
const SHAPES: Record<string, Vector> = {
  uniaxial: [1, 0, 0, 0, 0, 0, 0, 0, 0],
  tension: [1, 0, 0, 0, -0.3, 0, 0, 0, -0.3],
  isochoric: [-0.5, 0, 0, 0, -0.5, 0, 0, 0, 1],
  equibiaxial: [1, 0, 0, 0, 1, 0, 0, 0, 0],
  hydrostatic: IDENTITY,
  shear: [0, 1, 0, 0, 0, 0, 0, 0, 0],
  "uniaxial along 111": new Array(9).fill(1 / 3),
};

function directionOf(dice: Dice): Vector {
  if (dice.chance(0.5)) return dice.pick(...Object.values(SHAPES));
  const any = IDENTITY.map(() => dice.between(-1, 1));
  const mean = (any[0] + any[4] + any[8]) / 3;
  return dice.chance(0.5) ? any : along(any, -mean, IDENTITY);
}

const voigt = (a: Vector): Vector => [
  ...[a[0], a[4], a[8]],
  ...[a[5] + a[7], a[2] + a[6], a[1] + a[3]],
];

export function restOf(finite: boolean): Vector {
  return finite ? IDENTITY : [0, 0, 0, 0, 0, 0];
}

/** Steps of about `duration`, with turns, reversals, holds and returns to the start. */
export function pathOf(
  dice: Dice,
  finite: boolean,
  duration: number,
): Station[] {
  const turning = dice.pick(0, 0.3, 1);
  const unevenness = dice.pick(1, 10, 1e4);
  const sizes = dice.pick([1e-8, 0.1], [1e-8, 0.1], [1e-4, 1e-2], [1e-3, 0.1]);
  let direction: Vector = scaled(directionOf(dice), dice.pick(1, -1));
  let [time, strain] = [0, restOf(finite)];
  return Array.from({ length: dice.integer(6, 12) }, () => {
    if (dice.chance(turning)) direction = directionOf(dice);
    if (dice.chance(0.25)) direction = scaled(direction, -1);
    const size = dice.chance(0.12) ? 0 : dice.decades(sizes[0], sizes[1]);
    const isNear = strain.every((v, k) =>
      Math.abs(v - restOf(finite)[k]) < 0.1
    );
    strain = dice.chance(0.04) && isNear ? restOf(finite) : along(
      strain,
      size,
      finite ? product(direction, strain) : voigt(direction),
    );
    const dt = dice.decades(duration / unevenness, duration * unevenness);
    return { time: time += dt, dt, strain };
  });
}
