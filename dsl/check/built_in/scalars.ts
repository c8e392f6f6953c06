import type { Graph } from "../../graph/graph.ts";
import type { Node } from "../../graph/node.ts";
import { doubtAngle, looksTyped } from "../angles.ts";
import { NONE, raised } from "../dimension.ts";
import { entrywise } from "../operators.ts";
import { fail } from "../problems.ts";
import { describe } from "../value.ts";
import {
  argumentOf,
  type BuiltIn,
  builtIn,
  type BuiltIns,
} from "./built_in.ts";

const INSTEAD: Readonly<Record<string, string>> = {
  exp: "expm",
  log: "logm",
  sqrt: "sqrtm",
  abs: "norm",
};

/** Acts on a scalar or on each entry of a list. `power` is what it does to a unit. */
function onScalars(f: (g: Graph, x: Node) => Node, power?: number): BuiltIn {
  return builtIn("x", (call, x) => {
    const { c, name } = call;
    const value = c.tensor(x, argumentOf(call));
    if (value.shape.length > 1) {
      fail(
        x.span,
        `${argumentOf(call)} must be a scalar, but this is ${describe(value)}`,
        INSTEAD[name] && `for a tensor, did you mean '${INSTEAD[name]}'?`,
      );
    }
    if (!power) c.quantity(x, value.shape, NONE, argumentOf(call));
    return {
      ...value,
      data: value.data.map((entry) => f(c.g, entry)),
      dimension: power
        ? raised(value.dimension, power)
        : c.seenFrom(call.span, NONE),
    };
  });
}

function ofAngles(op: "sin" | "cos" | "tan"): BuiltIn {
  const { apply } = onScalars((g, x) => g.make(op, x));
  return builtIn("x", (call, x) => {
    const { c } = call;
    const result = apply(call, x);
    const { data } = c.tensor(x, argumentOf(call));
    const constant = data.every(({ uniform }) => uniform) && c.valuesOf(data);
    for (const angle of constant || []) {
      if (looksTyped(angle, x.span)) doubtAngle(c, angle, x.span);
    }
    return result;
  });
}

const TRANSCENDENTAL = [
  ...["exp", "log", "asin", "acos", "atan"] as const,
  ...["sinh", "cosh", "tanh"] as const,
];

export const SCALARS: BuiltIns = {
  ...Object.fromEntries(
    TRANSCENDENTAL.map((op) => [op, onScalars((g, x) => g.make(op, x))]),
  ),
  sin: ofAngles("sin"),
  cos: ofAngles("cos"),
  tan: ofAngles("tan"),
  sqrt: onScalars((g, x) => g.make("sqrt", x), 0.5),
  abs: onScalars((g, x) => g.make("abs", x), 1),
  pos: onScalars((g, x) => g.make("max", x, 0), 1),
  atan2: builtIn("y x", (call, ...args) => {
    const { c, span } = call;
    const sides = args.map((arg) => c.shaped(arg, [], argumentOf(call)));
    const angle = (y: Node, x: Node): Node => c.g.make("atan2", y, x);
    return {
      ...entrywise(c, span, "take the angle of", sides, angle),
      dimension: c.seenFrom(span, NONE),
    };
  }),
};
