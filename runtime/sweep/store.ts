import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../input_error.ts";
import { draftOf } from "../native/cache.ts";
import { causeOf } from "../files/disk.ts";

/** Of `sweep.json` and `run.json`. Keys may be added within a format. */
export const FORMAT = 1;

export interface Measured {
  readonly name: string;
  readonly unit: string;
  readonly value: number;
}

/** What came of one run: its `run.json`. */
export interface RunRecord {
  readonly format: number;
  readonly set: readonly string[];
  /** Why the run stopped early. It then has no values. */
  readonly failure?: string;
  /** The `expect` lines that do not hold. */
  readonly unmet: readonly string[];
  readonly warnings?: readonly string[];
  readonly seconds?: number;
  /** The last row of the history, and the results. */
  readonly values: readonly Measured[];
}

function readJson(path: string): Partial<RunRecord> | undefined {
  let content: Partial<RunRecord> | undefined;
  try {
    content = JSON.parse(Deno.readTextFileSync(path));
  } catch (error) {
    if (error instanceof SyntaxError || !existsSync(path)) return undefined;
    throw new InputError(`cannot read it: ${causeOf(error)}`, path);
  }
  if (typeof content?.format === "number" && content.format > FORMAT) {
    throw new InputError(
      `this has format ${content.format}, from a later Lamina; update, or choose another --out`,
      path,
    );
  }
  return content?.format === FORMAT ? content : undefined;
}

/**
 * The folder of a sweep. A run is made in `drafts/` and renamed into `runs/`
 * when it is whole, so processes that share the folder need no locks.
 */
export class Store {
  constructor(readonly path: string) {}

  /** Refuses a folder in which writing `files` would replace any of the user's. */
  claim(files: readonly string[]): void {
    const foreign = files.find((name) => existsSync(join(this.path, name)));
    if (foreign && !readJson(join(this.path, "sweep.json"))) {
      throw new InputError(
        "this was not written by a sweep; move it, or choose another --out",
        join(this.path, foreign),
      );
    }
  }

  folderOf(id: string): string {
    return join(this.path, "runs", id);
  }

  /** Nothing, if the run is missing or its record is damaged. */
  read(id: string): RunRecord | undefined {
    const record = readJson(join(this.folderOf(id), "run.json"));
    const whole = Array.isArray(record?.unmet) &&
      Array.isArray(record.values) &&
      record.values.every((one) =>
        typeof one?.name === "string" && Number.isFinite(one.value)
      );
    return whole ? record as RunRecord : undefined;
  }

  /** A new, empty folder to make a run in. */
  begin(id: string): string {
    const draft = join(this.path, "drafts", id, crypto.randomUUID());
    Deno.mkdirSync(draft, { recursive: true });
    return draft;
  }

  commit(id: string, draft: string, record: RunRecord): void {
    Deno.writeTextFileSync(join(draft, "run.json"), formatJson(record));
    Deno.mkdirSync(join(this.path, "runs"), { recursive: true });
    const folder = this.folderOf(id);
    if (existsSync(folder)) Deno.renameSync(folder, `${draft}.old`);
    Deno.renameSync(draft, folder);
    try {
      Deno.removeSync(join(this.path, "drafts", id), { recursive: true });
    } catch {
      // Another process is making the same run, and will tidy up.
    }
  }

  /** Replaces a file in one step. */
  write(name: string, text: string): void {
    const path = join(this.path, name);
    try {
      Deno.mkdirSync(this.path, { recursive: true });
      const draft = draftOf(path);
      Deno.writeTextFileSync(draft, text);
      Deno.renameSync(draft, path);
    } catch (error) {
      throw new InputError(`cannot write it: ${causeOf(error)}`, path);
    }
  }
}

export function formatJson(content: unknown): string {
  return `${JSON.stringify(content, undefined, 2)}\n`;
}
