import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { readImage } from "../../../runtime/formats/image.ts";
import {
  assertRefused,
  fixtureText,
  GRAINS,
  hasVtk,
  latin1,
  runPython,
  scratchFolder,
  utf8,
} from "./helpers.ts";

Deno.test("every form that VTK writes gives back the ids it was handed", {
  ignore: !hasVtk(),
}, () => {
  using folder = scratchFolder();
  const written: Record<string, number[]> = runPython(
    "vtk_write.py",
    folder.path,
  );
  assert.equal(Object.keys(written).length, 224);
  for (const [name, ids] of Object.entries(written)) {
    const bytes = Deno.readFileSync(join(folder.path, name));
    const expected = {
      name,
      cells: [5, 4, 3],
      spacing: [0.5, 0.25, 2],
      ids: Int32Array.from(ids),
    };
    assert.deepEqual({ name, ...readImage(bytes, name) }, expected);
    assert.deepEqual(
      { name, ...readImage(bytes, name, "Korn Nr. ä") },
      expected,
    );
  }
});

Deno.test("text images are read however an editor saved or named them", () => {
  for (const name of ["grains.vti", "grains.vtk", "grains.tesr"]) {
    const text = fixtureText(name);
    const forms = [
      utf8(text),
      utf8(`\n\n${text.trimEnd()}`),
      utf8(`\ufeff${text.replaceAll("\n", "\r\n")}`),
      utf8(text.replaceAll("\n", "\r")),
      Buffer.from(`\ufeff${text}`, "utf16le"),
      Buffer.from(text, "utf16le").swap16(),
    ];
    for (const bytes of forms) {
      const { cells, spacing, ids } = readImage(bytes, "misnamed.png");
      assert.deepEqual({ cells, spacing, ids }, GRAINS);
    }
  }
});

Deno.test("a file of another kind is named", () => {
  assertRefused(() => readImage(latin1("II*\0\x08\0\0\0"), "input"), /TIFF/);
  assertRefused(() => readImage(utf8(""), "input"), /empty/);
  assertRefused(() => readImage(utf8("1 2 3"), "input"), /not recognised/);
  assert.throws(
    () => readImage(utf8("***tess"), "a.TESR"),
    /starts with \*\*\*tesr/,
  );
});

Deno.test("an array name is refused for a format that has none", () => {
  const bytes = utf8(fixtureText("grains.tesr"));
  assertRefused(() => readImage(bytes, "input", "phase"), /no named arrays/);
});
