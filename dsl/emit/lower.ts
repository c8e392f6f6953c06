import type { Graph } from "../graph/graph.ts";
import { inOrder, isConstant, type Node } from "../graph/node.ts";
import type { Operation } from "../graph/operations.ts";
import { rewrite, settle } from "../graph/rewrite.ts";

const HIGHEST_POWER = 64;

function wholePower(g: Graph, x: Node, n: number): Node {
  if (n < 0) return wholePower(g, g.div(1, x), -n);
  if (n <= 1) return n === 1 ? x : g.one;
  const half = wholePower(g, x, Math.floor(n / 2));
  const square = g.verbatim("mul", half, half);
  return n % 2 === 0 ? square : g.mul(square, x);
}

/** x^n by products and roots, if n is a multiple of 1/2 or 1/3. */
function rationalPower(g: Graph, x: Node, n: number): Node | undefined {
  const parts = [1, 2, 3].find((q) =>
    Math.abs(n * q - Math.round(n * q)) < 1e-14
  );
  if (!parts || Math.abs(n * parts) > HIGHEST_POWER) return undefined;
  if (parts === 2 && n > 0) {
    return g.mul(wholePower(g, x, Math.floor(n)), g.make("sqrt", x));
  }
  // cbrt is real below zero, where a fractional power has to be NaN.
  const root = parts === 1
    ? x
    : parts === 2
    ? g.make("sqrt", x)
    : g.select(g.make("lt", x, 0), NaN, g.make("cbrt", x));
  return wholePower(g, root, Math.round(n * parts));
}

/** An exponent as a part that its derivatives share, and a whole offset. */
function exponentParts(exponent: Node): [key: string, offset: number] {
  const shifted = exponent.op === "add" && isConstant(exponent.args[0]);
  const core = shifted
    ? exponent.args[1].id
    : isConstant(exponent)
    ? -1
    : exponent.id;
  const shift = shifted
    ? exponent.args[0].value
    : core < 0
    ? exponent.value
    : 0;
  const offset = Math.floor(shift + 1e-12);
  return [`${core} ${Math.abs(shift - offset).toFixed(13)}`, offset];
}

/** x^n, x^(n−1) and x^(n−2) need one call of pow between them. */
function lowerPowers(g: Graph, roots: readonly Node[]): Node[] {
  const familyOf = ({ args: [base, exponent] }: Node): [string, number] => {
    const [key, offset] = exponentParts(exponent);
    return [`${base.id} ${key}`, offset];
  };
  const highest = new Map<string, Node>();
  for (const node of inOrder(roots)) {
    if (node.op !== "pow" || !node.args[1].uniform) continue;
    const [family, offset] = familyOf(node);
    const known = highest.get(family);
    if (!known || familyOf(known)[1] < offset) highest.set(family, node);
  }
  return rewrite(g, roots, (node, [base, exponent]) => {
    if (node.op !== "pow" || node.uniform) return undefined;
    const rational = isConstant(exponent) &&
      rationalPower(g, base, exponent.value);
    if (rational) return rational;
    const [family, offset] = familyOf(node);
    const top = highest.get(family);
    const below = top ? familyOf(top)[1] - offset : 0;
    if (below === 0 || below > 3) return undefined;
    let power = g.make("pow", base, top!.args[1]);
    for (let k = 0; k < below; k++) power = g.div(power, base);
    return g.select(g.make("eq", base, 0), g.make("pow", 0, exponent), power);
  });
}

/** Divides once by whatever several things are divided by, or a loop can leave out. */
function shareDivisions(g: Graph, roots: readonly Node[]): Node[] {
  const uses = new Map<Node, number>();
  for (const { op, args } of inOrder(roots)) {
    if (op === "div") uses.set(args[1], (uses.get(args[1]) ?? 0) + 1);
  }
  return rewrite(g, roots, (node, [above, below]) => {
    const shares = node.op === "div" && !node.uniform &&
      (below.uniform || uses.get(node.args[1])! > 1);
    return shares ? g.mul(above, g.div(1, below)) : undefined;
  });
}

/** The same values in cheaper operations, ready to be printed. */
export function lower(g: Graph, roots: readonly Node[]): Node[] {
  return shareDivisions(g, lowerPowers(g, settle(g, roots)));
}

/** The graph keeps signs outside, to share more. For printing, −(a − b) is better as b − a. */
export function absorbSigns(g: Graph, roots: readonly Node[]): Node[] {
  const uses = new Map<Node, number>();
  for (
    const node of [
      ...roots,
      ...inOrder(roots).flatMap(({ args }) => args),
    ]
  ) {
    uses.set(node, (uses.get(node) ?? 0) + 1);
  }
  return rewrite(g, roots, (node, args) => {
    if (node.args.length === 0 || node.uniform) return node;
    const [inner] = args;
    const flips = node.op === "neg" && inner.op === "sub" &&
      uses.get(node.args[0]) === 1;
    return flips
      ? g.verbatim("sub", inner.args[1], inner.args[0])
      : g.verbatim(node.op as Operation, ...args);
  }, (node) => node.uniform);
}
