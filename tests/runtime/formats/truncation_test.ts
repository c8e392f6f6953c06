import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { readFieldFile } from "../../../runtime/compare/field_file.ts";
import { readImage } from "../../../runtime/formats/image.ts";
import { readMesh } from "../../../runtime/formats/mesh.ts";
import { InputError } from "../../../runtime/input_error.ts";
import {
  assertRefused,
  fixture,
  fixtureText,
  latin1,
  scratchFolder,
  utf8,
} from "./helpers.ts";
import { binaryPlate, meshText, read as readText } from "./mesh/helpers.ts";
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

Deno.test("a deck that stops within a line of its elements is refused", () => {
  const deck = "*Node\n11, 0, 0\n12, 1, 0\n1, 1, 1\n14, 0, 1\n15, 0, 2\n" +
    "*Element, type=CPS3\n1, 11, 12, 1\n*Element, type=CPS3\n2, 11, 1, 14\n3, 14, 1, 15";
  assert.equal(readText(deck).blocks[0].nodes.length, 9);
  for (let length = 0; length < deck.length; length++) {
    if (deck[length - 1] === "\n") continue;
    assert.equal(
      outcome(readMesh, utf8(deck.slice(0, length))),
      undefined,
      `${length}`,
    );
  }
});

Deno.test("a legacy file's last voxel is neither half a number nor a line break", () => {
  const text = fixtureText("grains.vtk");
  const read = (content: string) => readImage(latin1(content), "input");
  assertRefused(
    () => read(text.replace("35 0\n", "35 3")),
    /stops at 3, after 35/,
    12,
  );
  assert.equal(read(text.replace("35 0\n", "35 3\n")).ids[11], 3);
  const header =
    text.replace("ASCII", "BINARY").replace("int", "char").split("10 10")[0];
  assertRefused(
    () => read(`${header}${"\x01".repeat(11)}\n`),
    /end before the 12 values/,
  );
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
