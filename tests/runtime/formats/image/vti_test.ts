import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import { readImage } from "../../../../runtime/formats/image.ts";
import { assertRefused, fixtureText, utf8 } from "../helpers.ts";

const read = (text: string, array?: string) =>
  readImage(utf8(text), "input", array);
const ascii = (name: string, values: string) =>
  `<DataArray type="Float64" Name="${name}" format="ascii">${values}</DataArray>`;
const words = (...values: number[]) =>
  Buffer.from(Uint32Array.from(values).buffer);
const inline = (...parts: Buffer[]) =>
  `<DataArray type="Int32" Name="a" format="binary">${
    parts.map((part) => part.toString("base64")).join("")
  }</DataArray>`;
const ZLIB = 'compressor="vtkZLibDataCompressor"';

function vti(
  cells: string,
  { points = "", root = "", extent = "0 2 0 1 0 1" } = {},
) {
  return `<VTKFile type="ImageData" ${root}><ImageData WholeExtent="${extent}">
    <Piece Extent="${extent}"><PointData>${points}</PointData><CellData>${cells}</CellData>
    </Piece></ImageData></VTKFile>`;
}

Deno.test("an image one voxel thick is 2D, wherever its extent starts", () => {
  for (const extent of ["0 2 0 1 0 1", "0 2 0 1 0 0", "-1 1 5 6 3 3"]) {
    assert.deepEqual(read(vti(ascii("a", "4 5"), { extent })), {
      cells: [2, 1],
      spacing: [1, 1],
      ids: Int32Array.of(4, 5),
    });
  }
});

Deno.test("the ids are the named array, a conventional one or the only suitable one", () => {
  const first = (text: string, array?: string) => read(text, array).ids[0];
  const [phase, feature] = [ascii("Phases", "1 1"), ascii("FeatureIds", "2 2")];
  const [other, heat] = [ascii("other", "3 3"), ascii("heat", "0.5 1")];
  const points = ascii("nodes", "4 ".repeat(12));
  assert.equal(first(vti(other + phase)), 1);
  assert.equal(first(vti(phase + feature)), 2);
  assert.equal(first(vti(phase + other), "other"), 3);
  assert.equal(first(vti(heat + other, { points })), 3);
  assert.deepEqual(read(vti(heat, { points })).cells, [3, 2, 2]);
  assertRefused(
    () => read(vti(other + heat + ascii("b", "1 2"))),
    /several.*"other", "b"$/,
  );
  assertRefused(
    () => read(vti(other + heat), "grain"),
    /no array "grain".*"other", "heat"/,
  );
  assertRefused(() => read(vti(heat)), /"heat" has 0.5 at index 0/);
  assertRefused(
    () => read(vti(other + ascii("material", "1 3e9"))),
    /"material" has 3000000000/,
  );
  assertRefused(() => read(vti("")), /no cell or point array/);
});

Deno.test("base64 may encode the header with the data or apart from them", () => {
  for (const array of [inline(words(8, 6, 7)), inline(words(8), words(6, 7))]) {
    assert.deepEqual(read(vti(array)).ids, Int32Array.of(6, 7));
  }
});

Deno.test("faults in a .vti file are reported with their line", () => {
  const cases: [string | RegExp, string, RegExp, number?][] = [
    ["35 35 0", "35 35", /end before the 12 values/, 8],
    ["35 35 0", "35 35 0 1", /more than the 12 values/, 8],
    ["35 35 0", "35 3S 0", /"3S"/, 8],
    ["</Piece>", "", /malformed/, 12],
    ["0.5 0.25 2", "0,5 0,25 2", /Spacing is "0,5 0,25 2"/, 3],
    ["0.5 0.25 2", "0.5 -1 2", /every edge positive/],
    ["Origin", 'Direction="0 1 0 1 0 0 0 0 1" Origin', /Direction/, 3],
    ['Piece Extent="0 3', 'Piece Extent="0 1', /one piece/, 3],
    [/ImageData/g, "UnstructuredGrid", /"UnstructuredGrid", not ImageData/, 2],
    [/0 3 0 2 0 2/g, "0 2000 0 2000 0 2000", /limit of 1024³/],
    [
      /0 3 0 2 0 2/g,
      "0 1000 0 1000 0 1000",
      /end before the 1000000000 values/,
    ],
    ["ascii", "appended", /AppendedData is missing/, 6],
  ];
  for (const [from, to, reason, line] of cases) {
    assertRefused(
      () => read(fixtureText("grains.vti").replace(from, to)),
      reason,
      line,
    );
  }
});

Deno.test("binary data must be as long as they say, and as the extent says", () => {
  assertRefused(
    () => read(vti(inline(words(12, 1, 2, 3)))),
    /12 bytes but .* ask for 8/,
  );
  assertRefused(() => read(vti(inline(words(8, 1)))), /cut short/);
  const root = 'compressor="vtkLZMADataCompressor"';
  assertRefused(
    () => read(vti(inline(words(8)), { root })),
    /LZMA.*not supported/,
  );
});

Deno.test("compressed blocks are held to their checksums and stated sizes", () => {
  const compressed = (block: Buffer, size = 8, extent?: string) =>
    read(
      vti(inline(words(1, size, 0, block.length), block), {
        root: ZLIB,
        extent,
      }),
    );
  assert.deepEqual(
    compressed(deflateSync(words(6, 7))).ids,
    Int32Array.of(6, 7),
  );
  const flipped = deflateSync(words(6, 7), { level: 0 });
  flipped[8] ^= 1;
  for (
    const block of [
      flipped,
      deflateSync(words(6)),
      deflateSync(Buffer.alloc(1e6)),
    ]
  ) {
    assertRefused(
      () => compressed(block),
      /damaged or do not unpack to the stated 8/,
    );
  }
  assertRefused(
    () => compressed(flipped, 4e9, "0 1000 0 1000 0 1000"),
    /cannot hold/,
  );
});

Deno.test("data that would unpack to over 4 GiB are refused", () => {
  const array = inline(words(2, 4e9, 0, 9, 9)).replace("Int32", "Int64");
  const text = vti(array, { root: ZLIB, extent: "0 1000 0 1000 0 1000" });
  assertRefused(() => read(text), /limit of 4 GiB/);
});

Deno.test("pieces must cover the image", () => {
  const pieces = (...extents: string[]) =>
    read(
      `<VTKFile type="ImageData"><ImageData WholeExtent="0 2 0 2 0 0">${
        extents.map((extent, k) =>
          `<Piece Extent="${extent} 0 2 0 0"><CellData>${
            ascii("a", `${k} ${k + 5}`)
          }</CellData></Piece>`
        ).join("")
      }</ImageData></VTKFile>`,
    );
  assert.deepEqual(pieces("1 2", "0 1").ids, Int32Array.of(1, 0, 6, 5));
  for (const extents of [[], ["0 1"], ["0 1", "0 1"], ["0 1", "2 3"]]) {
    assertRefused(() => pieces(...extents), /do not fill the WholeExtent/);
  }
});

Deno.test("an LZ4 block may copy over itself, but not from outside its data", () => {
  const unpacked = (...block: number[]) =>
    read(vti(inline(words(1, 8, 0, block.length), Buffer.from(block)), {
      root: 'compressor="vtkLZ4DataCompressor"',
    }));
  assert.deepEqual(
    unpacked(0x12, 1, 1, 0, 0x10, 0).ids,
    Int32Array.of(0x01010101, 0x010101),
  );
  for (
    const block of [
      [0x12, 1, 2, 0, 0x10, 0],
      [0x12, 1, 0, 0, 0x10, 0],
      [0x11, 1, 1, 0, 0x10, 0],
      [0x1f, 1, 1, 0, 255, 255],
    ]
  ) assertRefused(() => unpacked(...block), /do not unpack to the stated 8/);
});

Deno.test("XML versions up to 2 are read, and later ones refused by name", () => {
  const as = (version: string) =>
    read(vti(ascii("a", "4 5"), { root: `version="${version}"` }));
  for (const version of ["0.1", "1.0", "2.2", "2.3"]) {
    assert.deepEqual(as(version).ids, Int32Array.of(4, 5));
  }
  assertRefused(() => as("3.0"), /version "3.0" of VTK's XML format/, 1);
});

Deno.test("a piece with no thickness gives no voxel its id", () => {
  const piece = (extent: string, values: string) =>
    `<Piece Extent="${extent}"><CellData>${
      ascii("a", values)
    }</CellData></Piece>`;
  const text =
    `<VTKFile type="ImageData"><ImageData WholeExtent="0 2 0 2 0 0">${
      piece("0 2 0 2 0 0", "1 2 3 4") + piece("2 2 0 2 0 0", "9 9")
    }</ImageData></VTKFile>`;
  assert.deepEqual(read(text).ids, Int32Array.of(1, 2, 3, 4));
});
