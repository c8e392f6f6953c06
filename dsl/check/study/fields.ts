import { compileFormula } from "../../emit/formula.ts";
import { substitute } from "../../graph/rewrite.ts";
import type { Material } from "../../material.ts";
import type { Formula } from "../../study.ts";
import { suggestOrList } from "../../syntax/diagnostic.ts";
import type { Span } from "../../syntax/source.ts";
import { statesOf } from "../../update/field_laws.ts";
import { unitOf } from "../dimension.ts";
import { check } from "../expression.ts";
import { componentsOf } from "../material/states.ts";
import { fail } from "../problems.ts";
import type { Scope } from "../scope.ts";
import { clause, onlyClauses, type Settings } from "./settings.ts";

/** A material whose fields start as the `initial` lines say. Later lines overwrite earlier ones. */
export function startedAt(
  s: Settings,
  scope: Scope,
  material: Material,
): Material {
  const { c, c: { g } } = s;
  const states = [...material.states];
  for (const line of s.all("initial")) {
    c.problems.attempt(line.span, () => {
      const [target] = line.args;
      if (
        line.args.length !== 1 || target.kind !== "name" || !line.assigned ||
        line.assigned.ramp
      ) {
        fail(
          line.span,
          "this line should read like: initial c = 0.5 + 0.01 * noise(7)",
        );
      }
      onlyClauses(line, ["where"]);
      const field = material.fields.find(({ name }) => name === target.name) ??
        fail(
          target.span,
          `'${material.name}' has no field '${target.name}'`,
          suggestOrList(target.name, material.fields.map(({ name }) => name)),
        );
      const found = check(c, scope, line.assigned.value);
      const { data, dimension } = c.shaped(
        found,
        field.shape,
        `'${field.name}'`,
      );
      if (dimension && field.unit !== "" && unitOf(dimension) !== field.unit) {
        fail(
          found.span,
          `units do not match: '${field.name}' is in ${field.unit}, but this is ${
            c.inference.describe(dimension)
          }`,
        );
      }
      const components = componentsOf(c, field.basis, data) ??
        fail(found.span, `this is not of the type of '${field.name}'`);
      const [where] = clause(line, "where") ?? [];
      const inside = where ? c.condition(check(c, scope, where)) : g.one;
      statesOf(field).forEach((k, at) => {
        states[k] = {
          ...states[k],
          initial: g.select(inside, components[at], states[k].initial),
        };
      });
    });
  }
  return { ...material, states };
}

/** For each material, the start of each component of the cell's fields. `hole` is any void phase. */
export function initialValues(
  s: Settings,
  scope: Scope,
  materials: readonly Material[],
  hole?: Span,
): Formula[][] {
  const { g } = s.c;
  const signature = ({ fields }: Material): string =>
    fields.map(({ name, basis, shape, conserved }) =>
      `${name} ${shape} ${basis.length} ${conserved}`
    ).sort().join();
  const owner = materials.find(({ fields }) => fields.length > 0) ??
    materials[0];
  const odd = materials.find((material) =>
    signature(material) !== signature(owner)
  );
  const gap = odd?.span ?? (owner.fields.length > 0 ? hole : undefined);
  if (gap) {
    fail(
      gap,
      `a field fills the whole cell, so every phase must declare those of '${owner.name}'`,
      "for an inert phase, declare them with an energy that pins them",
    );
  }
  return materials.map((material) => {
    const { states, fields, parameterValues } = startedAt(s, scope, material);
    const starts = owner.fields.flatMap(({ name }) =>
      statesOf(fields.find((field) => field.name === name)!)
    )
      .map((k) => states[k].initial);
    const parameters = g.inputs("parameter", parameterValues.length);
    return substitute(
      g,
      starts,
      parameters,
      parameterValues.map((value) => g.constant(value)),
    )
      .map((node) => compileFormula(g, node));
  });
}
