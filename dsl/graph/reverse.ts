import { derivative, isOpaque, jacobian } from "./forward.ts";
import type { Graph } from "./graph.ts";
import { dependents, inOrder, type Node } from "./node.ts";
import { branches, partial } from "./partials.ts";
import { isLifted } from "./removable.ts";
import { eigenvalues, slopeQuotient, unpackSpectrum } from "./spectrum.ts";

/**
 * A share of an adjoint that counts only where `guard` holds. Elsewhere its
 * value may be NaN, so it must be dropped and not multiplied by zero.
 */
interface Share {
  readonly guard: Node;
  readonly value: Node;
}

function merge(g: Graph, shares: readonly Share[]): Share {
  const byGuard = new Map<Node, Node>();
  for (const { guard, value } of shares) {
    byGuard.set(guard, g.add(byGuard.get(guard) ?? g.zero, value));
  }
  const parts = [...byGuard];
  if (parts.length === 1) return { guard: parts[0][0], value: parts[0][1] };
  return {
    guard: parts.reduce((any, [guard]) => g.make("or", any, guard), g.zero),
    value: g.sum(parts.map(([guard, value]) => g.select(guard, value, 0))),
  };
}

/**
 * Reverse mode: the derivatives of `root` by `variables`, which may be inner
 * nodes. Forward mode over the result gives exact second derivatives.
 */
export function gradient(
  g: Graph,
  root: Node,
  variables: readonly Node[],
): Node[] {
  const independent = new Set(variables);
  const active = dependents([root], (node) => independent.has(node));
  const shares = new Map<Node, Share[]>();
  const give = (node: Node, guard: Node, value: Node): void => {
    if (!active.has(node) || value === g.zero) return;
    if (!shares.has(node)) shares.set(node, []);
    shares.get(node)!.push({ guard, value });
  };
  const total = (node: Node): Share => merge(g, shares.get(node) ?? []);
  const settled = (node: Node): Node => {
    const { guard, value } = total(node);
    return g.select(guard, value, 0);
  };

  const throughSpectrum = (node: Node): void => {
    const spectrum = unpackSpectrum(node);
    const { values, change } = spectrum;
    const lambdas = eigenvalues(g, spectrum);
    const { guard } = merge(g, lambdas.map(total));
    const slopes = lambdas.map(settled);
    const curvature = jacobian(g, slopes, lambdas);
    const radius = g.make("max", g.neg(values[0]), values.at(-1)!);
    slopes.forEach((slope, i) => {
      give(change[i][i], guard, slope);
      for (let j = 0; j < i; j++) {
        const pair = <T>(all: readonly T[]): T[] => [all[i], all[j]];
        const quotient = slopeQuotient(
          g,
          pair(values),
          pair(slopes),
          pair(curvature).map(pair),
          radius,
        );
        give(change[i][j], guard, g.mul(g.mul(2, quotient), change[i][j]));
      }
    });
  };

  give(root, g.one, g.one);
  const stops = (n: Node): boolean => independent.has(n) || isOpaque(n);
  for (const node of inOrder([root], stops).reverse()) {
    if (stops(node) || node.op === "eigenvalue") continue;
    if (node.op === "spectrum" && active.has(node)) throughSpectrum(node);
    if (!shares.has(node)) continue;
    const { guard, value } = total(node);
    const choice = branches(g, node);
    if (choice) {
      const [test, yes, no] = choice;
      give(yes, g.make("and", guard, test), value);
      give(no, g.make("and", guard, g.make("not", test)), value);
    } else if (node.op === "sqrt") {
      give(node.args[0], guard, throughRoot(g, node, value));
    } else {
      node.args.forEach((arg, k) => {
        if (active.has(arg)) give(arg, guard, partial(g, node, k, value));
      });
    }
  }
  return variables.map(settled);
}

/**
 * For r = √s and W(r), dW/ds = W′(r) / 2r. At the tip of a norm L'Hôpital's rule
 * gives W″(0) / 2, which makes every smooth function of a norm exact there.
 */
function throughRoot(g: Graph, root: Node, slope: Node): Node {
  if (isLifted(root.args[0])) return g.mul(0.5, g.div(slope, root));
  const limit = g.make("hold", derivative(g, slope, root));
  return g.mul(0.5, g.select(g.make("eq", root, 0), limit, g.div(slope, root)));
}
