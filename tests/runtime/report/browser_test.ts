import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { renderReport } from "../../../runtime/report/report.ts";
import type { ReportData } from "../../../runtime/report/report_data.ts";
import {
  chromiumPath,
  launchBrowser,
  openFile,
} from "../../support/browser.ts";
import { cubic, EMPTY, HOSTILE, loop, polycrystal } from "./samples.ts";

function hostileReport(): ReportData {
  const quantity = { name: HOSTILE, unit: HOSTILE };
  const slices = [
    { quantity, categorical: false, values: Float32Array.of(1) },
    {
      quantity: { name: `${HOSTILE}!`, unit: "" },
      categorical: true,
      values: Float32Array.of(1),
    },
  ];
  return {
    study: HOSTILE,
    kind: HOSTILE,
    description: HOSTILE,
    failure: HOSTILE,
    facts: [[HOSTILE, HOSTILE]],
    parameters: [{ ...quantity, owner: HOSTILE, values: [1, 2] }],
    columns: [quantity],
    rows: [[0], [1]],
    curves: [{ x: HOSTILE, y: [HOSTILE] }],
    expectations: [{
      text: HOSTILE,
      expected: 1,
      actual: 2,
      passed: false,
      unit: HOSTILE,
    }],
    stiffness: { matrix: cubic(3, 1, 1), unit: HOSTILE },
    cuts: [{
      axes: [HOSTILE, HOSTILE],
      cells: [1, 1],
      size: [1, 1],
      frames: [{ step: 0, time: 0, slices }],
    }],
    poleFigures: [{
      title: HOSTILE,
      poles: [{ direction: [0, 0, 1], weight: 1 }],
    }],
    source: { file: HOSTILE, text: HOSTILE },
  };
}

function twoByTwo(size: [number, number]): ReportData {
  const slice = {
    quantity: { name: "sig_11", unit: "Pa" },
    categorical: false,
    values: Float32Array.of(1e6, 2e6, 3e6, NaN),
  };
  const frames = [{ step: 1, time: 1, slices: [slice] }];
  return {
    ...EMPTY,
    cuts: [{ axes: ["x1", "x2"], cells: [2, 2], size, frames }],
  };
}

function picture(page: Page, selector: string): Promise<string> {
  return page.evaluate(`document.querySelector("${selector}").toDataURL()`);
}

function opacity(
  page: Page,
  selector: string,
  x: number,
  y: number,
): Promise<number> {
  return page.evaluate(
    `document.querySelector("${selector}").getContext("2d").getImageData(${x}, ${y}, 1, 1).data[3]`,
  );
}

/** Moves the pointer to a place in an element, from [0, 0] at top left to [1, 1]. */
async function point(page: Page, selector: string, u: number, v: number) {
  const element = page.locator(selector).first();
  await element.scrollIntoViewIfNeeded();
  const box = (await element.boundingBox())!;
  await page.mouse.move(box.x + u * box.width, box.y + v * box.height);
}

Deno.test("the report works in a browser", {
  ignore: chromiumPath === undefined,
}, async (t) => {
  await using browser = await launchBrowser();

  const step = (
    name: string,
    data: ReportData,
    check: (page: Page) => Promise<void>,
    javaScriptEnabled = true,
  ) =>
    t.step(name, async () => {
      const path = Deno.makeTempFileSync({ suffix: ".html" });
      try {
        Deno.writeTextFileSync(path, renderReport(data));
        const { page, errors, requests } = await openFile(browser, path, {
          javaScriptEnabled,
        });
        assert.deepEqual(errors, []);
        if (javaScriptEnabled) await page.waitForSelector("body[data-ready]");
        await check(page);
        assert.deepEqual(errors, []);
        assert.deepEqual(requests, []);
        await page.close();
      } finally {
        Deno.removeSync(path);
      }
    });

  await step("the first curves need no JavaScript", loop(), async (page) => {
    assert.equal(await page.locator(".fixed .curve").count(), 3);
    const box = (await page.locator(".curve").first().boundingBox())!;
    assert.ok(box.width > 200 && box.height > 150);
    assert.equal(await page.isVisible("#explorer"), false);
  }, false);

  await step(
    "any column of 100,000 rows can be plotted and read",
    loop(1e5),
    async (page) => {
      const before = await page.getAttribute("#explorer .curve", "d");
      await page.selectOption("[name=y]", { label: "step" });
      assert.notEqual(await page.getAttribute("#explorer .curve", "d"), before);
      await point(page, "#explorer svg", 0.99, 0.01);
      assert.equal(
        await page.textContent("#explorer output"),
        "t = 3.25 s, step = 100000",
      );
    },
  );

  await step(
    "pickers, slider and dragging change the pictures",
    polycrystal(),
    async (page) => {
      assert.equal(
        await page.textContent(".controls output"),
        "step 30, t = 1 s",
      );
      assert.match(await page.innerText(".key"), /σ₁₁ \(MPa\)/);
      const seen = [await picture(page, ".cut canvas")];
      for (
        const act of [
          () => page.fill("[name=frame]", "0"),
          () => page.check("[name=common]"),
          () => page.selectOption("[name=field]", { label: "sig_12" }),
          () => page.selectOption("[name=field]", { label: "grain" }),
        ]
      ) {
        await act();
        await page.waitForSelector("#fields[aria-busy=false]");
        seen.push(await picture(page, ".cut canvas"));
      }
      assert.equal(new Set(seen).size, 5);

      assert.equal(await opacity(page, "#surface", 400, 400), 255);
      const before = await picture(page, "#surface");
      await point(page, "#surface", 0.5, 0.5);
      assert.ok(await picture(page, "#surface") === before);
      await page.mouse.down();
      await point(page, "#surface", 0.7, 0.6);
      await page.mouse.up();
      assert.ok(await picture(page, "#surface") !== before);
    },
  );

  const poleFigures = [{
    title: "{100}",
    poles: [{ direction: [0, 1, 0], weight: 1 }],
  }];
  await step("slices and poles are the right way up", {
    ...twoByTwo([2, 1]),
    poleFigures,
  }, async (page) => {
    const readings = [];
    for (const [u, v] of [[0.2, 0.8], [0.8, 0.8], [0.2, 0.2], [0.8, 0.2]]) {
      await point(page, ".cut canvas", u, v);
      readings.push(await page.textContent(".cuts output"));
    }
    assert.deepEqual(readings, [
      "voxel 1, 1: σ₁₁ = 1 MPa",
      "voxel 2, 1: σ₁₁ = 2 MPa",
      "voxel 1, 2: σ₁₁ = 3 MPa",
      "voxel 2, 2: empty",
    ]);
    assert.equal(await opacity(page, ".cut canvas", 1, 0), 0);
    assert.equal(await opacity(page, ".cut canvas", 1, 1), 255);
    const box = (await page.locator(".cut canvas").boundingBox())!;
    assert.ok(Math.abs(box.width / box.height - 2) < 0.01);

    assert.ok(await opacity(page, ".disc canvas", 360, 60) > 0);
    assert.equal(await opacity(page, ".disc canvas", 360, 660), 0);
  });

  await step(
    "a very thin cell stays visible",
    twoByTwo([1e-4, 1]),
    async (page) => {
      const box = (await page.locator(".cut canvas").boundingBox())!;
      assert.ok(box.width > 20 && box.height < 600);
      assert.match(await page.innerText("#fields"), /not to scale/);
    },
  );

  await step("markup in any text stays text", hostileReport(), async (page) => {
    for (
      const selector of [
        "h1",
        ".kind",
        "header p",
        ".failure pre",
        "dd",
        ".legend",
        "option",
        "#expectations code",
        "#parameters caption",
        "#poles b",
      ]
    ) {
      assert.equal(await page.textContent(selector), HOSTILE, selector);
    }
    assert.equal(await page.title(), `${HOSTILE} · Lamina`);
    assert.equal(await page.textContent(".listing"), `${HOSTILE}\n`);
    assert.equal(await page.textContent(".key b"), `${HOSTILE} (${HOSTILE})`);
    assert.equal(await page.locator("#injected").count(), 0);
    await page.selectOption("[name=field]", "1");
    assert.equal(await page.textContent(".labels b"), `${HOSTILE}!`);
    assert.equal(await page.locator("#injected").count(), 0);
    assert.equal(await page.locator("script").count(), 2);
  });

  await t.step(
    "the page's policy refuses to load a neighbouring file",
    async () => {
      const folder = Deno.makeTempDirSync();
      try {
        Deno.writeTextFileSync(
          `${folder}/other.js`,
          `document.title = "loaded";`,
        );
        Deno.writeTextFileSync(
          `${folder}/report.html`,
          `${renderReport(EMPTY)}<script src="other.js"></script>`,
        );
        const { page, errors } = await openFile(
          browser,
          `${folder}/report.html`,
        );
        assert.equal(await page.title(), "empty · Lamina");
        assert.match(errors.join(), /Content Security Policy/);
      } finally {
        Deno.removeSync(folder, { recursive: true });
      }
    },
  );
});
