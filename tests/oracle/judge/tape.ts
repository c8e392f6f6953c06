import { inOrder, type Node } from "../../../dsl/graph/node.ts";
import { apply, type Operation } from "../../../dsl/graph/operations.ts";

/** The operations that `run` spells out, for speed. Those from `add` on are rounded. */
const SPELLED = [
  ...["input", "neg", "select", "lt", "eq"],
  ...["add", "sub", "mul", "div", "sqrt"],
];
const FIRST_ROUNDED = SPELLED.indexOf("add");
const EXACT = ["abs", "min", "max", "le", "and", "or", "not"];

/** Sees through the nodes that only steer differentiation. */
function plain(node: Node): Node {
  if (node.op === "hold") return plain(node.args[0]);
  return node.op === "eigenvalue" ? plain(node.args[2]) : node;
}

const isZero = ({ op }: Node): boolean => op === "delta" || op === "spectrum";

/** Expressions as a list of operations, which is interpreted as it stands. */
export class Tape {
  readonly #nodes: Node[];
  /** For each operation: its number in `SPELLED`, where its result goes, and three operands. */
  readonly #code: Int32Array;
  readonly #values: Float64Array;
  readonly #slots: Map<Node, number>;
  readonly #roots: number[];

  /** `place` says where `run` finds an input. */
  constructor(roots: readonly Node[], place: (input: Node) => number) {
    const nodes = inOrder(roots, isZero).filter((node) => plain(node) === node);
    this.#nodes = nodes;
    this.#slots = new Map(nodes.map((node, k) => [node, k]));
    this.#roots = roots.map((root) => this.#slot(root));
    this.#values = Float64Array.from(
      nodes,
      ({ op, value }) => op === "constant" ? value : 0,
    );
    this.#code = Int32Array.from(nodes.flatMap((node, k) => {
      if (node.op === "constant" || isZero(node)) return [];
      const [a = 0, b = 0, c = 0] = node.op === "input"
        ? [place(node)]
        : node.args.map((arg) => this.#slot(arg));
      return [SPELLED.indexOf(node.op), k, a, b, c];
    }));
  }

  #slot(node: Node): number {
    return this.#slots.get(plain(node))!;
  }

  /** With `shake`, each rounded result is multiplied by what that returns. */
  run(inputs: Float64Array, shake?: () => number): number[] {
    const code = this.#code, v = this.#values;
    for (let at = 0; at < code.length; at += 5) {
      const op = code[at], to = code[at + 1];
      const a = code[at + 2], b = code[at + 3];
      // deno-fmt-ignore
      switch (op) {
        case 0: v[to] = inputs[a]; break;
        case 1: v[to] = -v[a]; break;
        case 2: v[to] = v[a] ? v[b] : v[code[at + 4]]; break;
        case 3: v[to] = v[a] < v[b] ? 1 : 0; break;
        case 4: v[to] = v[a] === v[b] ? 1 : 0; break;
        case 5: v[to] = v[a] + v[b]; break;
        case 6: v[to] = v[a] - v[b]; break;
        case 7: v[to] = v[a] * v[b]; break;
        case 8: v[to] = v[a] / v[b]; break;
        case 9: v[to] = Math.sqrt(v[a]); break;
        default: v[to] = this.#other(this.#nodes[to], v[a], v[b]);
      }
      if (
        shake &&
        (op < 0 ? !EXACT.includes(this.#nodes[to].op) : op >= FIRST_ROUNDED)
      ) v[to] *= shake();
    }
    return this.#roots.map((slot) => v[slot]);
  }

  #other({ op, args }: Node, a: number, b: number): number {
    return apply(
      op as Operation,
      args.length > 2
        ? args.map((arg) => this.#values[this.#slot(arg)])
        : [a, b],
    );
  }
}
