import { MOST } from "../../limits.ts";
import type { LoadBlock } from "../../study.ts";
import type { Span } from "../../syntax/source.ts";
import type { Setting } from "../../syntax/tree.ts";
import { TIME } from "../dimension.ts";
import { fail, Problem } from "../problems.ts";
import { Scope } from "../scope.ts";
import { misplaced } from "../statements.ts";
import { scalar } from "../value.ts";
import { Settings } from "./settings.ts";

/** A repeated block costs no more than its place in a list. */
const BLOCKS_PER_TERM = 16;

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
  let steps = 0;
  const requireRoom = (span: Span, more: number): void => {
    if (steps + more <= MOST.steps) return;
    fail(span, `a study can have at most ${MOST.steps} steps`);
  };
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
    requireRoom(line.args[0].span, count * Math.max(1, countSteps(once)));
    c.spend(line.span, count * once.length / BLOCKS_PER_TERM);
    return Array.from(
      { length: count * once.length },
      (_, k) => once[k % once.length],
    );
  };
  const parts: B[][] = [];
  for (const line of s.all("load", "repeat")) {
    try {
      if (c.problems.closed) throw new Problem();
      const blocks =
        await (line.word.text === "load" ? read(s, line) : repeat(line));
      const more = countSteps(blocks);
      requireRoom(line.word.span, more);
      steps += more;
      parts.push(blocks);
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
