import { type AnyNode, type FunctionDeclaration, parse } from "acorn";
import compile from "watr/compile";
import { signatures, toJavaScript } from "../portable.ts";
import type { VectorC } from "./vector_c.ts";

type Type = "i32" | "v128";

const INTEGER: Readonly<Record<string, string>> = {
  ...{ "+": "add", "-": "sub", "*": "mul", "&": "and" },
  ...{ "<": "lt_s", ">": "gt_s", "==": "eq", "!=": "ne" },
};
const VECTOR: Readonly<Record<string, string>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "div",
};
const LOADS: Readonly<Record<string, string>> = {
  load: "v128.load",
  broadcast: "v128.load32_splat",
};
const ZIPS: Readonly<Record<string, readonly number[]>> = {
  zipLow: [0, 4, 1, 5],
  zipHigh: [2, 6, 3, 7],
};

function nameOf(node: AnyNode): string {
  return node.type === "Identifier" ? node.name : unknown(node);
}

function unknown({ type }: AnyNode): never {
  throw new Error(`vector C has no ${type} here`);
}

/** Prints one function. A pointer is held as its address over 4, so that it adds as an `int` does. */
class Printer {
  readonly #types = new Map<string, Type>();

  constructor(private readonly text: string) {}

  #typeOf(node: AnyNode): Type {
    switch (node.type) {
      case "Identifier":
        return this.#types.get(node.name)!;
      case "BinaryExpression":
        return this.#typeOf(node.left);
      case "UnaryExpression":
        return this.#typeOf(node.argument);
      default:
        return node.type === "CallExpression" ? "v128" : "i32";
    }
  }

  #address(array: AnyNode, index: AnyNode): string {
    let offset = 0;
    while (
      index.type === "BinaryExpression" && index.operator === "+" &&
      index.right.type === "Literal"
    ) [offset, index] = [offset + 4 * Number(index.right.value), index.left];
    return `offset=${offset} (i32.shl (i32.add ${this.#print(array)} ${
      this.#print(index)
    }) (i32.const 2))`;
  }

  #call(name: string, args: readonly AnyNode[]): string {
    const [array, index, value] = args;
    if (name in LOADS) return `(${LOADS[name]} ${this.#address(array, index)})`;
    if (name === "prefetch") return "";
    if (name === "store") {
      return `(v128.store ${this.#address(array, index)} ${
        this.#print(value)
      })`;
    }
    if (name === "spread") {
      return `(v128.const f32x4${
        ` ${this.text.slice(array.start, array.end)}`.repeat(4)
      })`;
    }
    const bytes = ZIPS[name]?.flatMap((k) =>
      [0, 1, 2, 3].map((b) => 4 * k + b)
    );
    return `(${bytes ? `i8x16.shuffle ${bytes.join(" ")}` : `call $${name}`} ${
      this.#all(args)
    })`;
  }

  #all(nodes: readonly (AnyNode | null | undefined)[]): string {
    return nodes.map((node) => node ? this.#print(node) : "").join(" ");
  }

  #operation(sign: string, left: AnyNode, right: AnyNode): string {
    const name = this.#typeOf(left) === "v128"
      ? `f32x4.${VECTOR[sign]}`
      : `i32.${INTEGER[sign]}`;
    return `(${name} ${this.#all([left, right])})`;
  }

  #print(node: AnyNode): string {
    switch (node.type) {
      case "Identifier":
        return `(local.get $${node.name})`;
      case "Literal":
        return `(i32.const ${node.value})`;
      case "MemberExpression":
        return `(i32.load ${this.#address(node.object, node.property)})`;
      case "UnaryExpression":
        return this.#typeOf(node) === "v128"
          ? `(f32x4.neg ${this.#print(node.argument)})`
          : `(i32.sub (i32.const 0) ${this.#print(node.argument)})`;
      case "BinaryExpression":
        return this.#operation(node.operator, node.left, node.right);
      case "ConditionalExpression":
        return `(select ${
          this.#all([node.consequent, node.alternate, node.test])
        })`;
      case "CallExpression":
        return this.#call(nameOf(node.callee), node.arguments);
      case "AssignmentExpression": {
        const { left, right, operator } = node;
        const value = operator === "="
          ? this.#print(right)
          : this.#operation(operator[0], left, right);
        return left.type === "MemberExpression"
          ? `(i32.store ${this.#address(left.object, left.property)} ${value})`
          : `(local.set $${nameOf(left)} ${value})`;
      }
      case "VariableDeclaration":
        return this.#all(node.declarations);
      case "VariableDeclarator":
        this.#types.set(nameOf(node.id), this.#typeOf(node.init!));
        return `(local.set $${nameOf(node.id)} ${this.#print(node.init!)})`;
      case "ExpressionStatement":
        return this.#print(node.expression);
      case "BlockStatement":
        return this.#all(node.body);
      case "IfStatement":
        return `(if ${this.#print(node.test)} (then ${
          this.#print(node.consequent)
        }) (else ${this.#all([node.alternate])}))`;
      case "ForStatement": {
        const [start, test] = [this.#all([node.init]), this.#print(node.test!)];
        return `${start} (if ${test} (then (loop ${
          this.#all([node.body, node.update])
        } (br_if 0 ${test}))))`;
      }
      default:
        return unknown(node);
    }
  }

  function(
    { id, params, body }: FunctionDeclaration,
    exported: boolean,
  ): string {
    for (const one of params) this.#types.set(nameOf(one), "i32");
    const statements = this.#print(body);
    const names = [...this.#types].map(([name, type], k) =>
      `(${k < params.length ? "param" : "local"} $${name} ${type})`
    );
    return `(func $${id.name} ${exported ? `(export "${id.name}")` : ""} ${
      names.join(" ")
    } ${statements})`;
  }
}

/** Compiles vector C of width 4 to a module that imports a shared memory. */
export function toWasm(code: VectorC): WebAssembly.Module {
  const exported = signatures(code);
  // With its types taken out, it is JavaScript, for which there is a parser.
  const text = toJavaScript(code.replace(/\bvec /g, "int "));
  const functions = parse(text, {
    ecmaVersion: 2020,
    allowReturnOutsideFunction: true,
  }).body
    .filter((node) => node.type === "FunctionDeclaration")
    .map((node) => new Printer(text).function(node, node.id.name in exported));
  return new WebAssembly.Module(compile(
    `(module (import "heap" "memory" (memory 0 65536 shared)) ${
      functions.join("\n")
    })`,
  ) as Uint8Array<ArrayBuffer>);
}
