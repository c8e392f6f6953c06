import type { Mesh } from "../../dsl/mesh.ts";
import { InputError } from "../input_error.ts";
import { binaryKind } from "./binary_kind.ts";
import { readAbaqus } from "./mesh/abaqus.ts";
import type { Include } from "./mesh/abaqus_cards.ts";
import { readGmsh } from "./mesh/gmsh.ts";
import { decodeText, decodeUnmarked, withoutTextMarks } from "./text.ts";

/** Enough to get past any title or banner. */
const SAMPLE_BYTES = 2 ** 16;
const GMSH = /^[ \t]*\$(MeshFormat|NOD|Nodes|Comments)\b/m;
const ABAQUS = /^[ \t]*\*(\*|[ \t]*[a-z]{4})/im;

/** What people mistake for a mesh that can be read. */
const OTHERS: readonly (readonly [RegExp, string])[] = [
  [/^\s*\*\*\*tes[sr]/, "a Neper tessellation, which neper -M meshes"],
  [/^\s*(<\?xml|<VTKFile|#\s*vtk)/i, "a VTK or other XML file"],
  [/^version \S*git-lfs/, "a Git LFS pointer, which git lfs pull replaces"],
  [/^\s*ISO-10303/, "a STEP geometry, which Gmsh can mesh"],
  [/^\s*solid\b/, "an STL surface"],
  [/^\s*\(\d+ /, "a Fluent mesh"],
  [/^\*KEYWORD/im, "an LS-DYNA deck"],
  [
    /^[ \t]*(SetFactory|Point)[ \t]*\(/m,
    "a Gmsh geometry, which gmsh -2 or gmsh -3 meshes",
  ],
];

/**
 * Reads a Gmsh .msh or an Abaqus .inp file; the content decides which.
 * `include` fetches the files that an Abaqus deck includes, by their paths as
 * written. Where it cannot, it throws an InputError or Deno's NotFound.
 */
export function readMesh(
  bytes: Uint8Array,
  file: string,
  include?: Include,
): Mesh {
  const content = withoutTextMarks(bytes, file);
  const start = decodeUnmarked(content.subarray(0, SAMPLE_BYTES));
  const refuse = (cause: string): never => {
    throw new InputError(
      `${cause}; give a Gmsh .msh or an Abaqus .inp file`,
      file,
    );
  };
  const kind = binaryKind(content);
  if (kind !== undefined) refuse(`this is ${kind.name}`);
  if (GMSH.test(start)) return readGmsh(content, file);
  const other = OTHERS.find(([signature]) => signature.test(start));
  if (other !== undefined) refuse(`this is ${other[1]}`);
  if (ABAQUS.test(start)) {
    return readAbaqus(decodeText(content, file), file, include);
  }
  return refuse(
    content.length === 0
      ? "the file is empty"
      : "the mesh format is not recognised",
  );
}
