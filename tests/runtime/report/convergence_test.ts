import assert from "node:assert/strict";
import { logAxis } from "../../../runtime/report/log_axis.ts";
import { renderReport } from "../../../runtime/report/report.ts";
import { EMPTY, HOSTILE } from "./samples.ts";

function visible(
  unknowns: number[],
  values: number[],
  rate: number,
  name = "L2",
  unit = "",
) {
  const convergence = { unknowns, series: [{ name, unit, values, rate }] };
  return renderReport({ ...EMPTY, convergence }).match(
    /<main>(.*)<\/main>/s,
  )![1];
}

Deno.test("a power law is a straight line, with its rate in the legend", () => {
  const page = visible([10, 100, 10000], [1e-1, 1e-2, 1e-4], 2);
  const path = page.match(/class="curve" d="([^"]*)"/)![1];
  const [a, b, c] = [...path.matchAll(/L([\d.]+) ([\d.]+)/g)]
    .map(([, x, y]) => [+x, +y]);
  for (const k of [0, 1]) {
    assert.ok(c[k] > a[k]);
    assert.ok(Math.abs((b[k] - a[k]) / (c[k] - a[k]) - 1 / 3) < 1e-3);
  }
  assert.match(page, /L2, rate 2\.00/);
  assert.match(page, /10,000<\/td><td class="number">1\.000e−4/);
});

Deno.test("zeros, a missing rate and a single mesh still give a plot", () => {
  for (const values of [[0.1], [0], [0, 0], [1, 0, 0.1], [NaN, Infinity, -1]]) {
    const page = visible(values.map((_, i) => 8 * 4 ** i), values, NaN);
    assert.match(page, /<svg/);
    assert.doesNotMatch(page, /NaN|Infinity|undefined|, rate/);
  }
  assert.equal(visible([], [], NaN), "");
});

Deno.test("a logarithmic axis has a few ticks over any range", () => {
  const labels = (low: number, high: number) =>
    logAxis([low, high]).ticks.map(({ label }) => label);
  assert.deepEqual(labels(2, 3), ["100", "200", "500", "1000"]);
  assert.deepEqual(labels(-6, -3), ["10⁻⁶", "10⁻⁵", "10⁻⁴", "10⁻³"]);
  for (const span of [0, 0.1, 1, 1.9, 2, 7, 16, 300]) {
    for (const low of [-16.3, -0.5, 0, 2.85]) {
      const { length } = labels(low, low + span);
      assert.ok(length >= 2 && length <= 9, `${low}, ${span}`);
    }
  }
});

Deno.test("markup in the name or unit of a series stays text", () => {
  assert.doesNotMatch(
    visible([1, 2], [2, 1], 1, HOSTILE, HOSTILE),
    /<b id|<script|<!--/,
  );
});
