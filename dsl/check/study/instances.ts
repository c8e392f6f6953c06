import type { Kinematics, Material } from "../../material.ts";
import { suggestOrList } from "../../syntax/diagnostic.ts";
import type { Expression, Statement } from "../../syntax/tree.ts";
import type { Library } from "../library.ts";
import { checkMaterial } from "../material/material.ts";
import { fail } from "../problems.ts";
import { ofKind, requireDistinct } from "../statements.ts";
import { asCall, type Settings } from "./settings.ts";
import type { Span } from "../../syntax/source.ts";
import { typicalField } from "../../update/modulus.ts";
import { readRelaxed } from "./relaxation.ts";

/** Checks `Name` or `Name(parameter = value, ...)`. `more` gives lines to add to its own. */
export function instantiate(
  library: Library,
  s: Pick<Settings, "c" | "scope" | "check">,
  e: Expression,
  space: number,
  more?: (body: readonly Statement[]) => Statement[],
): Material {
  const laminated = readRelaxed(
    s,
    e,
    (inner) => instantiate(library, s, inner, space),
  );
  if (laminated) return laminated;
  const { callee: { text, span }, args } = asCall(e) ??
    fail(e.span, "expected a material, as in Steel or Steel(E = 200 GPa)");
  const closure = s.scope.find((scope) => scope.materials, text) ?? fail(
    span,
    `unknown material '${text}'`,
    suggestOrList(text, s.scope.names((scope) => scope.materials)),
  );
  const { body } = closure.declaration;
  const known = ofKind(body, "param", "broken").flatMap(({ name }) =>
    name?.text ?? []
  );
  const named = args.map(({ name, value }) => ({
    ...name ?? fail(value.span, "give a parameter by name, as in E = 200 GPa"),
    value,
  }));
  requireDistinct(s.c.problems, named);
  const given = s.c.problems.each(named, (arg) => {
    if (!known.includes(arg.text)) {
      fail(
        arg.span,
        `'${text}' has no parameter '${arg.text}'`,
        suggestOrList(arg.text, known),
      );
    }
    return [arg.text, s.check(arg.value)] as const;
  });
  const declaration = more
    ? { ...closure.declaration, body: [...body, ...more(body)] }
    : closure.declaration;
  return checkMaterial(
    library,
    { ...closure, declaration },
    new Map(given),
    space,
  );
}

export function commonKinematics(
  materials: readonly Material[],
  span: Span,
): Kinematics {
  const [first, ...rest] = materials;
  const laminated = materials.find(({ relaxation }) => relaxation);
  const special = laminated &&
    materials.find(({ volumeChange, fields }) =>
      volumeChange || fields.length > 0
    );
  if (special) {
    fail(
      span,
      `a relaxed material cannot share a study with '${special.name}', which is incompressible or has a field`,
    );
  }
  const odd = rest.find(({ kinematics }) => kinematics !== first.kinematics);
  if (odd) {
    const reading = {
      small: "reads eps",
      finite: "reads F",
      none: "has no mechanics",
    };
    fail(
      span,
      `'${first.name}' ${reading[first.kinematics]} but '${odd.name}' ${
        reading[odd.kinematics]
      }: the phases of a study must agree`,
    );
  }
  return first.kinematics;
}

/** The geometric mean of the phases' own scales. */
export function commonFieldScale(
  materials: readonly Material[],
  span: Span,
): number | undefined {
  const [charged, plain] = [true, false].map((is) =>
    materials.find(({ electric }) => electric === is)
  );
  if (!charged) return undefined;
  if (plain) {
    fail(
      span,
      `'${charged.name}' reads efield but '${plain.name}' does not`,
      "give it a permittivity: energy -kappa / 2 * norm(efield)^2",
    );
  }
  return Math.exp(
    materials.reduce(
      (sum, material) => sum + Math.log(typicalField(material)),
      0,
    ) / materials.length,
  );
}
