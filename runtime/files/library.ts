import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder of the materials that come with Lamina. */
export const LIBRARY: string = fileURLToPath(
  new URL("../../models/materials", import.meta.url),
);

/** The names of its files, such as `j2.mat`. */
export function libraryNames(): string[] {
  return [...Deno.readDirSync(LIBRARY)].map(({ name }) => name)
    .filter((name) => name.endsWith(".mat")).sort();
}

/** The NAME of `std/NAME`. A path with further folders, or `..`, has none. */
export function libraryNameIn(path: string): string | undefined {
  return /^std[/\\]([^/\\]+\.mat)$/.exec(path)?.[1];
}

export function libraryFile(name: string): string | undefined {
  return libraryNames().includes(name) ? join(LIBRARY, name) : undefined;
}
