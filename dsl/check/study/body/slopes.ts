import { type Condition, SAMPLED } from "../../../body.ts";
import { compileFormula } from "../../../emit/formula.ts";
import { jacobian } from "../../../graph/forward.ts";
import type { Node } from "../../../graph/node.ts";
import type { ConditionSlopes } from "../../../shape.ts";
import type { Formula } from "../../../study.ts";
import type { Setting, Statement } from "../../../syntax/tree.ts";
import { ofKind } from "../../statements.ts";
import type { Settings } from "../settings.ts";
import { withNormal } from "./conditions.ts";
import type { Stage } from "./places.ts";

function linesWithin(statements: readonly Statement[]): Setting[] {
  return ofKind(statements, "setting").flatMap((line) => [
    line,
    ...linesWithin(line.body ?? []),
  ]);
}

/** Differentiates conditions that have been checked. A pressure becomes the traction −p n. */
export function readSlopes(
  s: Settings,
  stage: Stage,
  conditions: readonly Condition[],
): Map<Condition, ConditionSlopes> {
  const { c, c: { g } } = s;
  const lines = linesWithin(s.statements);
  const position = g.inputs("position", stage.space);
  const normal = g.inputs("sampled", stage.space, SAMPLED.normal);
  const compiled = (nodes: readonly Node[]): Formula[] =>
    nodes.map((node) => compileFormula(g, node));
  return new Map(conditions.map((condition) => {
    const { kind, values, place } = condition;
    const { assigned } = lines.find(({ span }) => span === place.span)!;
    const { data } = c.tensor(
      withNormal(s, stage).check(assigned!.value),
      "a load",
    );
    const vector = normal.map((n, j) =>
      kind === "pressure"
        ? g.neg(g.mul(data[0], n))
        : values[j]
        ? data[j] ?? data[0]
        : g.zero
    );
    return [condition, {
      values: compiled(vector),
      byPosition: jacobian(g, vector, position).map(compiled),
      byNormal: jacobian(g, vector, normal).map(compiled),
    }];
  }));
}
