import { InputError } from "../input_error.ts";

/** Reports a fault in the file being read. `reason` names the cause and the fix. */
export type Fail = (reason: string) => never;

/** The fix for any file that contradicts itself. */
export const EXPORT_AGAIN = "export or copy the file again";

export function failAt(file: string, line?: number): Fail {
  return (reason: string): never => {
    throw new InputError(reason, file, line);
  };
}
