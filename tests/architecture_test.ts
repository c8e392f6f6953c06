import { deepEqual, ok } from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path/posix";
import { inProject } from "./support/models.ts";

/**
 * The layers of docs/architecture.md, lowest first. Code may call its own part
 * and those of lower layers. Types may come from anywhere in `dsl/` and, within
 * `runtime/`, from anywhere there, since they leave nothing in the program.
 */
const LAYERS = [
  ["dsl/limits.ts"],
  ["dsl/syntax", "dsl/portable.ts"],
  ["dsl/graph"],
  ["dsl/*"],
  ["dsl/update", "dsl/vector", "dsl/format"],
  ["dsl/emit"],
  ["dsl/check"],
  ["dsl/export", "dsl/editor", "dsl/typeset"],
  ["runtime/input_error.ts"],
  ["runtime/native"],
  ["runtime/parallel", "runtime/*"],
  ["runtime/numerics"],
  ["runtime/formats", "runtime/loading", "runtime/orientation"],
  ["runtime/files"],
  ["runtime/point", "runtime/spectral", "runtime/fem", "runtime/bundle"],
  ["runtime/relax", "runtime/fit"],
  ["runtime/report"],
  ["runtime/run"],
  ["runtime/card", "runtime/compare", "runtime/sweep", "runtime/lsp"],
  ["mod.ts"],
  ["scripts"],
];

function partOf(file) {
  const [top, second, third] = file.split("/");
  const names = [file, top, third ? `${top}/${second}` : `${top}/*`];
  return names.find((name) => LAYERS.flat().includes(name));
}

const layerOf = (part) => LAYERS.findIndex((layer) => layer.includes(part));

/** What is wrong with a source file. */
function breaches(file, text) {
  const part = partOf(file);
  if (!part) return [`${file} is in no layer`];
  const code = text.replace(/\/\*[^]*?\*\/|^\s*\/\/.*/gm, "");
  const found = [];
  const IMPORT =
    /^(?:import|export) (type )?[^;"]*?from "([^"]+)"|\bimport\(\s*"([^"]+)"/gm;
  for (const [, types, from, dynamic] of code.matchAll(IMPORT)) {
    const path = from ?? dynamic;
    if (file.startsWith("dsl/") && path.startsWith("node:")) {
      found.push(`${file} imports ${path}`);
    }
    if (!path.startsWith(".") || path.endsWith(".json")) continue;
    const target = join(dirname(file), path);
    const other = partOf(target);
    const beside = types && target.split("/")[0] === file.split("/")[0];
    if (
      !other || other !== part && !beside && layerOf(other) >= layerOf(part)
    ) {
      found.push(`${file} imports ${target}`);
    }
  }
  if (file.startsWith("dsl/") && /\bDeno\./.test(code)) {
    found.push(`${file} calls Deno`);
  }
  if (
    part !== "runtime/native" &&
    /\bDeno\.(dlopen|Unsafe)|\bopenLibrary\(/.test(code)
  ) {
    found.push(`${file} calls native code`);
  }
  return found;
}

Deno.test("imports go one way, the language is pure, and native calls are in one folder", () => {
  const files = ["dsl", "runtime", "scripts"].flatMap((top) =>
    readdirSync(inProject(top), { recursive: true }).map((name) =>
      `${top}/${name.replaceAll("\\", "/")}`
    )
  ).filter((file) => file.endsWith(".ts"));
  ok(files.length > 500);
  deepEqual(
    [...files, "mod.ts"].flatMap((file) =>
      breaches(file, Deno.readTextFileSync(inProject(file)))
    ),
    [],
  );
});

Deno.test("each kind of breach is found", () => {
  for (
    const [file, text] of [
      ["dsl/graph/a.ts", 'import { b } from "../check/b.ts";'],
      ["dsl/check/a.ts", 'import type { B } from "../../runtime/kernel.ts";'],
      ["dsl/check/a.ts", 'import { join } from "node:path";'],
      ["dsl/check/a.ts", "Deno.cwd();"],
      ["runtime/fem/a.ts", 'await import("../spectral/cell.ts");'],
      ["runtime/formats/a.ts", 'export {\n  b,\n} from "../run/b.ts";'],
      ["runtime/run/a.ts", 'import { b } from "../../tests/b.ts";'],
      ["runtime/fem/a.ts", 'Deno.dlopen("b", {});'],
      ["runtime/new/a.ts", ""],
    ]
  ) deepEqual(breaches(file, text).length, 1, `${file}: ${text}`);
});
