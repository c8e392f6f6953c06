import assert from "node:assert/strict";
import { renderReport } from "../../../runtime/report/report.ts";
import type { ReportData } from "../../../runtime/report/report_data.ts";
import { pageScript } from "../../../runtime/report/script.ts";
import { cubic, EMPTY, inPlaneOnly, loop, polycrystal } from "./samples.ts";

function visible(data: ReportData) {
  return renderReport(data).split(/<\/?body>|<script/)[1];
}

function sections(data: ReportData) {
  return [...visible(data).matchAll(/<section id="(\w+)"/g)].map(([, id]) =>
    id
  );
}

Deno.test("sections without data are left out", () => {
  assert.deepEqual(sections(EMPTY), []);
  assert.deepEqual(sections(loop()), [
    "curves",
    "expectations",
    "parameters",
    "source",
  ]);
});

Deno.test("a failure and a missed expectation show in the header", () => {
  assert.match(
    visible({ ...EMPTY, failure: "No convergence" }),
    /role="alert".*No convergence/,
  );
  const missed = {
    text: "expect p = 1",
    expected: 1,
    actual: NaN,
    passed: false,
  };
  const page = visible({ ...EMPTY, expectations: [missed] });
  assert.match(page, /1 of 1 expectation failed/);
  assert.match(page, /not reached/);
  assert.doesNotMatch(page, /Completed/);
});

Deno.test("degenerate histories give curves with finite coordinates", () => {
  for (
    const values of [
      [5],
      [0, 0],
      [3e8, 3e8],
      [NaN, NaN],
      [1, NaN, Infinity, 2],
      [0, 5e-324],
    ]
  ) {
    const page = visible({
      ...EMPTY,
      columns: [{ name: "a", unit: "Pa" }],
      rows: values.map((value) => [value]),
      curves: [{ x: "a", y: ["a", "unknown"] }, { x: "unknown", y: ["a"] }],
    });
    assert.equal(page.match(/class="curve"/g)?.length, 1);
    assert.doesNotMatch(page, /NaN|Infinity|undefined/);
  }
});

Deno.test("a stiffness is drawn as a surface, as a polar curve or not at all", () => {
  const page = (matrix: number[][]) =>
    visible({ ...EMPTY, stiffness: { matrix, unit: "Pa" } });
  const copper = cubic(168.4e9, 121.4e9, 75.4e9);
  assert.match(
    page(copper),
    /C \(GPa\).*168\.40.*191\.1 GPa.*66\.69 GPa.*id="surface"/s,
  );
  assert.match(page(cubic(3, 1, 1)), /in every direction/);
  assert.match(page(inPlaneOnly(copper)), /id="polar"/);
  assert.match(page(cubic(1, 1, 0)), /is singular/);
  assert.match(page(cubic(1, 2, 1)), /is indefinite/);
  assert.doesNotMatch(page(cubic(1, 2, 1)), /<canvas|<svg/);
});

Deno.test("a slice that never changes is stored once", () => {
  const payload = renderReport(polycrystal()).match(/json">(.*)<\/script>/)![1];
  // Three cuts, each with two stresses in three frames and one grain map.
  assert.equal(JSON.parse(payload).fields.images.length, 3 * (2 * 3 + 1));
});

Deno.test("the page's script holds all of the browser's code, each name once", () => {
  const script = pageScript(true, true);
  assert.doesNotMatch(script, /<\/script|<!--/i);
  for (const folder of ["browser", "drawing", "laminate", "mesh"]) {
    const url = new URL(`../../../runtime/report/${folder}/`, import.meta.url);
    for (const { name } of Deno.readDirSync(url)) {
      const source = Deno.readTextFileSync(new URL(name, url));
      assert.doesNotMatch(
        source,
        /^(export )?(const|let|class) |^(async )?function /m,
        name,
      );
      for (const [statement] of source.matchAll(/^import (?!type )[^;]*/gm)) {
        assert.match(
          statement,
          /from "(\.|\.\.\/(browser|drawing|laminate|mesh))\/\w+\.ts"$/,
          name,
        );
        assert.doesNotMatch(statement, / as /, name);
      }
      for (
        const [opening] of source.matchAll(
          /(?<=^export (async )?)function \w+/gm,
        )
      ) {
        assert.equal(script.split(`${opening}(`).length, 2, opening);
      }
    }
  }
});
