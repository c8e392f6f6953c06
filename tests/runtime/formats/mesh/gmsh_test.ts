import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readMesh } from "../../../../runtime/formats/mesh.ts";
import { assertRefused, latin1, utf8 } from "../helpers.ts";
import { binaryPlate, groupSizes, meshText, read } from "./helpers.ts";

const OLD = meshText("plate22.msh");
const NEW = meshText("plate41.msh");
const PLATE = {
  space: 2,
  coordinates: Float64Array.of(0, 0, 1.5, 0, 1.5, 1, 0, 1, 2.25, 0.5, -1, -1),
  blocks: [{
    shape: "quad",
    degree: 1,
    lattice: [[0, 0], [1, 0], [1, 1], [0, 1]],
    nodes: Int32Array.of(0, 1, 2, 3),
    labels: Int32Array.of(3),
  }, {
    shape: "triangle",
    degree: 1,
    lattice: [[0, 0], [1, 0], [0, 1]],
    nodes: Int32Array.of(1, 2, 4),
    labels: Int32Array.of(7),
  }],
  groups: new Map([
    ["held", { cells: [], parts: [[4], [3, 0]], nodes: [] }],
    ["Träger 1", { cells: [0, 1], parts: [], nodes: [] }],
    ["7", { cells: [0], parts: [], nodes: [] }],
  ]),
};

Deno.test("formats 2.2 and 4.1 give the same cells and groups", () => {
  assert.deepEqual(read(OLD), PLATE);
  assert.deepEqual(read(NEW), PLATE);
});

Deno.test("binary files are read in either byte order and with either size_t", () => {
  for (const [version, size] of [["2.2", 8], ["4.1", 8], ["4.1", 4]] as const) {
    for (const little of [true, false]) {
      const bytes = binaryPlate(version, little, size);
      assert.deepEqual(readMesh(bytes, "input"), PLATE);
    }
  }
});

Deno.test("a text mesh is read however an editor saved it", () => {
  for (const text of [OLD, NEW]) {
    for (
      const bytes of [
        utf8(`\ufeff${text.replaceAll("\n", " \r\n")}`),
        utf8(text.replaceAll("\n", "\r").trim()),
        utf8(`$Comments\n$MeshFormat\n$EndComments\n\n${text}a note\n`),
        Buffer.from(`\ufeff${text}`, "utf16le"),
        latin1(text),
      ]
    ) assert.deepEqual(readMesh(bytes, "input"), PLATE);
  }
});

Deno.test("Neper's node sets are groups", () => {
  const sets = "$NSets\n2\nx0\n2\n40\n10\nheld\n1\n10\n$EndNSets\n";
  const { groups } = read(OLD + sets);
  assert.deepEqual(groups.get("x0"), { cells: [], parts: [], nodes: [0, 3] });
  assert.deepEqual(groups.get("held"), {
    cells: [],
    parts: [[4], [3, 0]],
    nodes: [0],
  });
});

Deno.test("a mesh with no entities has no groups", () => {
  const bare = read(NEW.replace(/\$Entities[^]*\$EndEntities/, ""));
  assert.deepEqual(bare.blocks, PLATE.blocks);
  assert.deepEqual(groupSizes(bare), {});
});

Deno.test("a faulty mesh is refused with its line and cause", () => {
  const cases: [string, string | RegExp, string, RegExp, number?][] = [
    [OLD, "2.2 0", "3 0", /format 3.0 is not supported.*-format msh41/, 2],
    [NEW, "4.1 0", "4 0", /format 4.0 is not supported/, 2],
    [OLD, /^[^]*\$Nodes/, "$NOD", /format 1 is not supported/, 1],
    [OLD, /^[^]*\$Nodes/, "$Nodes", /no \$MeshFormat/, 1],
    [OLD, "2.2 0", "2.2 1", /no mark of its byte order/],
    [OLD, "20 1.5 0", "20 nan 0", /node 20 .* not finite/, 14],
    [OLD, "20 1.5 0", "20 1e999 0", /node 20 .* not finite/, 14],
    [OLD, "20 1.5 0", "20 1,5 0", /a node's x but found "1,5"/, 14],
    [OLD, "20 1.5 0 0.5", "20 1.5 0", /line ends before a node's z/, 14],
    [OLD, "60 -1", "10 -1", /node 10 is defined at two places/, 18],
    [OLD, "Nodes\n6", "Nodes\n5", /expected \$EndNodes but found "60"/, 18],
    [OLD, "Nodes\n6", "Nodes\n99999999999", /found "\$EndNodes"/, 19],
    [OLD, "30 5000000", "30 50", /element 7 has node 50, which is not/, 25],
    [OLD, "30 5000000", "30", /line ends before an element's node/, 25],
    [OLD, "30 5000000", "30 40 10", /more than the 8 values/, 25],
    [OLD, "7 2 2", "7 6 2", /prisms/, 25],
    [OLD, "7 2 2", "7 7 2", /pyramids/, 25],
    [OLD, "7 2 2", "7 34 2", /element type 34 is not supported/, 25],
    [OLD, /\n8 3[^]*/, "", /the data end before an element's number/, 25],
    [OLD, /$/, "$NodeData\n1\n", /"\$NodeData" has no end/, 29],
    [OLD, "1.5 1 0.5", "1.5 1 0.6", /a surface in 3D.*Physical Volume/],
    [OLD, /(\S+) 0.5$/gm, "0 $1", /plane of constant y/],
    [OLD, /6\n1 15[^]*\n9/, "1\n9", /only lines.*Physical Surface/],
    [OLD, /\$Elements[^]*/, "", /no elements/],
    [NEW, "5 5 1 9", "5 6 1 9", /announces 6 elements but .* hold 5/],
    [NEW, "2 2 0 2", "2 2 0 99999999999", /expected a node's tag/, 33],
    [NEW, "2 1 1 4", "2 1 0 4", /more than the 3 values of a node/, 26],
  ];
  for (const [text, from, to, reason, line] of cases) {
    assertRefused(() => read(text.replace(from, to)), reason, line);
  }
});

Deno.test("a mesh that is cut short anywhere is refused", () => {
  for (
    const bytes of [
      utf8(OLD),
      utf8(NEW),
      binaryPlate("2.2", true, 8),
      binaryPlate("4.1", false, 8),
    ]
  ) {
    for (let length = 0; length < bytes.length - 1; length++) {
      assertRefused(() => readMesh(bytes.subarray(0, length), "input"), /./);
    }
  }
});

Deno.test("a file of another kind is named", () => {
  assertRefused(() => read(""), /is empty; give a Gmsh .msh or an Abaqus/);
  assertRefused(() => read("1 2 3\n"), /not recognised/);
  assertRefused(() => read("Point(1) = {0, 0, 0};"), /a Gmsh geometry/);
  assertRefused(() => read("***tess\n **format"), /a Neper tessellation/);
  assertRefused(() => read("*KEYWORD\n*NODE\n"), /LS-DYNA/);
  assertRefused(() => readMesh(latin1("\x1f\x8b\x08"), "input"), /gzip/);
});
