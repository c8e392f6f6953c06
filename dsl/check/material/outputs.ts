import { transpose } from "../../graph/matrix.ts";
import { inOrder, type Node } from "../../graph/node.ts";
import type { Output } from "../../material.ts";
import type { Span } from "../../syntax/source.ts";
import type { Word } from "../../syntax/tree.ts";
import type { Context } from "../context.ts";
import { NONE, unitOf } from "../dimension.ts";
import { conditionOfEquality, guarded } from "../identities.ts";
import { rowsOf, scalar, type Tensor } from "../value.ts";

/** `type` is that of a state, which says what the shape alone cannot. */
export function outputOf(
  c: Context,
  { text, span }: Word,
  value: Tensor,
  type?: { symmetric: boolean; turns: boolean },
): Output {
  const { shape } = value;
  const turns = type?.turns ??
    (shape.length > 0 && shape.every((extent) => extent === c.size));
  const isTensor = turns && shape.length === 2;
  // Only one half of a symmetric tensor is reported.
  const symmetric = isTensor &&
    (type
      ? type.symmetric && c.g.one
      : conditionOfEquality(c, value.data, transpose(rowsOf(value)).flat(), {
        optional: true,
      }));
  return {
    name: text,
    span,
    shape,
    unit: unitOf(c.inference.resolve(value.dimension)),
    data: symmetric ? guarded(c, symmetric, value.data) : value.data,
    turns,
    symmetric: Boolean(symmetric),
  };
}

/** Each well's share of the `min` or `softmin` that the energy takes over them. */
export function wellShares(c: Context, energy: Node, span: Span): Output[] {
  const inEnergy = new Set(inOrder([energy]));
  const mixture = c.mixtures.find(({ result }) => inEnergy.has(result)) ??
    c.mixtures[0];
  return [...mixture?.shares ?? []].map(([name, share]) =>
    outputOf(c, { text: `fraction_${name}`, span }, scalar(share, NONE))
  );
}
