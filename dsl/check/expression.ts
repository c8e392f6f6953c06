import { exert } from "../graph/effort.ts";
import { isConstant } from "../graph/node.ts";
import { suggestOrList } from "../syntax/diagnostic.ts";
import { type Span, textOf } from "../syntax/source.ts";
import type { Expression, ExpressionOf, Loop } from "../syntax/tree.ts";
import { call } from "./call.ts";
import type { Context } from "./context.ts";
import { NONE } from "./dimension.ts";
import { noteSpan } from "./material/origin.ts";
import { OBSERVERS } from "./observer.ts";
import { contract, entrywise, operate, transposed } from "./operators.ts";
import { fail, Problem } from "./problems.ts";
import { hasUnits, inSi } from "./quantity.ts";
import type { Scope } from "./scope.ts";
import { UNITS } from "./units.ts";
import { unknownName } from "./unknown.ts";
import {
  describe,
  type Found,
  itemsOf,
  sameShape,
  scalar,
  sizeOf,
  type Tensor,
  tensor,
  type Value,
  vector,
} from "./value.ts";

/** A list of like tensors is a tensor with one more index. */
export function listOf(c: Context, items: readonly Value[]): Value {
  for (const item of items) exert("data" in item ? item.data.length : 1);
  if (items.length > 0 && items.every((item) => item.kind === "condition")) {
    return { kind: "condition", data: items.flatMap((item) => item.data) };
  }
  if (items.length > 0 && items.every((item) => item.kind === "tensor")) {
    const { shape } = items[0];
    const dimension = items.find((item) => item.dimension)?.dimension;
    const alike = (item: Tensor): boolean =>
      sameShape(item.shape, shape) &&
      c.inference.unify(item.dimension, dimension);
    if (items.every(alike)) {
      const data = items.flatMap((item) => item.data);
      return tensor([items.length, ...shape], data, dimension);
    }
  }
  return { kind: "list", items };
}

function items({ value, span }: Found, verb: string): readonly Value[] {
  return itemsOf(value) ?? fail(span, `cannot ${verb} ${describe(value)}`);
}

/** The values of a comprehension's body, each with that of its last loop variable. */
export function expand(
  c: Context,
  scope: Scope,
  body: Expression,
  [loop, ...inner]: readonly Loop[],
): { item: Value; value: Value }[] {
  return items(check(c, scope, loop.over), "loop over").flatMap((item) => {
    exert(1 + inner.length);
    const bound = scope.with([[loop.name.text, item]]);
    if (inner.length > 0) return expand(c, bound, body, inner);
    return { item, value: check(c, bound, body).value };
  });
}

function range(c: Context, span: Span, from: Found, to: Found): Value {
  const first = c.integer(from, "the start of a range");
  const count = Math.max(0, c.integer(to, "the end of a range") - first + 1);
  c.spend(span, count);
  exert(count);
  if (count === 0) return { kind: "list", items: [] };
  const data = Array.from({ length: count }, (_, k) => c.g.constant(first + k));
  return vector(data, c.seenFrom(span, NONE));
}

/** In `2 × 10^3 MPa` the unit goes with the 3. With `%` nothing else would object. */
function requirePlainDecade({ left, right }: ExpressionOf<"binary">): void {
  const size = right.kind === "unary" ? right.operand : right;
  if (left.kind !== "number" || left.value !== 10) return;
  if (size.kind !== "number" || !size.unit) return;
  if (textOf(right.span).startsWith("(")) return;
  fail(
    right.span,
    "this unit belongs to the exponent, and not to the power of ten",
    "write 2e3 MPa for 2 × 10^3 MPa",
  );
}

function binary(
  c: Context,
  e: ExpressionOf<"binary">,
  left: Found,
  right: Found,
): Value {
  if (e.operator === "..") return range(c, e.span, left, right);
  const bareUnit = e.left.kind === "number" && hasUnits(e.left.unit ?? []) &&
    !textOf(e.left.span).startsWith("(");
  if (e.operator === "^" && bareUnit) {
    fail(
      e.span,
      "it is unclear whether the power belongs to the unit or the value",
      "write 2 [mm^2] or (2 mm)^2",
    );
  }
  if (e.operator === "^") requirePlainDecade(e);
  const isOuter = e.operator === "*" && e.right.kind === "unary" &&
    e.right.operator === "'" &&
    [left, right].every(({ value }) =>
      value.kind === "tensor" && value.shape.length === 1
    );
  if (isOuter) {
    return contract(c, e.span, left.value as Tensor, right.value as Tensor, 0);
  }
  return operate(c, e.span, e.operator, left, right);
}

/** `a + b + c ...` is as deep a tree as it is long, so it is checked in a loop. */
function chain(c: Context, scope: Scope, last: ExpressionOf<"binary">): Value {
  const links = [last];
  let first = last.left;
  for (; first.kind === "binary"; first = first.left) links.push(first);
  const side = (e: Expression): Found | undefined =>
    c.problems.attempt(e.span, () => check(c, scope, e));
  let next = side(first);
  for (const e of links.reverse()) {
    const [left, right] = [next, side(e.right)];
    if (e === last && left && right) return binary(c, e, left, right);
    next = left && right &&
      c.problems.attempt(e.span, () => found(c, e, binary(c, e, left, right)));
  }
  throw new Problem();
}

function itemAt(c: Context, value: Value, index: Found): Value {
  const at = (count: number): number =>
    c.integer(index, "this index", 1, count) - 1;
  if (value.kind !== "tensor" || value.shape.length === 0) {
    const all = items({ value, span: index.span }, "index into");
    return all[at(all.length)];
  }
  const [count, ...shape] = value.shape;
  const size = sizeOf(shape);
  const start = size * at(count);
  exert(size);
  return tensor(shape, value.data.slice(start, start + size), value.dimension);
}

function conditional(c: Context, scope: Scope, e: ExpressionOf<"if">): Value {
  const test = c.condition(check(c, scope, e.test));
  // The other branch may hold an index that is out of range just then.
  if (isConstant(test)) return check(c, scope, test.value ? e.yes : e.no).value;
  const sides = checkAll(c, scope, [e.yes, e.no])
    .map((side) => c.tensor(side, "each branch of an 'if'"));
  return entrywise(
    c,
    e.span,
    "choose between",
    sides,
    (yes, no) => c.g.select(test, yes, no),
  );
}

/** In `2 mu` or `0.5 H`, a value's name stands where only a unit can. */
function noteLookalike(
  c: Context,
  scope: Scope,
  { unit: [factor] = [], span }: ExpressionOf<"number">,
): void {
  if (factor?.unit.span.end !== span.end) return;
  const { text } = factor.unit;
  const named = scope.chain().some(({ values, builtIn }) =>
    values.has(text) || builtIn.has(text)
  );
  if (!named) return;
  const hint =
    `'${text}' after a number is read as a unit; to multiply, write '* ${text}'`;
  if (!UNITS.has(text)) fail(factor.unit.span, `unknown unit '${text}'`, hint);
  c.lookalikes.set(span, hint);
}

function valueOf(c: Context, scope: Scope, e: Expression): Value {
  switch (e.kind) {
    case "number": {
      noteLookalike(c, scope, e);
      const { value, dimension } = inSi(e.value, e.unit ?? []);
      const fitsAll = value === 0 && !hasUnits(e.unit ?? []);
      return scalar(
        c.g.constant(value),
        fitsAll ? undefined : c.seenFrom(e.span, dimension),
      );
    }
    case "text":
      return { kind: "text", text: e.value };
    case "name":
      return (scope.value(e.name) ?? unknownName(scope, e.name, e.span))(
        e.span,
      );
    case "unary": {
      const operand = check(c, scope, e.operand);
      if (e.operator === "'") return transposed(c, operand);
      if (e.operator === "not") {
        const data = [c.g.make("not", c.condition(operand))];
        return { kind: "condition", data };
      }
      const value = c.tensor(operand, "what follows '-'");
      return { ...value, data: value.data.map((entry) => c.g.neg(entry)) };
    }
    case "binary":
      return chain(c, scope, e);
    case "if":
      return conditional(c, scope, e);
    case "index": {
      const [target, ...indices] = checkAll(c, scope, [e.target, ...e.indices]);
      return indices.reduce((value, at) => itemAt(c, value, at), target.value);
    }
    case "member": {
      const { value, span } = check(c, scope, e.target);
      if (value.kind !== "well") {
        fail(span, `${describe(value)} has no entries`);
      }
      return value.entries.get(e.entry.text) ?? fail(
        e.entry.span,
        `'${value.name}' has no entry '${e.entry.text}'`,
        suggestOrList(e.entry.text, value.entries.keys()),
      );
    }
    case "call":
      return call(c, scope, e);
    case "list":
      return listOf(c, checkAll(c, scope, e.items).map(({ value }) => value));
    case "each":
      return listOf(c, expand(c, scope, e.body, e.loops).map((x) => x.value));
  }
}

function found(c: Context, e: Expression, value: Value): Found {
  c.spend(e.span);
  noteSpan(c, e, value);
  OBSERVERS.get(e.span.source)?.(c, e, value);
  return { value, span: e.span };
}

/** Checks the names, shapes and units of an expression, and builds its graph. */
export function check(c: Context, scope: Scope, e: Expression): Found {
  if (!c.shared.spent.metering) return c.metered(() => check(c, scope, e));
  return found(c, e, valueOf(c, scope, e));
}

export function checkAll(
  c: Context,
  scope: Scope,
  expressions: readonly Expression[],
): Found[] {
  return c.problems.each(expressions, (e) => check(c, scope, e));
}
