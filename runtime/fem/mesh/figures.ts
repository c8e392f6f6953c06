import type { Figure } from "../../../dsl/body.ts";
import { countTriangles } from "./seeds.ts";

/** A grid of quadrilaterals. Where two patches meet, they must give the very same numbers. */
export interface Patch {
  /** The parameters of its grid lines, in each direction. */
  readonly lines: readonly (readonly number[])[];
  readonly place: (s: number, t: number) => number[];
  /** The group of each side: s first, s last, t first, t last; or "". */
  readonly sides: readonly string[];
  /** How far the nodes of each line of constant s lag in t behind those of the last. */
  readonly lag?: number;
}

/** From 0 to 1 in `count` cells, which a `power` crowds towards 0, or if it is negative towards 1. */
export function graded(count: number, power: number): number[] {
  return Array.from(
    { length: count + 1 },
    (_, k) =>
      power > 0 ? (k / count) ** power : 1 - ((count - k) / count) ** -power,
  );
}

function quarterTurns([x, y]: number[], count: number): number[] {
  return [[x, y], [-y, x], [-x, -y], [y, -x]][(count % 4 + 4) % 4];
}

/** The unit vector at an angle in turns. It is exact on the axes, and symmetric about the diagonals. */
function direction(turns: number): number[] {
  const quarters = Math.round(4 * turns);
  const rest = 4 * turns - quarters;
  return quarterTurns(
    [1 - Math.abs(rest), rest].map((part) => Math.sin(Math.PI / 2 * part)),
    quarters,
  );
}

function between(from: number, to: number, share: number): number {
  return share === 1 ? to : from + (to - from) * share;
}

/** A square core, and four patches between it and the rim. */
function disc(
  { sizes: [radius], cells: [rings, around], grading }: Figure,
): Patch[] {
  const core = 0.4 * radius;
  const across = Array.from(
    { length: around + 1 },
    (_, k) => (2 * k - around) / around,
  );
  const rim = [0, 1, 2, 3].map((quarter): Patch => ({
    lines: [graded(rings, grading[0]), across],
    place(s, t): number[] {
      const [x, y] = direction(t / 8);
      return quarterTurns([
        between(core, radius * x, s),
        between(core * t, radius * y, s),
      ], quarter);
    },
    sides: ["", "outer", "", ""],
  }));
  return [{
    lines: [across, across],
    place: (s, t) => [core * s, core * t],
    sides: [],
  }, ...rim];
}

/** The square (−w, w)² without its lower right quarter. */
function lshape({ sizes: [width], cells: [count], grading }: Figure): Patch[] {
  const outward = graded(count, grading[0]);
  const inward = outward.map((s) => -s).reverse();
  const place = (s: number, t: number): number[] => [width * s, width * t];
  return [
    { lines: [inward, inward], place, sides: ["xmin", "notch", "ymin", ""] },
    { lines: [inward, outward], place, sides: ["xmin", "", "", "ymax"] },
    { lines: [outward, outward], place, sides: ["", "xmax", "notch", "ymax"] },
  ];
}

export function patchesOf(figure: Figure): Patch[] {
  const { kind, sizes, turns, cells, grading, stagger = 0 } = figure;
  if (kind === "disc") return disc(figure);
  if (kind === "lshape") return lshape(figure);
  const lines = [0, 1].map((k) => graded(cells[k], grading[k]));
  if (kind === "box") {
    return [{
      lines,
      place: (s, t) => [sizes[0] * s, sizes[1] * t],
      sides: ["xmin", "xmax", "ymin", "ymax"],
    }];
  }
  return [{
    lines,
    place: (s, t) =>
      direction(turns * t).map((x) => x * between(sizes[0], sizes[1], s)),
    sides: ["inner", "outer", ...(turns < 1 ? ["start", "end"] : [])],
    lag: stagger / cells[1],
  }];
}

/** The number of cells, before any is made. */
export function countCells(figure: Figure): number {
  const { kind, cells, height, cut, holes } = figure;
  if (holes) return countTriangles(figure) * (height ? 3 * cells.at(-1)! : 1);
  const [m, n] = cells;
  const quads = kind === "lshape"
    ? 3 * m * m
    : kind === "disc"
    ? n * (n + 4 * m)
    : m * n;
  return quads * { none: 1, diagonal: height ? 6 : 2, crossed: 4 }[cut] *
    (height ? cells.at(-1)! : 1);
}
