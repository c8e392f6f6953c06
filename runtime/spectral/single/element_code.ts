import { tangentPairs, tangentRow } from "../../../dsl/layout.ts";
import type { Graph } from "../../../dsl/graph/graph.ts";
import type { Node } from "../../../dsl/graph/node.ts";
import { gradient } from "../../../dsl/graph/reverse.ts";
import { Block, type VectorC, WIDEST } from "../../../dsl/vector/vector_c.ts";
import { type CellShape, pointsOf } from "../setup.ts";
import { GIVEN, type Layout, spaced } from "./layout.ts";

/**
 * A trilinear field is a sum of the monomials 1, x, y, xy, z, …, which are
 * numbered by their bits. Its modes are their coefficients.
 */
const MONOMIALS = [0, 1, 2, 3, 4, 5, 6, 7];
const AXES = [0, 1, 2];

/** A term of the element's energy: where the strain is taken, as a factor on each monomial. */
interface Sample {
  readonly factors: readonly number[];
  readonly weight: number;
}

/** Under one tangent the monomials are orthogonal, and can stand in for the points. */
function samplesOf(shape: CellShape): Sample[] {
  const points = pointsOf(shape).map((point) =>
    MONOMIALS.map((m) =>
      point.reduce((product, x, a) => product * (m >> a & 1 ? x : 1), 1)
    )
  );
  // Stored tangents have their weights in them.
  if (!shape.linear) return points.map((factors) => ({ factors, weight: 1 }));
  return MONOMIALS.map((m) => ({
    factors: MONOMIALS.map((other) => Number(other === m)),
    weight: points.reduce((sum, at) => sum + at[m] ** 2, 0) / points.length,
  })).filter(({ weight }) => weight > 0);
}

/** Differences come before sums: those of neighbours are exact, however far the element has moved. */
function modeOf(
  g: Graph,
  corner: (bits: number) => Node,
  mode: number,
  differencesFirst: boolean,
): Node {
  const order = differencesFirst
    ? AXES.toSorted((a, b) => (mode >> a & 1) - (mode >> b & 1))
    : AXES;
  const fold = (depth: number, bits: number): Node => {
    if (depth === order.length) return corner(bits);
    const bit = 1 << order[depth];
    return g.make(
      mode & bit ? "sub" : "add",
      fold(depth + 1, bits | bit),
      fold(depth + 1, bits),
    );
  };
  return fold(0, 0);
}

function cornerAt(c: number, bits: number, area: number): [string, string] {
  return [
    bits & 4 ? "above" : "below",
    `${bits & 2 ? "next" : "row"} + i + ${c * area + (bits & 1)}`,
  ];
}

/** The rows of forces on the modes of a row of elements, and their distance. */
export function modalRows({ nx }: Layout): { count: number; pitch: number } {
  return { count: 3 * MONOMIALS.length, pitch: spaced(nx + 2 * WIDEST) };
}

/** Where the forces on mode k start. The place before them has the last element's again. */
function modalAt(layout: Layout, k: number): number {
  return k * modalRows(layout).pitch + WIDEST;
}

/** Adds the forces on the `used` modes of a row of elements to their nodes. */
function forceCode(
  layout: Layout,
  used: readonly number[],
  width: number,
): VectorC {
  const { nx, area } = layout;
  const back = new Block();
  const corners = AXES.flatMap((c) =>
    [0, 2, 4, 6].map((bits) => cornerAt(c, bits, area))
  );
  const nodalWork = back.g.sum(
    [0, 1].flatMap((shift) =>
      used.map((k) =>
        back.g.mul(
          back.load("modal", `i + ${modalAt(layout, k) - shift}`),
          // Node i is the first of element i, and the second of the one before.
          modeOf(
            back.g,
            (bits) =>
              (bits & 1) === shift
                ? back.load(...cornerAt(k >> 3, bits & 6, area))
                : back.g.zero,
            k & 7,
            false,
          ),
        )
      )
    ),
  );
  const nodal = gradient(
    back.g,
    nodalWork,
    corners.map((corner) => back.load(...corner)),
  );
  return `
static APART void forceRow(float *below, float *above, int row, int next, const float *modal) {
  for (int i = 0; i < ${nx}; i += ${width}) {
${
    back.print(
      corners.map((
        corner,
        k,
      ) => [
        `store(${corner.join(", ")}, $)`,
        back.g.add(back.load(...corner), nodal[k]),
      ]),
    )
  }  }
}
`;
}

/**
 * `sweep` applies the tangent operator to a plane of elements. It adds to the
 * forces below them, sets those above, and adds to `sums` a vector of strain·stress
 * and one of each stress. The gradient is 4 hₓ times the true one, so `aspect` is hₓ/h.
 */
export function elementCode(
  shape: CellShape,
  layout: Layout,
  aspect: readonly number[],
  width: number,
): VectorC {
  const { nx, ny, pitch, area, nodePitch, nodeArea } = layout;
  const { linear, strain: variables, strain: { length: n } } = shape;
  const entries = tangentPairs(n, true).length;
  const samples = samplesOf(shape);
  const modal = (k: number): number => modalAt(layout, k);

  const block = new Block();
  const { g } = block;
  const modes = AXES.flatMap((c) =>
    MONOMIALS.map((m) =>
      modeOf(g, (bits) => block.load(...cornerAt(c, bits, nodeArea)), m, true)
    )
  );
  const strainAt = ({ factors }: Sample, of: readonly Node[]): Node[] =>
    variables.map((terms) =>
      g.sum(terms.map(([c, axis]) => {
        const across = MONOMIALS.filter((m) => !(m >> axis & 1));
        return g.mul(
          aspect[axis],
          g.dot(
            across.map((m) => factors[m]),
            across.map((m) => of[8 * c + (m | 1 << axis)]),
          ),
        );
      }))
    );
  const mean = variables.map((_, k) =>
    block.read(`broadcast(given, ${GIVEN.strain + k})`)
  );
  const stresses = samples.map((sample, q) => {
    const strain = strainAt(sample, modes).map((value, k) =>
      g.add(value, g.mul(sample.factors[0], mean[k]))
    );
    const entry = (k: number): Node =>
      linear
        ? block.read(`broadcast(tangent, ${k})`)
        : block.load("tangent", `at + ${(q * entries + k) * WIDEST}`);
    return strain.map((_, i) =>
      g.dot(
        strain,
        strain.map((_, j) =>
          linear && shape.vanishing?.[i * n + j]
            ? g.zero
            : entry(tangentRow(n, true, i, j))
        ),
      )
    );
  });
  // The transpose of all that is the derivative of the virtual work.
  const virtual = [...modes, ...mean].map((_, k) => block.read(`virtual${k}`));
  const work = g.sum(
    samples.map((sample, q) =>
      g.mul(
        sample.weight,
        g.dot(
          stresses[q],
          strainAt(sample, virtual).map((value, k) =>
            g.add(value, g.mul(sample.factors[0], virtual[modes.length + k]))
          ),
        ),
      )
    ),
  );
  const forces = gradient(g, work, virtual);
  const used = [...modes.keys()].filter((k) => forces[k] !== g.zero);
  const totals = [
    g.dot([...modes, ...mean], forces),
    ...forces.slice(modes.length),
  ];
  const mask = linear
    ? block.load("mask", `(count - i < ${width} ? ${width} - count + i : 0)`)
    : g.one;
  const sums = [...totals.keys()];

  // Too much happens between two reads of a stream for the processor to run ahead by itself.
  const ahead = [
    ...AXES.map((c) => `above, next + i + ${c * nodeArea + 2 * nodePitch}`),
    ...Array.from(
      { length: linear ? 0 : samples.length * entries },
      (_, k) => `tangent, at + ${(2 * samples.length * entries + k) * WIDEST}`,
    ),
  ];

  return `
static APART void strainRun(int count, const float *below, const float *above, int row, int next, const float *tangent, const float *given, const float *mask, float *modal, float *sums) {
${
    sums.map((k) => `  vec sum${k} = load(sums, ${k * width});\n`).join("")
  }  for (int i = 0; i < count; i += ${width}) {
    const int at = (i & ${-WIDEST}) * ${samples.length * entries} + (i & ${
    WIDEST - 1
  });
${ahead.map((place) => `    prefetch(${place});\n`).join("")}
${
    block.print([
      ...used.map((k) =>
        [`store(modal, i + ${modal(k)}, $)`, forces[k]] as const
      ),
      ...totals.map((total, k) =>
        [`sum${k} += $`, g.mul(mask, total)] as const
      ),
    ])
  }  }
${sums.map((k) => `  store(sums, ${k * width}, sum${k});\n`).join("")}}
${forceCode(layout, used, width)}
void sweep(const float *below, const float *above, float *forceBelow, float *forceAbove, const float *tangent, const int *runs, const float *given, const float *mask, float *modal, float *sums) {
  for (int y = 0; y < ${ny}; y += 1) {
    const int next = y + 1 < ${ny} ? y + 1 : 0;
${
    linear
      ? `    int first = 0;
    for (int at = runs[y]; first < ${nx}; at += 2) {
      strainRun(runs[at + 1] - first, below + first, above + first, y * ${nodePitch}, next * ${nodePitch}, tangent + runs[at] * ${entries}, given, mask, modal + first, sums);
      first = runs[at + 1];
    }`
      : `    strainRun(${nx}, below, above, y * ${nodePitch}, next * ${nodePitch}, tangent + y * ${
        pitch * samples.length * entries
      }, given, mask, modal, sums);`
  }
${
    used.map((k) =>
      `    modal[${modal(k) - 1}] = modal[${modal(k) + nx - 1}];\n`
    ).join("")
  }    for (int row = y == 0 ? 0 : y + 1; row < (next == 0 ? 0 : y + 2); row += 1) {
      for (int i = 0; i < ${nx}; i += ${width}) {
${
    AXES.map((c) =>
      `        store(forceAbove, row * ${pitch} + i + ${
        c * area
      }, spread(0));\n        prefetch(forceAbove, row * ${pitch} + i + ${
        c * area + 2 * pitch
      });\n`
    ).join("")
  }      }
    }
    forceRow(forceBelow, forceAbove, y * ${pitch}, next * ${pitch}, modal);
  }
}
`;
}
