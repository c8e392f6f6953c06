import type { Node } from "../../graph/node.ts";
import { NONE } from "../dimension.ts";
import { commonDimension, entrywise } from "../operators.ts";
import { fail } from "../problems.ts";
import {
  describe,
  type Found,
  itemsOf,
  scalar,
  type Tensor,
} from "../value.ts";
import { builtIn, type BuiltIns, type Call } from "./built_in.ts";

/** Several arguments, or the items of a single one. */
function termsOf({ c, name }: Call, args: readonly Found[]): Tensor[] {
  const [{ value, span }] = args;
  const items = args.length === 1 ? itemsOf(value) : undefined;
  const terms = items?.map((item) => ({ value: item, span })) ?? args;
  return terms.map((term) => c.tensor(term, `each term of ${name}`));
}

function extremum(
  call: Call,
  op: "min" | "max",
  args: readonly Found[],
): Tensor {
  const { c, span } = call;
  const terms = termsOf(call, args);
  if (terms.length === 0) fail(span, `${call.name} of an empty list`);
  const odd = terms.find(({ shape }) => shape.length > Number(args.length > 1));
  if (odd) fail(span, `${call.name} takes scalars, not ${describe(odd)}`);
  const pick = (x: Node, y: Node): Node => c.g.make(op, x, y);
  return terms.reduce((a, b) =>
    entrywise(c, span, "compare", [a, b], pick, true)
  );
}

function noteShares({ c, wells }: Call, result: Node, weights: Node[]): void {
  if (!wells) return;
  const total = c.g.sum(weights);
  const shares = new Map<string, Node>();
  wells.forEach((name, k) => {
    const share = c.g.div(weights[k], total);
    shares.set(name, c.g.add(shares.get(name) ?? 0, share));
  });
  c.mixtures.push({ result, shares });
}

export const REDUCTIONS: BuiltIns = {
  sum: builtIn("terms ...", (call, ...args) => {
    const { c, span } = call;
    return termsOf(call, args).reduce(
      (a, b) => entrywise(c, span, "add", [a, b], (x, y) => c.g.add(x, y)),
      scalar(c.g.zero, undefined),
    );
  }),
  max: builtIn("terms ...", (call, ...args) => extremum(call, "max", args)),
  min: builtIn("terms ...", (call, ...args) => {
    const { g } = call.c;
    const result = extremum(call, "min", args);
    const [least] = result.data;
    const wins = ({ data }: Tensor): Node =>
      g.select(g.make("le", data[0], least), 1, 0);
    noteShares(call, least, termsOf(call, args).map(wins));
    return result;
  }),
  softmin: builtIn("kT terms ...", (call, temperature, ...args) => {
    const { c, c: { g } } = call;
    const { data: [kT], dimension } = c.shaped(temperature, [], "kT");
    if (c.valuesOf([kT])?.[0] === 0) c.cold.push(temperature.span);
    const lowest = extremum(call, "min", args);
    if (lowest.shape.length > 0) {
      fail(call.span, `softmin takes scalars, not ${describe(lowest)}`);
    }
    // Any shift cancels. This one keeps every exponent at or below zero.
    const shift = g.make("hold", lowest.data[0]);
    const weights = termsOf(call, args).map(({ data }) =>
      g.make("exp", g.div(g.sub(shift, data[0]), kT))
    );
    const result = g.sub(shift, g.mul(kT, g.make("log", g.sum(weights))));
    noteShares(call, result, weights);
    return scalar(
      result,
      commonDimension(c, call.span, "weigh", dimension, lowest.dimension),
    );
  }),
  length: builtIn("list", ({ c, span }, { value }) => {
    const items = itemsOf(value) ??
      fail(span, `${describe(value)} has no length`);
    return scalar(c.g.constant(items.length), c.seenFrom(span, NONE));
  }),
};
