import { deepEqual, equal, match, ok } from "node:assert/strict";
import { parseAssignment } from "../../dsl/syntax/parse.ts";
import { Typesetter } from "../../dsl/typeset/expression.ts";
import { renderCard } from "../../runtime/card/card.ts";
import { runTrials } from "../../runtime/card/trials.ts";
import { compileModel, openModel } from "../../runtime/run/load_model.ts";
import { chromiumPath, launchBrowser, openFile } from "../support/browser.ts";
import { assertClose, inProject } from "../support/models.ts";
import { scratch } from "../support/scratch.ts";

const MARKUP = "<img src=x onerror=alert(1)></style><script>alert(2)</script>";
const FILES = {
  "lib.mat": `licence "MIT"
fn square(A) = A : A
fn unused(A) = A`,
  "steel.mat": `## Intro ${MARKUP}
author "${MARKUP}"
version "1.10"
use "lib.mat"
## About ${MARKUP}
material Steel {
  ## Modulus ${MARKUP}
  param mu = 80 GPa in (0, inf)
  param sy = 250 MPa
  state ep: deviatoric
  energy mu * square(eps - ep)
  dissipation sy * norm(rate(ep))
}`,
};

Deno.test("doc writes a card whose text stays text", async (t) => {
  using folder = scratch(FILES);
  const { code, err } = await folder.task(["lamina", "doc", "steel.mat"]);
  deepEqual([code, err], [0, ""]);
  const html = folder.read("steel.html");
  ok(!/<script|<img|class="untypeset"/.test(html));
  match(html, /Steel in uniaxial tension.*<svg.*Steel in shear.*<svg/s);
  await t.step({
    name: "in a browser",
    ignore: !chromiumPath,
    async fn() {
      await using browser = await launchBrowser();
      const { page, errors, requests } = await openFile(
        browser,
        folder.at("steel.html"),
      );
      const texts = (selector) => page.locator(selector).allTextContents();
      deepEqual((await texts("header dd")).slice(0, 3), [
        MARKUP,
        "not stated",
        "1.10",
      ]);
      deepEqual(await texts("header p, .lead"), [
        `Intro ${MARKUP}`,
        `About ${MARKUP}`,
      ]);
      deepEqual(await texts("#files dd"), ["MIT"]);
      const squeezed = async (selector) =>
        (await texts(selector)).map((text) => text.replace(/\s/g, ""));
      deepEqual(await squeezed(".equations td"), [
        "μsquare(ε−ep)",
        "sy‖ep˙‖",
        "square(A)=A:A",
      ]);
      deepEqual(await squeezed("tr:has(code:text-is('mu')) td"), [
        ...["mu", "μ", "80GPa", "Pa", "(0,∞)"],
        `Modulus${MARKUP}`.replace(/\s/g, ""),
      ]);
      deepEqual([errors, requests], [[], []]);
    },
  });
});

Deno.test("standard tests give the closed-form stresses", async () => {
  const opened = await openModel({
    file: "m.mat",
    text: "material M { energy eps : isotropic(200, 0.25) : eps / 2 }",
  });
  const trials = await runTrials(await compileModel(opened), opened);
  const last = ({ data }, column) =>
    data.rows.at(-1)[data.columns.findIndex(({ name }) => name === column)];
  assertClose(last(trials[0], "sig_11"), 200 * 0.01, 1e-9);
  assertClose(last(trials[1], "sig_12"), 200 / 1.25 * 0.01, 1e-9);
});

Deno.test("doc takes a bundle, and marks a study that fails", async () => {
  using folder = scratch({
    "m.mat": `material M { energy eps : eps }
      study s: point { material M; load { eps_11 -> 1; others fixed }; expect sig_11 = 3 }`,
  });
  const failed = await folder.task(["lamina", "doc", "m.mat"]);
  equal(failed.code, 1);
  match(folder.read("m.html"), /Failed.*expect sig_11 = 3 does not hold/);
  ok(!folder.read("m.html").includes("Standard test"));

  const bundle = inProject("tests/fixtures/bundles/format-1.zip");
  equal((await folder.task(["lamina", "doc", bundle])).code, 0);
  match(
    folder.read("format-1.html"),
    /Third group.*1 expectation met.*Soft in shear/s,
  );
});

Deno.test("brackets follow the tree, and not the text", () => {
  for (
    const [text, tex] of [
      ["a - (b - c)", "a-(b-c)"],
      ["(a - b) - c", "a-b-c"],
      ["(a + b) * c", "(a+b)\\,c"],
      ["(-a + b) * c", "(-a+b)\\,c"],
      ["-a * b", "-a\\,b"],
      ["a * -b", "a\\,(-b)"],
      ["(-a)^2", "(-a)^2"],
      ["-a^2", "-a^2"],
      ["(a^b)^c", "(a^b)^c"],
      ["(A * B)'", "(A\\,B)^\\mathsfT"],
      ["A : (B * C)", "A\\mathbin:(B\\,C)"],
      ["2 * 3", "2\\cdot3"],
      ["(a / b)^2", "\\left(\\fracab\\right)^2"],
      ["(2 mm)^2", "(2\\,\\textmm)^2"],
      ["sum(a + b for a in v)", "\\sum_a\\inv(a+b)"],
      ["sum(a for a in v) * b", "\\left(\\sum_a\\inva\\right)\\,b"],
      ["not (a < b or c > d)", "\\lnot(a<b\\lorc>d)"],
    ]
  ) {
    const { tree } = parseAssignment({ file: "", text: `x = ${text}` }, []);
    equal(new Typesetter().tex(tree[1]).replace(/[{} ]/g, ""), tex);
  }
});

Deno.test("every equation of the library is typeset", async () => {
  for (const { name } of Deno.readDirSync(inProject("models/materials"))) {
    const opened = await openModel(inProject(`models/materials/${name}`));
    const model = await compileModel(opened);
    const html = renderCard(model, []);
    ok(!html.includes('class="untypeset"'), name);
    equal(html.includes("<math"), model.materials.length > 0, name);
  }
});
