import assert from "node:assert/strict";
import { sequentialColour } from "../../../runtime/report/drawing/colour.ts";
import { bodyLoader } from "../../../runtime/report/mesh/body.ts";
import { packMesh } from "../../../runtime/report/pack_mesh.ts";
import { chromiumPath, launchBrowser } from "../../support/browser.ts";
import { assertNear, look, visit } from "./mesh_page.ts";
import { bodyReport, frameOn, sheet } from "./mesh_samples.ts";

/** Graded so that many vertices, on next to no area, are at the spike. */
const FRAME = frameOn(
  sheet(30, 30, (x) => x.map((s) => s ** 3)),
  1,
  () => [0, 0, 0],
  {
    spiked: ([x, y]) => x + y < 0.02 ? 5000 : x,
    smooth: ([x]) => x,
    crack: ([x, y]) => x + y < 0.02 ? 1 : 0,
  },
);

Deno.test("far extremes on a tiny area are set apart, and cost the rest no digits", async () => {
  const mesh = packMesh(
    { space: 2, lengthUnit: "", frames: [FRAME] },
    () => "",
  );
  const [spiked, smooth, crack] = mesh.frames[0].fields;
  assertNear([...spiked.bulk!, ...spiked.range!], [0, 1, 0, 5000], 1e-4);
  assert.deepEqual([smooth.bulk, crack.bulk], [undefined, undefined]);
  const { values } = await bodyLoader(mesh)(0, 0);
  assertNear([...values], [...FRAME.fields[0].values], 1e-5);
});

Deno.test(
  "the colour scale leaves out a spike until the full range is asked for",
  {
    ignore: chromiumPath === undefined,
  },
  async () => {
    await using browser = await launchBrowser();
    await visit(browser, bodyReport(2, FRAME), async (page) => {
      await page.uncheck("[name=edges]");
      assertNear((await look(page)).at(0.7, 0.5), sequentialColour(0.7), 4);
      assert.match((await page.textContent(".clipped"))!, /from 0 to 5000\./);
      await page.check("[name=full]");
      assertNear((await look(page)).at(0.7, 0.5), sequentialColour(0), 4);
      await page.selectOption("[name=field]", { label: "smooth" });
      await page.waitForSelector(".clipped", { state: "hidden" });
    });
  },
);
