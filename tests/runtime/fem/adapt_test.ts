import { equal, ok } from "node:assert/strict";
import fc from "fast-check";
import { Domain } from "../../../runtime/fem/mesh/domain.ts";
import { Frame } from "../../../runtime/fem/mesh/frame.ts";
import { generate } from "../../../runtime/fem/mesh/generate.ts";
import { bisect, halve, refine } from "../../../runtime/fem/mesh/refine.ts";
import { body, rateOf } from "../../support/bodies.ts";
import { assertClose, onBothBackends } from "../../support/models.ts";

const box = (height, cut = "diagonal") => ({
  ...generate({
    kind: "box",
    sizes: [1, 2],
    turns: 1,
    height,
    cells: [2, 1, 1].slice(0, height ? 3 : 2),
    grading: [1, 1, 1],
    cut,
  }, 1),
  groups: new Map(),
});

/** The volume, the area of the boundary, and the least of a cell's volume over the power of its longest edge. */
function measure(mesh) {
  const domain = new Domain(mesh, 1);
  const frame = new Frame(domain);
  let [volume, area, quality] = [0, 0, Infinity];
  for (let cell = 0; cell < domain.count; cell++) {
    let own = 0;
    frame.overCell(cell, 1, (_rule, _q, part) => own += part);
    const longest = Math.max(
      ...domain.shapeOf(cell).edges.map((edge) => {
        const [a, b] = edge.map((k) =>
          domain.positionOf(domain.corner(cell, k))
        );
        return Math.hypot(...a.map((x, j) => x - b[j]));
      }),
    );
    [volume, quality] = [
      volume + own,
      Math.min(quality, own / longest ** mesh.space),
    ];
  }
  for (const facet of domain.boundary()) {
    frame.overFacet(facet, 1, (_rule, _q, part) => area += part);
  }
  return { volume, area, quality };
}

Deno.test("bisection of any cells leaves no hanging node and no sliver", () => {
  fc.assert(
    fc.property(
      fc.constantFrom(undefined, 1),
      fc.array(fc.nat(), { minLength: 6, maxLength: 6 }),
      (height, picks) => {
        let mesh = box(height);
        const first = measure(mesh);
        for (const pick of picks) {
          const count = mesh.blocks[0].nodes.length /
            mesh.blocks[0].lattice.length;
          mesh = refine(mesh, bisect(mesh, new Set([pick % count]))).mesh;
        }
        // A hanging node would leave inner facets without a neighbour, and so add to the boundary.
        const { volume, area, quality } = measure(mesh);
        assertClose([volume, area], [first.volume, first.area], 1e-12);
        ok(quality > first.quality / 10);
      },
    ),
    { seed: 2, numRuns: 20 },
  );
});

Deno.test("halving keeps a mesh whole, and its cells' shapes", () => {
  for (const start of [box(), box(1), box(undefined, "none"), box(1, "none")]) {
    const [first, last] = [
      start,
      [0, 1, 2].reduce((mesh) => refine(mesh, halve).mesh, start),
    ].map(measure);
    assertClose([last.volume, last.area], [first.volume, first.area], 1e-12);
    ok(last.quality > first.quality / 3);
  }
});

onBothBackends(
  "refinement carries the plastic strain, the loads and the supports over",
  async (backend) => {
    for (
      const mesh of [
        "box(1, 1) cells 2, 2 tri; plane stress",
        "box(1, 1, 1) cells 1, 1, 1 tet",
      ]
    ) {
      const held = `u_1 = 0 on "xmin"; u_2 = 0 on "ymin"; ${
        mesh.includes("tet") ? 'u_3 = 0 on "zmin"' : ""
      }`;
      const { column } = await body(
        `mesh ${mesh}; phase Plastic(H = 0.1); probe end = mean(u[1]) on "xmax"
       load { steps 2; adapt 1 below -1; ${held}; u_1 -> 0.065 on "xmax" }
       load { steps 2; adapt 1 below -1; ${held}; traction -> 0 on "xmax" }`,
        { backend },
      );
      const [, first, second, , last] = column("unknowns");
      ok(first < second && second < last);
      assertClose(column("p").slice(2), [0.05, 0.05, 0.05], 1e-7);
      assertClose(column("dissipated").slice(2), [5e-4, 5e-4, 5e-4], 1e-7);
      assertClose(column("sig_11").slice(2), [0.015, 0.0075, 0], 1e-7);
      assertClose(column("end").at(-1), 0.05, 1e-7);
    }
  },
);

Deno.test("the estimate vanishes where the solution is exact, and falls with the error elsewhere", async () => {
  for (
    const lines of [
      'phase Elastic; exact u = [x[1]^2 + x[2], x[1] * x[2]]; load { u = exact on "xmin" }',
      'phase Elastic; axisymmetric; exact u = [x[1] * x[2], x[1]^2]; load { u = exact on "ymin" }',
      'phase Rubber; load { u_1 = 0 on "xmin"; u_2 = 0 on "ymin"; pressure -> 0.3 on "ymax" }',
    ]
  ) {
    ok(
      (await body(
        `mesh box(1, 1) cells 2, 2; ${lines}; measure estimate; tolerance 1e-12`,
      )).last("estimate") < 1e-10,
      lines,
    );
  }
  const smooth = await body(
    "mesh box(1, 1, 1) cells 2, 2, 2 tet; phase Elastic; exact u = sin(x[1] + x[3]) * x; measure estimate; refine 1",
  );
  assertClose(rateOf(smooth, "estimate"), 2, 0, 0.2);
});

Deno.test("adaptivity stops at its goal", async () => {
  const { convergence: { series: [{ values }] }, mesh, last } = await body(
    'mesh lshape(1) cells 1 tri; phase Elastic; load { adapt 50 below 0.3; u = 0 on "ymin"; traction -> [0, 0.2] on "xmax" }',
  );
  ok(values.at(-1) <= 0.3 && values.at(-2) > 0.3, String(values));
  equal(last("unknowns"), mesh.unknowns);
});
