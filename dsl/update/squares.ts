import { jacobian } from "../graph/forward.ts";
import { inOrder, type Node, reads } from "../graph/node.ts";
import { provedZero } from "../graph/prove.ts";
import { gradient } from "../graph/reverse.ts";
import { hasDegree, isNegligible } from "./linear.ts";
import type { Problem } from "./problem.ts";

/** weight × (support[pivot] + Σ row[k] support[k])², where k runs past the pivot. */
export interface Square {
  readonly pivot: number;
  readonly weight: Node;
  readonly row: readonly Node[];
}

/** Whether a coefficient has branches that the time or the place chooses between. */
function switches(node: Node): boolean {
  return inOrder([node]).some((part) =>
    ["min", "max", "select"].includes(part.op) &&
    reads([part], "time", "position")
  );
}

/**
 * Completes the squares of a function that vanishes at rest, if it is a quadratic form in `support`: the factors LDLᵀ of
 * its metric. A direction that the form does not see gets no square.
 */
export function completeSquares(
  p: Problem,
  form: Node,
  support: readonly Node[],
): Square[] | undefined {
  const { g } = p;
  if (!hasDegree([form], support, 2)) return undefined;
  const slopes = gradient(g, form, support);
  if (!provedZero(p.without(slopes, support))) return undefined;
  const metric = jacobian(g, slopes, support)
    .map((row) => row.map((entry) => g.mul(0.5, entry)));
  const diagonal = metric.map((row, k) => row[k]);
  const [sizes, least] = [p.sample(diagonal), g.mul(1e-10, g.sum(diagonal))];
  const squares: Square[] = [];
  for (const pivot of support.keys()) {
    const weight = metric[pivot][pivot];
    if (isNegligible(p, weight, g.add(diagonal[pivot], least))) continue;
    // It will be divided by, and may be 0 for these parameters, or at some time.
    if (!(p.sample([weight])[0] > 1e-10 * sizes[pivot]) || switches(weight)) {
      return undefined;
    }
    const row = metric[pivot].map((entry, k) =>
      k <= pivot || isNegligible(p, entry, weight)
        ? g.zero
        : g.div(entry, weight)
    );
    metric.forEach((other, i) =>
      other.forEach((entry, j) =>
        other[j] = g.sub(entry, g.mul(weight, g.mul(row[i], row[j])))
      )
    );
    squares.push({ pivot, weight, row });
  }
  return squares;
}

/** The roots of the terms of something that is written as a sum of squares. */
export function writtenSquares(p: Problem, node: Node): Node[] | undefined {
  const { op, args: [a, b] } = node;
  if (op === "mul" && a === b) return [a];
  if (op === "add") {
    const [left, right] = [writtenSquares(p, a), writtenSquares(p, b)];
    return left && right && [...left, ...right];
  }
  if (op !== "mul" || !p.areFixed([a])) return undefined;
  return writtenSquares(p, b)?.map((root) =>
    p.g.mul(p.g.make("sqrt", a), root)
  );
}
