import { InputError } from "../input_error.ts";
import { causeOf } from "../run/files.ts";

/** Does something to `path`, and reports a failure as bad input. */
export function reading<T>(path: string, read: (path: string) => T): T {
  try {
    return read(path);
  } catch (error) {
    throw new InputError(`cannot read it: ${causeOf(error)}`, path);
  }
}

export function readBytes(path: string): Uint8Array {
  if (!reading(path, Deno.statSync).isFile) {
    throw new InputError("this is not a regular file", path);
  }
  return reading(path, Deno.readFileSync);
}
