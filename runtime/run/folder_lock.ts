import { join } from "node:path";
import { InputError } from "../input_error.ts";

/** Holds a folder for one run. The system lets go of it when the process ends, however that is. */
export function lockFolder(folder: string): Disposable {
  const path = join(folder, ".lock");
  while (true) {
    const file = Deno.openSync(path, { write: true, create: true });
    if (!tryLock(file)) {
      file.close();
      throw new InputError(
        "another run is writing here; wait for it, or choose another --out",
        folder,
      );
    }
    // The run before may have removed the file between its opening and its locking.
    if (file.statSync().ino === inodeOf(path)) {
      return {
        [Symbol.dispose](): void {
          try {
            Deno.removeSync(path);
          } catch {
            // The folder has been moved or removed.
          }
          file.close();
        },
      };
    }
    file.close();
  }
}

function tryLock(file: Deno.FsFile): boolean {
  try {
    return file.tryLockSync(true);
  } catch {
    // Some clusters' file systems have no locks.
    return true;
  }
}

function inodeOf(path: string): number | null | undefined {
  try {
    return Deno.statSync(path).ino;
  } catch {
    return undefined;
  }
}
