/**
 * A crystal's orientation: the 3×3 matrix R, row by row, that takes components
 * in the crystal's frame to components in the sample's, v_sample = R v_crystal.
 * Its columns are the crystal axes as the sample sees them. Bunge's matrix g is
 * its transpose.
 */
export type Rotation = readonly number[];

export const IDENTITY: Rotation = Object.freeze([1, 0, 0, 0, 1, 0, 0, 0, 1]);

/** Bunge's Euler angles, in radians: R = Rz(phi1) Rx(Phi) Rz(phi2). */
export function fromBunge(phi1: number, Phi: number, phi2: number): Rotation {
  const [c1, c, c2] = [phi1, Phi, phi2].map(Math.cos);
  const [s1, s, s2] = [phi1, Phi, phi2].map(Math.sin);
  return [
    [c1 * c2 - s1 * c * s2, -c1 * s2 - s1 * c * c2, s1 * s],
    [s1 * c2 + c1 * c * s2, -s1 * s2 + c1 * c * c2, -c1 * s],
    [s * s2, s * c2, c],
  ].flat();
}

/** R v = q v q*, for Hamilton's q = w + xi + yj + zk of any length but zero. */
export function fromQuaternion(
  w: number,
  x: number,
  y: number,
  z: number,
): Rotation {
  [w, x, y, z] = normalised([w, x, y, z], "quaternion");
  return [
    [1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
    [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
    [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)],
  ].flat();
}

/** A right-handed turn, in radians, about an axis of any length but zero. */
export function fromAxisAngle(
  axis: readonly number[],
  angle: number,
): Rotation {
  if (angle === 0) return IDENTITY;
  const [x, y, z] = normalised(axis, "axis");
  const sine = Math.sin(angle / 2);
  return fromQuaternion(Math.cos(angle / 2), sine * x, sine * y, sine * z);
}

/** The product a·b: first b, then a. */
export function compose(a: Rotation, b: Rotation): Rotation {
  return [0, 3, 6].flatMap((row) =>
    [0, 1, 2].map((column) =>
      a[row] * b[column] + a[row + 1] * b[column + 3] +
      a[row + 2] * b[column + 6]
    )
  );
}

/** R v. */
export function rotate(R: Rotation, v: readonly number[]): number[] {
  return [0, 3, 6].map((row) =>
    R[row] * v[0] + R[row + 1] * v[1] + R[row + 2] * v[2]
  );
}

export function cross(a: ArrayLike<number>, b: ArrayLike<number>): number[] {
  return [
    a[1] * b[2] - a[2] * b[1],
    a[2] * b[0] - a[0] * b[2],
    a[0] * b[1] - a[1] * b[0],
  ];
}

/** The opposite rotation. */
export function transposed(R: Rotation): Rotation {
  return [R[0], R[3], R[6], R[1], R[4], R[7], R[2], R[5], R[8]];
}

function normalised(vector: readonly number[], what: string): number[] {
  const length = Math.hypot(...vector);
  if (!(length > 0 && length < Infinity)) {
    throw new RangeError(`the ${what} (${vector.join(", ")}) has no direction`);
  }
  return vector.map((component) => component / length);
}
