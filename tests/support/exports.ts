import { equal } from "node:assert/strict";

/** Runs a program in a scratch folder, and returns what it printed. It must succeed. */
export async function tool(folder, [command, ...args], { input, env } = {}) {
  const child = new Deno.Command(command, {
    args,
    env,
    cwd: folder.path,
    stdin: input === undefined ? "null" : "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const written = input !== undefined &&
    new Blob([input]).stream().pipeTo(child.stdin);
  const [{ code, stdout, stderr }] = await Promise.all([
    child.output(),
    written,
  ]);
  const [out, err] = [stdout, stderr].map((b) => new TextDecoder().decode(b));
  equal(code, 0, `${command}: ${err}${out.slice(-2000)}`);
  return { out, err };
}

export function isInstalled(command) {
  try {
    return new Deno.Command(command, { args: ["--version"] }).outputSync()
      .success;
  } catch {
    return false;
  }
}

/** Runs `lamina export` in a scratch folder. It must succeed. */
export async function exported(folder, model, material, to, out = ".") {
  const result = await folder.task(
    ["export", model, "--material", material, "--to", to, "--out", out],
  );
  equal(result.code, 0, result.err);
  return result;
}

/** Abaqus's order of components. */
export const PAIRS = [[0, 0], [1, 1], [2, 2], [0, 1], [0, 2], [1, 2]];

export const matrixOf = (entry, n = 3) =>
  Array.from(
    { length: n },
    (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)),
  );

export const productOf = (A, B) =>
  matrixOf((i, j) => A[i].reduce((sum, a, k) => sum + a * B[k][j], 0));

export const volumeOf = ([a, b, c]) =>
  a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) +
  a[2] * (b[0] * c[1] - b[1] * c[0]);

/** P F' / J, in Abaqus's order. */
export function cauchyOf(P, F) {
  const tau = productOf(P, matrixOf((i, j) => F[j][i]));
  return PAIRS.map(([i, j]) => tau[i][j] / volumeOf(F));
}
