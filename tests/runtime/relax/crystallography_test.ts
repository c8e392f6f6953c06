import assert from "node:assert/strict";
import { randomStream } from "../../../runtime/numerics/random.ts";
import { fromQuaternion } from "../../../runtime/numerics/rotation.ts";
import { crystallographyOf } from "../../../runtime/relax/crystallography.ts";

type M = readonly (readonly number[])[];

const diag = (...d: number[]) =>
  d.map((x, i) => d.map((_, j) => +(i === j) * x));
const flip = (a: M) => a.map((_, j) => a.map((row) => row[j]));
const mul = (a: M, b: M) =>
  a.map((row) =>
    row.map((_, j) => row.reduce((s, x, k) => s + x * b[k][j], 0))
  );
const add = (U: M, f: number, a: readonly number[], n: readonly number[]) =>
  U.map((row, i) => row.map((x, j) => x + f * a[i] * n[j]));
const det = (a: M): number =>
  a.length === 0 ? 1 : a[0].reduce(
    (s, x, j) =>
      s + (-1) ** j * x * det(a.slice(1).map((row) => row.toSpliced(j, 1))),
    0,
  );
const tetragonal = (a: number, c: number) =>
  [0, 1, 2].map((k) => diag(...[a, a, a].with(k, c)));
const I = diag(1, 1, 1);

function near(actual: readonly number[], expected: number[], within = 1e-9) {
  assert.equal(actual.length, expected.length);
  assert.ok(
    expected.every((x, k) => Math.abs(actual[k] - x) <= within),
    `${actual} is not ${expected}`,
  );
}

function assertSameWell(A: M, B: M) {
  near(mul(flip(A), A).flat(), mul(flip(B), B).flat());
  near([det(A)], [det(B)]);
}

/** The crystallography, once every solution has been put into its equation. */
function checked(...U: M[]) {
  const found = crystallographyOf(U.map((stretch) => ({ name: "", stretch })));
  for (const { wells: [i, j], jump, normal } of found.twins) {
    assert.ok(i < j);
    assertSameWell(add(U[i], 1, jump, normal), U[j]);
  }
  for (const { parent, twin, fraction, jump, normal } of found.habitPlanes) {
    assert.ok(fraction >= 0 && fraction <= 1);
    assertSameWell(
      add(U[parent], 1, jump, normal),
      add(U[twin.wells[0]], fraction, twin.jump, twin.normal),
    );
  }
  for (const { normal } of [...found.twins, ...found.habitPlanes]) {
    near([Math.hypot(...normal)], [1]);
    assert.ok(normal.find((x) => Math.abs(x) > 1e-6)! > 0);
  }
  const first = found.habitPlanes.filter(({ twin }) =>
    twin === found.habitPlanes[0].twin
  );
  return { ...found, fractions: [...new Set(first.map((h) => h.fraction))] };
}

Deno.test("cubic to tetragonal has {110} twins and 24 habit planes", () => {
  const [a, c] = [0.97, 1.06];
  const { twins, habitPlanes, middle, fractions } = checked(
    I,
    ...tetragonal(a, c),
  );
  near(
    twins.flatMap(({ normal }) => normal.map((x) => x * Math.SQRT2)),
    [1, 1, 0, 1, -1, 0, 1, 0, 1, 1, 0, -1, 0, 1, 1, 0, 1, -1],
  );
  assert.equal(habitPlanes.length, 24);
  near([middle[0][1], middle[1][0], middle[1][2], middle[2][2]], [
    a,
    1 / a,
    1,
    1,
  ]);
  // Ball and James's closed form.
  const root = Math.sqrt(
    1 + 2 * (a * a - 1) * (c * c - 1) * (a * a + c * c) / (c * c - a * a) ** 2,
  );
  near(fractions, [(1 - root) / 2, (1 + root) / 2]);
});

Deno.test("a martensite that grows in every direction has no habit plane", () => {
  const { twins, habitPlanes } = checked(I, ...tetragonal(1.01, 1.06));
  assert.deepEqual([twins.length, habitPlanes.length], [6, 0]);
});

Deno.test("the two wells of Kružík and Luskin twin as Mallard's law says", () => {
  const d = [1.1, 1 / 1.1, 1];
  const { twins, habitPlanes } = checked(diag(...d), diag(d[1], d[0], 1));
  assert.deepEqual([twins.length, habitPlanes.length], [2, 0]);
  [1, -1].forEach((sign, k) => {
    const n = [Math.SQRT1_2, sign * Math.SQRT1_2, 0];
    const m = n.map((x, i) => x / d[i]);
    near(twins[k].normal, n);
    near(
      twins[k].jump,
      m.map((x, i) => 2 * (x / Math.hypot(...m) ** 2 - d[i] * n[i])),
    );
  });
});

Deno.test("six orthorhombic variants all twin, and compound twins fit no parent", () => {
  const [a, b, c] = [1.0619, 0.9178, 1.0231];
  const variants = [0, 1, 2].flatMap((axis) =>
    [1, -1].map((sign) =>
      I.map((row, i) =>
        row.map((_, j) =>
          i === axis || j === axis
            ? +(i === j) * b
            : i === j
            ? (a + c) / 2
            : sign * (a - c) / 2
        )
      )
    )
  );
  const { twins, habitPlanes } = checked(I, ...variants);
  // 15 pairs twin in 2 ways; the 12 that share no axis have 2 × 2 planes for each.
  assert.deepEqual([twins.length, habitPlanes.length], [30, 96]);
});

Deno.test("equal wells have no twin, and a stretch along one axis has one", () => {
  const turned = [[0, -1, 0], [1, 0, 0], [0, 0, 1]];
  assert.deepEqual(checked(I, turned, I).twins, []);
  for (const stretch of [0.8, 1.2]) {
    const { twins, habitPlanes } = checked(I, diag(1, stretch, 1));
    near(twins.flatMap(({ jump }) => jump), [0, stretch - 1, 0]);
    assert.deepEqual(habitPlanes, []);
  }
  assert.deepEqual(checked().middle, []);
});

Deno.test("with a middle stretch of 1 the pure variants fit the parent", () => {
  const { twins, fractions } = checked(
    I,
    diag(0.95, 1, 1.08),
    diag(1, 0.95, 1.08),
  );
  assert.equal(twins.length, 6);
  assert.deepEqual(fractions, [0, 1]);
});

Deno.test("under the cofactor conditions every fraction fits", () => {
  const whole = checked(I, diag(1.1, 1 / 1.1, 1), diag(1 / 1.1, 1.1, 1));
  assert.deepEqual(whole.fractions, [0, 0.5, 1]);
});

Deno.test("fractions that fit in two intervals are given by their ends and middles", () => {
  const [a, b] = [1.1, 0.95];
  const { fractions } = checked(diag(1, 1), diag(a, b), diag(b, a));
  // det(C − I) = (a² − 1)(b² − 1) + f (1 − f) |jump|² vanishes at the inner ends.
  const squaredJump = 2 * (a * a - b * b) ** 2 / (a * a + b * b);
  const f = (1 - Math.sqrt(1 + 4 * (a * a - 1) * (b * b - 1) / squaredJump)) /
    2;
  near(fractions, [0, f / 2, f, 1 - f, 1 - f / 2, 1]);
});

Deno.test("opposite shears average to their parent", () => {
  const shear = (s: number) => [[1, 0], [s, 1]];
  const { habitPlanes } = checked(diag(1, 1), shear(-0.1), shear(0.1));
  const exact = habitPlanes.filter(({ jump }) => Math.hypot(...jump) === 0);
  near(exact.flatMap(({ fraction, normal }) => [fraction, ...normal]), [
    0.5,
    1,
    0,
  ]);
});

Deno.test("in 2D wells twin if one stretch grows and the other shrinks", () => {
  const found = checked(diag(1, 1), diag(1.1, 0.8), diag(1.2, 1.3));
  assert.deepEqual(found.twins.map(({ wells }) => wells), [[0, 1], [0, 1]]);
  near(found.middle[0], [1, 1, 1.2]);
});

Deno.test("a planted twin and habit plane are found, however the wells are turned", () => {
  const random = randomStream(7);
  const vector = (n: number, size: number) =>
    Array.from({ length: n }, () => size * (2 * random() - 1));
  const direction = (n: number) => {
    const v = vector(n, 1);
    return v.map((x) => x / Math.hypot(...v) * Math.sign(v[0]));
  };
  const turn = (U: M) => {
    const [w, x, y, z] = vector(4, 1);
    const solid = U.length - 2;
    const R = fromQuaternion(w, solid * x, solid * y, z);
    return mul(U.map((row, i) => row.map((_, j) => R[3 * i + j])), U);
  };
  const same = (a: readonly number[], b: number[]) =>
    a.every((x, k) => Math.abs(x - b[k]) < 1e-6);
  for (let trial = 0; trial < 200; trial++) {
    const size = 2 + trial % 2;
    const parent = diag(...Array(size).fill(0.8 + 0.4 * random()));
    const [m, n, a, f] = [
      direction(size),
      direction(size),
      vector(size, 0.1),
      random(),
    ];
    const mean = add(parent, 1, vector(size, 0.1), m);
    const { twins, habitPlanes } = checked(
      ...[parent, add(mean, -f, a, n), add(mean, 1 - f, a, n)].map(turn),
    );
    const twin = twins.find((t) => t.wells[0] === 1 && same(t.normal, n));
    const planes = habitPlanes.filter((plane) => plane.twin === twin);
    const fractions = planes.map(({ fraction }) => fraction);
    assert.ok(
      size === 3
        ? planes.some((p) => same([p.fraction, ...p.normal], [f, ...m]))
        : Math.min(...fractions) <= f && f <= Math.max(...fractions),
      `trial ${trial}`,
    );
  }
});
