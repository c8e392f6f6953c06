import { createHash } from "node:crypto";
import { join } from "node:path";
import { InputError } from "../../input_error.ts";
import { type Keeper, Misfit } from "../../loading/keeper.ts";
import { gatherTexts, type Ranks } from "../../parallel/ranks.ts";
import { bytesOf } from "../../native/memory.ts";
import { causeOf } from "../../files/disk.ts";
import {
  checksumOf,
  type Content,
  FORMAT,
  pieceFile,
  STATE_FILE,
} from "./format.ts";
import { decodeValue } from "./values.ts";

/** A checkpoint is not as it was written. The message names the file. */
export class Damage extends Error {}

function checked<T>(path: string, read: () => T | undefined): T {
  let found: T | undefined;
  try {
    found = read();
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = error instanceof SyntaxError
      ? "it is cut short or altered"
      : causeOf(error);
    throw new Damage(`${path}: ${cause}`);
  }
  if (found === undefined) {
    throw new Damage(`${path}: it does not match its checksum`);
  }
  return found;
}

function readContent(path: string): Content {
  return checked(path, () => {
    const { format, sha256, content } = JSON.parse(Deno.readTextFileSync(path));
    if (format > FORMAT) {
      throw new InputError(
        `this has format ${format}, from a later Lamina; update`,
        path,
      );
    }
    return format === FORMAT && sha256 === checksumOf(content)
      ? content
      : undefined;
  });
}

function sha256Of(path: string): string {
  using file = Deno.openSync(path);
  const [hash, chunk] = [createHash("sha256"), new Uint8Array(2 ** 20)];
  for (let count; (count = file.readSync(chunk));) {
    hash.update(chunk.subarray(0, count));
  }
  return hash.digest("hex");
}

/** Reads the checkpoint in a folder. The ranks share the checking, and all throw the same `Damage`. */
export function readCheckpoint(folder: string, ranks: Ranks): Content {
  let content: Content | undefined;
  let damage = "";
  try {
    content = readContent(join(folder, STATE_FILE));
    content.pieces.forEach(({ sha256 }, k) => {
      const path = join(folder, pieceFile(k));
      if (k % ranks.size === ranks.rank) {
        checked(path, () => sha256Of(path) === sha256 || undefined);
      }
    });
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    damage = error.message;
  }
  const first = gatherTexts(ranks, damage).find((text) => text !== "");
  if (first) throw new Damage(first);
  return content!;
}

function readInto(path: string, at: number, data: Float64Array): void {
  using file = Deno.openSync(path);
  file.seekSync(at, Deno.SeekMode.Start);
  const bytes = bytesOf(data);
  for (let done = 0; done < bytes.length;) {
    const count = file.readSync(bytes.subarray(done, done + 2 ** 30));
    if (!count) throw new Misfit(`${path} is shorter than its list says`);
    done += count;
  }
}

/** Gives out what a checkpoint holds, however many ranks wrote it. */
export function restorerOf(
  folder: string,
  { values, pieces }: Content,
): Keeper {
  const runs = Map.groupBy(
    pieces.flatMap(({ runs }, k) => {
      let end = 0;
      return runs.map(([name, first, count]) => ({
        ...{ name, first, count },
        path: join(folder, pieceFile(k)),
        at: (end += count) - count,
      }));
    }),
    ({ name }) => name,
  );
  return {
    restoring: true,
    value<T>(name: string): T {
      if (!Object.hasOwn(values, name)) throw new Misfit(`it has no '${name}'`);
      return decodeValue(values[name]) as T;
    },
    array(name, data, first = 0): void {
      let missing = data.length;
      for (const run of runs.get(name) ?? []) {
        const from = Math.max(first, run.first);
        const to = Math.min(first + data.length, run.first + run.count);
        if (from >= to) continue;
        readInto(
          run.path,
          8 * (run.at + from - run.first),
          data.subarray(from - first, to - first),
        );
        missing -= to - from;
      }
      if (missing !== 0) throw new Misfit(`its '${name}' has another length`);
    },
  };
}
