import { join } from "node:path";

/** With the pieces that a compiler leaves beside a draft. */
const DRAFT = /\.[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\.draft(\.|$)/;
/** Far longer than any compilation takes. */
const ABANDONED_AFTER_MS = 3_600_000;
const [GROUP_WRITES, ALL_WRITE, STICKY] = [0o020, 0o002, 0o1000];

let folder: string | undefined;
let temporary: string | undefined;

function preferredFolder(): string | undefined {
  const variable = (name: string): string | undefined =>
    Deno.env.get(name) || undefined;
  const home = variable("HOME");
  const base = variable("XDG_CACHE_HOME") ?? variable("LOCALAPPDATA") ??
    (home &&
      join(home, Deno.build.os === "darwin" ? "Library/Caches" : ".cache"));
  return variable("LAMINA_CACHE") ?? (base && join(base, "lamina"));
}

/** Makes the folder if need be, and finds who we are without the permission to ask. */
function writerIn(path: string): number | null {
  Deno.mkdirSync(path, { recursive: true, mode: 0o700 });
  const probe = draftOf(join(path, "probe"));
  Deno.writeTextFileSync(probe, "");
  const { uid } = Deno.statSync(probe);
  Deno.removeSync(probe);
  return uid;
}

/**
 * Whoever can write to the cache can choose the code that we load. So in a folder
 * that is shared, each user has one of their own.
 */
function privateFolder(path: string): string | undefined {
  const user = writerIn(path);
  if (Deno.build.os === "windows") return path;
  const isOurs = ({ isDirectory, uid, mode }: Deno.FileInfo): boolean =>
    isDirectory && uid === user && !(mode! & (GROUP_WRITES | ALL_WRITE));
  const outer = Deno.statSync(path);
  if (isOurs(outer)) return path;
  // Without the sticky bit, anyone could put another folder in the place of ours.
  if (outer.mode! & ALL_WRITE && !(outer.mode! & STICKY)) return undefined;
  const own = join(path, `user-${user}`);
  writerIn(own);
  return isOurs(Deno.lstatSync(own)) ? own : undefined;
}

/** Stands in for a cache that is of no use, until the process ends. */
export function temporaryFolder(): string {
  if (temporary) return temporary;
  const made = Deno.makeTempDirSync({ prefix: "lamina-" });
  globalThis.addEventListener("unload", () => discard(made));
  return temporary = made;
}

/** Where compiled kernels are kept: a temporary folder if the usual one cannot be written or trusted. */
export function cacheFolder(): string {
  try {
    folder ??= privateFolder(preferredFolder()!);
  } catch {
    // There is no home, or it cannot be written.
  }
  return folder ??= temporaryFolder();
}

/** Removes a file or folder, if it can. */
export function discard(path: string): void {
  try {
    Deno.removeSync(path, { recursive: true });
  } catch {
    // It is gone already, or in use on Windows.
  }
}

/** Removes what killed processes have left in a folder. */
export function discardOldDrafts(path: string): void {
  for (const { name } of Deno.readDirSync(path)) {
    if (!DRAFT.test(name)) continue;
    try {
      const age = Date.now() - Number(Deno.lstatSync(join(path, name)).mtime);
      if (age > ABANDONED_AFTER_MS) discard(join(path, name));
    } catch {
      // Its process has just finished with it.
    }
  }
}

/** A name beside `path` to write to first. A rename then makes the file appear whole. */
export function draftOf(path: string): string {
  return `${path}.${crypto.randomUUID()}.draft`;
}

/** The SHA-256 of the parts, one after the other. */
export function checksum(...parts: readonly (string | Uint8Array)[]): string {
  // Not imported, since every worker would then wait for it to load.
  const hash = globalThis.process.getBuiltinModule("node:crypto").createHash(
    "sha256",
  );
  for (const part of parts) hash.update(part);
  return hash.digest("hex");
}
