import { closeness } from "../../graph/closeness.ts";
import { turned } from "../../graph/matrix.ts";
import type { Node } from "../../graph/node.ts";
import { evaluate } from "../../graph/rewrite.ts";
import { MOST } from "../../limits.ts";
import { suggestOrList } from "../../syntax/diagnostic.ts";
import type { Statement } from "../../syntax/tree.ts";
import type { Context } from "../context.ts";
import { check } from "../expression.ts";
import { alwaysEqual } from "../identities.ts";
import { fail, refuse } from "../problems.ts";
import type { Scope } from "../scope.ts";
import { requireDistinct } from "../statements.ts";
import { itemsOf, sameShape, type Value, type Well } from "../value.ts";
import { LATTICES, nearlyEqual, rotationsOf } from "./symmetry.ts";
import type { Material } from "../../material.ts";

type WellLine = Extract<Statement, { kind: "well" }>;

/** An image of a well, with the entries that turn and their values at a sample. */
interface Variant {
  readonly entries: Map<string, Value>;
  readonly tensors: Node[][];
  readonly numbers: number[][];
}

/**
 * The distinct images of a well under a lattice's rotations, itself first. Where
 * two coincide for these values only, it is a premise that they go on doing so.
 */
function variants(c: Context, well: Well, lattice: string): Well[] {
  const found: Variant[] = [];
  for (const rotation of rotationsOf(lattice, c.size)) {
    const r = rotation.map((row) => row.map((entry) => c.g.constant(entry)));
    const entries = new Map(well.entries);
    const tensors: Node[][] = [];
    const numbers: number[][] = [];
    for (const [name, value] of entries) {
      if (value.kind !== "tensor" || value.shape.some((n) => n !== c.size)) {
        continue;
      }
      const data = turned(c.g, r, value.data);
      entries.set(name, { ...value, data });
      tensors.push(data);
      numbers.push(evaluate(data, (input) => c.sample(input, 0)));
    }
    const known = found.find((other) =>
      other.numbers.every((entry, k) => nearlyEqual(entry, numbers[k]))
    );
    if (!known) found.push({ entries, tensors, numbers });
    known?.tensors.forEach((data, k) => {
      if (alwaysEqual(c, data, tensors[k])) return;
      c.premises.add(closeness(c.g, data, tensors[k]));
    });
  }
  return found.map(({ entries }, k) => ({
    kind: "well",
    name: `${well.name}${k + 1}`,
    entries,
  }));
}

function wellsOf(c: Context, scope: Scope, line: WellLine): Well[] {
  const names = line.entries.map(({ name, value }) =>
    name ?? fail(value.span, "each entry of a well needs a name, as in U = I")
  );
  requireDistinct(c.problems, names);
  const values = c.problems.each(
    line.entries.map(({ value }) => value),
    (value) => check(c, scope, value).value,
  );
  const entries = new Map(names.map(({ text }, k) => [text, values[k]]));
  const well: Well = { kind: "well", name: line.name.text, entries };
  if (!line.under) return [well];
  const { text, span } = line.under;
  if (!LATTICES.includes(text)) {
    fail(span, `unknown symmetry '${text}'`, suggestOrList(text, LATTICES));
  }
  return variants(c, well, text);
}

/** The value of `wells`. */
export function checkWells(
  c: Context,
  scope: Scope,
  lines: readonly WellLine[],
): Value {
  let count = 0;
  const groups = c.problems.each(lines, (line) => {
    const group = wellsOf(c, scope, line);
    if ((count += group.length) <= MOST.wells) return group;
    return refuse(
      line.name.span,
      `a material can have at most ${MOST.wells} wells, with their variants`,
    );
  });
  requireDistinct(
    c.problems,
    groups.flatMap((group, k) =>
      group.map(({ name }) => ({ text: name, span: lines[k].name.span }))
    ),
  );
  return { kind: "list", items: groups.flat() };
}

/** The first constant square tensor of each well that has one. */
export function stretchesOf(c: Context, wells: Value): Material["wells"] {
  return (itemsOf(wells) ?? []).flatMap((well) => {
    if (well.kind !== "well") return [];
    const [stretch] = [...well.entries.values()].flatMap((value) =>
      value.kind === "tensor" && sameShape(value.shape, [c.size, c.size])
        ? [c.valuesOf(value.data)]
        : []
    );
    return stretch ? [{ name: well.name, stretch }] : [];
  });
}
