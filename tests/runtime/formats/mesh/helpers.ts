import assert from "node:assert/strict";
import { join } from "node:path";
import type { Mesh } from "../../../../dsl/mesh.ts";
import { readMesh } from "../../../../runtime/formats/mesh.ts";
import { utf8 } from "../helpers.ts";

export function meshText(name: string) {
  return Deno.readTextFileSync(
    join(import.meta.dirname!, "../../../fixtures/meshes", name),
  );
}

export const read = (text: string) => readMesh(utf8(text), "input");

export function point({ coordinates, space }: Mesh, node: number) {
  return [...coordinates.subarray(space * node, space * (node + 1))];
}

/** For example "quad4 x 2". */
export function blockSizes(mesh: Mesh) {
  return mesh.blocks.map(({ shape, lattice, nodes }) =>
    `${shape}${lattice.length} x ${nodes.length / lattice.length}`
  );
}

/** The numbers of cells, parts and nodes of each group. */
export function groupSizes(mesh: Mesh) {
  return Object.fromEntries(
    [...mesh.groups].map((
      [name, { cells, parts, nodes }],
    ) => [name, [cells.length, parts.length, nodes.length]]),
  );
}

/** In cells with an affine map, the corners and the lattice say where each node is. */
export function assertNodesOnLattice(mesh: Mesh, what: string) {
  for (const { shape, lattice, nodes } of mesh.blocks) {
    const axes = {
      triangle: [1, 2],
      quad: [1, 3],
      tetra: [1, 2, 3],
      hexa: [1, 3, 4],
    }[shape];
    for (let at = 0; at < nodes.length; at += lattice.length) {
      const origin = point(mesh, nodes[at]);
      const ends = axes.map((corner) => point(mesh, nodes[at + corner]));
      for (const [i, reference] of lattice.entries()) {
        const error = point(mesh, nodes[at + i]).map((x, k) =>
          ends.reduce(
            (rest, end, axis) => rest - reference[axis] * (end[k] - origin[k]),
            x - origin[k],
          )
        );
        assert.ok(Math.hypot(...error) < 1e-6, `${what}: ${shape}, node ${i}`);
      }
    }
  }
}

/**
 * The plate of the fixtures in binary, by Gmsh's manual. A word is an int (i),
 * a size_t (s) or a double (d).
 */
export function binaryPlate(version: string, little: boolean, size: number) {
  const pack = (...records: [string, number[]][]) =>
    records.flatMap(([types, values]) =>
      values.flatMap((value, i) => {
        const type = types[Math.min(i, types.length - 1)];
        const length = type === "d" ? 8 : type === "s" ? size : 4;
        const view = new DataView(new ArrayBuffer(length));
        if (type === "d") view.setFloat64(0, value, little);
        else if (length === 8) view.setBigInt64(0, BigInt(value), little);
        else view.setInt32(0, value, little);
        return [...new Uint8Array(view.buffer)];
      })
    );
  const section = (name: string, text: string, data: number[]) => [
    ...utf8(`$${name}\n${text}`),
    ...data,
    ...utf8(`\n$End${name}\n`),
  ];
  const text = meshText(`plate${version.replace(".", "")}.msh`);
  const rows = (name: string) =>
    text.split(`$${name}\n`)[1].split("\n$End")[0].split("\n")
      .map((line) => line.split(" ").map(Number));
  const typed = (name: string, types: string) =>
    section(
      name,
      "",
      pack(
        ...rows(name).map((row, i): [string, number[]] => [
          types.split(" ")[i],
          row,
        ]),
      ),
    );
  const body = version === "2.2"
    ? [
      section(
        "Nodes",
        "6\n",
        rows("Nodes").slice(1).flatMap((row) => pack(["id", row])),
      ),
      section(
        "Elements",
        "6\n",
        rows("Elements").slice(1).flatMap(([label, type, tags, ...rest]) =>
          pack(["i", [type, 1, tags, label, ...rest]])
        ),
      ),
    ]
    : [
      typed(
        "Entities",
        "s idddsi iddddddss iddddddsis iddddddsiisi iddddddsis",
      ),
      typed("Nodes", "s iiis s s s s d d d d iiis s s d d"),
      typed("Elements", "s iiis s iiis s iiis s iiis s iiis s"),
    ];
  return Uint8Array.from([
    section("MeshFormat", `${version} 1 ${size}\n`, pack(["i", [1]])),
    [...utf8(text.match(/\$PhysicalNames[^]*\$EndPhysicalNames\n/)![0])],
    section("NodeData", "1\n", [0, 255, ...utf8("\n$Nodes\n$End"), 0]),
    ...body,
  ].flat());
}
