import { inOrder, isConstant, type Node } from "../../dsl/graph/node.ts";
import { apply } from "../../dsl/graph/operations.ts";
import type { Origin } from "../../dsl/material.ts";
import { positionOf, type Span, textOf } from "../../dsl/syntax/source.ts";

const LONGEST_QUOTE = 120;
const SYMBOLS: Readonly<Record<string, string>> = {
  add: "+",
  sub: "-",
  mul: "*",
  div: "/",
  pow: "^",
  lt: "<",
  le: "<=",
  eq: "==",
};

export function formatValue(value: number): string {
  const rounded = Number(value.toPrecision(6));
  const size = Math.abs(rounded);
  return size > 0 && (size < 1e-4 || size >= 1e6) && size < Infinity
    ? rounded.toExponential()
    : String(rounded);
}

function quoted(span: Span): string {
  const text = textOf(span).replace(/\s+/g, " ");
  const shown = text.length > LONGEST_QUOTE
    ? `${text.slice(0, LONGEST_QUOTE)}...`
    : text;
  return `'${shown}' (${span.source.file}:${positionOf(span).line})`;
}

/** What is wrong with an expression, and the node at fault. */
export interface Culprit {
  readonly text: string;
  readonly node: Node;
}

/** Interprets a material's expressions at one point, to find the one that has left its domain. */
export class Interpretation {
  readonly #values = new Map<Node, number>();

  constructor(
    private readonly origin: Origin,
    private readonly input: (node: Node) => number,
  ) {
    // Each may read earlier ones.
    origin.frozen.forEach((node) => this.valueOf(node));
  }

  valueOf(root: Node): number {
    const values = this.#values;
    for (const node of inOrder([root], (node) => values.has(node))) {
      if (values.has(node)) continue;
      values.set(
        node,
        node.op === "constant"
          ? node.value
          : node.op !== "input"
          ? apply(node.op, node.args.map((arg) => values.get(arg)!))
          : node.role === "frozen"
          ? this.valueOf(this.origin.frozen[node.value])
          : this.input(node),
      );
    }
    return values.get(root)!;
  }

  #isOdd = (node: Node): boolean => !Number.isFinite(this.valueOf(node));

  /** What a node is made of, without a branch that is not taken. */
  #sources({ op, role, value, args }: Node): readonly Node[] {
    if (role === "frozen") return [this.origin.frozen[value]];
    return op === "select" ? [args[this.valueOf(args[0]) ? 1 : 2]] : args;
  }

  /** An operation with its numbers, as in "log(-0.2)". */
  #spelled({ op, args }: Node): string {
    const values = args.map((arg) => formatValue(this.valueOf(arg)));
    return op in SYMBOLS
      ? values.map((text, k) =>
        text[0] === "-" && (k > 0 || op === "pow") ? `(${text})` : text
      ).join(op === "pow" ? "^" : ` ${SYMBOLS[op]} `)
      : `${op}(${values.join(", ")})`;
  }

  /** The comparison that decides a condition. */
  #decisive(test: Node): Node {
    while (["and", "or", "not"].includes(test.op)) {
      const outcome = this.valueOf(test);
      test = test.args.find((arg) => this.valueOf(arg) === outcome) ??
        test.args[0];
    }
    return test;
  }

  /** The operation that makes the first of `roots` that is not finite so, from finite numbers. */
  culprit(roots: readonly Node[]): Culprit | undefined {
    const { spans } = this.origin;
    let node = roots.find(this.#isOdd);
    let span: Span | undefined;
    while (node) {
      span = spans.get(node) ?? span;
      const test = node.op === "select" && this.#decisive(node.args[0]);
      // A comparison with NaN is false, which may be why a branch is taken.
      const source: Node | undefined = [
        ...test ? test.args.filter((arg) => isNaN(this.valueOf(arg))) : [],
        ...this.#sources(node),
      ].find((arg) => !isConstant(arg) && this.#isOdd(arg));
      if (source) {
        node = source;
        continue;
      }
      if (node.op === "input") return undefined;
      const kind = isNaN(this.valueOf(node)) ? "NaN" : "infinite";
      if (!test) {
        const text = span &&
          `${quoted(span)} is ${kind}, as it takes ${this.#spelled(node)}`;
        return text ? { text, node } : undefined;
      }
      const verdict = `${this.#spelled(test)} is ${this.valueOf(test) > 0}`;
      const written = spans.get(test);
      // A `require` line is a condition alone, and the compiler's own guards have no text.
      const text = written && !spans.has(node)
        ? `${quoted(written)} does not hold, as ${verdict}`
        : span &&
          `${quoted(span)} is ${kind}, as ${
            written && written !== span
              ? `its test ${verdict}`
              : `it lacks a symmetry or a sign that it needs (${verdict})`
          }`;
      return text ? { text, node: test } : undefined;
    }
    return undefined;
  }

  /** An operation under `root` that is finite, but whose slope or curvature is not. */
  steep(root: Node): Culprit | undefined {
    const taken = new Set([root]);
    for (const node of taken) {
      const { op, args, uniform } = node;
      const [x, power] = args.map((arg) => this.valueOf(arg));
      const span = this.origin.spans.get(node);
      const vertical = op === "sqrt" || op === "cbrt"
        ? x === 0
        : op === "pow"
        ? x === 0 && power > 0 && power < 2 && power !== 1
        : (op === "asin" || op === "acos") && Math.abs(x) === 1;
      if (vertical && span && !uniform) {
        const text = `${quoted(span)} has an infinite derivative, as it takes ${
          this.#spelled(node)
        }`;
        return { text, node };
      }
      for (const source of this.#sources(node)) taken.add(source);
    }
    return undefined;
  }
}
