import type { Figure } from "../../../dsl/body.ts";
import type { Point } from "../reference/shapes.ts";

/** The height of an equilateral triangle of unit side. */
const ROW = Math.sqrt(3) / 2;
/** The least distance of an inner point from a boundary, or from points of another pattern, over the size of the cells there. */
const CLEARANCE = 0.6;

export interface Circle {
  readonly centre: Point;
  readonly radius: number;
  readonly hole: boolean;
}

/** The nodes of a figure with holes. Those of its boundary come first. */
export interface Seeds {
  readonly points: Point[];
  /** For each node of the boundary, the circle that it lies on, if any. */
  readonly circles: (Circle | undefined)[];
  readonly sides: Map<string, Set<number>>;
}

/** Cells span an `angle` as seen from the centre of the nearest hole, until they are the `largest`. */
interface Sizing {
  readonly holes: readonly Circle[];
  readonly angle: number;
  readonly largest: number;
}

function sizingOf(
  { kind, sizes, cells: [across, around], holes = [] }: Figure,
): Sizing {
  return {
    holes: holes.map(([x, y, radius]) => ({
      centre: [x, y],
      radius,
      hole: true,
    })),
    angle: 2 * Math.PI / around,
    largest: (kind === "disc" ? 2 * sizes[0] : Math.max(...sizes)) / across,
  };
}

function distance(a: Point, b: Point): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

function sizeAt({ holes, angle, largest }: Sizing, point: Point): number {
  return holes.reduce(
    (size, { centre }) => Math.min(size, angle * distance(point, centre)),
    largest,
  );
}

function onCircle(
  { centre: [x, y] }: Circle,
  radius: number,
  turns: number,
): Point {
  const angle = 2 * Math.PI * turns;
  return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
}

/** Points of a curve over [0, 1), as far apart as the cells there are large. */
function along(
  sizing: Sizing,
  length: number,
  curve: (share: number) => Point,
): Point[] {
  const [shares, counts] = [[0], [0]];
  for (let share = 0; share < 1;) {
    const size = sizeAt(sizing, curve(share)) / length;
    const next = Math.min(1, share + size / 16);
    counts.push(counts.at(-1)! + (next - share) / size);
    shares.push(share = next);
  }
  const count = Math.ceil(counts.at(-1)! - 1e-6);
  let at = 0;
  return Array.from({ length: count }, (_, k) => {
    const wanted = counts.at(-1)! * k / count;
    while (counts[at + 1] < wanted) at++;
    const part = (wanted - counts[at]) / (counts[at + 1] - counts[at]);
    return curve(shares[at] + part * (shares[at + 1] - shares[at]));
  });
}

function boundaryOf({ kind, sizes }: Figure, sizing: Sizing): Seeds {
  const seeds: Seeds = { points: [], circles: [], sides: new Map() };
  const add = (name: string, points: Point[], circle?: Circle): void =>
    void seeds.sides.set(
      name,
      new Set(points.map((point) => {
        seeds.circles.push(circle);
        return seeds.points.push(point) - 1;
      })),
    );
  const round = (name: string, circle: Circle): void =>
    add(
      name,
      along(
        sizing,
        2 * Math.PI * circle.radius,
        (turns) => onCircle(circle, circle.radius, turns),
      ),
      circle,
    );
  if (kind === "disc") {
    round("outer", { centre: [0, 0], radius: sizes[0], hole: false });
  } else {
    const corners = [[0, 0], [sizes[0], 0], sizes, [0, sizes[1]]];
    const names = ["ymin", "xmax", "ymax", "xmin"];
    names.forEach((name, k) => {
      const [a, b] = [corners[k], corners[(k + 1) % 4]];
      const side = (share: number): Point =>
        a.map((x, j) => x + share * (b[j] - x));
      add(name, along(sizing, distance(a, b), side));
      seeds.sides.get(name)!.add(k < 3 ? seeds.points.length : 0);
    });
  }
  sizing.holes.forEach((hole, k) => round(`hole${k + 1}`, hole));
  return seeds;
}

/** The radii of the rings round a hole, in geometric progression. */
function ringsOf({ angle, largest }: Sizing, { radius }: Circle): number[] {
  const growth = ROW * angle;
  const count = Math.floor(Math.log(largest / angle / radius) / growth);
  return Array.from(
    { length: Math.max(0, count) },
    (_, k) => radius * Math.exp(growth * (k + 1)),
  );
}

/** Staggered rings round each hole, as far as it is the nearest; and a triangular lattice beyond them. */
export function seedsOf(figure: Figure): Seeds {
  const { kind, sizes, cells: [, around] } = figure;
  const sizing = sizingOf(figure);
  const { holes, largest } = sizing;
  const seeds = boundaryOf(figure, sizing);
  const offer = (point: Point): void => {
    const [x, y] = point;
    const depth = holes.reduce(
      (least, { centre, radius }) =>
        Math.min(least, distance(point, centre) - radius),
      kind === "disc"
        ? sizes[0] - Math.hypot(x, y)
        : Math.min(x, y, sizes[0] - x, sizes[1] - y),
    );
    if (depth >= CLEARANCE * sizeAt(sizing, point)) seeds.points.push(point);
  };
  const reaches = holes.map((hole) => {
    const radii = ringsOf(sizing, hole);
    radii.forEach((radius, ring) => {
      for (let k = 0; k < around; k++) {
        const point = onCircle(hole, radius, (k + (ring + 1) / 2) / around);
        // The two halves of the clearance lie on either side of the bisector.
        const own = holes.every((other) =>
          other === hole ||
          distance(point, other.centre) ** 2 - radius ** 2 >=
            CLEARANCE * sizing.angle * radius *
              distance(hole.centre, other.centre)
        );
        if (own) offer(point);
      }
    });
    return (radii.at(-1) ?? hole.radius) + CLEARANCE * largest;
  });
  const half = kind === "disc"
    ? [sizes[0], sizes[0]]
    : sizes.map((edge) => edge / 2);
  const middle = kind === "disc" ? [0, 0] : half;
  const [columns, rows] = [1, ROW].map((pitch, j) =>
    Math.ceil(half[j] / pitch / largest)
  );
  for (let j = -rows; j <= rows; j++) {
    for (let i = -columns; i <= columns; i++) {
      const point = [
        middle[0] + (i + (j & 1) / 2) * largest,
        middle[1] + j * ROW * largest,
      ];
      if (
        holes.every(({ centre }, k) => distance(point, centre) >= reaches[k])
      ) offer(point);
    }
  }
  return seeds;
}

/** About how many triangles there will be. */
export function countTriangles(figure: Figure): number {
  const { kind, sizes, cells: [, around] } = figure;
  const { holes, angle, largest } = sizingOf(figure);
  const area = kind === "disc" ? Math.PI * sizes[0] ** 2 : sizes[0] * sizes[1];
  return Math.ceil(holes.reduce(
    (count, { radius }) =>
      count + 2 * around *
        Math.max(0, Math.log(largest / angle / radius) / (ROW * angle)),
    2 * area / (ROW * largest ** 2),
  ));
}
