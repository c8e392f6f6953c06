import assert from "node:assert/strict";
import fc from "fast-check";
import { readArchive } from "../../../runtime/bundle/archive.ts";
import { Comparison } from "../../../runtime/compare/comparison.ts";
import { compareResults } from "../../../runtime/compare/results.ts";
import { readImage } from "../../../runtime/formats/image.ts";
import { readMesh } from "../../../runtime/formats/mesh.ts";
import { readTable } from "../../../runtime/formats/table.ts";
import { InputError } from "../../../runtime/input_error.ts";
import { fixture, latin1, scratchFolder, utf8 } from "./helpers.ts";
import { binaryPlate, meshText } from "./mesh/helpers.ts";
import { writeFields } from "./samples.ts";

/** For a longer campaign: `deno test -A --no-check THIS_FILE -- SEED RUNS`. */
const [seed = 1, numRuns = 500] = Deno.args.map(Number);
const RUNS = { seed, numRuns };
const PIECES = [
  ...'019-.,;e \t\n"#*<>[(_=\0\xff',
  "",
  "NaN",
  "1e999",
  "99999999999",
];

/** Up to three splices, and sometimes a cut. */
function damaged(bytes: Uint8Array) {
  const place = fc.noBias(fc.nat(bytes.length));
  const splice = fc.tuple(place, fc.nat(2), fc.constantFrom(...PIECES));
  return fc.tuple(fc.array(splice, { maxLength: 3 }), fc.option(place)).map(
    ([splices, cut]) => {
      const copy = [...bytes];
      for (const [at, drop, text] of splices) {
        copy.splice(at, drop, ...latin1(text));
      }
      return Uint8Array.from(copy.slice(0, cut ?? copy.length));
    },
  );
}

function fuzz(
  name: string,
  check: (bytes: Uint8Array) => void,
  sample: Uint8Array = fixture(name),
) {
  Deno.test(`a damaged ${name} gives a sound result or an input error`, () => {
    check(sample);
    fc.assert(
      fc.property(damaged(sample), (bytes) => {
        try {
          check(bytes);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          assert.match(error.message, /^input(:\d+)?: error: [^\n]+$/);
        }
      }),
      RUNS,
    );
  });
}

fuzz("tensile.csv", (bytes) => {
  const { names, units, rows, lines } = readTable(bytes, "input");
  assert.equal(lines.length, rows.length);
  assert.ok(units.length > 0);
  for (const row of [names ?? units, ...rows]) {
    assert.equal(row.length, units.length);
  }
  assert.ok(
    rows.flat().every((value) => Number.isFinite(value) || Number.isNaN(value)),
  );
});

for (
  const name of [
    "grains.vti",
    "grains_zlib.vti",
    "grains_raw.vti",
    "grains_lz4_pieces.vti",
    "grains.vtk",
    "grains_binary.vtk",
    "grains.tesr",
    "grey2_interlaced.png",
  ]
) {
  fuzz(name, (bytes) => {
    const { cells, spacing = [], ids, orientations = [] } = readImage(
      bytes,
      "input",
    );
    assert.equal(ids.length, cells.reduce((a, b) => a * b));
    assert.ok(spacing.every((edge) => edge > 0 && edge < Infinity));
    for (const [, R] of orientations) assert.ok(R.every(Number.isFinite));
  });
}

for (
  const [name, sample] of Object.entries({
    "plate22.msh": utf8(meshText("plate22.msh")),
    "plate41.msh": utf8(meshText("plate41.msh")),
    "binary mesh of format 2.2": binaryPlate("2.2", true, 8),
    "binary mesh of format 4.1": binaryPlate("4.1", true, 8),
    "assembly.inp": utf8(meshText("assembly.inp")),
  })
) {
  fuzz(name, (bytes) => {
    const { space, coordinates, blocks, groups } = readMesh(bytes, "input");
    const below = (count: number) => (index: number) =>
      Number.isInteger(index) && index >= 0 && index < count;
    const isNode = below(coordinates.length / space);
    assert.ok(coordinates.every(Number.isFinite));
    let cellCount = 0;
    for (const { nodes, lattice } of blocks) {
      assert.ok(nodes.every(isNode) && nodes.length % lattice.length === 0);
      cellCount += nodes.length / lattice.length;
    }
    assert.ok(cellCount > 0);
    for (const { cells, parts, nodes } of groups.values()) {
      assert.ok(cells.every(below(cellCount)));
      assert.ok([...parts.flat(), ...nodes].every(isNode));
    }
  }, sample);
}

Deno.test("a damaged bundle gives the same files or an input error", async () => {
  const sample = fixture("../bundles/format-1.zip");
  const { contents } = await readArchive(sample, "input");
  await fc.assert(
    fc.asyncProperty(damaged(sample), async (bytes) => {
      try {
        assert.deepEqual(
          (await readArchive(bytes, "input")).contents,
          contents,
        );
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    RUNS,
  );
});

for (
  const name of ["history.csv", "summary.json", "whole.vti", "joined.pvti"]
) {
  Deno.test(`diff compares a damaged ${name} or gives an input error`, () => {
    using folder = scratchFolder();
    const at = (file: string) => `${folder.path}/${file}`;
    writeFields(folder.path);
    Deno.writeTextFileSync(
      at("history.csv"),
      "step,t,sig_11\n0,0,0\n1,0.5,2e8\n",
    );
    Deno.writeTextFileSync(
      at("summary.json"),
      '{"format":1,"status":"done","parameters":{"E":1},"results":{"C":[[1,2],[2,null]]}}',
    );
    const compare = (bytes: Uint8Array) => {
      Deno.writeFileSync(at(`other-${name}`), bytes);
      const comparison = new Comparison({ rtol: 0, floor: 0 });
      compareResults(comparison, at(`other-${name}`), at(name), true);
      return comparison;
    };
    const sample = Deno.readFileSync(at(name));
    assert.deepEqual(compare(sample).mismatches, []);
    fc.assert(
      fc.property(damaged(sample), (bytes) => {
        try {
          compare(bytes);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
        }
      }),
      { seed, numRuns: numRuns / 2 },
    );
  });
}

Deno.test("a summary nested without end is refused", () => {
  using folder = scratchFolder();
  const path = `${folder.path}/summary.json`;
  const deep = "[".repeat(1e5) + "]".repeat(1e5);
  Deno.writeTextFileSync(
    path,
    `{"format":1,"status":"done","results":{"a":${deep}}}`,
  );
  assert.throws(
    () =>
      compareResults(new Comparison({ rtol: 0, floor: 0 }), path, path, true),
    /not the summary of a study/,
  );
});
