import { jacobian } from "../../graph/forward.ts";
import type { Graph } from "../../graph/graph.ts";
import { inOrder, type Node, reads } from "../../graph/node.ts";
import { withLimitsAtZero } from "../../graph/removable.ts";
import { substitute } from "../../graph/rewrite.ts";
import { TIME, times } from "../dimension.ts";
import { fail } from "../problems.ts";
import type { Found, Tensor } from "../value.ts";
import { argumentOf, builtIn, type BuiltIns, type Call } from "./built_in.ts";
import { previousOf } from "../../kinematics.ts";

/** An input's value at the start of the step, if it changes in one. */
function before(g: Graph, input: Node): Node | undefined {
  switch (input.role) {
    case "state":
      return g.input("old", input.value);
    case "strain":
    case "deformation":
    case "efield":
      return previousOf(g, input);
    case "time":
      return g.sub(input, g.input("dt"));
    default:
      return undefined;
  }
}

/** The argument, the inputs that it changes with, and its old value. */
function history(call: Call, found: Found): [Tensor, Node[], Node[]] {
  const { g } = call.c;
  const value = call.c.tensor(found, argumentOf(call));
  if (reads(value.data, "rate", "old", "previous", "frozen")) {
    fail(
      found.span,
      `${argumentOf(call)} cannot itself use rate, old or frozen`,
    );
  }
  if (reads(value.data, "gradient", "flux")) {
    fail(found.span, `${argumentOf(call)} cannot use grad or flux`);
  }
  const moving = inOrder(value.data).filter((node) => before(g, node));
  if (moving.length === 0) {
    fail(found.span, `${argumentOf(call)} must depend on a state, eps or F`);
  }
  const old = moving.map((input) => before(g, input)!);
  return [value, moving, substitute(g, value.data, moving, old)];
}

export const HISTORY: BuiltIns = {
  old: builtIn("z", (call, found) => {
    const [value, , data] = history(call, found);
    return { ...value, data };
  }),
  rate: builtIn("z", (call, found) => {
    const { c, c: { g } } = call;
    const [value, moving, old] = history(call, found);
    const slopes = jacobian(g, value.data, moving);
    const quotient = (now: Node, then: Node): Node =>
      g.div(g.sub(now, then), g.input("dt"));
    const rates = moving.map((input) =>
      input.role === "state"
        ? g.input("rate", input.value)
        : quotient(input, before(g, input)!)
    );
    // A linear function's rate needs no difference, which would lose digits.
    const linear = slopes.flat().every((s) => s.uniform && !reads([s], "time"));
    const pace = g.input("pace");
    return {
      ...value,
      data: value.data.map((now, k) =>
        g.mul(pace, linear ? g.dot(slopes[k], rates) : quotient(now, old[k]))
      ),
      dimension: times(value.dimension, c.seenFrom(call.span, TIME), -1),
    };
  }),
  frozen: builtIn("value", (call, found) => {
    const { c } = call;
    const value = c.tensor(found, argumentOf(call));
    const data = withLimitsAtZero(c.g, value.data).map((node) => {
      if (node.uniform) return node;
      if (!c.frozen.includes(node)) c.frozen.push(node);
      return c.g.input("frozen", c.frozen.indexOf(node));
    });
    return { ...value, data };
  }),
};
