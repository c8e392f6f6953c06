import { exert } from "../graph/effort.ts";
import { split } from "../graph/matrix.ts";
import type { Node } from "../graph/node.ts";
import type { Span } from "../syntax/source.ts";
import type { Dimension } from "./dimension.ts";

/** A scalar (no shape), vector, tensor, or list of like ones; the last index runs fastest. */
export interface Tensor {
  readonly kind: "tensor";
  readonly shape: readonly number[];
  readonly data: readonly Node[];
  readonly dimension: Dimension;
}

/** One truth value, or one for each entry of a list. */
export interface Condition {
  readonly kind: "condition";
  readonly data: readonly Node[];
}

/** Items that differ in kind, shape or unit. */
export interface List {
  readonly kind: "list";
  readonly items: readonly Value[];
}

export interface Well {
  readonly kind: "well";
  readonly name: string;
  readonly entries: ReadonlyMap<string, Value>;
}

export interface Text {
  readonly kind: "text";
  readonly text: string;
}

export type Value = Tensor | Condition | List | Well | Text;

/** A value, and the text that gave it. */
export interface Found<V extends Value = Value> {
  readonly value: V;
  readonly span: Span;
}

export function tensor(
  shape: readonly number[],
  data: readonly Node[],
  dimension: Dimension,
): Tensor {
  return { kind: "tensor", shape, data, dimension };
}

export function scalar(node: Node, dimension: Dimension): Tensor {
  return tensor([], [node], dimension);
}

export function vector(data: readonly Node[], dimension: Dimension): Tensor {
  return tensor([data.length], data, dimension);
}

export function matrix(
  rows: readonly (readonly Node[])[],
  dimension: Dimension,
): Tensor {
  return tensor([rows.length, rows[0].length], rows.flat(), dimension);
}

export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((size, extent) => size * extent, 1);
}

export function sameShape(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((extent, k) => extent === b[k]);
}

export function rowsOf({ shape, data }: Tensor): Node[][] {
  exert(data.length);
  return split(data, shape[0]);
}

/** The items of anything that can be indexed or looped over. */
export function itemsOf(value: Value): readonly Value[] | undefined {
  if (value.kind === "list") return value.items;
  if (value.kind !== "tensor" || value.shape.length === 0) return undefined;
  const shape = value.shape.slice(1);
  return rowsOf(value).map((data) => tensor(shape, data, value.dimension));
}

export function describeShape(shape: readonly number[]): string {
  if (shape.length === 0) return "a scalar";
  if (shape.length === 1) return `a vector of ${shape[0]}`;
  return `a ${shape.join("×")} tensor`;
}

export function describe(value: Value): string {
  switch (value.kind) {
    case "tensor":
      return describeShape(value.shape);
    case "condition":
      return value.data.length === 1 ? "a condition" : "a list of conditions";
    case "list":
      if (value.items.length === 0) return "an empty list";
      return value.items[0].kind === "well"
        ? "a list of wells"
        : "a list whose entries differ in shape or unit";
    case "well":
      return "a well";
    case "text":
      return "text";
  }
}
