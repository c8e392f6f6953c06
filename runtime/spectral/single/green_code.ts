import type { Node } from "../../../dsl/graph/node.ts";
import { symmetric } from "../../../dsl/graph/matrix.ts";
import { voigtIndex } from "../../../dsl/voigt.ts";
import { hartleyCode } from "../../numerics/hartley/codelets.ts";

import {
  Block,
  padded,
  type VectorC,
  WIDEST,
} from "../../../dsl/vector/vector_c.ts";
import { GIVEN, type Layout } from "./layout.ts";
import { transformTables } from "./transform_tables.ts";

/** Keeps a mode with no gradient, and so no stiffness, from dividing by zero. */
const TINY = 1e-30;

/** Turns square tiles, one below another in `from`, to lie side by side in `to`. */
function transposeCode(width: number, pitch: number): VectorC {
  const lines: string[] = [];
  const define = (value: string): string =>
    `v${lines.push(`    const vec v${lines.length} = ${value};\n`) - 1}`;
  let rows = Array.from(
    { length: width },
    (_, k) => define(`load(from, i * ${width} + ${k * width})`),
  );
  for (let round = 1; round < width; round *= 2) {
    const last = rows;
    rows = last.map((_, k) =>
      define(
        `${k % 2 ? "zipHigh" : "zipLow"}(${last[k >> 1]}, ${
          last[(k >> 1) + width / 2]
        })`,
      )
    );
  }
  return `
static APART void transpose(int count, const float *from, float *to) {
  for (int i = 0; i < count; i += ${width}) {
${lines.join("")}${
    rows.map((row, k) => `    store(to, i + ${k * pitch}, ${row});\n`).join("")
  }  }
}
`;
}

/** Solves with the acoustic tensor as L D Lᵀ: cofactors would lose a large ratio of bulk to shear twice. */
function solveCode({ nz, nx, modePitch }: Layout, width: number): VectorC {
  const block = new Block();
  const { g } = block;
  const symbol = symmetric(
    3,
    (i, j) =>
      g.mul(
        block.read(`planar${voigtIndex(i, j)}`),
        block.read(`broadcast(axial, 6 * z + ${voigtIndex(i, j)})`),
      ),
  );
  const trace = g.sum(symbol.map((row, i) => row[i]));
  const laplacian = g.add(trace, TINY);
  const rest = symbol.map((row, i) =>
    row.map((entry, j) =>
      g.add(
        g.mul(block.read("bulk"), entry),
        i === j ? g.mul(block.read("shear"), laplacian) : 0,
      )
    )
  );
  const places = symbol.map((_, c) => `z * ${width} + ${c * nz * width}`);
  const seen = g.div(trace, laplacian);
  const force = places.map((place) => g.mul(seen, block.load("modes", place)));
  const pivots: Node[] = [];
  const lower = rest.map((): Node[] => []);
  for (let k = 0; k < 3; k++) {
    pivots[k] = g.div(1, rest[k][k]);
    for (let i = k + 1; i < 3; i++) {
      lower[i][k] = g.mul(rest[i][k], pivots[k]);
      force[i] = g.sub(force[i], g.mul(lower[i][k], force[k]));
      for (let j = k + 1; j <= i; j++) {
        rest[i][j] = g.sub(rest[i][j], g.mul(lower[i][k], rest[j][k]));
      }
    }
  }
  const result = force.map((entry, k) => g.mul(entry, pivots[k]));
  const product = g.dot(force, result);
  for (let k = 1; k >= 0; k--) {
    for (let i = k + 1; i < 3; i++) {
      result[k] = g.sub(result[k], g.mul(lower[i][k], result[i]));
    }
  }
  return `
static APART void solve(float *modes, const float *planar, const float *axial, const float *given, float *sums) {
${
    [0, 1, 2, 3, 4, 5].map((k) =>
      `  const vec planar${k} = load(planar, ${k * nx * modePitch});\n`
    ).join("")
  }  const vec bulk = broadcast(given, ${GIVEN.bulk}), shear = broadcast(given, ${GIVEN.shear});
  vec sum = spread(0);
  for (int z = 0; z < ${nz}; z += 1) {
${
    block.print([
      ...result.map((value, c) =>
        [`store(modes, ${places[c]}, $)`, value] as const
      ),
      ["sum += $", product],
    ])
  }  }
  store(sums, 0, load(sums, 0) + sum);
}
`;
}

/**
 * The preconditioner in three passes, each with the arithmetic of conjugate
 * gradients that can go with it while a plane is in the cache.
 */
export function greenCode(layout: Layout, width: number): VectorC {
  const {
    nx,
    ny,
    nz,
    pitch,
    modePitch,
    area,
    nodePitch,
    nodeArea,
    turnedPitch,
    block,
  } = layout;
  const { plans, call, at } = transformTables(layout, width);
  const tools =
    "float *room, const int *rows, const float *factors, const float *given";
  const over = (name: string, count: number | string): string =>
    `for (int ${name} = 0; ${name} < ${count}; ${name} += ${width})`;
  const fetch = (array: string, at: string, count: number): string =>
    `for (int i = 0; i < ${count}; i += ${WIDEST}) prefetch(${array}, i + ${at});`;
  const [inField, inBlock] = [
    "z * stride + c * part + i",
    `z * ${3 * block + padded(1)} + c * ${block} + i + ${at.block}`,
  ];
  const copy = (statement: string): string =>
    `for (int z = 0; z < ${nz}; z += 1) {
    for (int c = 0; c < 3; c += 1) {
      ${over("i", "count")} ${statement}
    }
  }`;
  const [column, modes] = [
    `room + c * ${block} + i + ${at.block}`,
    `room + c * ${nz * width} + ${at.z}`,
  ];
  return `${
    hartleyCode(
      Object.fromEntries(plans.map((plan, axis) => [`along${axis}`, plan])),
    )
  }${transposeCode(width, turnedPitch)}${solveCode(layout, width)}
void addPlane(float *to, const float *from) {
  ${over("i", 3 * area)} store(to, i, load(to, i) + load(from, i));
}

// With descends set, r -= multiple q. Then q becomes the modes of r in the plane.
void forward(float *r, float *q, int descends, ${tools}) {
  const vec multiple = broadcast(given, ${GIVEN.multiple});
  for (int c = 0; c < 3; c += 1) {
    ${
    over("i", `descends * ${ny * pitch}`)
  } store(r, i, load(r, i) - multiple * load(q, i));
    ${over("x", nx)} {
      ${fetch("r", `x * ${ny} + ${area}`, ny * width)}
      ${call("forwardY", "r + x", `room + ${at.y}`)}
      transpose(${modePitch}, room + ${at.y}, room + x * ${turnedPitch} + ${at.turned});
    }
    ${over("y", modePitch)} ${
    call("forwardX", `room + y + ${at.turned}`, "q + y")
  }
    r += ${area};
    q += ${area};
  }
}

// Applies G to count columns, whose planes are stride apart, and components part. Adds r . G r to sums.
void green(int count, float *field, int stride, int part, const float *planar, const float *axial, float *sums, ${tools}) {
  ${
    copy(
      `{ prefetch(field, 3 * stride + ${inField}); store(room, ${inBlock}, load(field, ${inField})); }`,
    )
  }
  ${over("i", "count")} {
    for (int c = 0; c < 3; c += 1) ${call("forwardZ", column, modes)}
    solve(room + ${at.z}, planar + i, axial, given, sums);
    for (int c = 0; c < 3; c += 1) ${call("inverseZ", modes, column)}
  }
  ${copy(`store(field, ${inField}, load(room, ${inBlock}));`)}
}

// Finishes G r from its modes in q. Then p = G r, plus multiple p if keeps is set.
void turn(float *p, float *q, int keeps, ${tools}) {
  const vec multiple = broadcast(given, ${GIVEN.multiple});
  for (int c = 0; c < 3; c += 1) {
    ${over("y", ny)} {
      ${fetch("q", `y * ${nx} + ${area}`, nx * width)}
      ${call("inverseX", "q + y", `room + ${at.x}`)}
      transpose(${pitch}, room + ${at.x}, room + y * ${turnedPitch} + ${at.turned});
    }
    ${over("x", nx)} ${call("inverseY", `room + x + ${at.turned}`, "q + x")}
    for (int y = 0; y < ${ny}; y += 1) {
      const int from = y * ${pitch}, to = y * ${nodePitch};
      if (keeps) {
        ${
    over("i", nx)
  } store(p, to + i, load(q, from + i) + multiple * load(p, to + i));
      } else {
        ${over("i", nx)} store(p, to + i, load(q, from + i));
      }
      p[to + ${nx}] = p[to];
    }
    p += ${nodeArea};
    q += ${area};
  }
}
`;
}
