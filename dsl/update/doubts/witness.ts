import { split } from "../../graph/matrix.ts";
import type { Node } from "../../graph/node.ts";
import { evaluate } from "../../graph/rewrite.ts";
import { restingStrain } from "../../kinematics.ts";
import type { Material } from "../../material.ts";
import type { Span } from "../../syntax/source.ts";

export const SAMPLES = 60;

/** What is doubted. By default it is said of the whole material, and rests on samples. */
export interface Finding {
  /** Its kind, then a colon and the witness. */
  readonly message: string;
  readonly span?: Span;
  readonly hint?: string;
}

/** Values of inputs. The rest are those of the reference state. */
export type Point = ReadonlyMap<Node, number>;

/** Gives every input's value in the reference state, frozen and old values included. */
export function referenceOf(material: Material): (input: Node) => number {
  const { sample, kinematics, size } = material;
  const rest = restingStrain(kinematics, size);
  const frozen: number[] = [];
  const valueOf = (input: Node): number => {
    const { role, value: k } = input;
    if (role === "frozen") {
      return frozen[k] ??= evaluate([material.frozen[k]], valueOf)[0];
    }
    if (role === "previous") return rest[k] ?? 0;
    return role === "time" ? 0 : sample(input, 0, 0);
  };
  return valueOf;
}

export function valuesAt(
  material: Material,
  nodes: readonly Node[],
  point: Point,
): number[] {
  const reference = referenceOf(material);
  return evaluate(nodes, (input) => point.get(input) ?? reference(input));
}

export function dot(a: readonly number[], b: readonly number[]): number {
  return a.reduce((sum, entry, k) => sum + entry * b[k], 0);
}

export function short(value: number): number {
  return Number(value.toPrecision(4));
}

export function show(
  values: readonly number[],
  shape: readonly number[],
): string {
  if (shape.length === 0) return String(short(values[0]));
  return `[${
    split(values, shape[0]).map((part) => show(part, shape.slice(1))).join(", ")
  }]`;
}
