import * as m from "../graph/matrix.ts";
import type { Node } from "../graph/node.ts";
import { provedNonNegative } from "../graph/prove.ts";
import { unpackSpectrum } from "../graph/spectrum.ts";
import { symmetricBasis } from "../voigt.ts";
import {
  asMultiples,
  isNegligible,
  slopesOfLinear,
  vanishesAtRest,
} from "./linear.ts";
import type { Problem } from "./problem.ts";

/** A symmetric tensor that is `factor` times new unknowns, in an orthonormal basis. */
export interface TensorUnknown {
  readonly size: number;
  /** Never negative. */
  readonly factor: Node;
  readonly components: readonly Node[];
  /** How many of them, from the first, make up the deviator. */
  readonly deviatoric: number;
  readonly traceless: boolean;
  /** The unknowns that they replace, and those in terms of the new ones. */
  readonly from: readonly Node[];
  readonly to: readonly Node[];
  matrixOf(components: readonly Node[]): m.Matrix;
  componentsOf(matrix: m.Matrix): Node[];
}

/** Gauss-Jordan elimination in the first `count` columns. Returns each row's pivot column, if all have one. */
function reduce(rows: number[][], count: number): number[] | undefined {
  const pivots: number[] = [];
  for (const row of rows) {
    const sizes = row.slice(0, count).map(Math.abs);
    const at = sizes.indexOf(Math.max(...sizes));
    const pivot = row[at];
    if (!(Math.abs(pivot) > 1e-8)) return undefined;
    row.forEach((entry, k) => row[k] = entry / pivot);
    for (const other of rows.filter((one) => one !== row)) {
      const share = other[at];
      other.forEach((entry, k) => {
        const rest = entry - share * row[k];
        other[k] = Math.abs(rest) < 1e-14 * Math.abs(entry) ? 0 : rest;
      });
    }
    pivots.push(at);
  }
  return pivots;
}

/** The matrix of a spectrum, if loose unknowns can make it any symmetric or any deviatoric tensor. */
export function asTensorUnknown(
  p: Problem,
  spectrum: Node,
): TensorUnknown | undefined {
  const { g } = p;
  const { matrix } = unpackSpectrum(spectrum);
  const [size, support] = [matrix.length, p.supportOf(matrix.flat())];
  const linear = matrix.flat().every((entry) =>
    slopesOfLinear(p, entry, support) && vanishesAtRest(p, entry)
  );
  if (size < 2 || !linear || !support.every((input) => p.isLoose(input))) {
    return undefined;
  }
  const scale = g.dot(
    matrix.map((_, k) => k + 1),
    matrix.map((row, k) => row[k]),
  );
  const traceless = isNegligible(p, m.trace(g, matrix), scale);
  const deviators = symmetricBasis(size, true);
  const sphere = m.tabulate(size, (i, j) => Number(i === j) / Math.sqrt(size));
  const basis = traceless ? deviators : [...deviators, sphere.flat()];
  const componentsOf = (a: m.Matrix): Node[] =>
    basis.map((one) => g.dot(one, a.flat()));
  const multiples = asMultiples(
    p,
    componentsOf(matrix).flatMap((one) => slopesOfLinear(p, one, support)!),
  );
  if (!multiples || !provedNonNegative(multiples.factor)) return undefined;
  const rows = m.split(multiples.ratios, basis.length).map((row, i) => [
    ...row,
    ...basis.map((_, k) => -Number(i === k)),
  ]);
  const pivots = reduce(rows, support.length);
  if (!pivots) return undefined;
  const components = basis.map(() => p.newInput());
  return {
    size,
    factor: multiples.factor,
    components,
    deviatoric: deviators.length,
    traceless,
    from: pivots.map((at) => support[at]),
    to: rows.map((row, i) =>
      g.neg(g.dot(row.with(pivots[i], 0), [...support, ...components]))
    ),
    matrixOf: (parts) =>
      m.symmetric(
        size,
        (i, j) => g.dot(parts, basis.map((one) => one[i * size + j])),
      ),
    componentsOf,
  };
}
