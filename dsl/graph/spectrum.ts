import type { Graph } from "./graph.ts";
import { split } from "./matrix.ts";
import type { Node } from "./node.ts";

/**
 * Eigenvalues are not differentiable where they meet, but symmetric functions of
 * them are. So the eigenframe Q of a matrix A is held fixed, and D = delta(QᵀAQ)
 * is the change of A in that frame. To second order,
 *
 *   λᵢ = Λᵢ + Dᵢᵢ + Σⱼ Dᵢⱼ² / (Λᵢ − Λⱼ),
 *
 * and in a function W of them the singular terms pair up into
 * Dᵢⱼ² (Wᵢ − Wⱼ) / (Λᵢ − Λⱼ), which has a limit. A `spectrum` node keeps the
 * Λ, D and A of one matrix together, so that reverse mode can form those pairs.
 */
export interface Spectrum {
  readonly values: readonly Node[];
  readonly change: readonly (readonly Node[])[];
  readonly matrix: readonly (readonly Node[])[];
}

/** The eigenvalues, as nodes that can be differentiated twice. */
export function eigenvalues(
  g: Graph,
  { values, change, matrix }: Spectrum,
): Node[] {
  const spectrum = g.make(
    "spectrum",
    ...values,
    ...[...change, ...matrix].flat(),
  );
  return values.map((value, i) => g.make("eigenvalue", spectrum, i, value));
}

export function unpackSpectrum({ args }: Node): Spectrum {
  const n = Math.floor(Math.sqrt(args.length / 2));
  const [values, ...rows] = split(args, 1 + 2 * n);
  return { values, change: rows.slice(0, n), matrix: rows.slice(n) };
}

/** Dᵢᵢ for an `eigenvalue` node. */
export function diagonalChange({ args: [spectrum, index] }: Node): Node {
  return unpackSpectrum(spectrum).change[index.value][index.value];
}

/**
 * (Wᵢ − Wⱼ) / (Λᵢ − Λⱼ), from the `slopes` of W and its `curvature`. The limit
 * replaces the quotient wherever the two differ by less than the quotient's own
 * rounding error, or the eigenvalues agree so well that its error, of second
 * order in their gap, is below 1e-12. Two eigenvalues near zero agree if their gap
 * is small beside the `radius` of the spectrum and the curvature is the same at both.
 */
export function slopeQuotient(
  g: Graph,
  [a, b]: readonly Node[],
  [slopeA, slopeB]: readonly Node[],
  [[aa, ab], [, bb]]: readonly (readonly Node[])[],
  radius: Node,
): Node {
  const abs = (node: Node): Node => g.make("abs", node);
  const [gap, rise] = [g.sub(a, b), g.sub(slopeA, slopeB)];
  const limit = g.sub(g.mul(0.5, g.add(aa, bb)), ab);
  const noise = g.mul(4 * Number.EPSILON, g.add(abs(slopeA), abs(slopeB)));
  const within = (x: Node, scale: Node): Node =>
    g.make("le", abs(x), g.mul(5e-7, scale));
  const close = [
    within(gap, g.add(abs(a), abs(b))),
    g.make(
      "and",
      within(gap, radius),
      within(g.sub(aa, bb), g.add(abs(aa), abs(bb))),
    ),
    g.make("le", abs(g.sub(rise, g.mul(limit, gap))), noise),
  ].reduce((any, one) => g.make("or", any, one));
  return g.make("hold", g.select(close, limit, g.div(rise, gap)));
}
