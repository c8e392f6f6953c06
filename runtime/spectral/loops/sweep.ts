import { tangentPairs, tangentRow } from "../../../dsl/layout.ts";
import type { Node } from "../../../dsl/graph/node.ts";
import type { PortableC } from "../../../dsl/portable.ts";
import { type CellShape, MARGIN, pointsOf } from "../setup.ts";
import { gradientLoops, Reads } from "./gradient.ts";

/** stress = tangent × strain, for one quadrature point of a run of voxels. */
function tangentLoop({ strain, symmetric, linear }: CellShape): PortableC {
  const reads = new Reads();
  const n = strain.length;
  const row = (k: number): string => `work[at + ${k} * stride + i]`;
  const entry = (k: number): string =>
    `tangent[from + ${k}${linear ? "" : " * count + i"}]`;
  const stores = strain.map((_, i) => ({
    into: `${row(n + i)} =`,
    value: reads.g.dot(
      strain.map((_, j) =>
        reads.at(entry(tangentRow(n, symmetric, i, j)), linear)
      ),
      strain.map((_, j) => reads.at(row(j))),
    ),
  }));
  return reads.loop(
    "multiply",
    "double *work, int at, int stride, const double *tangent, int from",
    stores,
  );
}

/** The sum of strain · stress over one quadrature point of a row. */
function powerLoop({ strain: { length: n } }: CellShape): PortableC {
  const reads = new Reads();
  const rows = (first: number): Node[] =>
    Array.from(
      { length: n },
      (_, k) => reads.at(`work[at + ${first + k} * stride + i]`),
    );
  return reads.loop(
    "power",
    "const double *work, int at, int stride",
    [],
    reads.g.dot(rows(0), rows(n)),
  );
}

// A run is rounded up to whole vectors. The next run overwrites what that spills.
const BY_REGION = `
    for (int at = runs[y], first = 0; first < nx; at += 2) {
      const int region = runs[at], last = runs[at + 1];
      const int count = (last - first + LANES - 1) & -LANES;
      for (int q = 0; q < POINTS; q++) {
        multiply(count, work, q * block + MARGIN + first, stride, tangent, region * ENTRIES);
      }
      first = last;
    }`;

const BY_POINT = `
    for (int q = 0; q < POINTS; q++) {
      multiply(nx, work, q * block + MARGIN, stride, tangent, (y * POINTS + q) * ENTRIES * nx);
    }`;

/**
 * The passes over a plane of voxels. `sizes` is nx, ny, the pitch, and the work
 * array's stride and block. `sweepPlane` fuses gradient, tangent and divergence;
 * a pass that calls the material does the same through `gatherRow` and `scatterRow`.
 */
export function sweepLoops(shape: CellShape): PortableC {
  const n = shape.strain.length;
  const sizes =
    "const int nx = sizes[0], ny = sizes[1], pitch = sizes[2], stride = sizes[3], block = sizes[4];";
  const totals = [
    "potential",
    "square",
    ...shape.strain.map((_, k) => `stress${k}`),
  ];
  const corners = "y * pitch, (y + 1 < ny ? y + 1 : 0) * pitch, ny * pitch";
  return `
enum { MARGIN = ${MARGIN}, STRAINS = ${n}, POINTS = ${pointsOf(shape).length} };
enum { ENTRIES = ${tangentPairs(n, shape.symmetric).length} };
${gradientLoops(shape)}${tangentLoop(shape)}${powerLoop(shape)}
void gatherRow(double *below, double *above, int y, const int *sizes, double *work, const double *given) {
  ${sizes}
  gather(nx, below, above, ${corners}, work, stride, block, given);
}

void scatterRow(double *below, double *above, int y, const int *sizes, double *work, const double *given) {
  ${sizes}
  for (int q = 0; q < POINTS; q++) {
    for (int k = STRAINS; k < 2 * STRAINS; k++) {
      const int at = q * block + k * stride + MARGIN;
      work[at - 1] = work[at + nx - 1];
    }
  }
  scatter(nx, below, above, ${corners}, work, stride, block, given);
}

// Adds a row's potential, its squared stress and its stresses to sums.
void tallyRow(const int *sizes, const double *work, double *sums) {
  ${sizes}
  double ${totals.map((total) => `${total} = 0.0`).join(", ")};
  for (int q = 0; q < POINTS; q++) {
    const int at = q * block + STRAINS * stride + MARGIN;
    SIMD_SUM(${totals.join(", ")}) for (int i = 0; i < nx; i++) {
      potential += work[at + STRAINS * stride + i];
${
    shape.strain.map((_, k) =>
      `      const double s${k} = work[at + ${k} * stride + i];
      square += s${k} * s${k};
      stress${k} += s${k};\n`
    ).join("")
  }    }
  }
${totals.map((total, k) => `  sums[${k}] += ${total};\n`).join("")}}

// The sum over a row's points of one quantity.
static double rowSum(const int *sizes, const double *work, int k) {
  ${sizes}
  double sum = 0.0;
  for (int q = 0; q < POINTS; q++) {
    const int at = q * block + k * stride + MARGIN;
    SIMD_SUM(sum) for (int i = 0; i < nx; i++) sum += work[at + i];
  }
  return sum;
}

// Adds strain . stress to sums[0], and if asked the stresses to what follows.
void sweepPlane(double *below, double *above, double *forceBelow, double *forceAbove, const int *sizes, double *work, const double *given, const double *tangent, const int *runs, double *sums, int wantsMean) {
  ${sizes}
  for (int y = 0; y < ny; y++) {
    gatherRow(below, above, y, sizes, work, given);${
    shape.linear ? BY_REGION : BY_POINT
  }
    for (int q = 0; q < POINTS; q++) sums[0] += power(nx, work, q * block + MARGIN, stride);
    for (int k = 0; k < STRAINS && wantsMean; k++) sums[1 + k] += rowSum(sizes, work, STRAINS + k);
    scatterRow(forceBelow, forceAbove, y, sizes, work, given);
  }
}
`;
}
