import { inverse, symmetric } from "../../../dsl/graph/matrix.ts";
import type { PortableC } from "../../../dsl/portable.ts";
import { voigtIndex } from "../../../dsl/voigt.ts";
import { isRegularised } from "../schemes.ts";
import type { CellShape } from "../setup.ts";
import { Reads } from "./gradient.ts";

/**
 * Applies the inverse of the reference medium's acoustic tensor to a block of
 * modes, and returns Σ r̄·G r. Nothing is stored for each mode: the symbol M of
 * ∇ᵀ∇ is a column's factor in `planar` times a plane's factor in `axial`, six of
 * each in Voigt order of x, y, z. `planar` has the mode's multiplicity in a
 * seventh row. The last entries of both add up to |k|² − |k̃|². `medium` is λ + μ, μ,
 * the permittivity, the transforms' normalisation and the modulus of `regularised`.
 */
export function greenLoops(
  { scheme, axes, components, displacements }: CellShape,
): PortableC {
  const reads = new Reads();
  const { g } = reads;
  const [bulk, shear, permittivity, scale] = [0, 1, 2, 3].map((k) =>
    reads.at(`medium[${k}]`, true)
  );
  const symbol = symmetric(3, (i, j) => {
    if (!axes.includes(i) || !axes.includes(j)) return g.zero;
    const k = voigtIndex(axes.indexOf(i), axes.indexOf(j));
    return g.mul(
      reads.at(`axial[7 * z + ${k}]`, true),
      reads.at(`planar[first + ${k} * columns + i]`),
    );
  });
  const trace = g.sum(symbol.map((row, i) => row[i]));
  const excess = isRegularised(scheme)
    ? g.add(
      reads.at("axial[7 * z + 6]", true),
      reads.at("planar[first + 7 * columns + i]"),
    )
    : g.zero;
  // A mode with no gradient has no stiffness, and no force either.
  const [blind, free] = [trace, g.add(trace, excess)].map((stiffness) =>
    g.make("eq", stiffness, 0)
  );
  const diagonal = g.add(
    g.mul(shear, g.select(free, 1, trace)),
    excess === g.zero ? 0 : g.mul(reads.at("medium[4]", true), excess),
  );
  const acoustic = symmetric(
    displacements,
    (i, j) => g.add(g.mul(bulk, symbol[i][j]), i === j ? diagonal : 0),
  );
  const elastic = displacements > 0 ? inverse(g, acoustic) : [];
  const electric = g.div(1, g.mul(permittivity, g.select(blind, 1, trace)));
  const compliance = symmetric(
    components,
    (i, j) => elastic[i]?.[j] ?? (i === j ? electric : g.zero),
  );
  const parts = [0, 1].map((part) => {
    const places = compliance.map((_, c) =>
      `block[(${c} * nz + z) * pitch + 2 * i + ${part}]`
    );
    const force = places.map((place) => reads.at(place));
    const result = compliance.map((row, c) =>
      g.mul(
        g.select(c < displacements ? free : blind, 0, scale),
        g.dot(row, force),
      )
    );
    return { places, result, product: g.dot(force, result) };
  });
  const row = reads.loop(
    "greenRow",
    "double *block, int z, int nz, int pitch, const double *planar, int first, int columns, const double *axial, const double *medium",
    parts.flatMap(({ places, result }) =>
      places.map((place, c) => ({ into: `${place} =`, value: result[c] }))
    ),
    g.mul(
      reads.at("planar[first + 6 * columns + i]"),
      g.add(parts[0].product, parts[1].product),
    ),
  );
  return `${row}
double green(int count, double *block, int nz, int pitch, const double *planar, int first, int columns, const double *axial, const double *medium) {
  double sum = 0.0;
  for (int z = 0; z < nz; z++) sum += greenRow(count, block, z, nz, pitch, planar, first, columns, axial, medium);
  return sum;
}
`;
}
