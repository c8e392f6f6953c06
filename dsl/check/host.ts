import type { GrainImage } from "../study.ts";
import type { Source, Span } from "../syntax/source.ts";
import { fail } from "./problems.ts";
import type { Mesh } from "../mesh.ts";

export interface Table {
  readonly names?: readonly string[];
  /** One a column; "" where there is none. */
  readonly units: readonly string[];
  readonly rows: readonly (readonly number[])[];
  /** The line of the file that each row is on. */
  readonly lines: readonly number[];
}

/** A file is missing or malformed. The message says which, where and why. */
export class UnreadableFile extends Error {}

/** The compiler's only way to the outside. Paths are relative to the file `from`. */
export interface Host {
  /** Gives the same object whenever the same file is meant. */
  readModel(path: string, from: Source): Source;
  readTable(path: string, from: Source): Promise<Table>;
  readImage(path: string, from: Source, array?: string): Promise<GrainImage>;
  readMesh(path: string, from: Source): Promise<Mesh>;
}

/** Reports an `UnreadableFile` at the text that names the file. */
export function blame(span: Span): (error: unknown) => never {
  return (error) => {
    if (error instanceof UnreadableFile) fail(span, error.message);
    throw error;
  };
}
