import { type Laminate, leavesOf } from "../relax/laminate.ts";
import type { Sketch } from "./payload.ts";

const MOST_ENDS = 24;
const MOST_CORNERS = 4;

/** A place in the tree. A lattice's tree may hold one node in several. */
interface Branch {
  readonly node: Laminate;
  /** Its claim to be opened. */
  readonly weight: number;
  branches?: Branch[];
}

/** As much of a tree as can be read: its largest parts are opened first. */
export function sketchLaminate(tree: Laminate): Sketch {
  let colours = 0;
  const sketch = ({ node, branches }: Branch, whole: number): Sketch => {
    const { gradient, energy, fraction, normal } = node;
    const share = whole * fraction;
    const common = { gradient, energy, fraction, share };
    return branches
      ? { ...common, normal, layers: branches.map((b) => sketch(b, share)) }
      : { ...common, colour: colours++, leaves: leavesOf(node).length };
  };
  return sketch(open({ ...tree, fraction: 1 }), 1);
}

function open(tree: Laminate): Branch {
  const root: Branch = { node: tree, weight: 1 };
  const waiting = [root];
  for (let ends = 1; waiting.length > 0;) {
    const next = waiting.sort((a, b) => a.weight - b.weight).pop()!;
    const branches = branchesOf(next);
    if (branches.length === 0 || ends + branches.length > MOST_ENDS + 1) {
      continue;
    }
    ends += branches.length - 1;
    next.branches = branches;
    waiting.push(...branches);
  }
  return root;
}

function branchesOf(
  { node: { layers = [], normal }, weight }: Branch,
): Branch[] {
  if (normal !== undefined) {
    return layers.map((node) => ({ node, weight: weight * node.fraction }));
  }
  // The picture shows only the largest corner, so the others come last.
  const corners = layers.toSorted((a, b) => b.fraction - a.fraction);
  if (corners.length > MOST_CORNERS) {
    corners.push(merge(corners.splice(MOST_CORNERS - 1)));
  }
  return corners.map((node, k) => ({
    node,
    weight: k === 0 ? weight : 1e-6 * weight * node.fraction,
  }));
}

function merge(corners: readonly Laminate[]): Laminate {
  const fraction = corners.reduce((sum, corner) => sum + corner.fraction, 0);
  const layers = corners.map((corner) => ({
    ...corner,
    fraction: fraction > 0 ? corner.fraction / fraction : 1 / corners.length,
  }));
  const mean = (read: (layer: Laminate) => number): number =>
    layers.reduce((sum, layer) => sum + layer.fraction * read(layer), 0);
  return {
    gradient: layers[0].gradient.map((_, k) => mean((l) => l.gradient[k])),
    energy: mean(({ energy }) => energy),
    fraction,
    layers,
  };
}
