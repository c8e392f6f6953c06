import { inOrder, isConstant, type Node } from "./node.ts";
import { isCondition } from "./operations.ts";

/** 1 for never negative, −1 for never positive, and 0 for unknown. */
type Sign = number;

const unconditional = new WeakMap<Node, Sign>();

/**
 * Whether a node is at least 0 wherever it is defined, by the signs of its parts.
 * `dt` and `pace` are, and so is what is `assumed`. The ranges of parameters do
 * not count, since an exported material does not enforce them.
 */
export function provedNonNegative(
  node: Node,
  assumed?: (node: Node) => boolean,
): boolean {
  const signs = assumed ? new WeakMap<Node, Sign>() : unconditional;
  for (const one of inOrder([node], assumed ?? ((n) => signs.has(n)))) {
    if (signs.has(one)) continue;
    signs.set(one, assumed?.(one) ? 1 : signOf(one, (arg) => signs.get(arg)!));
  }
  return signs.get(node)! > 0;
}

function signOf(node: Node, sign: (node: Node) => Sign): Sign {
  const [a, b, c] = node.args;
  const common = (p: Sign, q: Sign): Sign => p === q ? p : 0;
  switch (node.op) {
    case "constant":
      return node.value < 0 ? -1 : 1;
    case "input":
      return Number(node.role === "dt" || node.role === "pace");
    case "add":
      return common(sign(a), sign(b));
    case "sub":
      return common(sign(a), -sign(b));
    case "neg":
      return -sign(a);
    case "mul":
    case "div":
      return sign(a) * sign(b) || signOfProduct(node, sign);
    case "pow":
      // Any other constant power of a negative number is positive or NaN.
      if (isConstant(b)) return Math.abs(b.value % 2) === 1 ? sign(a) : 1;
      return Number(sign(a) > 0);
    case "sqrt":
    case "abs":
    case "exp":
    case "cosh":
    case "acos":
      return 1;
    case "hold":
    case "cbrt":
    case "sinh":
    case "tanh":
    case "asin":
    case "atan":
      return sign(a);
    case "eigenvalue":
      return sign(c);
    case "max":
      return sign(a) > 0 || sign(b) > 0 ? 1 : common(sign(a), sign(b));
    case "min":
      if (sign(a) > 0 && sign(b) > 0) return 1;
      return sign(a) < 0 || sign(b) < 0 || isConstant(b, 0) ? -1 : 0;
    case "select":
      if (isConstant(b, 0)) return sign(c);
      return isConstant(c, 0) ? sign(b) : common(sign(b), sign(c));
    default:
      return Number(isCondition(node.op));
  }
}

/** Only this many factors of a product are looked at, since they may be shared. */
const MAX_FACTORS = 32;

/** Factors of unknown sign may pair up, as in (2 x) x. */
function signOfProduct(product: Node, sign: (node: Node) => Sign): Sign {
  const factors = [...product.args];
  const unpaired = new Set<Node>();
  let result = 1;
  for (const factor of factors) {
    const splits = (factor.op === "mul" || factor.op === "div") &&
      factors.length < MAX_FACTORS;
    if (sign(factor) !== 0) result *= sign(factor);
    else if (splits) factors.push(...factor.args);
    else if (!unpaired.delete(factor)) unpaired.add(factor);
  }
  return unpaired.size === 0 ? result : 0;
}
