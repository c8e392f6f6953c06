import { exert } from "./effort.ts";
import { fingerprint, refuted } from "./fingerprint.ts";
import { isConstant, type Node } from "./node.ts";
import { isCondition } from "./operations.ts";
import { type Factor, type Term, term, type Variable } from "./polynomial.ts";

/** A higher whole power is an atom. */
const MAX_POWER = 32;

const ROOT_DEGREES: Readonly<Record<string, number>> = { sqrt: 2, cbrt: 3 };

/** An atom's argument is a node, or nothing for zero. */
type Argument = Node | undefined;

/**
 * Each node as a polynomial in its arguments. What is not one is an atom, which
 * is shared by the nodes of one operation whose arguments are `equal`. So are
 * `hold`, `delta` and `eigenvalue`, and so an identity also holds for derivatives.
 */
export class Definitions {
  readonly #variables = new Map<Node, Variable>();
  readonly #definitions = new Map<Node, readonly Term[]>();
  readonly #atoms = new Map<string, [readonly Argument[], Variable][]>();
  #count = 0;

  constructor(private readonly equal: (a: Node, b?: Node) => boolean) {}

  /** scale × node × others */
  multiple(scale: number, node: Node, ...others: Factor[]): Term {
    return isConstant(node) && Number.isFinite(node.value)
      ? term(scale * node.value, ...others)
      : term(scale, [this.#variable(node), 1], ...others);
  }

  of(node: Node): readonly Term[] {
    let terms = this.#definitions.get(node);
    if (!terms) this.#definitions.set(node, terms = this.#define(node));
    return terms;
  }

  /** 1 / node, as an atom. */
  reciprocal(node: Node): Variable {
    return this.#atom("reciprocal", [node], 1 / fingerprint(node).value);
  }

  #variable(node: Node): Variable {
    let variable = this.#variables.get(node);
    if (!variable) {
      const [truth, sample] = [isCondition(node.op), fingerprint(node).value];
      variable = { rank: node.id, node, truth, sample };
      this.#variables.set(node, variable);
    }
    return variable;
  }

  #define(node: Node): Term[] {
    const [a, b, c] = node.args;
    const power = (base: Node, n: number = 1): Factor => [
      this.#variable(base),
      n,
    ];
    const choice = (test: Variable, yes: Node, no: Node): Term[] => [
      this.multiple(1, yes, [test, 1]),
      this.multiple(1, no),
      this.multiple(-1, no, [test, 1]),
    ];
    switch (node.op) {
      case "constant":
        if (Number.isFinite(node.value)) return [term(node.value)];
        return [term(1, [this.#atom(`${node.value}`, [], node.value), 1])];
      case "input":
        return [
          term(1, [this.#atom(`${node.id}`, [], fingerprint(node).value), 1]),
        ];
      case "add":
        return [this.multiple(1, a), this.multiple(1, b)];
      case "sub":
        return [this.multiple(1, a), this.multiple(-1, b)];
      case "neg":
        return [this.multiple(-1, a)];
      case "mul":
      case "and":
        return [this.multiple(1, a, power(b))];
      case "div":
        if (!isConstant(b)) return [this.multiple(1, a, power(b, -1))];
        if (Number.isFinite(1 / b.value)) {
          return [this.multiple(1 / b.value, a)];
        }
        break;
      case "pow":
        if (!isConstant(b) || !Number.isInteger(b.value)) break;
        if (Math.abs(b.value) > MAX_POWER) break;
        return [term(1, power(a, b.value))];
      case "not":
        return [term(1), this.multiple(-1, a)];
      case "or":
        return [
          this.multiple(1, a),
          this.multiple(1, b),
          this.multiple(-1, a, power(b)),
        ];
      case "select":
        return choice(this.#variable(a), b, c);
      case "min":
        return choice(this.#less(a, b), a, b);
      case "max":
        return choice(this.#less(a, b), b, a);
      case "abs":
        return [this.multiple(1, a), this.multiple(-2, a, [this.#less(a), 1])];
    }
    const atom = this.#atom(node.op, node.args, fingerprint(node).value);
    return [term(1, [atom, 1])];
  }

  #less(a: Node, b?: Node): Variable {
    const bound = b ? fingerprint(b).value : 0;
    return this.#atom("lt", [a, b], Number(fingerprint(a).value < bound));
  }

  #atom(op: string, args: readonly Argument[], sample: number): Variable {
    if (!this.#atoms.has(op)) this.#atoms.set(op, []);
    const atoms = this.#atoms.get(op)!;
    exert(atoms.length);
    for (const [others, atom] of atoms) {
      if (others.length !== args.length) continue;
      const pairs = args.flatMap((arg, k): [Node, Node?][] =>
        arg === others[k] ? [] : arg ? [[arg, others[k]]] : [[others[k]!]]
      );
      if (pairs.some(([a, b]) => refuted(a, b))) continue;
      if (pairs.every(([a, b]) => this.equal(a, b))) return atom;
    }
    const degree = ROOT_DEGREES[op];
    const root = degree ? { degree, of: this.#variable(args[0]!) } : undefined;
    const atom = { rank: -++this.#count, truth: isCondition(op), root, sample };
    atoms.push([args, atom]);
    return atom;
  }
}
