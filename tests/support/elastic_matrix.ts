import { entryAt } from "../../runtime/numerics/sparse/matrix.ts";

const GAUSS = {
  1: [[-1, 1].map((s) => s / Math.sqrt(3)), [1, 1]],
  2: [[-1, 0, 1].map((s) => s * Math.sqrt(0.6)), [5 / 9, 8 / 9, 5 / 9]],
  3: [
    [-1, 1].flatMap((side) =>
      [-1, 1].map((s) => side * Math.sqrt((3 + 2 * s * Math.sqrt(1.2)) / 7))
    ),
    [1, -1, 1, -1].map((s) => (18 + s * Math.sqrt(30)) / 36),
  ],
};

/** All index tuples below `sizes`, the first fastest. */
const grid = (sizes) =>
  sizes.reduce(
    (all, size) =>
      Array.from({ length: size }, (_, k) => all.map((one) => [...one, k]))
        .flat(),
    [[]],
  );

/** ∫ Nₐ⁽ˢ⁾ N_b⁽ᵗ⁾ over [0, 1] for Lagrange polynomials, with s and t derivatives. */
function lineIntegral(degree, a, s, b, t) {
  const shape = (node, derivatives, x) => {
    let [value, slope] = [1, 0];
    for (let k = 0; k <= degree; k++) {
      if (k === node) continue;
      const factor = (degree * x - k) / (node - k);
      slope = slope * factor + value * degree / (node - k);
      value *= factor;
    }
    return derivatives ? slope : value;
  };
  const [points, weights] = GAUSS[degree];
  return points.reduce(
    (sum, x, q) =>
      sum +
      weights[q] / 2 * shape(a, s, (x + 1) / 2) * shape(b, t, (x + 1) / 2),
    0,
  );
}

/** A unit square or cube: its nodes, and ∫ ∂ᵢNₐ ∂ⱼN_b. */
function box(d, degree) {
  const local = grid(Array(d).fill(degree + 1));
  const integral = (a, i, b, j) =>
    local[a].reduce(
      (all, node, k) =>
        all * lineIntegral(degree, node, k === i, local[b][k], k === j),
      1,
    );
  return { local, integral };
}

/** The same for the tetrahedron of the unit cube in which the `axes` descend. */
function tetrahedron(axes, degree) {
  const barycentric = (x, whole) =>
    [whole, ...axes.map((k) => x[k])].map((v, k, all) => v - (all[k + 1] ?? 0));
  const local = grid(Array(3).fill(degree + 1))
    .filter((x) => barycentric(x, degree).every((v) => v >= 0));
  const gradient = (node, x) => {
    const factors = barycentric(node, degree).flatMap((count, corner) =>
      Array.from({ length: count }, (_, k) => ({
        value: (degree * barycentric(x, 1)[corner] - k) / (k + 1),
        slope: (i) =>
          degree / (k + 1) * ((axes[corner - 1] === i) - (axes[corner] === i)),
      }))
    );
    return [0, 1, 2].map((i) =>
      factors.reduce(
        ([value, slope], one) => [
          value * one.value,
          slope * one.value + value * one.slope(i),
        ],
        [1, 0],
      )[1]
    );
  };
  // Gauss's rule on a cube, collapsed onto the tetrahedron.
  const [points, weights] = GAUSS[3];
  const samples = grid([4, 4, 4]).map((index) => {
    const [u, v, w] = index.map((q) => (points[q] + 1) / 2);
    const x = [0, 1, 2].map((i) => [u, u * v, u * v * w][axes.indexOf(i)]);
    return {
      weight: index.reduce((all, q) => all * weights[q] / 2, u * u * v),
      gradients: local.map((node) => gradient(node, x)),
    };
  });
  const integral = (a, i, b, j) =>
    samples.reduce(
      (sum, { weight, gradients }) =>
        sum + weight * gradients[a][i] * gradients[b][j],
      0,
    );
  return { local, integral };
}

/** An element's blocks for unit Young's modulus, by pairs of nodes. */
function stiffness({ local, integral }, poisson) {
  const d = local[0].length;
  const mu = 1 / (2 + 2 * poisson);
  const lambda = 2 * mu * poisson / (1 - 2 * poisson);
  const blocks = local.map((node, a) =>
    local.map((_, b) => {
      const g = (i, j) => integral(a, i, b, j);
      const trace = node.reduce((sum, _, k) => sum + g(k, k), 0);
      return grid([d, d]).map(([j, i]) =>
        lambda * g(i, j) + mu * g(j, i) + (i === j ? mu * trace : 0)
      );
    })
  );
  return { local, blocks };
}

function morton(cell) {
  let key = 0;
  for (let bit = 9; bit >= 0; bit--) {
    for (const k of cell) key = 2 * key + (k >> bit & 1);
  }
  return key;
}

function rigidMotions(points, fixed) {
  const d = points[0].length;
  const fields = [
    ...points[0].map((_, k) => (_x, r) => Number(r === k)),
    ...[[0, 1], [1, 2], [2, 0]].slice(0, d === 2 ? 1 : 3).map(
      ([i, j]) => (x, r) => r === i ? -x[j] : r === j ? x[i] : 0,
    ),
  ];
  return fields.map((field) =>
    Float64Array.from(
      fixed,
      (held, k) => held ? 0 : field(points[Math.floor(k / d)], k % d),
    )
  );
}

/**
 * Linear elasticity on a box of `cells` squares or cubes of side `spacing`,
 * numbered along Morton's curve or by `rank(cell)`. `modulus(cell)` may be zero for no cell, and
 * `held(position in cells, component)` clamps two opposite faces by default.
 */
export function elasticMatrix(pool, cells, {
  degree = 1,
  tetrahedra = false,
  poisson = 0.3,
  rank = morton,
  spacing = 1,
  modulus = (_cell) => 1,
  held = ([x], _component) => x === 0 || x === cells[0],
} = {}) {
  const d = cells.length;
  const orders = grid([3, 3, 3]).filter((axes) => new Set(axes).size === 3);
  const kinds =
    (tetrahedra
      ? orders.map((axes) => tetrahedron(axes, degree))
      : [box(d, degree)]).map((kind) => stiffness(kind, poisson));
  const [numbers, places] = [new Map(), []];
  const elements = grid(cells).filter((cell) => modulus(cell) !== 0)
    .map((cell) => ({ cell, key: rank(cell) }))
    .sort((a, b) => a.key - b.key).flatMap(({ cell }) =>
      kinds.map(({ local, blocks }) => ({
        cell,
        blocks,
        nodes: local.map((offset) => {
          const place = offset.map((k, axis) => degree * cell[axis] + k);
          const key = place.reduce((all, k) => 4096 * all + k, 0);
          if (!numbers.has(key)) {
            numbers.set(key, places.push(place.map((k) => k / degree)) - 1);
          }
          return numbers.get(key);
        }),
      }))
    );
  const near = places.map(() => []);
  for (const { nodes } of elements) {
    for (const node of nodes) near[node].push(...nodes);
  }
  const rows = near.map((row) => Int32Array.from(new Set(row)).sort());
  const starts = pool.ints(rows.length + 1);
  rows.forEach((row, i) => starts[i + 1] = starts[i] + row.length);
  const columns = pool.ints(starts.at(-1));
  rows.forEach((row, i) => columns.set(row, starts[i]));
  const values = pool.doubles(d * d * columns.length);
  const matrix = { block: d, starts, columns, values };
  const fixed = places.flatMap((x) => x.map((_, r) => held(x, r)));

  /** Sets the values, for other moduli too. */
  const assemble = (modulusOf) => {
    values.fill(0);
    for (const { cell, nodes, blocks } of elements) {
      const factor = modulusOf(cell) * spacing ** (d - 2);
      nodes.forEach((i, a) =>
        nodes.forEach((j, b) => {
          const first = d * d * entryAt(matrix, i, j);
          for (let r = 0, k = 0; r < d; r++) {
            for (let c = 0; c < d; c++, k++) {
              if (!fixed[d * i + r] && !fixed[d * j + c]) {
                values[first + k] += factor * blocks[a][b][k];
              } else if (i === j && r === c) values[first + k] = 1;
            }
          }
        })
      );
    }
  };
  assemble(modulus);
  const points = places.map((x) => x.map((k) => spacing * k));
  return { matrix, modes: rigidMotions(points, fixed), fixed, assemble };
}

/** A x, written plainly. */
export function productOf({ block, starts, columns, values }, x) {
  return x.map((_, row) => {
    const [i, r] = [Math.floor(row / block), row % block];
    let sum = 0;
    for (let e = starts[i]; e < starts[i + 1]; e++) {
      for (let c = 0; c < block; c++) {
        sum += values[block * (block * e + r) + c] * x[block * columns[e] + c];
      }
    }
    return sum;
  });
}
