import assert from "node:assert/strict";
import { readImage } from "../../../../runtime/formats/image.ts";
import { assertRefused, fixtureText, GRAINS, latin1 } from "../helpers.ts";

const TEXT = fixtureText("grains.vtk");
const read = (text: string) => readImage(latin1(text), "input");

Deno.test("a legacy file may be written in the format's older and looser ways", () => {
  const forms = [
    TEXT.toLowerCase(),
    TEXT.replace("Three grains and a void", ""),
    TEXT.replace("SPACING", "ASPECT_RATIO"),
    TEXT.replace("int 1\nLOOKUP_TABLE default", "int"),
    TEXT.replace("4 3 3", "3 2 2").replace("CELL_DATA", "POINT_DATA"),
    `${TEXT}LOOKUP_TABLE colours 1\n0 0.5 1 1\n`,
    `${TEXT}TEXTURE_COORDINATES uv 2 float\n${"0.5 ".repeat(24)}`,
  ];
  for (const text of forms) assert.deepEqual(read(text), GRAINS);
});

Deno.test("binary values that look like line ends are values", () => {
  const header =
    TEXT.replace("ASCII", "BINARY").replace("int", "char").split("10 10")[0];
  const data = String.fromCharCode(...GRAINS.ids);
  assert.deepEqual(read(header + data), GRAINS);
  assertRefused(
    () => read(header + data.slice(1)),
    /end before the 12 values/,
    10,
  );
});

Deno.test("faults in a legacy file are reported with their line", () => {
  const cases: [string, string, RegExp, number][] = [
    ["Three grains and a void\n", "", /ASCII or BINARY below the title/, 3],
    ["STRUCTURED_POINTS", "POLYDATA", /"POLYDATA", not STRUCTURED_POINTS/, 4],
    ["4 3 3", "3 2 2", /makes 2 cells, not 12/, 8],
    ["4 3 3", "4 0 3", /whole number from 1/, 5],
    ["4 3 3", "9999 9999 9999", /limit of 1024³/, 5],
    ["int 1", "integer 1", /"integer"/, 9],
    ["35 35 0", "35 35", /end before the 12 values of "grain"/, 12],
    ["35 35 0", "35 35 0 7", /found "7"/, 12],
    ["20 20", "20 2,0", /"2,0"/, 11],
  ];
  for (const [from, to, reason, line] of cases) {
    assertRefused(() => read(TEXT.replace(from, to)), reason, line);
  }
});

Deno.test("legacy versions up to 5 are read, and later ones refused by name", () => {
  const as = (version: string) => read(TEXT.replace("3.0", version));
  for (const version of ["1.0", "2.0", "4.2", "5.1"]) {
    assert.deepEqual(as(version), GRAINS);
  }
  assertRefused(() => as("6.0"), /version "6.0" of VTK's legacy format/, 1);
  assertRefused(() => as("10.1"), /version "10.1"/, 1);
});

Deno.test("a legacy file may have an extent, edge flags and variants", () => {
  const notes = "FIELD FieldData 1\nnotes 1 2 variant\n6 7\n13 a%20b\nORIGIN";
  const binary = TEXT.replace("ASCII", "BINARY").replace("int", "char")
    .split("10 10")[0] + String.fromCharCode(...GRAINS.ids);
  const forms = [
    TEXT.replace("DIMENSIONS 4 3 3", "EXTENT -1 2 5 7 0 2"),
    `${TEXT}POINT_DATA 36\nEDGE_FLAGS e unsigned_char\n${"1 ".repeat(36)}`,
    TEXT.replace("ORIGIN", notes),
    binary.replace("ORIGIN", notes),
  ];
  for (const text of forms) assert.deepEqual(read(text), GRAINS);
});
