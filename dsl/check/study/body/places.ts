import type { Hypothesis, Place } from "../../../body.ts";
import { compileFormula } from "../../../emit/formula.ts";
import { reads } from "../../../graph/node.ts";
import { suggestOrList } from "../../../syntax/diagnostic.ts";
import type { Expression, Setting } from "../../../syntax/tree.ts";
import type { Context } from "../../context.ts";
import {
  type Dimension,
  isDimensionless,
  LENGTH,
  NONE,
} from "../../dimension.ts";
import { fail } from "../../problems.ts";
import { Scope } from "../../scope.ts";
import { type Found, type Tensor, vector } from "../../value.ts";
import { clause, Settings } from "../settings.ts";
import type { MeshFacts } from "./mesh.ts";

/** The body that a study's lines speak of. */
export interface Stage extends MeshFacts {
  readonly hypothesis?: Hypothesis;
}

/** The dimension of a position. A mesh without a unit has numbers that fit any. */
export function lengthOf({ inMetres }: Stage): Dimension {
  return inMetres ? LENGTH : undefined;
}

/** A position or displacement. On a mesh without a unit it may be plain numbers. */
export function asLength(
  c: Context,
  stage: Stage,
  found: Found,
  shape: readonly number[],
  what: string,
): Tensor {
  const plain = !stage.inMetres &&
    isDimensionless(c.tensor(found, what).dimension);
  return c.quantity(
    found,
    shape,
    plain ? NONE : c.seenFrom(found.span, LENGTH),
    what,
  );
}

/** The same lines, with more built-in names. */
export function widened(s: Settings, names: Scope["builtIn"]): Settings {
  const scope = new Scope(s.scope);
  names.forEach((binding, name) => scope.builtIn.set(name, binding));
  return new Settings(s.c, scope, s.statements);
}

export function withPosition(s: Settings, stage: Stage): Settings {
  const { c } = s;
  return widened(
    s,
    new Map([["x", (use) =>
      vector(
        c.g.inputs("position", stage.space),
        c.seenFrom(use, lengthOf(stage)),
      )]]),
  );
}

export function readGroup(
  s: Settings,
  { groups }: Stage,
  e: Expression,
  cells: boolean,
): string {
  const known = [...new Set([...groups.keys(), "boundary"])];
  if (e.kind === "name" && known.includes(e.name)) {
    fail(e.span, "a group's name must be in quotes", `write "${e.name}"`);
  }
  const name = s.c.text(s.check(e), "a group's name");
  if (!known.includes(name)) {
    fail(e.span, `the mesh has no group "${name}"`, suggestOrList(name, known));
  }
  if (cells && !groups.get(name)) {
    const solid = known.filter((one) => groups.get(one));
    fail(
      e.span,
      `the group "${name}" has no cells`,
      solid.length > 0
        ? `those with cells are: ${solid.join(", ")}`
        : "choose cells by position, with 'where'",
    );
  }
  return name;
}

/** The clauses `on`, `in`, `where` and `at` of a line. `s` must have the position in scope. */
export function readPlace(s: Settings, stage: Stage, line: Setting): Place {
  const { c } = s;
  const [on, inside, where, at] = ["on", "in", "where", "at"].map((word) =>
    clause(line, word)
  );
  if (on && inside || at && line.clauses.length > 1) {
    fail(
      line.span,
      "give one of 'on', 'in' and 'at'; only the first two go with 'where'",
    );
  }
  if (where?.[1]) fail(where[1].span, "join conditions with 'and' or 'or'");
  if (at?.[1]) fail(at[1].span, "a point is one vector, as in: at [1, 0.5]");
  const test = where && c.condition(s.check(where[0]));
  if (test && reads([test], "time", "sampled")) {
    fail(
      where![0].span,
      "a 'where' condition can only depend on the position x",
    );
  }
  return {
    groups: (on ?? inside)?.map((e) => readGroup(s, stage, e, !on)),
    inside: inside !== undefined,
    where: test && compileFormula(c.g, test),
    point: at &&
      c.numbers(
        asLength(c, stage, s.check(at[0]), [stage.space], "a point"),
        at[0].span,
        "a point",
      ),
    span: line.span,
  };
}
