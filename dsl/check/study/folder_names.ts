import type { Word } from "../../syntax/tree.ts";
import type { Problems } from "../problems.ts";
import { requireDistinct } from "../statements.ts";

/** What file systems allow a name. */
const MOST_BYTES = 255;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|(com|lpt)[1-9¹²³])$/i;

/** A study's name is also that of its folder of results, on any system. */
export function checkFolderNames(
  problems: Problems,
  names: readonly Word[],
): void {
  requireDistinct(problems, names);
  const folders = new Map<string, string>();
  for (const { text, span } of names) {
    const folded = text.toUpperCase().toLowerCase();
    const first = folders.get(folded) ?? text;
    folders.set(folded, first);
    if (new TextEncoder().encode(text).length > MOST_BYTES) {
      const message =
        `a study's name is a folder's, and can have at most ${MOST_BYTES} bytes`;
      problems.add({ severity: "error", span, message });
    } else if (first !== text) {
      problems.warn(
        span,
        `on Windows and macOS, '${first}' and '${text}' share a folder of results`,
        "choose names that differ in more than case",
      );
    } else if (WINDOWS_DEVICE.test(text)) {
      problems.warn(span, `on Windows, no folder can be named '${text}'`);
    }
  }
}
