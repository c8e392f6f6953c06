// "Rotations and Orientations" in Neper's documentation.

import {
  fromAxisAngle,
  fromBunge,
  fromQuaternion,
  type Rotation,
  transposed,
} from "../../numerics/rotation.ts";
import { excerpt } from "../excerpt.ts";
import type { Scanner } from "../scanner.ts";

interface Descriptor {
  /** The name, and Neper's short form of it. */
  readonly names: readonly string[];
  readonly size: number;
  /** In Neper's default convention; undefined if the values are no rotation. */
  toRotation(values: readonly number[]): Rotation | undefined;
}

const DEGREE = Math.PI / 180;
/** Lets a matrix typed with three decimals pass. */
const MATRIX_TOLERANCE = 5e-3;

const DESCRIPTORS: readonly Descriptor[] = [
  {
    names: ["rodrigues", "R"],
    size: 3,
    toRotation: ([x, y, z]) => quaternion([1, x, y, z]),
  },
  {
    names: ["euler-bunge", "e"],
    size: 3,
    toRotation: ([a, b, c]) => bungeDegrees(a, b, c),
  },
  {
    names: ["euler-kocks", "ek"],
    size: 3,
    toRotation: ([a, b, c]) => bungeDegrees(a + 90, b, 90 - c),
  },
  {
    names: ["euler-roe", "er"],
    size: 3,
    toRotation: ([a, b, c]) => bungeDegrees(a + 90, b, c - 90),
  },
  { names: ["rotmat", "g"], size: 9, toRotation: bungeMatrix },
  {
    names: ["axis-angle", "rtheta"],
    size: 4,
    toRotation: ([x, y, z, angle]) =>
      angle === 0 || hasDirection([x, y, z])
        ? fromAxisAngle([x, y, z], angle * DEGREE)
        : undefined,
  },
  { names: ["quaternion", "q"], size: 4, toRotation: quaternion },
];

/**
 * By default Neper gives the rotation that turns the sample's axes into the
 * crystal's, which is ours. It called that "active" up to format 2.1 and calls it
 * "passive" from format 2.2 (Neper 4.10) on, with the same numbers. The other
 * word means the opposite rotation.
 */
export function readOrientations(
  input: Scanner,
  count: number,
  version: string,
): Rotation[] {
  const word = input.word();
  const [, name, convention] = /^([^:]*)(?::(active|passive))?$/.exec(word) ??
    [];
  const descriptor = DESCRIPTORS.find(({ names }) => names.includes(name)) ??
    input.fail(
      `the orientation descriptor ${excerpt(word)} is not known; use one of ` +
        DESCRIPTORS.map(({ names }) => names[0]).join(", ") +
        ", alone or with :active or :passive",
    );
  const isOpposite = convention === (version === "2.2" ? "active" : "passive");
  const rotations: Rotation[] = [];
  while (rotations.length < count) {
    const wanted = `the orientation of cell ${rotations.length + 1}`;
    const values = input.finiteNumbers(descriptor.size, wanted);
    const R = descriptor.toRotation(values) ??
      input.fail(`${wanted} is not a rotation; check it against ${name}`);
    rotations.push(isOpposite ? transposed(R) : R);
  }
  return rotations;
}

function bungeDegrees(phi1: number, Phi: number, phi2: number): Rotation {
  return fromBunge(phi1 * DEGREE, Phi * DEGREE, phi2 * DEGREE);
}

function hasDirection(vector: readonly number[]): boolean {
  const length = Math.hypot(...vector);
  return length > 0 && length < Infinity;
}

function quaternion(q: readonly number[]): Rotation | undefined {
  return hasDirection(q) ? fromQuaternion(q[0], q[1], q[2], q[3]) : undefined;
}

/** Going through the quaternion makes a rounded matrix orthogonal again. */
function bungeMatrix(g: readonly number[]): Rotation | undefined {
  const R = transposed(g);
  const [xx, xy, xz, yx, yy, yz, zx, zy, zz] = R;
  // The rows of 4 q qᵀ; the one with the largest diagonal is the most accurate.
  const rows = [
    [1 + xx + yy + zz, zy - yz, xz - zx, yx - xy],
    [zy - yz, 1 + xx - yy - zz, xy + yx, xz + zx],
    [xz - zx, xy + yx, 1 - xx + yy - zz, yz + zy],
    [yx - xy, xz + zx, yz + zy, 1 - xx - yy + zz],
  ];
  const diagonal = rows.map((row, i) => row[i]);
  const nearest = quaternion(
    rows[diagonal.indexOf(Math.max(...diagonal))] ?? [],
  );
  return nearest?.every((value, i) => Math.abs(value - R[i]) < MATRIX_TOLERANCE)
    ? nearest
    : undefined;
}
