// Meshes written by other programs. The facts were read with meshio.

import assert from "node:assert/strict";
import { readMesh } from "../../../../runtime/formats/mesh.ts";
import { sharedFile } from "../../../support/shared_data.ts";
import { assertNodesOnLattice, blockSizes, groupSizes } from "./helpers.ts";

const parts = (counts: Record<string, number>) =>
  Object.fromEntries(Object.entries(counts).map(([k, n]) => [k, [0, n, 0]]));

const MESHES = {
  "data/square_quad.msh": {
    nodes: 250,
    blocks: ["quad4 x 196"],
    box: [[-0.5, 0.5], [0, 0.1]],
    groups: {
      ...parts({ 1: 1, bottom: 49, rightside: 4, top: 49, leftside: 4 }),
      Interior: [196, 0, 0],
    },
  },
  "data/square_bin_physnames.msh": {
    nodes: 142,
    blocks: ["triangle3 x 242"],
    box: [[0, 1], [0, 1]],
    groups: {
      ...parts({ bottomleft: 1, bottomright: 1, topleft: 1, topright: 1 }),
      ...parts({ bottom: 10, rightside: 10, top: 10, leftside: 10 }),
      interior: [242, 0, 0],
    },
  },
  "data/gmsh-hex-20node.msh": {
    nodes: 51,
    blocks: ["hexa20 x 4"],
    box: [[0.5, 2], [0, 1.732050808], [0, 0.5]],
    groups: {
      ...parts({ bottom: 4, start: 2, outer: 2, end: 2, inner: 2, top: 4 }),
      domain: [4, 0, 0],
    },
  },
  "data/gmsh-3d-binary-64.msh": {
    nodes: 131,
    blocks: ["tetra4 x 364"],
    box: [[0, 1], [0, 1], [0, 1]],
    groups: { boundary: [0, 160, 0], domain: [364, 0, 0] },
  },
  "data/neper_tet10.msh": {
    nodes: 543,
    blocks: ["tetra10 x 262"],
    box: [[0, 1], [0, 1], [0, 1]],
    groups: { ver13: [0, 1, 0], poly1: [128, 0, 0], poly2: [134, 0, 0] },
  },
  "data/compact_tension.inp": {
    nodes: 1098,
    blocks: ["triangle3 x 47", "quad4 x 999"],
    box: [[-28.7999992, 0], [0, 60]],
    groups: {
      Symmetry: [53, 0, 54],
      Hole: [38, 0, 38],
      CrackZone: [631, 0, 649],
      "Part-2-1.Hole": [38, 0, 38],
    },
  },
  "examples/cook.msh": {
    nodes: 1089,
    blocks: ["quad4 x 1024"],
    box: [[0, 48], [0, 60]],
    groups: { ...parts({ left: 32, right: 32 }), membrane: [1024, 0, 0] },
  },
};

for (const [name, facts] of Object.entries(MESHES)) {
  const path = sharedFile(name);
  Deno.test(`${name} has the cells and groups that meshio finds`, {
    ignore: !path,
  }, () => {
    const mesh = readMesh(Deno.readFileSync(path!), name);
    const { coordinates, space } = mesh;
    const sizes = groupSizes(mesh);
    assert.deepEqual({
      nodes: coordinates.length / space,
      blocks: blockSizes(mesh),
      box: Array.from({ length: space }, (_, axis) => {
        const values = coordinates.filter((_, i) => i % space === axis);
        return [Math.min(...values), Math.max(...values)]
          .map((x) => Number(x.toFixed(9)) + 0);
      }),
      groups: Object.fromEntries(
        Object.keys(facts.groups).map((group) => [group, sizes[group]]),
      ),
    }, facts);
    if (name.includes("neper")) {
      assertNodesOnLattice(mesh, name);
      const physical = Object.values(sizes).filter(([, , nodes]) => !nodes);
      // Of the 55 names, x0 to z1 have no elements, only sets of nodes.
      assert.equal(physical.length, 49);
      assert.deepEqual(sizes.x0, [0, 0, 77]);
    }
  });
}
