import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../../runtime/input_error.ts";

const PYTHON = "/usr/bin/python3";

export const utf8 = (text: string) => new TextEncoder().encode(text);
export const latin1 = (text: string) => Buffer.from(text, "latin1");

export function fixture(name: string) {
  return Deno.readFileSync(
    join(import.meta.dirname!, "../../fixtures/formats", name),
  );
}

export function fixtureText(name: string) {
  return new TextDecoder().decode(fixture(name));
}

/** What grains.vti, grains.vtk and grains.tesr hold. */
export const GRAINS = {
  cells: [3, 2, 2],
  spacing: [0.5, 0.25, 2],
  ids: Int32Array.of(10, 10, 20, 10, 20, 20, 35, 35, 20, 35, 35, 0),
};

/** The reader must have been given the file name "input". */
export function assertRefused(
  read: () => unknown,
  reason: RegExp,
  line?: number,
) {
  assert.throws(read, (error) => {
    assert.ok(error instanceof InputError, String(error));
    assert.match(error.reason, reason);
    assert.equal(error.file, "input");
    if (line !== undefined) assert.equal(error.line, line, error.message);
    return true;
  }, `nothing was refused with ${reason}`);
}

/** Whether the system's Python has VTK (Debian: python3-vtk9). */
export function hasVtk() {
  return hasPythonModule("vtkmodules");
}

export function hasPythonModule(name: string) {
  return existsSync(PYTHON) &&
    spawnSync(PYTHON, ["-c", `import ${name}`]).status === 0;
}

/** Runs a script from this folder and parses the JSON that it prints. */
export function runPython(script: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(
    PYTHON,
    [join(import.meta.dirname!, script), ...args],
    { encoding: "utf8" },
  );
  assert.equal(status, 0, stderr);
  assert.equal(stderr, "");
  return JSON.parse(stdout);
}

export function scratchFolder() {
  const path = Deno.makeTempDirSync();
  return {
    path,
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
}
