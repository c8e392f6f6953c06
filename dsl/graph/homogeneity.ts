import { dependents, isConstant, type Node } from "./node.ts";

/**
 * Whether f(s) = s f(1) for every `scale` s > 0, by the degrees of the parts of
 * each f. That sees through norms and kinks, which are not polynomials.
 */
export function provedHomogeneous(
  roots: readonly Node[],
  scale: Node,
): boolean {
  const degrees = new Map<Node, number>();
  const degree = (node: Node): number => degrees.get(node) ?? 0;
  /** NaN if they differ. Zero has every degree. */
  const common = (nodes: readonly Node[]): number => {
    const [first = 0, ...rest] = nodes.filter((node) => !isConstant(node, 0))
      .map(degree);
    return rest.every((other) => other === first) ? first : NaN;
  };
  const degreeOf = ({ op, args, args: [a, b, c] }: Node): number => {
    switch (op) {
      case "input":
        return 1;
      case "add":
      case "sub":
      case "neg":
      case "abs":
      case "min":
      case "max":
        return common(args);
      case "mul":
        return degree(a) + degree(b);
      case "div":
        return degree(a) - degree(b);
      case "sqrt":
        return degree(a) / 2;
      case "lt":
      case "le":
      case "eq":
        return 0 * common(args);
      case "select":
        return degree(a) + common([b, c]);
      default:
        if (op === "pow" && isConstant(b)) return degree(a) * b.value;
        return args.every((arg) => degree(arg) === 0) ? 0 : NaN;
    }
  };
  for (const node of dependents(roots, (one) => one === scale)) {
    degrees.set(node, degreeOf(node));
  }
  return roots.every((root) =>
    isConstant(root, 0) || Math.abs(degree(root) - 1) <= 4 * Number.EPSILON
  );
}
