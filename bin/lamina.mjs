#!/usr/bin/env node
// The `lamina` command of the npm package. Node runs this file, and it starts Deno.
// @ts-check
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { constants } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { readJson, stage } from "./stage.mjs";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const BAD_INPUT = 2;
const SIGNALS = /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"]);

/**
 * Does what the install script of the package `deno` does, since npm may skip it.
 * @returns {string} the path of the executable
 */
function findDeno() {
  try {
    return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
  } catch (error) {
    throw new Error(
      `Deno is not installed with Lamina (${causeOf(error)}). ` +
        "Install Lamina again with npm, and do not omit optional packages.",
    );
  }
}

/**
 * The standard streams, and the socket on which MPICH's launcher talks to a rank.
 * @returns {import("node:child_process").StdioOptions}
 */
function inherited() {
  const socket = Number(process.env.PMI_FD) || 0;
  return Array.from(
    { length: Math.max(3, socket + 1) },
    (_, fd) => fd < 3 || fd === socket ? fd : "ignore",
  );
}

/** @type {(error: unknown) => string} */
const causeOf = (error) =>
  String(error instanceof Error ? error.message : error).split("\n")[0];

/** @type {(error: unknown) => never} */
const refuse = (error) => {
  console.error(`error: cannot start: ${causeOf(error)}`);
  return process.exit(BAD_INPUT);
};

try {
  const deno = findDeno();
  const folder = stage(ROOT);
  const config = join(folder, "deno.json");
  const permissions = readJson(config).tasks.lamina.match(/--allow-\S+/g);
  const child = spawn(deno, [
    ...["run", "--no-prompt", "--no-remote", "--cached-only", ...permissions],
    ...["--config", config, join(folder, "scripts", "lamina.ts")],
    ...process.argv.slice(2),
  ], {
    stdio: inherited(),
    env: { ...process.env, DENO_NO_UPDATE_CHECK: "1" },
  });
  for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
  child.on("error", refuse);
  child.on("exit", (code, signal) => {
    process.exit(signal ? 128 + constants.signals[signal] : code);
  });
} catch (error) {
  refuse(error);
}
