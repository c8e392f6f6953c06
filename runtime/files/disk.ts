import { InputError } from "../input_error.ts";

/** The cause of a file-system error, without the system's jargon. */
export function causeOf(error: unknown): string {
  if (error instanceof Deno.errors.NotFound) {
    return "there is no such file or folder";
  }
  if (error instanceof Deno.errors.PermissionDenied) {
    return "permission is denied";
  }
  const message = error instanceof Error ? error.message : String(error);
  return message.replace(/ \(os error.*$/s, "").replace(
    /^./,
    (first) => first.toLowerCase(),
  );
}

export function readBytes(
  path: string,
  most: number = Infinity,
): Uint8Array<ArrayBuffer> {
  return reading(path, () => {
    const { isFile, isDirectory, size } = Deno.statSync(path);
    if (!isFile) {
      throw new Error(
        isDirectory ? "this is a folder" : "this is not a regular file",
      );
    }
    if (size > most) throw new Error(`it is larger than ${most / 2 ** 20} MiB`);
    return Deno.readFileSync(path);
  });
}

/** Does something to `path`, and reports a failure as bad input. */
export function reading<T>(path: string, read: (path: string) => T): T {
  try {
    return read(path);
  } catch (error) {
    throw new InputError(`cannot read it: ${causeOf(error)}`, path);
  }
}

export function isFolder(path: string): boolean {
  try {
    return Deno.statSync(path).isDirectory;
  } catch {
    return false;
  }
}
