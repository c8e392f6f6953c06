import { dot, plus } from "../../numerics/dense.ts";
import type { Descent, Minimum } from "./descent.ts";
import { height } from "./landscape.ts";
import { identity, norm, outer } from "./matrices.ts";
import type { Starts } from "./starts.ts";

/**
 * Goes on without derivatives where a kink or the domain's edge stops Newton's method. Random steps
 * learn the valley's shape from their successes: the (1+1) strategy of Igel, Suttorp and Hansen
 * (2006), which here also narrows after failures, as in Arnold and Hansen (2012).
 */
export function polished(
  descent: Descent,
  starts: Starts,
  { point, value }: Minimum,
): Minimum {
  const { c, landscape: { length, reach } } = descent;
  const n = point.X.length;
  const scale = length + norm(point.X);
  let shape = identity(n);
  let stride = 0.1 * scale;
  for (let tries = 0; tries < 60 * n * n && norm(point.X) < reach; tries++) {
    const z = starts.direction(n);
    const move = z.map((_, i) => dot(shape.slice(i * n, i * n + n), z));
    if (stride * norm(move) < 1e-11 * scale) break;
    const next = descent.moved(point, stride, move);
    const better = height(next, c) < value;
    if (better) [point, value] = [next, height(next, c)];
    shape = plus(shape, better ? 0.5 : -0.12, outer(move, z));
    stride *= better ? 1.1 : 0.985;
  }
  point = descent.turned(point);
  return { point, value: height(point, c), settled: true };
}
