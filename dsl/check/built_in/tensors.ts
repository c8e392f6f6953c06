import { diagonalise } from "../../graph/diagonalise.ts";
import type { MatrixFunction } from "../../graph/divided_differences.ts";
import type { Graph } from "../../graph/graph.ts";
import * as m from "../../graph/matrix.ts";
import { ofGeneral, ofSymmetric } from "../../graph/matrix_functions.ts";
import type { Node } from "../../graph/node.ts";
import { eigenvalues } from "../../graph/spectrum.ts";
import { NONE, raised, times } from "../dimension.ts";
import { conditionOfEquality, conditionOnParameters } from "../identities.ts";
import { commonDimension, contract, square } from "../operators.ts";
import { fail } from "../problems.ts";
import {
  type Found,
  matrix,
  rowsOf,
  scalar,
  type Tensor,
  vector,
} from "../value.ts";
import {
  argumentOf,
  type BuiltIn,
  builtIn,
  type BuiltIns,
  type Call,
} from "./built_in.ts";
import { invertStiffness } from "./elasticity.ts";

/** A square tensor of at most `most` rows. */
function small(call: Call, found: Found, most: number = 3): Tensor {
  const value = square(call.c, found, argumentOf(call));
  if (value.shape[0] > most) {
    fail(found.span, `${call.name} takes a tensor of at most ${most} rows`);
  }
  return value;
}

function linear(f: (g: Graph, a: m.Matrix) => m.Matrix): BuiltIn {
  return builtIn("A", (call, found) => {
    const a = square(call.c, found, argumentOf(call));
    return matrix(f(call.c.g, rowsOf(a)), a.dimension);
  });
}

/** The tensor with equal nodes in both halves, which is NaN unless it is `symmetric`. */
function mirrored(g: Graph, a: m.Matrix, symmetric: Node): m.Matrix {
  return m.symmetric(a.length, (i, j) => g.select(symmetric, a[i][j], NaN));
}

function symmetricPart(g: Graph, a: m.Matrix): m.Matrix {
  return m.combination(g, [0.5], [
    m.combination(g, [1, 1], [a, m.transpose(a)]),
  ]);
}

function withTranspose(a: m.Matrix): [Node[], Node[]] {
  return [a.flat(), m.transpose(a).flat()];
}

function matrixFunction(f: MatrixFunction): BuiltIn {
  return builtIn("A", (call, found) => {
    const { c } = call;
    const a = small(call, found);
    if (f !== "sqrt") c.quantity(found, a.shape, NONE, argumentOf(call));
    const rows = rowsOf(a);
    const symmetric = conditionOnParameters(c, ...withTranspose(rows));
    return matrix(
      symmetric
        ? ofSymmetric(c.g, f, mirrored(c.g, rows, symmetric))
        : ofGeneral(c.g, f, rows),
      raised(a.dimension, 0.5),
    );
  });
}

function cross({ c, name }: Call, left: Found, right: Found): Tensor {
  const planar = left.value.kind === "tensor" && left.value.shape[0] === 2;
  const [a, b] = [left, right].map((found) =>
    c.shaped(found, [planar ? 2 : 3], `each argument of ${name}`)
  );
  const minor = (i: number, j: number): Node =>
    c.g.sub(c.g.mul(a.data[i], b.data[j]), c.g.mul(a.data[j], b.data[i]));
  const dimension = times(a.dimension, b.dimension);
  return planar
    ? scalar(minor(0, 1), dimension)
    : vector([minor(1, 2), minor(2, 0), minor(0, 1)], dimension);
}

function diag(call: Call, ...args: Found[]): Tensor {
  const { c } = call;
  const first = c.tensor(args[0], argumentOf(call));
  if (args.length === 1 && first.shape.length > 1) {
    const rows = rowsOf(square(c, args[0], argumentOf(call)));
    return vector(rows.map((row, i) => row[i]), first.dimension);
  }
  const parts = args.length === 1
    ? [first]
    : args.map((arg) => c.shaped(arg, [], "each entry of diag"));
  const entries = parts.flatMap(({ data }) => data);
  c.spend(call.span, entries.length ** 2);
  return matrix(
    m.tabulate(entries.length, (i, j) => i === j ? entries[i] : c.g.zero),
    parts.map(({ dimension }) => dimension).reduce((a, b) =>
      commonDimension(c, call.span, "put on one diagonal", a, b)
    ),
  );
}

export const TENSORS: BuiltIns = {
  cross: builtIn("a b", cross),
  diag: builtIn("a ...", diag),
  expm: matrixFunction("exp"),
  logm: matrixFunction("log"),
  sqrtm: matrixFunction("sqrt"),
  dev: linear(m.deviator),
  sym: linear(symmetricPart),
  skew: linear((g, a) => m.combination(g, [0.5, -0.5], [a, m.transpose(a)])),
  tr: builtIn("A", (call, found) => {
    const a = square(call.c, found, argumentOf(call));
    return scalar(m.trace(call.c.g, rowsOf(a)), a.dimension);
  }),
  det: builtIn("A", (call, found) => {
    const a = small(call, found);
    const dimension = raised(a.dimension, a.shape[0]);
    return scalar(m.determinant(call.c.g, rowsOf(a)), dimension);
  }),
  cof: builtIn("A", (call, found) => {
    const a = small(call, found);
    const dimension = raised(a.dimension, a.shape[0] - 1);
    return matrix(m.cofactor(call.c.g, rowsOf(a)), dimension);
  }),
  inv: builtIn("A", (call, found) => {
    if (found.value.kind === "tensor" && found.value.shape.length === 4) {
      return invertStiffness(call, found);
    }
    const a = small(call, found, 6);
    return matrix(m.inverse(call.c.g, rowsOf(a)), raised(a.dimension, -1));
  }),
  norm: builtIn("a", (call, found) => {
    const { g } = call.c;
    const { data, dimension } = call.c.tensor(found, argumentOf(call));
    return scalar(g.make("sqrt", g.dot(data, data)), dimension);
  }),
  dot: builtIn("a b", ({ c }, left, right) => {
    const a = c.tensor(left, "the first argument of dot");
    const b = c.shaped(right, a.shape, "the second argument of dot");
    return scalar(c.g.dot(a.data, b.data), times(a.dimension, b.dimension));
  }),
  outer: builtIn("a b", (call, ...args) => {
    const [a, b] = args.map((arg) => call.c.tensor(arg, argumentOf(call)));
    return contract(call.c, call.span, a, b, 0);
  }),
  eigvals: builtIn("A", (call, found) => {
    const { c } = call;
    const a = small(call, found);
    const rows = rowsOf(a);
    const symmetric = conditionOfEquality(c, ...withTranspose(rows)) ?? fail(
      found.span,
      "eigvals needs a symmetric tensor, and this one is not",
      "for principal stretches write singvals(F); else take sym(...) first",
    );
    // Unlike one of its halves, the symmetric part gives the right slopes along a skew change.
    const part = symmetric === c.g.one ? rows : symmetricPart(c.g, rows);
    const system = diagonalise(c.g, mirrored(c.g, part, symmetric));
    return vector(eigenvalues(c.g, system), a.dimension);
  }),
  singvals: builtIn("F", (call, found) => {
    const { g } = call.c;
    const f = small(call, found);
    const metric = m.product(g, m.transpose(rowsOf(f)), rowsOf(f));
    // Rounding can leave an eigenvalue of a singular FᵀF just below zero.
    const root = (x: Node): Node => g.make("sqrt", g.make("abs", x));
    return vector(
      eigenvalues(g, diagonalise(g, metric)).map(root),
      f.dimension,
    );
  }),
};
