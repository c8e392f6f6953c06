import assert from "node:assert/strict";
import { crystallographyOf } from "../../../runtime/relax/crystallography.ts";
import { stripedFaces } from "../../../runtime/report/laminate/block.ts";
import { laminateMagnification } from "../../../runtime/report/laminate/start_laminate.ts";
import { nodesOf } from "../../../runtime/report/laminate/tree.ts";
import { renderReport } from "../../../runtime/report/report.ts";
import { sketchLaminate } from "../../../runtime/report/sketch_laminate.ts";
import { chromiumPath, launchBrowser } from "../../support/browser.ts";
import {
  COARSE,
  envelopeReport,
  FINE,
  latticeTree,
  layered,
} from "./laminate_samples.ts";
import { assertNear, visit } from "./mesh_page.ts";
import { EMPTY, HOSTILE } from "./samples.ts";

const ZERO = [0, 0, 0, 0];
const PATH = [[], [COARSE, FINE], [COARSE, FINE], [COARSE]].map((splits) =>
  layered(ZERO, ...splits)
);

function stripes(...splits: typeof COARSE[]) {
  return stripedFaces(sketchLaminate(layered(ZERO, ...splits)), false)[0]
    .stripes;
}

Deno.test("stripes cover the square in the leaves' shares", () => {
  for (const fine of [FINE, { ...FINE, normal: COARSE.normal }]) {
    const areas = [0, 0, 0, 0];
    for (const { polygon, node } of stripes(COARSE, fine)) {
      polygon.forEach(([x, y], k) => {
        const [u, v] = polygon[(k + 1) % polygon.length];
        areas[node.colour!] += (x * v - u * y) / 2;
      });
    }
    assertNear([areas[0] + areas[1], areas[2] + areas[3]], [0.3, 0.7], 1e-12);
    assertNear(areas, [0.18, 0.12, 0.42, 0.28], 2e-3);
  }
});

Deno.test("a simple layer deforms by its own gradient", () => {
  for (const { polygon: [a, ...others], node, ripple } of stripes(COARSE)) {
    const [p, q, r, s] = node.gradient;
    for (const b of others) {
      const [x, y] = [b[0] - a[0], b[1] - a[1]];
      assertNear(ripple(b).map((u, k) => u - ripple(a)[k]), [
        p * x + q * y,
        r * x + s * y,
      ], 1e-15);
    }
  }
});

Deno.test("stripes that touch at rest still touch when deformed", () => {
  const all = stripes(COARSE, FINE);
  let touching = 0;
  for (const x of all.flatMap(({ polygon }) => polygon)) {
    const [first, ...others] = all.filter(({ polygon }) =>
      polygon.every((a, k) => {
        const b = polygon[(k + 1) % polygon.length];
        return (b[0] - a[0]) * (x[1] - a[1]) - (b[1] - a[1]) * (x[0] - a[0]) >
          -1e-14;
      }) && [0, 1].every((k) =>
        polygon.some((a) =>
          a[k] < x[k] + 1e-12
        ) && polygon.some((a) => a[k] > x[k] - 1e-12)
      )
    );
    for (const { ripple } of others) {
      assertNear([...ripple(x)], first.ripple(x), 1e-12);
    }
    touching += others.length;
  }
  assert.ok(touching > all.length);
});

Deno.test("a large tree is cut, and keeps its volume, its mean and its count", () => {
  const tree = latticeTree();
  const sketch = sketchLaminate(tree);
  const ends = nodesOf(sketch).filter(({ layers }) => !layers);
  const total = (read: (end: typeof sketch) => number) =>
    ends.reduce((sum, end) => sum + read(end), 0);
  assert.ok(ends.length <= 24);
  assert.equal(sketch.layers![0].fraction, 8 / 36);
  assertNear(
    [total((end) => end.share), total((end) => end.leaves!)],
    [1, 256],
    1e-12,
  );
  assertNear(
    ZERO.map((_, k) => total((end) => end.share * end.gradient[k])),
    tree.gradient,
    1e-15,
  );
});

Deno.test("only a strain that cannot be read is scaled", () => {
  const factors = (finite: boolean) =>
    [0, 3e-3, 0.2, 3].map((strain) => laminateMagnification(strain, finite));
  assert.deepEqual(factors(true), [1, 100, 1, 1]);
  assert.deepEqual(factors(false), [1, 100, 1, 0.1]);
});

Deno.test("energies are plotted against the main strain, or t if it turns back", () => {
  assert.match(
    renderReport(envelopeReport(PATH)),
    /\(MPa\) against ε₁₂".*evidence, not proof/s,
  );
  assert.match(
    renderReport(envelopeReport(PATH, [0, 1, 2, 1])),
    /\(MPa\) against t"/,
  );
});

Deno.test("a report without laminates carries none of the code for them", () => {
  const relaxation = { size: 2, finite: false, energyUnit: "", frames: [] };
  assert.doesNotMatch(renderReport(EMPTY), /stripesOf|\.leaf/);
  assert.equal(renderReport({ ...EMPTY, relaxation }), renderReport(EMPTY));
});

Deno.test("laminates and wells work in a browser", {
  ignore: chromiumPath === undefined,
}, async (t) => {
  await using browser = await launchBrowser();

  await t.step(
    "the slider starts at the last of the highest order, and moves all",
    () =>
      visit(browser, envelopeReport(PATH), async (page) => {
        const styles = (
          selector: string,
          property: string,
        ): Promise<string[]> =>
          page.evaluate(
            `[...document.querySelectorAll("${selector}")].map((e) => getComputedStyle(e).${property}).sort()`,
          );
        const assertLeaves = async (count: number) => {
          const colours = await styles(".leaf i", "backgroundColor");
          assert.equal(new Set(colours).size, count);
          assert.deepEqual(await styles(".rest .stripes", "fill"), colours);
          assert.deepEqual(await styles(".deformed .stripes", "fill"), colours);
          return +(await page.getAttribute("#relaxation .cursor", "cx"))!;
        };
        assert.match(
          (await page.textContent(".controls output"))!,
          /^step 2, t = 1, order 2 .* lower 1.98 MPa$/,
        );
        assert.match(
          (await page.textContent(".tree"))!,
          /\[0.707, 0.707\].*0.3 layers normal to \[1, 0\].*18\s%/s,
        );
        assert.match(
          (await page.textContent(".deformed figcaption"))!,
          /× 100$/,
        );
        const before = await assertLeaves(4);
        await page.fill("[name=step]", "0");
        assert.ok(await assertLeaves(1) < before);
        assert.equal(await page.textContent(".omissions"), "");
      }),
  );

  await t.step(
    "what is left out of a lattice's tree is said",
    () =>
      visit(browser, envelopeReport([latticeTree()]), async (page) => {
        assert.match(
          (await page.textContent(".omissions"))!,
          /of its 256 leaves.*corners.*third order/,
        );
      }),
  );

  const cube = layered([1, 0, 0, 0, 1, 0, 0, 0, 1], {
    fraction: 0.5,
    jump: [0.2, 0, 0],
    normal: [0, 0, 1],
  });
  const { relaxation } = envelopeReport([cube]);
  const crystallography = crystallographyOf([-1, 0, 1, 2].map((k) => ({
    name: HOSTILE,
    stretch: [0, 1, 2].map((i) =>
      [0, 0, 0].with(i, k < 0 ? 1 : i === k ? 1.06 : 0.97)
    ),
  })));
  await t.step(
    "a cube shows three faces, and markup in a name stays text",
    () =>
      visit(browser, {
        ...EMPTY,
        relaxation: { ...relaxation!, energyUnit: HOSTILE },
        crystallography,
      }, async (page) => {
        // Both layers on two sides, and one on top.
        assert.equal(await page.locator(".rest .stripes").count(), 5);
        assert.ok((await page.textContent(".tree"))!.includes(HOSTILE));
        assert.deepEqual(await page.locator("h3").allTextContents(), [
          "Middle eigenvalues",
          "Twins (6)",
          "Habit planes (24)",
        ]);
        assert.equal(await page.textContent("#crystallography td"), HOSTILE);
        assert.equal(await page.locator("#crystallography td b").count(), 6);
        assert.equal(await page.locator("#injected").count(), 0);
      }),
  );
});
