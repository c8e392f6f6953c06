import { cssColour } from "../drawing/colour.ts";
import { type Markup, markup } from "../drawing/markup.ts";
import {
  displayUnit,
  formatNumber,
  formatQuantity,
} from "../drawing/notation.ts";
import { finiteRange, magnitude } from "../drawing/range.ts";
import type { PackedRelaxation, Sketch } from "../payload.ts";
import { leafColour, mainColour } from "./leaf_colours.ts";

export type TreeStyle = Pick<
  PackedRelaxation,
  "size" | "finite" | "energyUnit"
>;

export function nodesOf(node: Sketch): Sketch[] {
  return [node, ...(node.layers ?? []).flatMap(nodesOf)];
}

/** F − I at finite strain. */
export function displacementGradient(
  { gradient }: Sketch,
  { size, finite }: TreeStyle,
): number[] {
  return gradient.map((entry, k) => entry - +(finite && k % (size + 1) === 0));
}

export function largestStrain(tree: Sketch, style: TreeStyle): number {
  return magnitude(finiteRange(
    nodesOf(tree).flatMap((node) => displacementGradient(node, style)),
  ));
}

/** Nested lists, folded where the picture does not follow them. */
export function drawTree(tree: Sketch, style: TreeStyle): Markup {
  const strain = largestStrain(tree, style);
  const draw = (node: Sketch, order: number, open: boolean): Markup => {
    const { layers, normal, colour = 0, leaves = 1 } = node;
    const fraction = node !== tree &&
      markup`<b>${formatNumber(node.fraction, 3)}</b> `;
    const energy = markup`<span class="quiet">energy ${
      formatQuantity(node.energy, style.energyUnit, 4)
    }</span>`;
    if (!layers) {
      return markup`<div class="leaf">
        <i style="background:${cssColour(leafColour(colour))}"></i>
        <div>${fraction}${leaves > 1 ? `mean of ${leaves} leaves` : "leaf"}, ${
        formatNumber(100 * node.share, 3)
      }\u00a0% of the whole<br>${energy}</div>
        ${drawGradient(node.gradient, strain, style)}
      </div>`;
    }
    const kind = normal
      ? `layers normal to [${
        normal.map((n) => formatNumber(+n.toFixed(3))).join(", ")
      }]`
      : "corners of a lattice’s cell";
    const swatch = normal && order === 4 &&
      markup`<i style="background:${cssColour(mainColour(node))}"></i>`;
    const below = layers.map((layer, k) =>
      normal ? draw(layer, order + 1, order < 3) : draw(layer, order, k === 0)
    );
    return markup`<details${
      open && " open"
    }><summary>${swatch}${fraction}${kind} ${energy}</summary>${below}</details>`;
  };
  return draw(tree, 1, true);
}

/** With the decimals that show four digits of the largest strain in the tree. */
export function drawGradient(
  gradient: readonly number[],
  strain: number,
  { size, finite }: TreeStyle,
): Markup {
  const { factor, unit } = displayUnit(finite ? 1 : strain, "");
  const digits = strain > 1e-14
    ? 3 - Math.floor(Math.log10(strain / factor))
    : 0;
  const entries = gradient.map((entry) => {
    const text = (entry / factor).toFixed(Math.min(12, Math.max(0, digits)));
    return markup`<span>${+text === 0 ? "0" : text.replace("-", "−")}</span>`;
  });
  return markup`<span class="quiet">${
    finite ? "F" : "∇u"
  }</span><span class="gradient" style="--size:${size}">${entries}</span>${unit}`;
}
