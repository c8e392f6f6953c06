import type { BodyStudy } from "../../../body.ts";
import { compileFormula } from "../../../emit/formula.ts";
import type { Setting } from "../../../syntax/tree.ts";
import { fail } from "../../problems.ts";
import { onlyClauses, Settings } from "../settings.ts";
import { asLength, type Stage } from "./places.ts";

export function startsDisplacement({ args: [target] }: Setting): boolean {
  return target?.kind === "name" && target.name === "u";
}

/** The line `initial u = ...`. `s` must have the position in scope. */
export function readStart(s: Settings, stage: Stage): BodyStudy["start"] {
  const lines = s.all("initial").filter(startsDisplacement);
  return new Settings(s.c, s.scope, lines).one("initial", (line) => {
    if (!line.assigned || line.assigned.ramp || line.args.length > 1) {
      fail(line.span, "this line should read like: initial u = 0.1 * x");
    }
    onlyClauses(line, []);
    const value = s.check(line.assigned.value);
    const values = asLength(s.c, stage, value, [stage.space], "a displacement")
      .data
      .map((node) => compileFormula(s.c.g, node));
    return { values, span: line.span };
  });
}
