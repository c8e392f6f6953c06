import type { Scheme } from "../../dsl/study.ts";

/**
 * A discretisation of the gradient. Either displacements sit on the voxels'
 * corners, and strains at `points` of a trilinear element; or both sit at the
 * centres, with the derivative along each axis given by its symbol.
 */
export type Discretisation =
  | { readonly kind: "element"; readonly points: readonly number[] }
  | {
    readonly kind: "central";
    readonly weights: readonly number[];
    /** Whether the displacement's modes cost what the stencil misses of their gradient. */
    readonly regularised: boolean;
  }
  | { readonly kind: "fourier" };

/** Central differences have the symbol Σ c_j sin(j k h) / h. By order, the c_j. */
const CENTRAL: Readonly<Record<number, readonly number[]>> = {
  2: [1],
  4: [4 / 3, -1 / 6],
  6: [3 / 2, -3 / 10, 1 / 30],
  8: [8 / 5, -2 / 5, 8 / 105, -1 / 140],
  12: [12 / 7, -15 / 28, 10 / 63, -1 / 28, 2 / 385, -1 / 2772],
};

export function discretisationOf({ name, order }: Scheme): Discretisation {
  switch (name) {
    // Willot (2015) is the trilinear element with one point (Schneider et al. 2017).
    case "willot":
      return { kind: "element", points: [0] };
    case "hex8":
      return { kind: "element", points: [-1 / Math.sqrt(3), 1 / Math.sqrt(3)] };
    case "central":
    case "regularised":
      return {
        kind: "central",
        weights: CENTRAL[order!],
        regularised: name === "regularised",
      };
    case "fourier":
      return { kind: "fourier" };
  }
}

export function isRegularised(scheme: Discretisation): boolean {
  return scheme.kind === "central" && scheme.regularised;
}

/**
 * The symbols of one axis, by mode. The symbol of ∂ᵢᵀ∂ⱼ is `first` on axes i and
 * j, or `second` on axis i = j, times `mass` on every other axis.
 */
export interface AxisSymbols {
  readonly first: Float64Array;
  readonly second: Float64Array;
  readonly mass: Float64Array;
}

export function axisSymbols(
  scheme: Discretisation,
  n: number,
  h: number,
): AxisSymbols {
  const table = (
    f: (angle: number, nyquist: boolean) => number,
  ): Float64Array =>
    Float64Array.from(
      { length: n },
      (_, m) => f(2 * Math.PI * (2 * m > n ? m - n : m) / n, 2 * m === n),
    );
  // The highest mode of an even grid has no direction, and so no derivative.
  const first = table((k, nyquist) => {
    if (nyquist) return 0;
    if (scheme.kind === "fourier") return k / h;
    const weights = scheme.kind === "central" ? scheme.weights : [1];
    return weights.reduce((sum, c, j) => sum + c * Math.sin((j + 1) * k), 0) /
      h;
  });
  if (scheme.kind !== "element") {
    return { first, second: first.map((d) => d * d), mass: table(() => 1) };
  }
  const spread = scheme.points.reduce((sum, p) => sum + p * p, 0) /
    scheme.points.length;
  return {
    first,
    second: table((k) => (2 * Math.sin(k / 2) / h) ** 2),
    mass: table((k, nyquist) =>
      nyquist ? spread : Math.cos(k / 2) ** 2 + spread * Math.sin(k / 2) ** 2
    ),
  };
}

/** k² − k̃² for each mode of an axis, with the exact wave number k and the scheme's k̃. */
export function excessSymbol(
  scheme: Discretisation,
  n: number,
  h: number,
): Float64Array {
  return axisSymbols(scheme, n, h).second.map((square, m) =>
    Math.max(0, (2 * Math.PI * Math.min(m, n - m) / (n * h)) ** 2 - square)
  );
}

/** The factors of the symbol of ∂ᵢᵀ∂ⱼ, one for each axis. */
export function factorsOf(
  symbols: readonly AxisSymbols[],
  i: number,
  j: number,
): Float64Array[] {
  return symbols.map(({ first, second, mass }, axis) =>
    axis !== i && axis !== j ? mass : i === j ? second : first
  );
}
