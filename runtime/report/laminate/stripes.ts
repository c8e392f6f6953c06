import type { Sketch } from "../payload.ts";

/** Always of three entries. */
export type Place = readonly number[];
export type Polygon = readonly Place[];
export type Motion = (x: Place) => Place;

/** A part of a face, at rest, that has one colour. */
export interface Stripe {
  readonly polygon: Polygon;
  readonly node: Sketch;
  /** The displacement, less that of the mean gradient. */
  readonly ripple: Motion;
}

/** A layer repeats every `period` along `normal`, counted from `start`. */
export interface Spacing {
  readonly normal: Place;
  readonly start: number;
  readonly period: number;
}

export function along(a: Place, b: Place): number {
  return a.reduce((sum, entry, k) => sum + entry * (b[k] ?? 0), 0);
}

/** A flat square matrix times a vector. */
export function applied(matrix: readonly number[], x: Place): Place {
  const size = Math.sqrt(matrix.length);
  return [0, 1, 2].map((i) => along(matrix.slice(size * i, size * (i + 1)), x));
}

/** The corners of a lattice's cell form no layers, so the largest stands for all. */
export function drawnNode(node: Sketch): Sketch {
  return node.layers && !node.normal ? drawnNode(node.layers[0]) : node;
}

/**
 * Cuts a face of the unit cube about the origin into three orders of layers.
 * The ripple of the second fades towards the interfaces of the first, which
 * keeps the displacement continuous; the third moves with its mean.
 */
export function stripesOf(tree: Sketch, face: Polygon): Stripe[] {
  const root = drawnNode(tree);
  const whole = { polygon: face, node: root, ripple: (): Place => [0, 0, 0] };
  if (!root.normal) return [whole];
  const nested = root.layers!.some((layer) => drawnNode(layer).normal);
  return divide(whole, evenSpacing(root, nested ? 4 : 6), () => 1, 1);
}

/**
 * An even `count` of periods gives a square's diagonal layers their true areas.
 * A face that is parallel to the layers lies in the middle of the larger one.
 */
export function evenSpacing(
  { normal, layers }: Sketch,
  count: number,
): Spacing {
  const period = normal!.reduce((sum, n) => sum + Math.abs(n), 0) / count;
  const { fraction } = layers![0];
  const middle = (fraction < 0.5 ? 1 + fraction : fraction) / 2;
  return { normal: normal!, start: -middle * period, period };
}

export function divide(
  { polygon, node, ripple }: Stripe,
  { normal, start, period }: Spacing,
  fade: (x: Place) => number,
  order: number,
): Stripe[] {
  const heights = polygon.map((x) => (along(normal, x) - start) / period);
  const stripes: Stripe[] = [];
  const last = Math.max(...heights);
  for (let k = Math.floor(Math.min(...heights)); k <= last; k++) {
    const marks = [k, k + node.layers![0].fraction, k + 1]
      .map((mark) => start + mark * period);
    node.layers!.forEach((layer, side) => {
      const jump = applied(
        layer.gradient.map((entry, i) => entry - node.gradient[i]),
        normal,
      );
      const moved: Motion = order > 2 ? ripple : (x) => {
        const height = fade(x) * (along(normal, x) - marks[2 * side]);
        return ripple(x).map((u, i) => u + height * jump[i]);
      };
      const band = { normal, start: marks[side], period };
      const stripe = { polygon, node: drawnNode(layer), ripple: moved };
      stripes.push(...fillBand(stripe, band, marks[side + 1], order));
    });
  }
  return stripes;
}

/** The part of `stripe` from the start of `band` to `end`, with its own layers. */
export function fillBand(
  stripe: Stripe,
  { normal, start, period }: Spacing,
  end: number,
  order: number,
): Stripe[] {
  const between = (from: number, to: number): Stripe[] => {
    const above = clipBelow(stripe.polygon, normal.map((n) => -n), -from);
    const polygon = clipBelow(above, normal, to);
    return polygon.length > 2 && to > from ? [{ ...stripe, polygon }] : [];
  };
  const inner = stripe.node.normal;
  if (!inner || order === 3) return between(start, end);

  const [width, fine] = [end - start, period / 4];
  const cosine = along(inner, normal);
  // Parallel layers keep their fractions only if the band holds whole periods.
  const spacing = Math.abs(cosine) > 1 - 1e-9 && width > 1e-9
    ? {
      normal: inner,
      start: cosine * start,
      period: width / Math.ceil(width / fine),
    }
    : evenSpacing(stripe.node, 4 ** (order + 1));
  const margin = Math.min(fine / 2, width / 3);
  const fade = (x: Place): number => {
    const height = along(normal, x);
    return Math.min(margin, height - start, end - height) / margin;
  };
  const marks = order === 1
    ? [start, start + margin, end - margin, end]
    : [start, end];
  return marks.slice(1).flatMap((to, k) => between(marks[k], to))
    .flatMap((part) => divide(part, spacing, fade, order + 1));
}

/** The part of a convex polygon where normal · x ≤ limit (Sutherland and Hodgman). */
export function clipBelow(
  polygon: Polygon,
  normal: Place,
  limit: number,
): Polygon {
  const over = polygon.map((x) => along(normal, x) - limit);
  return polygon.flatMap((x, k) => {
    const next = (k + 1) % polygon.length;
    const kept = over[k] <= 0 ? [x] : [];
    if (!(over[k] * over[next] < 0)) return kept;
    const t = over[k] / (over[k] - over[next]);
    return [
      ...kept,
      x.map((entry, i) => entry + t * (polygon[next][i] - entry)),
    ];
  });
}
