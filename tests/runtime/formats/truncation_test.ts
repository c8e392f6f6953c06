import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { readFieldFile } from "../../../runtime/compare/field_file.ts";
import { readImage } from "../../../runtime/formats/image.ts";
import { readMesh } from "../../../runtime/formats/mesh.ts";
import { InputError } from "../../../runtime/input_error.ts";
import {
  fixture,
  fixtureText,
  latin1,
  scratchFolder,
  utf8,
} from "./helpers.ts";
import { binaryPlate, meshText } from "./mesh/helpers.ts";
import { writeFields } from "./samples.ts";

/** What is read, or nothing if the file is refused. */
function outcome(read, bytes: Uint8Array) {
  try {
    return read(bytes, "input");
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return undefined;
  }
}

const IMAGES = [
  ...["grains.vti", "grains_zlib.vti", "grains_raw.vti", "grains.vtk"],
  ...["grains_binary.vtk", "grains.tesr", "grey2_interlaced.png"],
];
const SAMPLES = [
  ...IMAGES.map((name) => [name, readImage, fixture(name)]),
  ...["plate22.msh", "plate41.msh"].map((
    name,
  ) => [name, readMesh, utf8(meshText(name))]),
  ...["2.2", "4.1"].map((
    version,
  ) => [`binary ${version} mesh`, readMesh, binaryPlate(version, true, 8)]),
];

for (const [name, read, bytes] of SAMPLES) {
  Deno.test(`${name} cut at any byte is refused, or has lost nothing`, () => {
    const whole = read(bytes, "input");
    for (let length = 0; length < bytes.length; length++) {
      const found = outcome(read, bytes.subarray(0, length));
      if (found) assert.deepEqual(found, whole, `cut to ${length} bytes`);
    }
  });
}

Deno.test("a line too many or too few in a mesh or image is never misread", () => {
  for (const [name, read, bytes] of SAMPLES.slice(0, 9)) {
    if (/binary|raw|png/.test(name)) continue;
    const lines = new TextDecoder().decode(bytes).split("\n");
    const whole = read(bytes, "input");
    lines.forEach((line, k) => {
      if (!/^\s*-?\d/.test(line)) return;
      for (const copies of [[], [line, line]]) {
        const found = outcome(
          read,
          utf8(lines.toSpliced(k, 1, ...copies).join("\n")),
        );
        if (found) assert.deepEqual(found, whole, `${name}, line ${k + 1}`);
      }
    });
  }
});

const NODES = "*Node\n11, 0, 0\n12, 1, 0\n1, 1, 1\n14, 0, 1\n15, 0, 2\n";
const ELEMENTS = "*Element, type=CPS3\n1, 11, 12, 1\n";

Deno.test("a deck that stops within a keyword or short of an element's nodes is refused", () => {
  const rest = "*Element, type=CPS3\n2, 11, 1, 14";
  for (let length = 1; length < rest.length - 1; length++) {
    if (rest[length - 1] === "\n") continue;
    const deck = NODES + ELEMENTS + rest.slice(0, length);
    assert.equal(outcome(readMesh, utf8(deck)), undefined, deck);
  }
});

Deno.test("a whole deck needs no final line break", () => {
  const files = { elements: ELEMENTS, rows: "1, 11, 12, 1" };
  const include = (file: string) => ({ bytes: utf8(files[file]), file });
  for (
    const end of [
      // Two nodes are unused, as reference points and the centres of arcs are.
      ELEMENTS.trimEnd(),
      "*Include, input=elements",
      "*Element, type=CPS3, input=rows",
      `${ELEMENTS}*Nset, nset=Empty`,
      `${ELEMENTS}*Node Print`,
    ]
  ) {
    const { blocks } = readMesh(utf8(NODES + end), "input", include);
    assert.deepEqual(blocks[0].nodes, Int32Array.of(0, 1, 2), end);
  }
});

Deno.test("a whole legacy file needs no final line break", () => {
  const text = fixtureText("grains.vtk");
  const last = (content: string) => readImage(latin1(content), "input").ids[11];
  assert.equal(last(text.replace("35 0\n", "35 3")), 3);
  const header =
    text.replace("ASCII", "BINARY").replace("int", "char").split("10 10")[0];
  assert.equal(last(`${header}${"\x01".repeat(11)}\x0a`), 10);
});

Deno.test("diff refuses fields that lack a piece, or do not fill their grid", () => {
  using folder = scratchFolder();
  for (
    const [name, from, to] of [
      ["joined.pvti", /<Piece.*"0.vti"\/>/, ""],
      ["joined.pvti", /<Piece.*"1.vti"\/>/, ""],
      ["joined.pvti", '"1.vti"', '"0.vti"'],
      ["whole.vti", /0 2 0 1 0 2/g, "0 9 0 1 0 2"],
      ["whole.vti", 'Components="2"', 'Components="-2"'],
      ["whole.vti", "</VTKFile>", ""],
    ]
  ) {
    writeFields(folder.path);
    const path = `${folder.path}/${name}`;
    assert.deepEqual(
      readFieldFile(path).arrays.get("sig (cell)").read(),
      Float64Array.of(1, 2, 3, 4, 5, 6, 7, 8),
    );
    const text = readFileSync(path, "latin1");
    Deno.writeFileSync(path, latin1(text.replace(from, to)));
    assert.throws(
      () => readFieldFile(path),
      /not a field file as Lamina writes/,
    );
  }
});

Deno.test("diff refuses fields of a later major version by name", () => {
  using folder = scratchFolder();
  writeFields(folder.path);
  for (const name of ["whole.vti", "joined.pvti"]) {
    const path = `${folder.path}/${name}`;
    const text = readFileSync(path, "latin1");
    Deno.writeFileSync(path, latin1(text.replace('"1.0" byte', '"3.0" byte')));
    assert.throws(() => readFieldFile(path), /version "3.0" of VTK's XML/);
  }
});
