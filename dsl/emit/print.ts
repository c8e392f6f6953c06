import type { Node } from "../graph/node.ts";
import { isCondition } from "../graph/operations.ts";

const INFIX: Readonly<Record<string, string>> = {
  ...{ add: "+", sub: "-", mul: "*", div: "/" },
  ...{ lt: "<", le: "<=", eq: "==", and: "&&", or: "||" },
};

const RENAMED: Readonly<Record<string, string>> = {
  abs: "fabs",
  min: "least",
  max: "most",
};

/** The portable C of one operation, given that of its arguments. */
export function operation({ op }: Node, args: readonly string[]): string {
  if (op in INFIX) return `${args[0]} ${INFIX[op]} ${args[1]}`;
  if (op === "neg") return `-${args[0]}`;
  if (op === "not") return `!${args[0]}`;
  if (op === "select") return `${args[0]} ? ${args[1]} : ${args[2]}`;
  return `${RENAMED[op] ?? op}(${args.join(", ")})`;
}

export function declaration(node: Node, name: string, value: string): string {
  return `const ${
    isCondition(node.op) ? "bool" : "double"
  } ${name} = ${value};`;
}

/** Arrays hold numbers, so a truth value is converted on its way in and out. */
export function toStored(node: Node, name: string): string {
  return isCondition(node.op) ? `${name} ? 1.0 : 0.0` : name;
}

export function fromStored(node: Node, place: string): string {
  return isCondition(node.op) ? `${place} != 0.0` : place;
}
