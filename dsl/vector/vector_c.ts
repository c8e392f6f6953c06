import { inOrder, isConstant, type Node } from "../graph/node.ts";
import { Graph } from "../graph/graph.ts";
import type { PortableC } from "../portable.ts";

/**
 * Vector C: loops on vectors of single-precision numbers, which `cc` compiles as
 * they are and `wasm.ts` turns into WebAssembly SIMD.
 *
 * - Types are `int`, `vec`, and pointers to `float` or `int`, to which an `int`
 *   may be added. A name has one type throughout its function.
 * - Functions return `void`, and their headers start a line. Those that are not
 *   `static` are exported.
 * - Statements are declarations, assignments, calls, `if` and `for`. There is
 *   no division of integers, and no `&&` or `||`.
 * - A `vec` comes from `load(array, at)`, `broadcast(array, at)`, `spread(1.5)`,
 *   `+ - * /`, or `zipLow(a, b)` and `zipHigh(a, b)`, which interleave the halves
 *   of two. `store(array, at, value)` writes one. `a[i] = b[j]` copies one number.
 * - `prefetch(array, at)` asks for a cache line, which need not exist.
 */
export type VectorC = string;

/** The widest vector. Rows are padded to it on every processor, so that ranks agree. */
export const WIDEST = 16;

export function padded(count: number): number {
  return Math.ceil(count / WIDEST) * WIDEST;
}

/** For a processor whose vectors have `width` numbers. */
export function withPrelude(code: VectorC, width: number): PortableC {
  const zip = (first: number): string =>
    Array.from({ length: width }, (_, k) => first + (k >> 1) + k % 2 * width)
      .join(", ");
  return `typedef float vec __attribute__((vector_size(${4 * width})));
typedef float loose __attribute__((vector_size(${4 * width}), aligned(4)));
typedef int picks __attribute__((vector_size(${4 * width})));
#define load(array, at) (*(const loose *)((array) + (long)at))
#define store(array, at, value) (*(loose *)((array) + (long)at) = (value))
#define prefetch(array, at) __builtin_prefetch((array) + (long)at, 0, 2)
#define spread(value) ((float)(value) - (vec){0})
#define broadcast(array, at) spread((array)[(long)at])
#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (picks){__VA_ARGS__})
#endif
#define zipLow(a, b) SHUFFLE(a, b, ${zip(0)})
#define zipHigh(a, b) SHUFFLE(a, b, ${zip(width / 2)})
${code}`;
}

const SIGNS: Readonly<Record<string, string>> = {
  add: "+",
  sub: "-",
  mul: "*",
  div: "/",
};

/** Straight-line vector code: arithmetic on a graph whose inputs are given expressions. */
export class Block {
  readonly g: Graph = new Graph();
  readonly #inputs = new Map<string, Node>();
  readonly #sources = new Map<Node, string>();

  read(expression: string): Node {
    if (!this.#inputs.has(expression)) {
      const node = this.g.input("scratch", this.#inputs.size);
      this.#inputs.set(expression, node);
      this.#sources.set(node, expression);
    }
    return this.#inputs.get(expression)!;
  }

  load(array: string, at: string): Node {
    return this.read(`load(${array}, ${at})`);
  }

  /** Each result is a statement with `$` for its value. Every read precedes them all. */
  print(results: readonly (readonly [string, Node])[]): VectorC {
    const nameOf = (node: Node): string =>
      isConstant(node) ? `spread(${Math.fround(node.value)})` : `v${node.id}`;
    const lines = inOrder(results.map(([, value]) => value))
      .filter((node) => !isConstant(node)).map((node) => {
        const [a, b] = node.args.map(nameOf);
        const value = this.#sources.get(node) ??
          (node.op === "neg" ? `-${a}` : `${a} ${SIGNS[node.op]} ${b}`);
        return `const vec ${nameOf(node)} = ${value};`;
      });
    return [
      ...lines,
      ...results.map(([statement, value]) =>
        `${statement.replace("$", nameOf(value))};`
      ),
    ].map((line) => `    ${line}\n`).join("");
  }
}
