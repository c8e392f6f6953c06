import { resolve, sep } from "node:path";
import { keyOf } from "./manifest.ts";

/** How a file was reached: by relative paths alone, through the library, or by an absolute path. */
export type Area = "model" | "std" | "absolute";

export interface Placed {
  readonly file: string;
  readonly area: Area;
}

/**
 * Names each file by its area and its path from the deepest folder that the
 * area's files share. Names so keep the layout, and say nothing of the machine.
 */
export function entryNames<T extends Placed>(
  files: readonly T[],
): Map<T, string> {
  const names = new Map<T, string>();
  const taken = new Set<string>();
  for (const [area, group] of Map.groupBy(files, ({ area }) => area)) {
    const paths = group.map(({ file }) => resolve(file).split(sep));
    let shared = 0;
    while (
      paths.every((path) =>
        shared < path.length - 1 && path[shared] === paths[0][shared]
      )
    ) shared++;
    group.forEach((file, k) => {
      const parts = paths[k].slice(shared).map((part) =>
        part.replace(/[\\:\p{Cc}]|^[. ]*$/gu, "_")
      );
      let name = [area, ...parts].join("/");
      while (taken.has(keyOf(name))) name = name.replace(/[^/]*$/, "_$&");
      taken.add(keyOf(name));
      names.set(file, name);
    });
  }
  return names;
}
