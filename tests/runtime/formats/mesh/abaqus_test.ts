import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import type { Mesh } from "../../../../dsl/mesh.ts";
import { readMesh } from "../../../../runtime/formats/mesh.ts";
import { assertRefused, utf8 } from "../helpers.ts";
import { blockSizes, groupSizes, meshText, point, read } from "./helpers.ts";

const ASSEMBLY = meshText("assembly.inp");
const CUBE = `*NODE
1, 0, 0, 0
2, 1, 0, 0
3, 1, 1, 0
4, 0, 1, 0
5, 0, 0, 1
6, 1, 0, 1
7, 1, 1, 1
8, 0, 1, 1
`;
const BRICK =
  `${CUBE}*ELEMENT, TYPE=C3D8, ELSET=E\n1, 1, 2, 3, 4, 5, 6, 7, 8\n`;

const rounded = (mesh: Mesh, node: number) =>
  point(mesh, node).map((x) => Math.round(x * 1e9) / 1e9 + 0);

/** By the deck's node numbers, for decks that count from 1. */
const faces = (mesh: Mesh, name: string) =>
  mesh.groups.get(name)!.parts.map((part) => part.map((n) => n + 1).join(""));

Deno.test("an instance is moved and then turned", () => {
  const mesh = read(ASSEMBLY);
  assert.deepEqual(blockSizes(mesh), ["quad4 x 4"]);
  assert.deepEqual(
    [2, 6, 8, 9].map((node) => rounded(mesh, node)),
    [[3, 0], [11, 1], [11, 4], [10, 1]],
  );
});

Deno.test("a plain name is the assembly's, or else that of all instances", () => {
  const { groups } = read(ASSEMBLY);
  assert.deepEqual(groups.get("A.Left")!.nodes, [0, 3]);
  assert.deepEqual(groups.get("Left")!.nodes, [6, 9]);
  assert.deepEqual(groups.get("B 2.Tip")!.cells, [3]);
  assert.deepEqual(groups.get("Tip")!.cells, [1, 3]);
  assert.deepEqual(groups.get("Ends")!.cells, [1, 2]);
  assert.deepEqual(groups.get("Load")!.parts, [[2, 5]]);
});

Deno.test("a mesh may be in a part with no assembly, or in an instance", () => {
  for (
    const deck of [
      `*Part, name=P\n${BRICK}*End Part`,
      `*Part, name=Q\n*End Part\n*Assembly\n*Instance, name=P, part=q\n${BRICK}*End Instance\n*End Assembly`,
    ]
  ) {
    assert.deepEqual(groupSizes(read(deck)), {
      "P.E": [1, 0, 0],
      E: [1, 0, 0],
    });
  }
});

Deno.test("case, spaces, comments, continued lines and encodings change nothing", () => {
  const loose = `** a comment, type=CPS3,
*element ,
   Type = c3d8rh , elset="E",
 1, 1, 2, 3,
** within an element
 4, 5, 6

 7, 8,
${CUBE.replace("2, 1, 0, 0", "2,\t1.D0,,").replace("3, 1, 1", "3,+.1E1,10.d-1")}
*NODE PRINT, NSET=None
U`;
  assert.deepEqual(read(loose), read(BRICK));
  const saved = Buffer.from(
    `\ufeff${loose.replaceAll("\n", "\r\n")}`,
    "utf16le",
  );
  assert.deepEqual(readMesh(saved, "input"), read(BRICK));
});

Deno.test("sets grow, hold other sets and ranges, and share a group by name", () => {
  const { groups } = read(`${BRICK}*Nset, nset="Top, all"
5, 6
*NSET, NSET="TOP, ALL", GENERATE
7, 999999999999
*Nset, nset=odd, generate
1, 8, 2
*Nset, nset=both
ODD, "top, all", 1
*Nset, nset=e, elset=E
*Nset, nset=empty
*Surface, name=tips, type=node
odd, 1.
*Element, type=MASS, elset=weight
9, 7`);
  assert.deepEqual(Object.fromEntries(groups), {
    E: { cells: [0], parts: [], nodes: [0, 1, 2, 3, 4, 5, 6, 7] },
    weight: { cells: [], parts: [[6]], nodes: [] },
    "Top, all": { cells: [], parts: [], nodes: [4, 5, 6, 7] },
    odd: { cells: [], parts: [], nodes: [0, 2, 4, 6] },
    both: { cells: [], parts: [], nodes: [0, 2, 4, 5, 6, 7] },
    tips: { cells: [], parts: [], nodes: [0, 2, 4, 6] },
  });
});

Deno.test("faces are numbered as in Abaqus's and CalculiX's manuals", () => {
  for (
    const [type, nodes, names, expected] of [
      ["DC3D8", 8, "S1 S2 S3 S4 S5 S6", "1234 5876 1562 2673 3784 4851"],
      ["C3D4H", 4, "S1 S2 S3 S4", "123 142 243 341"],
      ["CAX4", 4, "S1 S2 S3 S4", "12 23 34 41"],
      ["CPEG3", 3, "s1 s2 s3", "12 23 31"],
      ["S4R", 4, "E1 S4", "12 23"],
    ] as const
  ) {
    const mesh = read(`${CUBE}*Element, type=${type}
1, ${[..."12345678"].slice(0, nodes)}
*Surface, name=S
${names.split(" ").map((name) => `1, ${name}`).join("\n")}`);
    assert.equal(faces(mesh, "S").join(" "), expected);
  }
});

Deno.test("a surface with no face named has the free faces", () => {
  const mesh = read(ASSEMBLY.replace("A.Tip, S2", "A.Tip,"));
  assert.deepEqual(faces(mesh, "Load"), ["23", "36", "65"]);
});

Deno.test("nodes may be given in a local, cylindrical or spherical system", () => {
  const mesh = read(`${BRICK}*Node, system=C
9, 2, 90, 3
*Node, system=S
10, 2, 90, 30
*System
1, 2, 3, 1, 5, 3
1, 2, 4
*Node
11, 1, 2, 3
*System
*Node
12, 0, 0, 0
12, 1, 2, 3`);
  assert.deepEqual(
    [8, 9, 10, 11].map((node) => rounded(mesh, node)),
    [[0, 2, 3], [0, 1.732050808, 1], [4, 3, 5], [1, 2, 3]],
  );
});

Deno.test("included files are read in place, and their faults name them", () => {
  const files: Record<string, string> = {
    "Nodes.txt": CUBE.replace("*NODE\n", ""),
    "a b.inp": "*Node\n*Include, input=Nodes.txt",
    "bad.inp": "*Node\n1, x",
    "loop.inp": "*Include, input=loop.inp",
  };
  const load = (head: string) =>
    readMesh(utf8(BRICK.replace(CUBE, `${head}\n`)), "input", (path) => {
      if (!(path in files)) throw new Deno.errors.NotFound(path);
      return { bytes: utf8(files[path]), file: `dir/${path}` };
    });
  assert.deepEqual(load('*INCLUDE, INPUT="a b.inp"'), read(BRICK));
  assert.deepEqual(load("*Node, input=Nodes.txt"), read(BRICK));
  assert.throws(() => load("*Include, input=bad.inp"), /dir\/bad.inp:2: /);
  assert.throws(() => load("*Include, input=loop.inp"), /includes itself/);
  assertRefused(() => load("**\n*Include, input=no"), /"no": .* no such/, 2);
  assertRefused(() => read("*Include, input=a"), /cannot include "a"/, 1);
});

Deno.test("a faulty deck is refused with its line and cause", () => {
  const cases: [string | RegExp, string, RegExp, number?][] = [
    ["2, 1.5, 0.", "2, NaN, 0.", /a finite number .* found "NaN"/, 6],
    ["2, 1.5, 0.", "2, 1e999, 0.", /a finite number/, 6],
    ["2, 1.5, 0.", "2 1.5 0.", /separate the values with commas/, 6],
    ["2, 1.5, 0.", "2, 1,5, 0,25", /with a decimal point/, 6],
    ["type=CPE4R, ", "", /\*ELEMENT needs TYPE=/, 11],
    ["CPE4R", "C3D6", /prisms/, 11],
    ["CPE4R", "COH2D4", /"COH2D4" is not supported/, 11],
    ["CPE4R", "CPE3", /element 1 has 4 nodes, but "CPE3" has 3/, 12],
    ["CPE4R", "B21", /only lines/],
    ["1, 2, 5, 4", "1, 2, 5", /element 1 has 3 nodes/, 12],
    ["2, 3, 6, 5", "2, 3,", /element 2 has 2 nodes/, 13],
    ["2, 3, 6, 5", "2, 3, 7, 5", /node 7 is not defined in "A"/, 13],
    ["2, 2, 3", "1, 2, 3", /element 1 is defined twice/, 13],
    ["*Nset, nset=Left\n", "*Ngen\n", /\*NGEN is not supported/, 14],
    ["*End Part", "", /this \*PART has no \*END PART/, 3],
    [/\*Surface[^]*/, "", /no \*END ASSEMBLY/, 20],
    ["A, part=Strip", "A, part=Stripe", /no part "Stripe"/, 21],
    ["1., 1., 90.", "1., 0., 90.", /no direction for an axis/, 25],
    ["10., 1., 1., 90.", "11., 1., 0., 90.", /a surface in 3D/],
    ['instance="B 2"', "instance=C", /no instance "C"/, 27],
    ["1, 4, 3", "4, 1", /not a range/, 28],
    ["a.tip", "a.top", /no element or element set "a.top"/, 30],
    ["a.tip", "2", /element 2 is not defined; name its instance/, 30],
    ["S2", "S5", /element 2 has no face "S5"/, 32],
  ];
  for (const [from, to, reason, line] of cases) {
    assertRefused(() => read(ASSEMBLY.replace(from, to)), reason, line);
  }
});
