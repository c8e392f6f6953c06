import assert from "node:assert/strict";
import { join } from "node:path";
import type { CellShape } from "../../../dsl/mesh.ts";
import {
  vtkLattice,
  type VtuGrid,
  writeVtu,
} from "../../../runtime/formats/vtu_writer.ts";
import {
  hasPythonModule,
  hasVtk,
  runPython,
  scratchFolder,
} from "./helpers.ts";

const SHAPES = ["triangle", "quad", "tetra", "hexa"] as const;
const KINDS = [1, 2, 3, 4, 5, 7].flatMap((degree) =>
  SHAPES.map((shape) => ({ shape, degree }))
);
const noMeshio = !hasPythonModule("meshio");

/** One reference cell of each kind, with its points stored backwards. */
function referenceCells(
  kinds: { shape: CellShape; degree: number }[],
): VtuGrid {
  const points: number[] = [];
  const blocks = kinds.map(({ shape, degree }) => {
    const nodes = vtkLattice(shape, degree).toReversed()
      .map(([x, y, z = 0]) => points.push(x, y, z) / 3 - 1);
    return { shape, degree, nodes: Int32Array.from(nodes).reverse() };
  });
  return {
    points: Float64Array.from(points),
    blocks,
    time: 0.25,
    arrays: [{
      name: "σ <&>",
      components: ["x", "y", "z"],
      values: Float64Array.from(points, (x, i) => x + i),
      on: "points",
    }, {
      name: "phase",
      components: [""],
      values: Int32Array.from(kinds, (_, i) => 3 - i),
      on: "cells",
    }],
  };
}

function readBack(reader: string, grids: VtuGrid[]) {
  using folder = scratchFolder();
  const paths = grids.map((grid, i) => {
    writeVtu(join(folder.path, `${i}.vtu`), grid);
    return join(folder.path, `${i}.vtu`);
  });
  return runPython("vtu_read.py", reader, ...paths);
}

const arraysOf = (grid: VtuGrid) =>
  Object.fromEntries(grid.arrays.map((a) => [a.name, [...a.values]]));

Deno.test(
  "VTK finds every node of every kind of cell at its own parametric coordinates",
  {
    ignore: !hasVtk(),
  },
  () => {
    const grid = referenceCells(KINDS);
    const [{ cells, arrays, time }] = readBack("vtk", [grid]);
    assert.deepEqual(
      cells.slice(0, 12).map((cell: { type: number }) => cell.type),
      [5, 9, 10, 12, 22, 28, 24, 29, 69, 70, 71, 72],
    );
    for (const [i, { shape, degree }] of KINDS.entries()) {
      const steps = (points: number[][]) =>
        points.map((point) => point.map((x) => Math.round(x * degree)).join());
      assert.deepEqual(
        steps(cells[i].points),
        steps(cells[i].reference),
        `${shape} of degree ${degree}`,
      );
    }
    assert.deepEqual(arrays, arraysOf(grid));
    assert.equal(time, 0.25);
  },
);

Deno.test("meshio reads every kind of cell, alone and mixed", {
  ignore: noMeshio,
}, () => {
  const grids = [KINDS.slice(0, 12), ...KINDS.map((kind) => [kind])]
    .map(referenceCells);
  const found = readBack("meshio", grids);
  assert.equal(
    found[0].blocks.map(([type]: string[]) => type).join(" "),
    "triangle quad tetra hexahedron triangle6 quad9 tetra10 hexahedron27 " +
      "VTK_LAGRANGE_TRIANGLE VTK_LAGRANGE_QUADRILATERAL VTK_LAGRANGE_TETRAHEDRON VTK_LAGRANGE_HEXAHEDRON",
  );
  for (const [i, grid] of grids.entries()) {
    assert.deepEqual(found[i].points, [...grid.points]);
    assert.deepEqual(
      found[i].blocks.map(([, nodes]: unknown[]) => nodes),
      grid.blocks.map(({ nodes }) => [...nodes]),
    );
    assert.deepEqual(found[i].arrays, arraysOf(grid));
  }
});

Deno.test("meshio tells apart many arrays of one length", {
  ignore: noMeshio,
}, () => {
  // Three arrays of 48 bytes take as much room in base64 as four do raw.
  const arrays = [..."abcdef"].map((name, i) => ({
    name,
    components: [""],
    values: new Int32Array(10).fill(i),
    on: "points" as const,
  }));
  const grid = { ...referenceCells([{ shape: "tetra", degree: 2 }]), arrays };
  assert.deepEqual(readBack("meshio", [grid])[0].arrays, arraysOf(grid));
});

Deno.test("a grid that contradicts itself is refused before the file is made", () => {
  using folder = scratchFolder();
  const grid = referenceCells([{ shape: "quad", degree: 1 }]);
  const write = (change: Partial<VtuGrid>) => () =>
    writeVtu(join(folder.path, "a.vtu"), { ...grid, ...change });
  const quads = (...nodes: number[]) => ({
    blocks: [{ ...grid.blocks[0], nodes: Int32Array.from(nodes) }],
  });
  assert.throws(write(quads(0, 1, 2)), /3 nodes do not make quad cells of 4/);
  assert.throws(write(quads(0, 1, 2, 4)), /node 4 is not among 4 points/);
  assert.throws(write({ blocks: [] }), /phase has 1 values, not 0/);
  assert.throws(write({ points: new Float64Array(8) }), /Points has 8 values/);
  assert.throws(() => vtkLattice("quad", 0), /degree 0/);
  assert.deepEqual([...Deno.readDirSync(folder.path)], []);
});
