import { basisAt } from "../reference/element.ts";
import { excess, middleOf, type Point } from "../reference/shapes.ts";
import type { Domain } from "./domain.ts";
import { Frame } from "./frame.ts";

/** A point of a curved boundary may lie this far outside the cells that stand for it. */
const MOST_EXCESS = 0.1;

export interface Located {
  readonly cell: number;
  /** In reference coordinates. */
  readonly point: Point;
}

function isNear(
  { space, points, pointsAt }: Domain,
  cell: number,
  target: Point,
): boolean {
  let [reach, gap] = [0, 0];
  for (let j = 0; j < space; j++) {
    let [low, high] = [Infinity, -Infinity];
    for (let k = pointsAt[cell] + j; k < pointsAt[cell + 1]; k += space) {
      low = Math.min(low, points[k]);
      high = Math.max(high, points[k]);
    }
    reach = Math.max(reach, high - low);
    gap = Math.max(gap, low - target[j], target[j] - high);
  }
  return gap <= 0.2 * reach;
}

/** Inverts a cell's map by Newton's method. */
function pullBack(
  frame: Frame,
  cell: number,
  target: Point,
): Point | undefined {
  const map = frame.domain.maps[cell];
  let point = middleOf(map.shape.corners);
  for (let count = 0; count < 30; count++) {
    frame.move(cell, basisAt(map, [point]), 0);
    const step = point.map((_, i) =>
      target.reduce(
        (sum, x, j) => sum + frame.inverse[3 * i + j] * (x - frame.position[j]),
        0,
      )
    );
    point = point.map((x, i) => x + step[i]);
    if (Math.hypot(...step) < 1e-9) return point;
  }
  return undefined;
}

/** All cells that have a point, or else the one that it is just outside of. */
export function locate(domain: Domain, target: Point): Located[] {
  const frame = new Frame(domain);
  const found: (Located & { outside: number })[] = [];
  for (let cell = 0; cell < domain.count; cell++) {
    const point = isNear(domain, cell, target) && pullBack(frame, cell, target);
    if (point) {
      found.push({
        cell,
        point,
        outside: Math.max(0, excess(domain.shapeOf(cell), point)),
      });
    }
  }
  const least = Math.min(MOST_EXCESS, ...found.map(({ outside }) => outside));
  return found.filter(({ outside }) => outside <= least + 1e-8);
}
