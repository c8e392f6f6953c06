// Deno strips no types from a file whose path has `node_modules` in it. So the
// package is run through a folder of links to its parts, kept in the cache.
// @ts-check
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import process from "node:process";

/**
 * @typedef {object} Layout
 * @property {[name: string, target: string][]} links to folders
 * @property {[name: string, text: string][]} files
 */

/** @param {string} path */
export function readJson(path) {
  return JSON.parse(fs.readFileSync(path, "utf8"));
}

/** @type {(root: string, name: string) => string} */
function packageFolder(root, name) {
  const found = createRequire(join(root, "package.json")).resolve.paths(name)
    ?.map((folder) => join(folder, name))
    .find((folder) => fs.existsSync(join(folder, "package.json")));
  if (found) return fs.realpathSync(found);
  throw new Error(
    `the package ${name} is missing. Install Lamina again with npm.`,
  );
}

/** @type {(root: string) => Layout} */
function layoutOf(root) {
  const { dependencies } = readJson(join(root, "package.json"));
  // Deno is to use the packages that npm has installed, and to fetch none.
  const config = {
    ...readJson(join(root, "deno.json")),
    imports: undefined,
    lock: false,
    nodeModulesDir: "manual",
  };
  /** @type {Layout["links"]} */
  const links = [];
  for (const name of ["dsl", "runtime", "scripts", "models"]) {
    links.push([name, join(root, name)]);
  }
  for (const name of Object.keys(dependencies)) {
    links.push([join("node_modules", name), packageFolder(root, name)]);
  }
  return {
    links,
    files: [
      ["deno.json", JSON.stringify(config)],
      ["package.json", JSON.stringify({ dependencies })],
      ["mod.ts", fs.readFileSync(join(root, "mod.ts"), "utf8")],
    ],
  };
}

/** @type {(folder: string, layout: Layout) => void} */
function build(folder, { links, files }) {
  for (const [name, target] of links) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.symlinkSync(target, join(folder, name), "junction");
  }
  for (const [name, text] of files) fs.writeFileSync(join(folder, name), text);
}

/** @type {(folder: string, layout: Layout) => boolean} */
function isWhole(folder, { links, files }) {
  try {
    return links.every(([name, target]) =>
      fs.realpathSync(join(folder, name)) === fs.realpathSync(target)
    ) && files.every(([name, text]) =>
      fs.readFileSync(join(folder, name), "utf8") === text
    );
  } catch {
    return false;
  }
}

/**
 * The folder of runtime/native/cache.ts, which Node cannot import.
 * @returns {string | undefined}
 */
function cacheFolder() {
  const { LAMINA_CACHE, XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const base = XDG_CACHE_HOME || LOCALAPPDATA ||
    (HOME &&
      join(HOME, process.platform === "darwin" ? "Library/Caches" : ".cache"));
  return LAMINA_CACHE || (base && join(base, "lamina"));
}

/** @type {(layout: Layout) => string | undefined} */
function inCache(layout) {
  const cache = cacheFolder();
  if (!cache) return undefined;
  const hash = createHash("sha256").update(JSON.stringify(layout));
  const folder = resolve(cache, `command-${hash.digest("hex").slice(0, 16)}`);
  try {
    fs.mkdirSync(cache, { recursive: true, mode: 0o700 });
    if (/[/\\]node_modules([/\\]|$)/i.test(fs.realpathSync(cache))) {
      return undefined;
    }
    // Whoever can write there could choose the code that runs.
    const { uid, mode } = fs.statSync(cache);
    if (process.getuid && (uid !== process.getuid() || mode & 0o022)) {
      return undefined;
    }
    if (isWhole(folder, layout)) return folder;
    // A rename makes it appear whole to commands that start at the same time.
    const draft = fs.mkdtempSync(`${folder}.draft-`);
    try {
      build(draft, layout);
      fs.renameSync(draft, folder);
    } finally {
      fs.rmSync(draft, { recursive: true, force: true });
    }
  } catch {
    // Another command was first, or the cache is damaged or cannot be written.
  }
  return isWhole(folder, layout) ? folder : undefined;
}

/**
 * A folder from which Deno can run the package at `root`. It is a temporary one
 * if the cache is of no use.
 * @type {(root: string) => string}
 */
export function stage(root) {
  const layout = layoutOf(root);
  const cached = inCache(layout);
  if (cached) return fs.realpathSync(cached);
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "lamina-")));
  process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
  build(folder, layout);
  return folder;
}
