import { keepingDomains, whereDefined } from "../graph/domain.ts";
import { exert } from "../graph/effort.ts";
import * as m from "../graph/matrix.ts";
import type { Node } from "../graph/node.ts";
import type { Span } from "../syntax/source.ts";
import type { Context } from "./context.ts";
import { type Dimension, NONE, raised, times } from "./dimension.ts";
import { fail } from "./problems.ts";
import {
  describe,
  type Found,
  matrix,
  rowsOf,
  sameShape,
  sizeOf,
  type Tensor,
  tensor,
  type Value,
} from "./value.ts";
import { split } from "../graph/matrix.ts";

/** The dimension that two values must share; `verb` is what is done with them. */
export function commonDimension(
  c: Context,
  span: Span,
  verb: string,
  a: Dimension,
  b: Dimension,
): Dimension {
  if (c.inference.unify(a, b)) return a ?? b;
  const [left, right] = [a, b].map((one) =>
    c.inference.describe(one).replace(/^in/, "a value in")
  );
  return fail(
    span,
    `units do not match: cannot ${verb} ${left} and ${right}`,
    c.unitHint(span),
  );
}

/**
 * Combines like with like, entry by entry. A bare 0 fits any shape, and with
 * `spread` a scalar goes with every entry of a list.
 */
export function entrywise(
  c: Context,
  span: Span,
  verb: string,
  [a, b]: readonly Tensor[],
  combine: (x: Node, y: Node) => Node,
  spread: boolean = false,
): Tensor {
  const fits = (one: Tensor, other: Tensor): boolean =>
    one.shape.length === 0 &&
    (one.data[0] === c.g.zero || spread && other.shape.length === 1);
  if (!sameShape(a.shape, b.shape) && !fits(a, b) && !fits(b, a)) {
    const ranks = [a.shape.length, b.shape.length].sort().join();
    fail(
      span,
      `shapes do not match: cannot ${verb} ${describe(a)} and ${describe(b)}`,
      ranks === "0,2" && !spread
        ? "to put the scalar on the diagonal, multiply it by I"
        : undefined,
    );
  }
  const { shape, data } = a.shape.length > 0 ? a : b;
  return tensor(
    shape,
    data.map((_, k) => combine(a.data[k] ?? a.data[0], b.data[k] ?? b.data[0])),
    commonDimension(c, span, verb, a.dimension, b.dimension),
  );
}

/** Sums over the last `count` indices of `a` and the first `count` of `b`. */
export function contract(
  c: Context,
  span: Span,
  a: Tensor,
  b: Tensor,
  count: number,
): Tensor {
  const kept = a.shape.slice(0, a.shape.length - count);
  const inner = b.shape.slice(0, count);
  const fits = Math.min(a.shape.length, b.shape.length) >= count &&
    sameShape(a.shape.slice(kept.length), inner);
  if (!fits) {
    const verb = count === 1 ? "multiply" : "contract";
    fail(
      span,
      `shapes do not match: cannot ${verb} ${describe(a)} and ${describe(b)}`,
      count === 2 && a.shape.length === 1
        ? "the product of two vectors is dot(a, b)"
        : a.shape.length + b.shape.length === 0
        ? "a product of scalars is a * b, and a range is 1..n"
        : undefined,
    );
  }
  c.spend(span, a.data.length * b.data.length / sizeOf(inner) / 8);
  const rows = split(b.data, sizeOf(inner));
  const columns = rows[0].map((_, j) => rows.map((row) => row[j]));
  return tensor(
    [...kept, ...b.shape.slice(count)],
    split(a.data, sizeOf(kept)).flatMap((row) =>
      columns.map((column) => c.g.dot(row, column))
    ),
    times(a.dimension, b.dimension),
  );
}

function multiply(c: Context, span: Span, a: Tensor, b: Tensor): Tensor {
  const count = Math.min(a.shape.length, b.shape.length, 1);
  const product = contract(c, span, a, b, count);
  const zero = [a, b].find(({ shape, data }) =>
    shape.length === 0 && data[0] === c.g.zero
  );
  if (!zero) return product;
  const { data } = zero === a ? b : a;
  return {
    ...product,
    data: data.map((entry) => whereDefined(c.g, c.g.zero, [entry])),
  };
}

export function square(c: Context, found: Found, what: string): Tensor {
  const value = c.tensor(found, what);
  const [rows, columns] = value.shape;
  if (value.shape.length === 2 && rows === columns) return value;
  return fail(
    found.span,
    `${what} must be a square tensor, but this is ${describe(value)}`,
  );
}

export function transposed(c: Context, found: Found): Tensor {
  const value = c.tensor(found, "what is transposed");
  if (value.shape.length < 2) return value;
  if (value.shape.length > 2) {
    fail(found.span, `cannot transpose ${describe(value)}`);
  }
  const rows = rowsOf(value);
  const columns = rows[0].map((_, j) => rows.map((row) => row[j]));
  return matrix(columns, value.dimension);
}

/** Any number to the power 0 is 1, and in C so is 1 to any power. Neither may hide a NaN. */
function raise({ g }: Context, base: Node, exponent: Node): Node {
  const hidden = exponent === g.zero
    ? [base]
    : exponent.uniform
    ? []
    : [exponent];
  return whereDefined(g, g.make("pow", base, exponent), hidden);
}

function power(c: Context, span: Span, left: Found, right: Found): Tensor {
  const base = c.tensor(left, "the base of a power");
  if (base.shape.length > 1) return matrixPower(c, left, right);
  const [exponent] = c.quantity(right, [], NONE, "an exponent").data;
  const [known] = c.valuesOf([exponent]) ?? [];
  if (known === undefined && !c.inference.unify(base.dimension, NONE)) {
    fail(span, "a value with a unit cannot be raised to a power that varies");
  }
  return tensor(
    base.shape,
    base.data.map((entry) => raise(c, entry, exponent)),
    raised(base.dimension, known ?? 1),
  );
}

function matrixPower(c: Context, left: Found, right: Found): Tensor {
  const base = square(c, left, "a tensor raised to a power");
  const n = c.integer(right, "the power of a tensor", -64, 64);
  const factor = n < 0 ? m.inverse(c.g, rowsOf(base)) : rowsOf(base);
  let result = m.identity(c.g, factor.length);
  for (let k = 0; k < Math.abs(n); k++) result = m.product(c.g, result, factor);
  return matrix(result, raised(base.dimension, n));
}

function compare(c: Context, span: Span, op: string, sides: Tensor[]): Value {
  const test = (x: Node, y: Node): Node => {
    if (op === "==") return c.g.make("eq", x, y);
    if (op === "!=") return c.g.make("not", c.g.make("eq", x, y));
    const order = op[0] === "<" ? [x, y] : [y, x];
    return c.g.make(op.endsWith("=") ? "le" : "lt", ...order);
  };
  const { data } = entrywise(c, span, "compare", sides, test, true);
  return { kind: "condition", data };
}

/** Applies a binary operator other than `..`. */
export function operate(
  c: Context,
  span: Span,
  op: string,
  left: Found,
  right: Found,
): Value {
  if (op === "^") return power(c, span, left, right);
  if (op === "and" || op === "or") {
    const [a, b] = [left.value, right.value];
    if (op === "and" && a.kind === "condition" && b.kind === "condition") {
      const many = a.data.length + b.data.length > 2;
      exert(a.data.length + b.data.length);
      if (many) return { kind: "condition", data: [...a.data, ...b.data] };
    }
    const node = c.g.make(op, c.condition(left), c.condition(right));
    return { kind: "condition", data: [node] };
  }
  const sides = [left, right].map((one) =>
    c.tensor(one, `each side of '${op}'`)
  );
  const [a, b] = sides;
  const apply = (name: "add" | "sub" | "div") => (x: Node, y: Node): Node =>
    keepingDomains(c.g, c.g.make(name, x, y), x, y);
  switch (op) {
    case "+":
      return entrywise(c, span, "add", sides, apply("add"));
    case "-":
      return entrywise(c, span, "subtract", sides, apply("sub"));
    case "*":
      return multiply(c, span, a, b);
    case ":":
      return contract(c, span, a, b, 2);
    case "/": {
      const [divisor] = c.shaped(right, [], "a divisor").data;
      const data = a.data.map((entry) => apply("div")(entry, divisor));
      return tensor(a.shape, data, times(a.dimension, b.dimension, -1));
    }
    default:
      return compare(c, span, op, sides);
  }
}
