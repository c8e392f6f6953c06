import type { Mesh } from "../../../dsl/mesh.ts";
import { excerpt } from "../excerpt.ts";
import { EXPORT_AGAIN, failAt } from "../fail.ts";
import { Scanner } from "../scanner.ts";
import { decodeUnmarked } from "../text.ts";
import { finishMesh } from "./finish.ts";
import { gmsh2Sections } from "./gmsh2.ts";
import { gmsh4Sections } from "./gmsh4.ts";
import { GmshContent } from "./gmsh_content.ts";
import { BinaryValues, TextValues, type Values } from "./gmsh_values.ts";

const MISSING_CELLS =
  "Gmsh saves only the elements of physical groups, so add a Physical Surface or Physical Volume for the body, and mesh with -2 or -3";
const SAVE_AGAIN =
  "save it as 4.1 or 2.2: gmsh old.msh -save -format msh41 -o new.msh";

/** Reads Gmsh's formats 2.2 and 4.1, ASCII or binary. */
export function readGmsh(bytes: Uint8Array, file: string): Mesh {
  const scanner = new Scanner(bytes, file);
  const { version, values } = readFormat(scanner);
  const content = new GmshContent(values, bytes.length);
  const sections: Record<string, (() => void) | undefined> = {
    ...(version < 3 ? gmsh2Sections(content, scanner) : gmsh4Sections(content)),
    $PhysicalNames: () => readNames(scanner, content),
    $NSets: () => readNodeSets(scanner, content),
  };
  for (let name = scanner.word(); name !== ""; name = scanner.word()) {
    scanner.restOfLine();
    // Like Gmsh, pass over any text between sections.
    if (!name.startsWith("$")) continue;
    const read = sections[name];
    if (read === undefined) skipSection(scanner, name, values);
    else {
      read();
      endSection(scanner, name, values);
    }
  }
  return finishMesh(content.complete(), failAt(file), MISSING_CELLS);
}

function readFormat(scanner: Scanner): { version: number; values: Values } {
  const text = new TextValues(scanner);
  for (
    let name = scanner.word();
    name !== "$MeshFormat";
    name = scanner.word()
  ) {
    if (name === "$NOD") {
      scanner.fail(`Gmsh's format 1 is not supported; ${SAVE_AGAIN}`);
    }
    if (name === "" || name === "$Nodes") {
      scanner.fail(`the file has no $MeshFormat at its start; ${EXPORT_AGAIN}`);
    }
    if (name.startsWith("$")) skipSection(scanner, name, text);
  }
  const version = scanner.number("the format's version");
  const old = version >= 2 && version < 3;
  if (!old && version !== 4.1) {
    scanner.fail(
      `Gmsh's format ${version.toFixed(1)} is not supported; ${SAVE_AGAIN}`,
    );
  }
  const binary = scanner.count("0 for ASCII or 1 for binary") !== 0;
  // The size of a real number in 2.2, and of size_t in 4.1.
  const size = scanner.count("the data size");
  if (binary && size !== 8 && (old || size !== 4)) {
    scanner.fail(`a data size of ${size} is not supported; save it as ASCII`);
  }
  scanner.restOfLine();
  const values = binary ? new BinaryValues(scanner, old ? 4 : size) : text;
  endSection(scanner, "$MeshFormat", values);
  return { version, values };
}

function endSection(scanner: Scanner, name: string, values: Values): void {
  const end = `$End${name.slice(1)}`;
  if (!values.binary) scanner.expect(end);
  else if (scanner.word() !== end) {
    values.fail(`${name} does not end where its counts say; ${EXPORT_AGAIN}`);
  }
}

/** By bytes, since the section may be binary. */
function skipSection(scanner: Scanner, name: string, values: Values): void {
  const { bytes } = scanner;
  const end = new TextEncoder().encode(`$End${name.slice(1)}`);
  let at = bytes.indexOf(end[0], scanner.position);
  while (at >= 0 && !end.every((byte, i) => bytes[at + i] === byte)) {
    at = bytes.indexOf(end[0], at + 1);
  }
  if (at < 0) {
    values.fail(
      `the section ${
        excerpt(name)
      } has no end; check that the file is complete`,
    );
  }
  scanner.position = at + end.length;
}

function readNames(scanner: Scanner, content: GmshContent): void {
  const count = scanner.count("the number of physical names");
  for (let i = 0; i < count; i++) {
    const first = scanner.count("a physical group's dimension");
    // Format 2.0 has no dimension.
    if (scanner.peek().startsWith('"')) {
      const name = readName(scanner);
      for (const any of [0, 1, 2, 3]) content.namePhysical(any, first, name);
      continue;
    }
    if (first > 3) scanner.unexpected(String(first), "a dimension up to 3");
    const tag = scanner.count("a physical group's tag");
    content.namePhysical(first, tag, readName(scanner));
  }
}

function readName(scanner: Scanner): string {
  const start = scanner.position;
  scanner.restOfLine();
  const line = decodeUnmarked(scanner.bytes.subarray(start, scanner.position));
  return /"(.*)"/.exec(line)?.[1] ?? line.trim();
}

/** Neper's own section, for the faces, edges and corners of the domain. */
function readNodeSets(scanner: Scanner, content: GmshContent): void {
  const sets = scanner.count("the number of node sets");
  for (let i = 0; i < sets; i++) {
    const name = scanner.word();
    const count = scanner.count("the number of nodes in a set");
    const { nodes } = content.draft.group(name);
    for (let k = 0; k < count; k++) {
      const tag = scanner.count("a node of a set");
      nodes.push(
        content.node(tag) ?? scanner.fail(
          `the set ${
            excerpt(name)
          } has node ${tag}, which is not defined; ${EXPORT_AGAIN}`,
        ),
      );
    }
  }
}
