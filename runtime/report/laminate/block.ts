import { type Colour, cssColour } from "../drawing/colour.ts";
import { type Markup, markup } from "../drawing/markup.ts";
import type { Sketch } from "../payload.ts";
import { blendedColour, mainColour } from "./leaf_colours.ts";
import {
  along,
  applied,
  drawnNode,
  type Place,
  type Polygon,
  type Stripe,
  stripesOf,
} from "./stripes.ts";

export interface Face {
  readonly corners: Polygon;
  readonly light: number;
  readonly stripes: readonly Stripe[];
}

/** How the unit square or cube is shown. */
export interface Pose {
  readonly solid: boolean;
  /** Of the displacement, already magnified. */
  readonly gradient: readonly number[];
  readonly magnification: number;
}

/** Anticlockwise from outside. */
export function blockFaces(solid: boolean): Omit<Face, "stripes">[] {
  const square = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];
  if (!solid) return [{ corners: square.map((x) => [...x, 0]), light: 1 }];
  return [0, 1, 2].flatMap((axis) =>
    [1, -1].map((side) => ({
      corners: square.map(([u, v]) =>
        [0, 1, 2].map((k) => [side / 2, side * u, v][(k + 3 - axis) % 3])
      ),
      light: [0.9, 0.78, 1][axis],
    }))
  );
}

export function stripedFaces(tree: Sketch, solid: boolean): Face[] {
  return blockFaces(solid).map((face) => ({
    ...face,
    stripes: stripesOf(tree, face.corners),
  }));
}

/** Right, down and towards the reader. A cube is seen with x₃ up. */
export function onPaper(solid: boolean, x: Place): Place {
  if (!solid) return [x[0], -x[1], 0];
  const [turn, tilt] = [0.55, 0.45];
  const near = along([Math.cos(turn), Math.sin(turn)], x);
  return [
    along([-Math.sin(turn), Math.cos(turn)], x),
    near * Math.sin(tilt) - x[2] * Math.cos(tilt),
    near * Math.cos(tilt) + x[2] * Math.sin(tilt),
  ];
}

export function posed(pose: Pose, x: Place, ripple: Place = [0, 0, 0]): Place {
  const u = applied(pose.gradient, x);
  return onPaper(
    pose.solid,
    x.map((entry, k) => entry + u[k] + pose.magnification * ripple[k]),
  );
}

/** `reach` is the length from the middle of the picture to its margin. */
export function drawBlock(
  tree: Sketch,
  faces: readonly Face[],
  pose: Pose,
  reach: number,
): Markup[] {
  const depth = ({ corners }: Face): number =>
    corners.reduce((sum, x) => sum + posed(pose, x)[2], 0);
  return faces.toSorted((a, b) => depth(a) - depth(b))
    .map((face) => drawFace(drawnNode(tree), face, pose, 135 / reach));
}

export function drawFace(
  root: Sketch,
  { stripes, light }: Face,
  pose: Pose,
  scale: number,
): Markup {
  const areas = new Map<Sketch, string>();
  let outline = "";
  for (const { polygon, node, ripple } of stripes) {
    const points = polygon.map((x) => posed(pose, x, ripple(x)));
    if (pose.solid && !isFrontal(points)) continue;
    const texts = points.map(([x, y]) =>
      `${(scale * x).toFixed(2)} ${(scale * y).toFixed(2)}`
    );
    areas.set(node, `${areas.get(node) ?? ""}M${texts.join("L")}Z`);
    polygon.forEach((x, k) => {
      const next = (k + 1) % polygon.length;
      const sides = x.filter((entry, i) =>
        Math.abs(entry + polygon[next][i]) > 1 - 1e-9
      );
      if (sides.length > +pose.solid) outline += `M${texts[k]}L${texts[next]}`;
    });
  }
  const shaded = (colour: Colour): string => {
    const [r, g, b] = colour.map((c) => Math.round(light * c));
    return cssColour([r, g, b]);
  };
  // The mean colour beneath keeps the page from showing along smoothed edges.
  return markup`<path fill="${shaded(blendedColour(root))}" d="${[
    ...areas.values(),
  ]}"/>${
    [...areas].map(([node, path]) =>
      markup`<path class="stripes" fill="${
        shaded(mainColour(node))
      }" d="${path}"/>`
    )
  }<path class="rim" d="${outline}"/>`;
}

export function isFrontal(points: Polygon): boolean {
  return points.reduce((sum, [x, y], k) => {
    const next = points[(k + 1) % points.length];
    return sum + next[0] * y - x * next[1];
  }, 0) > 0;
}

export function drawBlockAxes(solid: boolean): Markup[] {
  return [..."₁₂₃"].slice(0, solid ? 3 : 2).map((index, k) => {
    const [x, y] = onPaper(solid, [0, 0, 0].with(k, 1));
    const label = 20 + 10 / Math.hypot(x, y);
    return markup`<g transform="translate(-142 138)"><path class="rim" d="M0 0L${
      20 * x
    } ${20 * y}"/><text x="${label * x}" y="${
      label * y + 3
    }">x${index}</text></g>`;
  });
}
