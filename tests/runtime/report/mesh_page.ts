// Looking at the picture of a body as a reader would.
import assert from "node:assert/strict";
import type { Browser, Page } from "playwright-core";
import { renderReport } from "../../../runtime/report/report.ts";
import type { ReportData } from "../../../runtime/report/report_data.ts";
import { openFile } from "../../support/browser.ts";

export async function visit(
  browser: Browser,
  data: ReportData,
  check: (page: Page) => Promise<void>,
) {
  const path = Deno.makeTempFileSync({ suffix: ".html" });
  try {
    Deno.writeTextFileSync(path, renderReport(data));
    const viewport = { width: 440, height: 700 };
    const { page, errors, requests } = await openFile(browser, path, {
      viewport,
    });
    await page.waitForSelector("body[data-ready]");
    await check(page);
    assert.deepEqual([...errors, ...requests], []);
    await page.close();
  } finally {
    Deno.removeSync(path);
  }
}

/** The finished picture. `at` goes from [0, 0] at the body's lower left to [1, 1]. */
export async function look(page: Page) {
  await page.waitForSelector("#mesh[aria-busy=false]");
  const [columns, base64]: [number, string] = await page.evaluate(`{
    const canvas = document.querySelector("#mesh canvas");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    [canvas.width, new Uint8Array(data.buffer).toBase64()];
  }`);
  const data = Uint8Array.fromBase64(base64);
  let [left, right, top, bottom] = [Infinity, 0, Infinity, 0];
  for (let i = 0; i < data.length / 4; i++) {
    if (data[4 * i + 3] < 128) continue;
    left = Math.min(left, i % columns);
    right = Math.max(right, i % columns);
    top = Math.min(top, Math.floor(i / columns));
    bottom = Math.floor(i / columns);
  }
  const [width, height] = [right - left, bottom - top];
  const at = (u: number, v: number) => {
    const i = Math.round(bottom - v * height) * columns +
      Math.round(left + u * width);
    return [...data.subarray(4 * i, 4 * i + 4)];
  };
  return { base64, left, top, width, height, at };
}

export async function hideLines(page: Page) {
  await page.uncheck("[name=edges]");
  await page.uncheck("[name=outline]");
}

/** Moves the pointer by so many pixels from the middle of the picture, and reads. */
export async function pointAt(page: Page, right: number, down: number) {
  await page.waitForSelector("#mesh[aria-busy=false]");
  const box = (await page.locator("#mesh canvas").boundingBox())!;
  await page.mouse.move(
    box.x + box.width / 2 + right,
    box.y + box.height / 2 + down,
  );
  const text = (await page.textContent(".body output"))!;
  const numbers = text.match(/−?[\d.]+/g) ?? [];
  return numbers.map((number) => +number.replace("−", "-"));
}

export function assertNear(
  actual: number[],
  expected: readonly number[],
  tolerance: number,
) {
  assert.ok(
    expected.every((value, i) => Math.abs(actual[i] - value) <= tolerance),
    `${actual} is not ${expected}`,
  );
}
