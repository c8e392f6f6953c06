import { createHash } from "node:crypto";
import { join } from "node:path";
import { createFile, writeAll } from "../../formats/binary_file.ts";
import type { Keeper } from "../../loading/keeper.ts";
import { collectValues, gather, type Ranks } from "../../parallel/ranks.ts";
import { bytesOf } from "../../native/memory.ts";
import {
  checksumOf,
  type Content,
  FORMAT,
  type Piece,
  pieceFile,
  type Run,
  STATE_FILE,
} from "./format.ts";
import { encodeValue } from "./values.ts";

/** Every rank writes its piece into a draft, which becomes the folder `path` once all is on the disk. */
export function writeCheckpoint(
  path: string,
  ranks: Ranks,
  about: Omit<Content, "values" | "pieces">,
  keep: (keeper: Keeper) => void,
): void {
  const draft = `${path}.draft`;
  Deno.mkdirSync(draft, { recursive: true });
  const values: Record<string, unknown> = {};
  const runs: Run[] = [];
  const hash = createHash("sha256");
  {
    using file = createFile(join(draft, pieceFile(ranks.rank)));
    keep({
      restoring: false,
      value<T>(name: string, present: T): T {
        if (ranks.rank === 0) values[name] = encodeValue(present);
        return present;
      },
      array(name, data, first = 0): void {
        writeAll(file, data);
        hash.update(bytesOf(data));
        const last = runs.at(-1);
        if (last?.[0] === name && last[1] + last[2] === first) {
          last[2] += data.length;
        } else runs.push([name, first, data.length]);
      },
    });
    file.syncDataSync();
  }
  const own: Piece = { sha256: hash.digest("hex"), runs };
  const pieces = collectValues(ranks, own);
  if (ranks.rank === 0) {
    const content: Content = { ...about, values, pieces };
    {
      using file = createFile(join(draft, STATE_FILE));
      const state = { format: FORMAT, sha256: checksumOf(content), content };
      writeAll(file, new TextEncoder().encode(`${JSON.stringify(state)}\n`));
      file.syncDataSync();
    }
    Deno.renameSync(draft, path);
  }
  gather(ranks, []);
}
