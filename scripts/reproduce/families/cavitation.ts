import { type Case, compared, digits, type Row, trend } from "../case.ts";
import { matched, type Variant, variantsOn } from "./variant.ts";

type Result = Awaited<ReturnType<Variant>>;

const FILE = "cavitation.mat";
const XU = "Xu and Henao 2011; the values are recomputed";
const FLAW = 0.01;
/** The radial solution, by shooting. */
const [RADIUS, ENERGY] = [1.042638, 14.978925];

/** From an independent program. By the cells round the hole: energy, ½S, radius, L² error, and the first layer's J. */
const TABLE: Readonly<Record<number, readonly number[]>> = {
  10: [13.9942, 0.1454, 1.0219, 7.61e-2, 1.482, 1.544],
  20: [14.7270, 0.0412, 1.0381, 1.97e-2, 1.468, 1.495],
  40: [14.9154, 0.0107, 1.0415, 4.99e-3, 1.466, 1.474],
  80: [14.9630, 0.0027, 1.0424, 1.25e-3, 1.466, 1.468],
};

/** One of each kind of edge of the ring mesh: its midpoint, and the area that all of that kind stand for. */
function midpointsOf(n: number): { at: number[]; area: number }[] {
  const layers = 3 * n / 5;
  const node = (ring: number, k: number): number[] =>
    [Math.cos, Math.sin].map((part) =>
      (FLAW + (1 - FLAW) * (ring / layers) ** 2) *
      part(Math.PI * (2 * k - ring) / n)
    );
  return Array.from({ length: layers }, (_, j) => [
    [node(j, 0), node(j, 1), node(j + 1, 1)],
    [node(j, 0), node(j + 1, 0), node(j + 1, 1)],
  ]).flat().flatMap(([a, b, c]) => {
    const twice = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    return [[a, b], [b, c], [c, a]].map(([p, q]) => ({
      at: p.map((x, i) => (x + q[i]) / 2),
      area: n * Math.abs(twice) / 6,
    }));
  });
}

function probes(points: readonly number[][]): string {
  return points.map((at, k) => `\nprobe r${k} = x + u at [${at}]`).join(
    "",
  );
}

/** Solves on the ring mesh, with the paper's penalty. */
export function onRings(
  run: Variant,
  n: number,
  lines: string = "",
): Promise<Result> {
  return run(
    FILE,
    "centred",
    `crouzeix_raviart(penalty = gamma)\n${lines}`,
    `n=${n}`,
  );
}

/** A row of the table. The error is against cells of degree 4, by the edge-midpoint rule. */
export async function tableRow(
  run: Variant,
  n: number,
): Promise<{ row: Row; found: Result }> {
  const midpoints = midpointsOf(n);
  const radii = midpoints.map((
    { at },
  ) => [Math.max(FLAW, Math.hypot(...at)), 0]);
  const found = await onRings(run, n, probes(midpoints.map(({ at }) => at)));
  const radial = await run(FILE, "radial", `lagrange(4)${probes(radii)}`);
  const error = Math.sqrt(midpoints.reduce((sum, { at, area }, k) => {
    const scale = radial(`r${k}_1`) / Math.hypot(...at);
    const gap = at.map((x, j) => found(`r${k}_${j + 1}`) - scale * x);
    return sum + area * Math.hypot(...gap) ** 2;
  }, 0));
  const values = [
    ...["energy", "jumps", "radius"].map(found),
    error,
    found("least"),
    found("most"),
  ];
  const [source, lamina] = [TABLE[n], values].map((row) =>
    row.map((value, k) =>
      k === 3 ? value.toExponential(2) : value.toFixed(k < 3 ? 4 : 3)
    ).join(", ")
  );
  const quantity = `${
    n * (9 * n / 5 + 1)
  } edges: energy, ½S, radius, L² error, least and most J at the hole`;
  return {
    row: { quantity, source, lamina, passed: source === lamina },
    found,
  };
}

/** The limit of three values on meshes that each halve the last, at the order that they show. */
function extrapolated(
  [a, b, c]: readonly number[],
): { limit: number; order: number } {
  const ratio = (b - a) / (c - b);
  return { limit: c + (c - b) / (ratio - 1), order: Math.log2(ratio) };
}

async function* centred(): AsyncGenerator<Row> {
  const [run, results] = [variantsOn("auto"), [] as Result[]];
  for (const n of [10, 20, 40, 80]) {
    const { row, found } = await tableRow(run, n);
    results.push(found);
    yield row;
  }
  for (
    const [name, source] of Object.entries({ radius: RADIUS, energy: ENERGY })
  ) {
    const { limit, order } = extrapolated(
      results.slice(1).map((one) => one(name)),
    );
    yield compared(
      `${name}, extrapolated at the observed order ${order.toFixed(2)}`,
      source,
      limit,
      1e-4,
    );
  }
  const flowed = await onRings(run, 20, "solver flow");
  yield matched(
    "740 edges by `solver flow`: energy",
    TABLE[20][0],
    flowed("energy"),
    5e-5,
  );
  yield matched("the same: radius", TABLE[20][2], flowed("radius"), 5e-5);
  const plain = await run(FILE, "centred", "lagrange(1)", "n=40");
  yield trend(
    "`lagrange(1)` on the mesh of 2920 edges: radius, energy",
    "too stiff: above the radial energy, and further from its radius",
    `${digits(plain("radius"), 4)}, ${digits(plain("energy"))}`,
    plain("energy") > ENERGY &&
      Math.abs(plain("radius") - RADIUS) >
        Math.abs(results[2]("radius") - RADIUS),
  );
}

async function* radial(): AsyncGenerator<Row> {
  const run = variantsOn("auto");
  for (
    const [flaw, radius, energy] of [
      [0.05, 1.126743, 13.801205],
      [0.02, 1.072300, 14.600740],
      [FLAW, RADIUS, ENERGY],
      [0.005, 1.020473, 15.236228],
    ]
  ) {
    const found = await run(FILE, "radial", "lagrange(4)", `flaw=${flaw}`);
    yield compared(
      `radius from a hole of ${flaw}`,
      radius,
      found("radius"),
      1e-6,
    );
    yield compared("its energy", energy, 4 * found("energy"), 1e-6);
  }
  for (
    const [stretch, radius] of [
      [1.1, 0.01384],
      [1.4, 0.12408],
      [1.5, 0.37416],
      [2.5, 2.04186],
    ]
  ) {
    const found = await run(
      FILE,
      "radial",
      "lagrange(4)",
      `stretch=${stretch}`,
    );
    yield matched(
      `radius at a stretch of ${stretch}`,
      radius,
      found("radius"),
      1e-5,
    );
  }
}

/** Crouzeix–Raviart cells on finer and finer meshes, against curved ones of degree 4. */
async function* unsourced(
  study: string,
  holes: readonly string[],
  penalty: string,
): AsyncGenerator<Row> {
  const run = variantsOn("auto");
  const curved = await run(FILE, study, "lagrange(4)");
  const areas = holes.map(curved);
  const total = areas.reduce((a, b) => a + b, curved("solid"));
  yield compared(
    `${study}: the solid and its cavities (${
      areas.map((area) => digits(area, 5)).join(", ")
    }) fill πλ²`,
    Math.PI * 1.8 ** 2,
    total,
    1e-5,
  );
  yield holes.length > 1
    ? matched(
      `${study}: the ratio of the cavities, by symmetry`,
      1,
      areas[0] / areas[1],
      1e-3,
    )
    : matched(
      `${study}: the cavity stays on the axis, at ${
        digits(curved("centre_1"), 4)
      }`,
      0,
      curved("centre_2"),
      1e-4,
    );
  const [counts, element] = [
    [30, 60, 120],
    `crouzeix_raviart(penalty = ${penalty})`,
  ];
  const results: Result[] = [];
  for (const n of counts) {
    results.push(await run(FILE, study, element, `n=${n}`));
  }
  for (const name of ["energy", "solid"]) {
    const gaps = results.map((one) => Math.abs(one(name) - curved(name)));
    yield trend(
      `${study}: ${name} with ${
        counts.join(", ")
      } cells of \`${element}\` round a hole`,
      `tends to ${
        digits(curved(name))
      } of \`lagrange(4)\`, at order 1.5 or more`,
      results.map((one) => digits(one(name))).join(", "),
      gaps.slice(1).every((gap, k) => gap <= gaps[k] / 2 ** 1.5),
    );
  }
}

export const CAVITATION: readonly Case[] = [
  { name: "cavitation", citation: XU, rows: centred },
  { name: "radial-cavity", citation: XU, rows: radial },
  {
    name: "cavities",
    citation: "no source has values: checks of consistency",
    async *rows(): AsyncGenerator<Row> {
      yield* unsourced("off_centre", ["cavity"], "gamma");
      // The paper's penalty is too weak for two cavities: the energy stays 0.03 too low.
      yield* unsourced("pair", ["left", "right"], "2");
    },
  },
];
