import type { LoadBlock } from "../../study.ts";
import type { Setting } from "../../syntax/tree.ts";
import { TIME } from "../dimension.ts";
import { fail } from "../problems.ts";
import { Scope } from "../scope.ts";
import { misplaced } from "../statements.ts";
import { scalar } from "../value.ts";
import { Settings } from "./settings.ts";

export const MOST_STEPS = 10_000_000;

/** Reads one `load` line. */
type BlockReader<B> = (s: Settings, line: Setting) => Promise<B[]> | B[];

export function countSteps(loads: readonly LoadBlock[]): number {
  return loads.reduce((total, { steps }) => total + steps, 0);
}

function givesDuration(lines: Setting["body"] = []): boolean {
  return lines.some((line) =>
    line.kind === "setting" &&
    (line.word.text === "duration" || givesDuration(line.body))
  );
}

/** The `load` and `repeat` lines of a study, as one sequence of blocks. */
export async function checkLoads<B extends LoadBlock>(
  s: Settings,
  read: BlockReader<B>,
): Promise<B[]> {
  const { c } = s;
  const repeat = async (line: Setting): Promise<B[]> => {
    if (!line.body || line.args.length !== 1) {
      fail(line.span, "expected: repeat 3 { load { ... } }");
    }
    const count = c.integer(s.check(line.args[0]), "the number of repeats", 1);
    for (const inner of line.body) {
      if (
        inner.kind === "setting" && ["load", "repeat"].includes(inner.word.text)
      ) continue;
      misplaced(c.problems, inner, "a repeat", ["load", "repeat"]);
    }
    const once = await checkLoads(
      new Settings(c, s.scope, line.body),
      read,
    );
    if (count * Math.max(1, countSteps(once)) > MOST_STEPS) {
      fail(line.args[0].span, `a study can have at most ${MOST_STEPS} steps`);
    }
    return new Array<B[]>(count).fill(once).flat();
  };
  const parts: B[][] = [];
  for (const line of s.all("load", "repeat")) {
    try {
      parts.push(
        await (line.word.text === "load" ? read(s, line) : repeat(line)),
      );
    } catch (error) {
      c.problems.record(line.span, error);
    }
  }
  return parts.flat();
}

/** The same lines, with the time `t` in scope. */
export function withTime(s: Settings): Settings {
  const { c } = s;
  const scope = new Scope(s.scope);
  // With no duration given, t merely counts the blocks and needs no unit.
  const clock = givesDuration(s.statements) ? TIME : undefined;
  scope.builtIn.set(
    "t",
    (use) => scalar(c.g.input("time"), c.seenFrom(use, clock)),
  );
  return new Settings(c, scope, s.statements);
}
