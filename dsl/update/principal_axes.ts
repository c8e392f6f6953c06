/**
 * Eigenvalues of a rate have kinks where they meet or vanish, and at rest no frame. So
 * the rate A is written as R diag(a) Rᵀ: the principal values a become the unknowns, with
 * kinks like any other's, and the frame R is frozen. At a minimum A shares its frame
 * with its driving force −G, so R is that of T = A − γ G for any γ > 0 (Lewis 1996).
 * With isotropic elasticity T is the trial strain, and this is the return in principal stresses.
 */
import { diagonalise } from "../graph/diagonalise.ts";
import { directional, isOpaque } from "../graph/forward.ts";
import * as m from "../graph/matrix.ts";
import { dependents, inOrder, type Node } from "../graph/node.ts";
import { provedEqual } from "../graph/prove.ts";
import { gradient } from "../graph/reverse.ts";
import { rewrite, substitute } from "../graph/rewrite.ts";
import { isNegligible, vanishesAtRest } from "./linear.ts";
import type { Problem } from "./problem.ts";
import { quadraticIn } from "./radial.ts";
import { asTensorUnknown, type TensorUnknown } from "./tensor_unknown.ts";

/** Eigenvalues this close have met. */
const MEETING = 3e-9;
/** The tangent is then taken this far away, as a share of the flow. */
const OFFSET = 5e-7;
const ROOTS = ["sqrt", "pow", "abs", "min", "max"];

/** Whether no rotation of the tensor changes a node. Two axes generate them all. */
function isIsotropic(p: Problem, tensor: TensorUnknown, node: Node): boolean {
  const { g } = p;
  const a = tensor.matrixOf(tensor.components);
  const along = directional(g, [node], tensor.components);
  // It has every term that rounding of the basis can leave.
  const [scale] = substitute(
    g,
    [node],
    tensor.components,
    tensor.components.map((one) => g.add(one, g.sum(tensor.components))),
  );
  return [1, 2].slice(0, a.length - 1).every((axis) => {
    const spin = m.tabulate(
      a.length,
      (i, j) =>
        g.constant(i + j === axis ? Math.sign(i - j) * Number(i * j === 0) : 0),
    );
    const change = m.combination(g, [1, -1], [
      m.product(g, spin, a),
      m.product(g, a, spin),
    ]);
    const [turning] = along(tensor.componentsOf(change));
    return isNegligible(p, turning, scale);
  });
}

/**
 * Writes the tensor's eigenvalues, and the invariants that other kinks and the constraints
 * read, in the principal `values`. Gives up on one that reads more than invariants.
 */
function inPrincipalValues(
  p: Problem,
  spectrum: Node,
  tensor: TensorUnknown,
  values: readonly Node[],
): ((nodes: readonly Node[]) => Node[]) | undefined {
  const { g } = p;
  const { components, factor } = tensor;
  const diagonal = tensor.componentsOf(
    m.tabulate(values.length, (i, j) => i === j ? values[i] : g.zero),
  );
  const readsTensor = (node: Node): boolean =>
    p.supportOf([node]).some((input) => components.includes(input));
  const invariant = (node: Node): Node =>
    readsTensor(node) && isIsotropic(p, tensor, node)
      ? substitute(g, [node], components, diagonal)[0]
      : node;
  const isKink = ({ op, args }: Node): boolean =>
    ROOTS.includes(op) && args.some(readsTensor) &&
    vanishesAtRest(
      p,
      op === "min" || op === "max" ? g.sub(args[0], args[1]) : args[0],
    );
  const change = (nodes: readonly Node[]): Node[] => {
    const named = rewrite(
      g,
      nodes,
      (node) =>
        node.op === "eigenvalue" && node.args[0] === spectrum
          ? g.mul(factor, values[node.args[1].value])
          : undefined,
    );
    const renamed = substitute(g, named, tensor.from, tensor.to);
    const visible = new Set(inOrder(renamed, isOpaque));
    return rewrite(g, renamed, (node, args) => {
      if (!visible.has(node) || !isKink(node)) return undefined;
      return g.make(node.op as "sqrt", ...args.map(invariant));
    });
  };
  const conditions = change(p.conditions);
  const constraints = conditions.slice(1);
  if (
    inOrder(conditions, isOpaque).some(isKink) ||
    constraints.map(invariant).some(readsTensor)
  ) return undefined;
  return (nodes) =>
    change(nodes).map((node) =>
      constraints.includes(node) ? invariant(node) : node
    );
}

/** Unknowns for the principal values, chosen so that the usual kinks need no equations. */
function principalUnknowns(
  p: Problem,
  { traceless }: TensorUnknown,
  values: readonly Node[],
): Node[] {
  const { g } = p;
  const gap = (): Node => p.addUnknown(g.zero);
  if (traceless && values.length === 2) {
    const upper = gap();
    return [g.neg(upper), upper];
  }
  if (traceless) {
    // A pure shear, plus an extension or a compression along one axis.
    const middle = p.addUnknown();
    const spread = g.add(gap(), g.mul(1.5, p.addKink([middle])));
    const centre = g.mul(-0.5, middle);
    return [g.sub(centre, spread), middle, g.add(centre, spread)];
  }
  const all = [p.objective, ...p.frozen, ...p.states];
  const symmetric = values.slice(1).every((value) => {
    const swapped = (nodes: readonly Node[]): Node[] =>
      substitute(g, nodes, [values[0], value], [value, values[0]]);
    return provedEqual(all, swapped(all)) &&
      [p.equalities, p.inequalities].every((list) =>
        swapped(list).every((one) =>
          list.some((other) => provedEqual([one], [other]))
        )
      );
  });
  if (symmetric) return values.map(() => p.addUnknown());
  const second = p.addUnknown();
  return values.map((_, k) =>
    k === 1 ? second : g.add(second, g.mul(k - 1, gap()))
  );
}

/** The deviatoric components of T. */
function trialOf(
  p: Problem,
  { components, deviatoric }: TensorUnknown,
): Node[] {
  const { g } = p;
  const modulus = g.input("modulus");
  const quadratic = quadraticIn(p, components);
  const rows = quadratic?.curvature;
  const round = rows?.map((row, i) =>
    row.map((entry, j) =>
      i !== j ? g.zero : i < deviatoric ? rows[0][0] : entry
    )
  );
  if (quadratic && provedEqual(rows!.flat(), round!.flat())) {
    const [[h]] = rows!;
    const stiffness = g.select(g.make("lt", 0, h), h, modulus);
    return quadratic.slopes.slice(0, deviatoric).map((slope) =>
      g.neg(g.div(slope, stiffness))
    );
  }
  return gradient(g, p.objective, components.slice(0, deviatoric))
    .map((slope, k) => g.sub(components[k], g.div(slope, modulus)));
}

/**
 * R diag(a) Rᵀ in the frame of T, to first order in T. A shear of T turns the frame, and
 * so shears A by the ratio of their gaps. Where two eigenvalues of T meet, that ratio
 * depends on the solution's slope, and the tangent is taken at a strain close by.
 */
function inFrameOf(p: Problem, trial: m.Matrix, a: readonly Node[]): m.Matrix {
  const { g } = p;
  const { values, frame, change } = diagonalise(g, trial);
  const abs = (node: Node): Node => g.make("abs", node);
  const flow = g.make("hold", g.sum(a.map(abs)));
  const size = g.sum([flow, ...values.map(abs), g.mul(0.01, p.strainSize)]);
  const meet = (i: number, j: number): Node =>
    g.make("le", g.sub(values[j], values[i]), g.mul(MEETING, size));
  const ambiguous = a.slice(1).map((_, i) => meet(i, i + 1))
    .reduce((any, one) => g.make("or", any, one));
  p.offsets.push(
    g.select(
      g.make("and", ambiguous, g.make("lt", 0, flow)),
      g.mul(OFFSET, size),
      0,
    ),
  );
  return m.congruent(
    g,
    frame,
    m.symmetric(a.length, (i, j) => {
      if (i === j) return a[i];
      const ratio = g.div(g.sub(a[j], a[i]), g.sub(values[j], values[i]));
      // On an edge of a yield surface it is 1, and rounding must not make the tangent negative.
      const onEdge = g.make("lt", abs(g.sub(ratio, 1)), 1e-6);
      const share = g.select(meet(i, j), 0, g.select(onEdge, 1, ratio));
      return g.mul(g.make("hold", share), change[i][j]);
    }),
  );
}

function takeOver(p: Problem, spectrum: Node): void {
  const { g } = p;
  const tensor = asTensorUnknown(p, spectrum);
  if (!tensor) return;
  const values = Array.from({ length: tensor.size }, () => p.newInput());
  const change = inPrincipalValues(p, spectrum, tensor, values);
  if (!change) return;
  p.transform(change);
  p.replace(tensor.from, tensor.to);
  const a = principalUnknowns(p, tensor, values);
  p.replace(values, a);
  const trial = trialOf(p, tensor).map((value) =>
    g.input("frozen", p.frozen.push(value) - 1)
  );
  const flow = inFrameOf(p, tensor.matrixOf(trial), a);
  p.replace(tensor.components, tensor.componentsOf(flow));
}

/** Gives principal axes to each tensor of increments whose eigenvalues the step reads. */
export function usePrincipalAxes(p: Problem): void {
  const seen = new Set<Node>();
  while (true) {
    const moving = dependents(p.conditions, ({ role }) => role === "unknown");
    const spectrum = inOrder(p.conditions, isOpaque).find((node) =>
      node.op === "spectrum" && moving.has(node) && !seen.has(node)
    );
    if (!spectrum) return;
    seen.add(spectrum);
    takeOver(p, spectrum);
  }
}
