// Twins and habit planes, after Ball and James, "Fine phase mixtures as
// minimizers of energy" (1987).
import {
  dot,
  eigen,
  inverse,
  largest,
  type Matrix,
  plus,
  times,
  transpose,
  zeros,
} from "../numerics/dense.ts";

/** The well is SO(n) × stretch. */
export interface Well {
  readonly name: string;
  /** 2×2 or 3×3, of positive determinant; it need not be symmetric. */
  readonly stretch: Matrix;
}

/** Q Uj − Ui = jump ⊗ normal for a rotation Q, with i < j. */
export interface Twin {
  readonly wells: readonly [number, number];
  readonly jump: readonly number[];
  /** At rest, of unit length, and its first entry that is not zero is positive. */
  readonly normal: readonly number[];
}

/** R (Ui + fraction × a ⊗ n) − Uparent = jump ⊗ normal, for the twin's a and n. */
export interface HabitPlane {
  readonly parent: number;
  readonly twin: Twin;
  /** Of the twin's second well. Of an interval that fits, the ends and the middle. */
  readonly fraction: number;
  /** Zero if the mixture lies in the parent's well: then any normal will do. */
  readonly jump: readonly number[];
  readonly normal: readonly number[];
}

export interface Crystallography {
  readonly names: readonly string[];
  /** The middle stretch from well i to well j. In 2D the 1 out of the plane counts. */
  readonly middle: Matrix;
  readonly twins: readonly Twin[];
  readonly habitPlanes: readonly HabitPlane[];
}

type Connection = Pick<Twin, "jump" | "normal">;
/** `excess` is a squared principal stretch less 1. */
type Principal = { excess: number; vector: number[] };

/** A squared stretch this near to 1 is 1. */
const TOLERANCE = 1e-10;

/**
 * Parents are the wells that are multiples of a rotation. A well that fits its
 * parent untwinned is listed among the twins, and that pair has no habit planes.
 */
export function crystallographyOf(wells: readonly Well[]): Crystallography {
  const U = wells.map(({ stretch }) => stretch);
  const twins = U.flatMap((from, i) =>
    U.flatMap((to, j) =>
      j <= i ? [] : connections(from, to).map((connection): Twin => ({
        wells: [i, j],
        ...connection,
      }))
    )
  );
  const habitPlanes = U.flatMap((stretch, parent) =>
    !isConformal(stretch) ? [] : twins
      .filter(({ wells }) => !wells.some((k) => inOneWell(stretch, U[k])))
      .flatMap((twin) => habitPlanesOf(U, parent, twin))
  );
  const middle = U.map((from) =>
    U.map((to) => Math.sqrt(1 + principals(from, to)[1].excess))
  );
  return { names: wells.map(({ name }) => name), middle, twins, habitPlanes };
}

/** The three of `to` × `from`⁻¹, ascending. */
function principals(from: Matrix, to: Matrix): Principal[] {
  const columns = transpose(inverse(from)).map((column) => times(to, column));
  const found = eigen(columns.map((column) => times(columns, column)));
  if (found.length === 2) found.push({ value: 1, vector: zeros(2) });
  return found.map(({ value, vector }) => ({ excess: value - 1, vector }))
    .sort((a, b) => a.excess - b.excess);
}

function isUnstretched({ excess }: Principal): boolean {
  return Math.abs(excess) <= TOLERANCE;
}

function inOneWell(a: Matrix, b: Matrix): boolean {
  return principals(a, b).every(isUnstretched);
}

function isConformal(U: Matrix): boolean {
  const squares = eigen(U.map((row) => times(U, row)));
  return squares.at(-1)!.value <= (1 + TOLERANCE) * squares[0].value;
}

/** The solutions of Q `to` − `from` = jump ⊗ normal, other than a jump of zero. */
function connections(from: Matrix, to: Matrix): Connection[] {
  const [first, middle, last] = principals(from, to);
  const [below, above] = [first, last].map((principal) =>
    isUnstretched(principal) ? 0 : Math.abs(principal.excess)
  );
  if (!isUnstretched(middle) || below + above === 0) return [];
  const [least, most] = [Math.sqrt(1 - below), Math.sqrt(1 + above)];
  const combine = (a: number, b: number): number[] =>
    plus(first.vector.map((entry) => a * entry), b, last.vector);
  // With a second stretch of 1 the two solutions are the same.
  return (below * above > 0 ? [1, -1] : [1]).map((sign) => {
    const [p, q] = [Math.sqrt(below), sign * Math.sqrt(above)];
    const normal = times(transpose(from), combine(-p, q));
    const length = Math.hypot(...normal);
    const leading = normal.find((entry) => Math.abs(entry) > 1e-7 * length)!;
    const size = Math.sign(leading) * length;
    return {
      jump: combine(most * p, least * q).map((a) => a * size / (most + least)),
      normal: normal.map((entry) => entry / size),
    };
  }).sort((a, b) => descending(a.normal, b.normal));
}

function descending(a: readonly number[], b: readonly number[]): number {
  return plus(b, -1, a).find((difference) => Math.abs(difference) > 1e-7) ?? 0;
}

function habitPlanesOf(
  U: readonly Matrix[],
  parent: number,
  twin: Twin,
): HabitPlane[] {
  const mixture = (fraction: number): Matrix =>
    U[twin.wells[0]].map((row, k) =>
      plus(row, fraction * twin.jump[k], twin.normal)
    );
  const fractions = candidates((f) => principals(U[parent], mixture(f)));
  return fractions.flatMap((fraction) => {
    const planes = inOneWell(U[parent], mixture(fraction))
      ? [{ jump: zeros(twin.jump.length), normal: twin.normal }]
      : connections(U[parent], mixture(fraction));
    return planes.map((plane) => ({ parent, twin, fraction, ...plane }));
  });
}

/**
 * The fractions at which the middle stretch may be 1. Minors are affine along a
 * rank-one line, so each invariant of C − I is quadratic in the fraction.
 */
function candidates(at: (fraction: number) => Principal[]): number[] {
  const samples = [0, 0.5, 1].map(at);
  const excesses = samples.map((three) => three.map(({ excess }) => excess));
  if (!samples.every((three) => three.some(isUnstretched))) {
    return distinct(roots(excesses.map(([a, b, c]) => a * b * c)));
  }
  // One stretch is always 1, as in 2D or under the cofactor conditions. It is
  // the middle one until another crosses it.
  const crossings = roots(excesses.map(([a, b, c]) => a * b + b * c + c * a));
  const fits = (fraction: number): boolean => isUnstretched(at(fraction)[1]);
  const marks = distinct([0, 1, ...crossings]);
  const spans = marks.slice(1).map((end, k) => fits((marks[k] + end) / 2));
  const ends = marks.filter((_, k) => !(spans[k - 1] && spans[k]));
  const middles = ends.slice(1).map((end, k) => (ends[k] + end) / 2);
  return distinct([...ends, ...middles]);
}

/** Of the parabola with these values at 0, ½ and 1; its vertex if it has no two. */
function roots(values: readonly number[]): number[] {
  const scaled = values.map((value) => value / largest(values));
  const [a, b, c] = [
    dot([2, -4, 2], scaled),
    dot([-3, 4, -1], scaled),
    scaled[0],
  ];
  const discriminant = b * b - 4 * a * c;
  if (discriminant < 1e-10) return [-b / (2 * a)];
  const q = -(b + (b < 0 ? -1 : 1) * Math.sqrt(discriminant)) / 2;
  return [q / a, c / q];
}

/** Those in [0, 1], ascending, with rounding errors at the ends removed. */
function distinct(fractions: readonly number[]): number[] {
  const near = 1e-10;
  return fractions.filter((f) => f > -near && f < 1 + near)
    .map((f) => f < near ? 0 : f > 1 - near ? 1 : f)
    .sort((a, b) => a - b)
    .filter((f, k, all) => k === 0 || f - all[k - 1] > near);
}
