import type { Mesh } from "../../dsl/mesh.ts";
import { InputError } from "../input_error.ts";
import { binaryKind } from "./binary_kind.ts";
import { readGmsh } from "./mesh/gmsh.ts";
import { withoutTextMarks } from "./text.ts";

export function readMesh(
  bytes: Uint8Array,
  file: string,
  _include?: (relativePath: string) => { bytes: Uint8Array; file: string },
): Mesh {
  const kind = binaryKind(bytes);
  if (kind !== undefined) {
    throw new InputError(`this is ${kind.name}; give a Gmsh .msh file`, file);
  }
  return readGmsh(withoutTextMarks(bytes, file), file);
}
