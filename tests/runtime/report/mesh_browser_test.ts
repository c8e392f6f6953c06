import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import {
  divergingColour,
  labelColour,
  sequentialColour,
} from "../../../runtime/report/drawing/colour.ts";
import type { ReportData } from "../../../runtime/report/report_data.ts";
import { chromiumPath, launchBrowser } from "../../support/browser.ts";
import { assertNear, hideLines, look, pointAt, visit } from "./mesh_page.ts";
import { block, bodyReport, frameOn, sheet } from "./mesh_samples.ts";
import { EMPTY, HOSTILE } from "./samples.ts";

/** A unit square, stretched by 0.1 % on one cell and then by 0.2 % on four. */
const SQUARE = bodyReport(
  2,
  ...[1, 2].map((step) =>
    frameOn(sheet(step, step), step, ([x]) => [1e-3 * step * x, 0, 0], {
      sig_11: ([x, y]) => 1e6 * step * (x + 2 * y),
      part: (_, cell) => cell,
    })
  ),
);

Deno.test("the picture of a body works in a browser", {
  ignore: chromiumPath === undefined,
}, async (t) => {
  await using browser = await launchBrowser();
  const step = (
    name: string,
    data: ReportData,
    check: (page: Page) => Promise<void>,
  ) => t.step(name, () => visit(browser, data, check));

  await step(
    "a linear field has the colours of its values",
    SQUARE,
    async (page) => {
      const assertColours = async (share: number) => {
        const { at } = await look(page);
        for (const [x, y] of [[0.1, 0.1], [0.8, 0.3], [0.3, 0.7], [0.9, 0.9]]) {
          assertNear(at(x, y), sequentialColour(share * (x + 2 * y) / 3), 4);
        }
      };
      await assertColours(1);
      assert.equal(await page.textContent(".controls output"), "step 2, t = 1");
      assert.equal(await page.textContent(".key b"), "σ₁₁ (MPa)");

      await page.selectOption("[name=field]", { label: "part" });
      const { at } = await look(page);
      assertNear(at(0.8, 0.2), labelColour(1), 0);
      assertNear(at(0.2, 0.8), labelColour(2), 0);
      assert.equal(await page.locator(".labels i").count(), 4);

      await page.selectOption("[name=field]", { label: "sig_11" });
      await page.fill("[name=frame]", "0");
      await assertColours(1);
      await page.check("[name=common]");
      await assertColours(0.5);
    },
  );

  await step(
    "the displacement is drawn as magnified as is said",
    SQUARE,
    async (page) => {
      const assertStretch = async (stretch: number, caption: RegExp) => {
        const { width, height } = await look(page);
        // The line around the body adds up to a pixel on each side.
        assertNear([width], [stretch * height], 3);
        assert.match(await page.innerText("figcaption b"), caption);
      };
      await assertStretch(1.1, /50 times/);
      await page.fill("[name=magnification]", "250");
      await assertStretch(1.5, /250 times/);

      const lined = await look(page);
      await hideLines(page);
      const bare = await look(page);
      const marked = (u: number) =>
        [-0.002, 0, 0.002].some((near) =>
          [0.2, 0.21, 0.22].some((v) =>
            Math.abs(lined.at(u + near, v)[1] - bare.at(u + near, v)[1]) > 12
          )
        );
      // The edge between the cells, the side at rest, and neither.
      assert.deepEqual([1 / 2, 1 / 1.5, 0.85].map(marked), [true, true, false]);

      await page.fill("[name=magnification]", "-3");
      await assertStretch(1.5, /250 times/);
      await page.fill("[name=magnification]", "1");
      await assertStretch(1.002, /true scale/);
    },
  );

  await step(
    "zooming and dragging hold the material under the pointer",
    SQUARE,
    async (page) => {
      const home = await look(page);
      const [stress, x, y] = await pointAt(page, 60, -40);
      assertNear([stress], [2e-3 * (x + 2 * y)], 0.01);
      assert.ok(x > 550 && y > 550);
      await page.keyboard.down("Control");
      await page.mouse.wheel(0, -100);
      await page.keyboard.up("Control");
      await page.waitForFunction(
        `document.querySelector(".body output").textContent === ""`,
      );
      assert.ok((await look(page)).height > 1.1 * home.height);
      assertNear(await pointAt(page, 60, -40), [stress, x, y], 5);
      await page.mouse.down();
      await pointAt(page, -30, 20);
      await page.mouse.up();
      assertNear(await pointAt(page, -30, 20), [stress, x, y], 5);

      await page.click("[name=reset]");
      await page.click("[name=out]");
      assertNear([(await look(page)).width], [home.width / 2], 3);
    },
  );

  const cube = frameOn(block([1, 1, 1]), 1, () => [0, 0, 0], {
    height: ([, , z]) => 2 * z - 1,
  });
  await step(
    "a solid shows its near side, and turns",
    bodyReport(3, cube),
    async (page) => {
      const home = await look(page);
      const [, , nearY] = await pointAt(page, -30, 30);
      assert.equal(nearY, 0);
      for (let i = 0; i < 8; i++) await page.press("#mesh canvas", "ArrowDown");
      const [red, green, blue] = (await look(page)).at(0.5, 0.5);
      const top = divergingColour(1);
      const light = red / top[0];
      assert.ok(light > 0.7 && light <= 1);
      assertNear([green, blue], [light * top[1], light * top[2]], 1.5);

      await page.press("#mesh canvas", "0");
      assert.ok((await look(page)).base64 === home.base64);
      await pointAt(page, 0, 0);
      await page.mouse.down();
      await pointAt(page, 0, -190);
      await page.mouse.up();
      assert.equal((await pointAt(page, 0, 0))[0], -1);
    },
  );

  // A finely meshed cube inside a plain one.
  const [outer, inner] = [
    block([1, 1, 1]),
    block([3, 3, 3], (x) => x.map((s) => 0.1 + 0.8 * s)),
  ];
  const after = (index: number) => index + outer.positions.length / 3;
  const nested = {
    positions: Float32Array.of(...outer.positions, ...inner.positions),
    triangles: Uint32Array.of(
      ...outer.triangles,
      ...inner.triangles.map(after),
    ),
    edges: Uint32Array.of(...outer.edges, ...inner.edges.map(after)),
  };
  await t.step("hidden faces and edges leave no trace", async () => {
    const pictures: string[] = [];
    for (const geometry of [outer, nested]) {
      const data = bodyReport(3, frameOn(geometry, 1, () => [0, 0, 0]));
      await visit(browser, data, async (page) => {
        pictures.push((await look(page)).base64);
      });
    }
    assert.ok(pictures[0] === pictures[1]);
  });

  const plain = frameOn(
    sheet(2, 2),
    1,
    ([x, y]) => [x + y > 1.9 ? NaN : 0, 0, 0],
  );
  const fields = [false, true].map((categorical) => ({
    quantity: { name: HOSTILE + categorical, unit: HOSTILE },
    categorical,
    values: new Float32Array(16).fill(1).fill(NaN, 0, 4),
  }));
  await step("markup in a name stays text, and missing numbers do no harm", {
    ...EMPTY,
    mesh: { space: 2, lengthUnit: HOSTILE, frames: [{ ...plain, fields }] },
  }, async (page) => {
    assert.equal(
      await page.textContent(".key b"),
      `${HOSTILE}false (${HOSTILE})`,
    );
    assert.ok((await page.textContent(".ruler"))!.endsWith(HOSTILE));
    await page.selectOption("[name=field]", "1");
    await pointAt(page, 30, 30);
    assert.ok(
      (await page.textContent(".body output"))!.startsWith(
        `${HOSTILE}true 1 at`,
      ),
    );
    assert.equal(await page.textContent(".labels b"), `${HOSTILE}true`);
    assert.equal(await page.locator("#injected").count(), 0);
  });
});
