import { MOST } from "../limits.ts";
import { exert, GraphTooLarge } from "./effort.ts";
import { isConstant, isUniformRole, type Node, type Role } from "./node.ts";
import { apply, type Operation } from "./operations.ts";
import { simplify } from "./simplify.ts";

/** A node, or a number that stands for its constant. */
export type Operand = Node | number;

/** Making a node takes about as long as this many visits to one. */
const EFFORT_OF_NODE = 4;

/** Builds nodes, simplified and shared: asking twice gives the same object. */
export class Graph {
  readonly #nodes = new Map<string | number, Node>();
  readonly zero: Node = this.constant(0);
  readonly one: Node = this.constant(1);

  #intern(key: string | number, parts: Omit<Node, "id">): Node {
    const id = this.#nodes.size;
    if (id >= MOST.nodes) throw new GraphTooLarge();
    exert(EFFORT_OF_NODE);
    const { op, args, value, role, uniform } = parts;
    const node = { id, op, args, value, role, uniform };
    this.#nodes.set(key, node);
    return node;
  }

  constant(value: number): Node {
    return this.#nodes.get(value) ?? this.#intern(value, {
      op: "constant",
      args: [],
      value: value + 0,
      uniform: true,
    });
  }

  input(role: Role, index: number = 0): Node {
    const key = `${role}#${index}`;
    return this.#nodes.get(key) ?? this.#intern(key, {
      op: "input",
      args: [],
      value: index,
      role,
      uniform: isUniformRole(role),
    });
  }

  inputs(role: Role, count: number, first: number = 0): Node[] {
    return Array.from({ length: count }, (_, k) => this.input(role, first + k));
  }

  /** The node for exactly this operation, with no simplification. */
  verbatim(op: Operation, ...args: Node[]): Node {
    let key: string = op;
    for (const arg of args) key += ` ${arg.id}`;
    return this.#nodes.get(key) ?? this.#intern(key, {
      op,
      args,
      value: 0,
      uniform: args.every((arg) => arg.uniform),
    });
  }

  make(op: Operation, ...operands: Operand[]): Node {
    exert(1);
    const args = operands.map((one) =>
      typeof one === "number" ? this.constant(one) : one
    );
    if (args.every((arg) => isConstant(arg))) {
      return this.constant(apply(op, args.map((arg) => arg.value)));
    }
    return simplify(this, op, args) ?? this.verbatim(op, ...args);
  }

  add(a: Operand, b: Operand): Node {
    return this.make("add", a, b);
  }

  sub(a: Operand, b: Operand): Node {
    return this.make("sub", a, b);
  }

  mul(a: Operand, b: Operand): Node {
    return this.make("mul", a, b);
  }

  div(a: Operand, b: Operand): Node {
    return this.make("div", a, b);
  }

  neg(a: Operand): Node {
    return this.make("neg", a);
  }

  select(test: Node, yes: Operand, no: Operand): Node {
    return this.make("select", test, yes, no);
  }

  sum(terms: readonly Node[]): Node {
    return terms.reduce((total, term) => this.add(total, term), this.zero);
  }

  dot(a: readonly Operand[], b: readonly Operand[]): Node {
    return this.sum(a.map((entry, k) => this.mul(entry, b[k])));
  }
}
