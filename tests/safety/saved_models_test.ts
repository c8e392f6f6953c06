import { deepEqual, equal, match, rejects } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { analyse } from "../../dsl/editor/analysis.ts";
import { format } from "../../dsl/format/format.ts";
import { compile } from "../../mod.ts";
import { assertEachFails, checked, constant } from "../dsl/check/helpers.ts";
import { assertClose } from "../support/models.ts";
import { scratch } from "../support/scratch.ts";

const LIBRARY = "param µé = 2 MPa\n";
const CLEAN = `use "µé.mat" # the modulus
material M {
  param stiffness = 3 * 10^3 * 1 kPa
  param l = 2 µm
  require l >= 1e-6 m and l <= 1 mm and l != 0
  energy (stiffness - µé) / 2 * tr(eps' * eps) * l / 1 µm + 0 * eps : eps
}
study first: point {
  material M
  load { eps_11 -> 1e-2; others fixed }
}
`;

/** The first `clean` of each pair is replaced wherever it stands. */
const PASTED = [
  ...[["\n", "\r\n"], ["\n", "\r"], [" ", "\t"], [" ", "\u00a0"]],
  ...[[" ", "\u2009"], [" ", "\u202f"], [" ", "\u200b "], ["\n", "\u200e\n"]],
  ...[["energy", "en\u00ader\u200bgy"], ["others", "\u2060oth\u200ders\u00ad"]],
  ...[["fixed", "ﬁxed"], ["(stiff", "(stiﬀ"], ["first", "ﬁrst"]],
  ...[..."−–‐‑"].flatMap((dash) => [[" - ", ` ${dash} `], ["e-", `e${dash}`]]),
  ...[..."×·⋅∙∗"].map((times) => ["*", times]),
  ...[..."’′‘´"].map((prime) => ["'", prime]),
  ...["“”", "„“", "””", '“"'].map(([a, b]) => ['"µé.mat"', `${a}µé.mat${b}`]),
  ...[["<=", "≤"], [">=", "≥"], ["<=", "⩽"], [">=", "⩾"], ["!=", "≠"]],
  ...[["->", "→"], ["/", "∕"], [" : ", " ∶ "], ["µ", "μ"], ["é", "e\u0301"]],
];

const utf16 = (text) => Buffer.from(text, "utf16le");
const windows = CLEAN.replaceAll("*", "\xd7").replace("'", "\x92")
  .replace(" - ", "\xa0\x96 ").replace(/"(.*)"/, "\x93$1\x94");
const ENCODED = [
  Buffer.from(`\ufeff${CLEAN}`),
  ...[`\ufeff${CLEAN}`, CLEAN].flatMap((t) => [utf16(t), utf16(t).swap16()]),
  Buffer.from(windows, "latin1"),
];

Deno.test("a model gives one result however it was saved or pasted", async () => {
  using folder = scratch({ "µé.mat": LIBRARY });
  const pasted = PASTED.map(([clean, odd]) => CLEAN.replaceAll(clean, odd));
  equal(new Set([CLEAN, ...pasted]).size, PASTED.length + 1);
  for (const bytes of [...pasted.map((t) => Buffer.from(t)), ...ENCODED]) {
    Deno.writeFileSync(folder.at("m.mat"), bytes);
    const model = await compile(folder.at("m.mat"));
    deepEqual(model.warnings, []);
    const { columns, rows } = await model.run("first", { backend: "js" });
    // (3 MPa − 2 MPa) · 2 · 0.01
    assertClose(rows[1][columns.indexOf("sig_11")], 2e4, 1e-14);
  }
});

Deno.test("the formatter and the editor take pasted text", async () => {
  const library = { file: "µé.mat", text: LIBRARY };
  const visible = (text) => text.replace(/[\s\u00ad\u200b-\u2060]/g, "");
  for (const [clean, odd] of PASTED.filter(([, odd]) => odd !== "\r")) {
    const source = { file: "m.mat", text: CLEAN.replaceAll(clean, odd) };
    const text = format(source);
    equal(visible(text), visible(source.text));
    equal(format({ ...source, text }), text);
    const { diagnostics } = await analyse(source, { readModel: () => library });
    deepEqual(diagnostics, []);
  }
});

Deno.test("--set takes pasted text", async () => {
  const set = ["\u00a0stiﬀ\u00adμ\u2009= −2\u00a0×\u00a010^3 · 1e–3\u202fµm\r"];
  const { values } = await constant("stiffµ", "param stiffµ = 1 m", { set });
  assertClose(values, [-2e-6], 1e-15);
});

Deno.test("pasted text that cannot be read has its cause named", () =>
  assertEachFails((value) => `param μ = 1\nlet a = ${value}`, [
    ["2 × 10^3 MPa", "3 MPa", /belongs to the exponent.*2e3 MPa/],
    ["2 × 10^−3 %", "−3 %", /belongs to the exponent/],
    ["2 × 10⁵", "⁵", /power is written with '\^'/],
    ["2 [N/mm²]", "mm²", /power is written with '\^'/],
    ["2 [J m−3]", "−", /as in \[m\^-3\]/],
    ["1\u2009000", "000", /digits of a number without spaces/],
    ["1\u200b5", "5", /invisible character/],
    ["1 — 2", "—", /minus is written/],
    ["Iᵀ", "Iᵀ", /transpose is written/],
    ["𝜇", "𝜇", /plain letters: μ/],
  ]));

Deno.test("a power of ten that has lost its superscript is warned of", async () => {
  const text = "param a = 2 × 10−3 + 2 × 105 + 2 × 100 + 2 * 10-3 # 2 × 10−3";
  const { warnings } = await checked(text, { set: ["a=1·10–6"] });
  deepEqual(
    warnings.map(({ hint }) => /10\^[^;]+/.exec(hint)[0]),
    ["10^–6", "10^−3", "10^5"],
  );
});

Deno.test("MATLAB's and Octave's .mat files are recognised", async () => {
  using folder = scratch();
  // The variable x = 0 in version 4: type, rows, columns, imaginary, length of the name.
  const version4 = (type) =>
    Buffer.from(Int32Array.of(type, 1, 1, 0, 2).buffer);
  const variable = Buffer.from("x".padEnd(10, "\0"));
  const header = (text) => Buffer.from(`${text.padEnd(124)}\0\x01IM`);
  const octave =
    "# Created by Octave 8.4.0, Mon\n# name: x\n# type: scalar\n0\n";
  for (
    const [bytes, cause] of [
      [Buffer.concat([version4(0), variable]), /MATLAB.*version 4/],
      [Buffer.concat([version4(1000).swap32(), variable]), /MATLAB.*version 4/],
      [header("MATLAB 5.0 MAT-file, Platform: GLNXA64"), /MATLAB.*version 5/],
      [
        header("MATLAB 7.3 MAT-file, Platform: PCWIN64"),
        /MATLAB.*version 7\.3/,
      ],
      [Buffer.from(octave), /Octave's variables/],
    ]
  ) {
    Deno.writeFileSync(folder.at("m.mat"), bytes);
    await rejects(compile(folder.at("m.mat")), ({ name, message }) => {
      match(message, cause);
      return name === "InputError";
    });
  }
});
