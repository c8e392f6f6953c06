// Meshes that Gmsh itself writes, where it is installed.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import type { Mesh } from "../../../../dsl/mesh.ts";
import { readMesh } from "../../../../runtime/formats/mesh.ts";
import { scratchFolder } from "../helpers.ts";
import { assertNodesOnLattice, groupSizes, point } from "./helpers.ts";

const ignore = spawnSync("gmsh", ["--version"]).status !== 0;

/** A sheared square or cube of `layers` cells a side. */
function body(space: number, recombine: boolean, layers = 1) {
  const how = `Layers{${layers}}; ${recombine ? "Recombine;" : ""}`;
  const square = `
    Point(1) = {0, 0, 0};
    a[] = Extrude {1, 0, 0} { Point{1}; Layers{${layers}}; };
    b[] = Extrude {0.25, 1, 0} { Curve{a[1]}; ${how} };
    Physical Curve("edge", 1) = {a[1]};
    Physical Surface("base", 1) = {b[1]};
    Physical Surface(7) = {-b[1]};`;
  return space === 2 ? square : `${square}
    c[] = Extrude {0, 0.5, 2} { Surface{b[1]}; ${how} };
    Physical Volume("body", 1) = {c[1]};`;
}

/** Runs the script, and saves the mesh under each name after that name's commands. */
function meshes(script: string, steps: Record<string, string>) {
  using folder = scratchFolder();
  const saves = Object.entries(steps)
    .map(([name, commands]) => `${commands} Save "${name}";`);
  const path = join(folder.path, "body.geo");
  Deno.writeTextFileSync(path, [script, ...saves, ""].join("\n"));
  const { status, stderr } = spawnSync("gmsh", [path, "-v", "1", "-"]);
  assert.equal(status, 0, String(stderr));
  return Object.keys(steps).map((name): [string, Mesh] => [
    name,
    readMesh(Deno.readFileSync(join(folder.path, name)), name),
  ]);
}

for (
  const [shape, space, recombine, highest] of [
    ["triangle", 2, false, 10],
    ["quad", 2, true, 10],
    // Gmsh takes a minute over the tetrahedra of orders 6 to 10.
    ["tetra", 3, false, 5],
    ["hexa", 3, true, 9],
  ] as const
) {
  Deno.test(
    `Gmsh's ${shape} cells of every order have their nodes on the lattice`,
    {
      ignore,
    },
    () => {
      const steps: Record<string, string> = {};
      for (let order = 1; order <= highest; order++) {
        for (const incomplete of [0, 1]) {
          steps[`${order}_${incomplete}.msh`] =
            `Delete Meshes; Mesh.SecondOrderIncomplete = ${incomplete}; Mesh.ElementOrder = ${order}; Mesh ${space};`;
          if (order <= 2) steps[`${order}_${incomplete}.inp`] = "";
        }
      }
      for (const [name, mesh] of meshes(body(space, recombine), steps)) {
        assert.deepEqual(
          mesh.blocks.map((block) => [block.shape, block.degree]),
          [[shape, parseInt(name)]],
        );
        assertNodesOnLattice(mesh, name);
        const { parts } = mesh.groups.get("edge")!;
        assert.deepEqual(
          parts.map((part) => part.map((node) => point(mesh, node)[0])),
          [[0, 1]],
        );
      }
    },
  );
}

Deno.test("every way that Gmsh saves a mesh gives the same groups", {
  ignore,
}, () => {
  const steps: Record<string, string> = {};
  for (
    const [way, commands] of Object.entries({
      plain: "Mesh 3;",
      parametric: "Mesh.SaveParametric = 1;",
      partitioned:
        "Mesh.SaveParametric = 0; Mesh.PartitionCreateGhostCells = 1; PartitionMesh 3;",
    })
  ) {
    for (const [i, version] of [2.2, 2.2, 4.1, 4.1].entries()) {
      steps[`${way}${i}.msh`] = `${i === 0 ? commands : ""}
        Mesh.MshFileVersion = ${version}; Mesh.Binary = ${i % 2};`;
    }
  }
  for (const [name, mesh] of meshes(body(3, true, 3), steps)) {
    assert.equal(mesh.coordinates.length, 3 * 4 ** 3, name);
    assertNodesOnLattice(mesh, name);
    assert.deepEqual(groupSizes(mesh), {
      edge: [0, 3, 0],
      base: [0, 9, 0],
      7: [0, 9, 0],
      body: [27, 0, 0],
    }, name);
  }
});
