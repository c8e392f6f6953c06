import type { Discretisation, Range } from "./discretisation.ts";
import { functionsOf } from "./formulation.ts";
import { Numbering } from "./numbering.ts";

/** Numbers the unknowns field by field, and fills in the `indices` of the parts. */
export function rangesOf(
  { parts, domain, traces }: Pick<
    Discretisation,
    "parts" | "domain" | "traces"
  >,
  regions: readonly number[],
): Range[] {
  const ranges: Range[] = [];
  const uses = parts.flatMap((part, k) =>
    part.formulation.fields.map((field, f) => ({
      part,
      field,
      first: functionsOf(part.formulation.fields.slice(0, f)),
      key: field.label ?? `${field.name} ${regions[k]}`,
    }))
  ).sort((a, b) => Number(a.field.local) - Number(b.field.local));
  for (const own of Map.groupBy(uses, ({ key }) => key).values()) {
    const [start, numbering] = [ranges.at(-1)?.end ?? 0, new Numbering(domain)];
    const components = own[0].field.variables.length;
    for (
      const {
        part: { cells, indices },
        field: { element, broken, table: { count } },
        first,
      } of own
    ) {
      const stride = indices.length / cells.length;
      cells.forEach((cell, rank) => {
        const at = rank * stride + first;
        if (element && !broken) numbering.number(cell, element, indices, at);
        else {for (let a = 0; a < count; a++) {
            indices[at + a] = numbering.count++;
          }}
        for (let a = 0; a < count; a++) {
          indices[at + a] = start + components * indices[at + a];
        }
      });
    }
    if (start === 0) {
      numbering.count = traces.numberFrom(numbering.count);
    }
    ranges.push({
      field: own[0].field,
      material: own[0].part.material,
      start,
      end: start + components * numbering.count,
    });
  }
  return ranges;
}
