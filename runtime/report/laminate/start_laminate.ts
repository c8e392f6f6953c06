import { type Control, type Element, find } from "../browser/dom.ts";
import { inflate } from "../browser/unpack.ts";
import { toHtml } from "../drawing/markup.ts";
import { formatNumber } from "../drawing/notation.ts";
import { roundNumberBelow } from "../drawing/round_number.ts";
import type { LaminateFrame, PackedRelaxation, Sketch } from "../payload.ts";
import {
  blockFaces,
  drawBlock,
  drawBlockAxes,
  type Pose,
  posed,
  stripedFaces,
} from "./block.ts";
import { drawnNode } from "./stripes.ts";
import {
  displacementGradient,
  drawTree,
  largestStrain,
  nodesOf,
} from "./tree.ts";

/** Draws the tree and the laminate of the step that the slider is at. */
export async function startLaminate(
  section: Element,
  relaxation: PackedRelaxation,
): Promise<void> {
  const frames: LaminateFrame[] = JSON.parse(
    new TextDecoder().decode(await inflate(relaxation.frames)),
  );
  const trees = frames.map(({ tree }) => tree);
  const solid = relaxation.size === 3;
  // One magnification for all steps, so that they compare.
  const magnification = laminateMagnification(
    Math.max(...trees.map((tree) => largestStrain(tree, relaxation))),
    relaxation.finite,
  );
  const poseOf = (tree: Sketch, magnification: number): Pose => ({
    solid,
    magnification,
    gradient: displacementGradient(tree, relaxation)
      .map((entry) => magnification * entry),
  });
  const usualReach = solid ? 0.8 : 0.58;

  const slider = find<Control>(section, "[name=step]");
  const redraw = (): void => {
    const { tree, caption, mark } = frames[+slider.value];
    const faces = stripedFaces(tree, solid);
    const pose = poseOf(tree, magnification);
    const reach = Math.max(usualReach, reachOf(pose) || 0);
    const rest = drawBlock(tree, faces, poseOf(tree, 0), usualReach);
    find(section, ".rest svg").innerHTML = toHtml([rest, drawBlockAxes(solid)]);
    find(section, ".deformed svg").innerHTML = toHtml(
      drawBlock(tree, faces, pose, reach),
    );
    find(section, ".deformed figcaption").textContent = describeDeformed(
      magnification,
      usualReach / reach,
    );
    find(section, ".tree").innerHTML = drawTree(tree, relaxation).html;
    find(section, ".controls output").textContent = caption;
    find(section, ".omissions").textContent = describeOmissions(tree);
    if (mark === undefined) return;
    const cursor = find(section, ".cursor");
    cursor.setAttribute("cx", mark[0]);
    cursor.setAttribute("cy", mark[1]);
    cursor.setAttribute("visibility", "visible");
  };
  slider.addEventListener("input", redraw);
  redraw();
}

/** A displacement gradient near 1 would turn the picture of a small strain over. */
export function laminateMagnification(strain: number, finite: boolean): number {
  const unreadable = strain < 0.08 || (!finite && strain > 0.5);
  return unreadable && strain > 1e-14 ? roundNumberBelow(0.4 / strain) : 1;
}

export function reachOf(pose: Pose): number {
  return Math.max(
    ...blockFaces(pose.solid).flatMap(({ corners }) => corners)
      .flatMap((x) => posed(pose, x).slice(0, 2)),
  );
}

export function describeDeformed(magnification: number, zoom: number): string {
  const percent = formatNumber(100 * zoom, 2);
  return [
    "Deformed",
    magnification !== 1 && `displacement × ${formatNumber(magnification)}`,
    percent !== "100" && `drawn at ${percent} %`,
  ].filter(Boolean).join(", ");
}

export function describeOmissions(tree: Sketch): string {
  const nodes = nodesOf(tree);
  const cut = nodes.filter(({ leaves = 1 }) => leaves > 1);
  const count = (ends: readonly Sketch[]): number =>
    ends.reduce((sum, { leaves = 0 }) => sum + leaves, 0);
  const order = (node: Sketch): number =>
    Math.max(0, ...(drawnNode(node).layers ?? []).map((l) => 1 + order(l)));
  return [
    cut.length > 0 &&
    `The tree is cut: ${count(cut)} of its ${
      count(nodes)
    } leaves are shown only by their means.`,
    nodes.some((node) => drawnNode(node) !== node) &&
    "The corners of a lattice’s cell are interpolated and form no layers; the pictures show the largest.",
    order(tree) > 3 &&
    "Layers beyond the third order are folded in the tree and drawn in the colour of their larger part.",
  ].filter(Boolean).join(" ");
}
