import type { Study } from "../../study.ts";
import { textOf } from "../../syntax/source.ts";
import { spelling } from "../../syntax/tokens.ts";
import type { Statement } from "../../syntax/tree.ts";
import type { Context } from "../context.ts";
import { fail, Problem } from "../problems.ts";
import type { Scope } from "../scope.ts";
import { tensor } from "../value.ts";

/** Whether some lines mention `name.field`. */
export function readsStudy(lines: readonly Statement[], name: string): boolean {
  const mention = new RegExp(
    `(?<![\\p{L}\\p{N}_])${name}\\s*\\.\\s*[\\p{L}_]`,
    "u",
  );
  return lines.some(({ span }) => mention.test(spelling(textOf(span))));
}

/** Lets `grow.c` mean the field c of the cell study `grow`, as that ends. */
export function bindEarlier(
  c: Context,
  scope: Scope,
  earlier: ReadonlyMap<string, Study | undefined>,
  space: number,
): void {
  for (const [name, study] of earlier) {
    if (
      study && study.kind !== "cell" || scope.builtIn.has(name) ||
      scope.find((s) => s.builtIn, name)
    ) continue;
    scope.builtIn.set(name, (use) => {
      if (!study) throw new Problem();
      if (study.cells.length > space) {
        fail(use, `'${name}' has three dimensions, and this cell two`);
      }
      const entries = study.reported.map(
        ({ name, shape, columns, entries }) => {
          const inputs = columns.map((column) =>
            c.g.input("sampled", c.sampled!.push({ study, column }) - 1)
          );
          // A symmetric tensor has one column for ij and ji.
          const mirrored = (k: number): number =>
            k % shape[0] * shape[0] + Math.floor(k / shape[0]);
          const data = Array.from(
            { length: shape.reduce((a, b) => a * b, 1) },
            (_, k) =>
              inputs[entries.indexOf(k)] ??
                inputs[entries.indexOf(mirrored(k))],
          );
          return [name, tensor(shape, data, undefined)] as const;
        },
      );
      return { kind: "well", name, entries: new Map(entries) };
    });
  }
}
