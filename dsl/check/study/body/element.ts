import { type Family, type Hypothesis, SHAPES_OF } from "../../../body.ts";
import type { Material } from "../../../material.ts";
import type { CellShape } from "../../../mesh.ts";
import type { Setting } from "../../../syntax/tree.ts";
import { mayLock } from "../../../update/volumetric.ts";
import { fail } from "../../problems.ts";
import { plainArguments, type Settings } from "../settings.ts";
import type { MeshFacts } from "./mesh.ts";

const FORMS = {
  lagrange: ["degree"],
  taylor_hood: ["degree?"],
  mini: [],
  discontinuous_pressure: ["degree?"],
};
/** By dimension. Past these, one cell's matrix takes tens of megabytes. */
const HIGHEST_DEGREE = { 2: 20, 3: 8 };
const PLURALS: Readonly<Record<CellShape, string>> = {
  triangle: "triangles",
  quad: "quadrilaterals",
  tetra: "tetrahedra",
  hexa: "hexahedra",
};

/** The lines `plane strain`, `plane stress` and `axisymmetric`. */
export function readHypothesis(
  s: Settings,
  space: number,
): Hypothesis | undefined {
  const [line, again] = s.all("plane", "axisymmetric");
  if (!line) return space === 2 ? "plane strain" : undefined;
  if (again) {
    fail(
      again.span,
      "a body is in plane strain, in plane stress or axisymmetric: choose one",
    );
  }
  if (space === 3) {
    fail(line.span, `'${line.word.text}' needs a two-dimensional mesh`);
  }
  if (s.c.size === 2) {
    fail(
      line.span,
      `'${line.word.text}' needs 3×3 tensors`,
      "remove 'dimension 2'",
    );
  }
  if (line.word.text === "axisymmetric") {
    plainArguments(line, "axisymmetric", [0]);
    return "axisymmetric";
  }
  const { name } = s.form(s.argument(line, "plane stress"), "a plane state", {
    strain: [],
    stress: [],
  });
  return `plane ${name}` as Hypothesis;
}

/** Quadratic, since linear elements lock in bending; with a pressure if the volume may be held. */
export function defaultFamily(
  { shapes }: MeshFacts,
  materials: readonly Material[],
  hypothesis?: Hypothesis,
): Family {
  if (
    hypothesis === "plane stress" || !materials.some(mayLock) ||
    materials.some(({ relaxation }) => relaxation)
  ) {
    return { name: "lagrange", degree: 2 };
  }
  return {
    name: shapes.includes("tetra") ? "taylor_hood" : "discontinuous_pressure",
    degree: 2,
  };
}

export function readFamily(
  s: Settings,
  line: Setting,
  { shapes, space }: MeshFacts,
  materials: readonly Material[],
  hypothesis?: Hypothesis,
): Family {
  const e = s.argument(line, "element taylor_hood(2)");
  const { args: [given], ...form } = s.form(e, "an element", FORMS);
  const name = form.name as Family["name"];
  const odd = shapes.find((shape) => !SHAPES_OF[name].includes(shape));
  if (odd) {
    fail(
      e.span,
      `'${name}' has no stable form on ${PLURALS[odd]}`,
      "use taylor_hood(2)",
    );
  }
  const least = name === "taylor_hood" ||
      name === "discontinuous_pressure" && shapes.includes("triangle")
    ? 2
    : 1;
  const degree = given
    ? s.c.integer(
      given,
      `the degree of '${name}' on this mesh`,
      least,
      HIGHEST_DEGREE[space],
    )
    : name === "mini"
    ? 1
    : 2;
  if (materials.some(({ relaxation }) => relaxation) && name !== "lagrange") {
    fail(
      e.span,
      "the layers of a relaxed material differ in volume, which a pressure would forbid",
      `use lagrange(${degree})`,
    );
  }
  if (materials[0].kinematics === "none" && name !== "lagrange") {
    fail(
      e.span,
      "without mechanics there is no pressure",
      `use lagrange(${degree})`,
    );
  }
  if (hypothesis === "plane stress") {
    if (name === "lagrange") return { name, degree };
    fail(
      e.span,
      "nothing locks in plane stress, so the element needs no pressure",
      `use lagrange(${degree})`,
    );
  }
  const rigid = materials.find(({ volumeChange }) => volumeChange);
  if (rigid && name === "lagrange") {
    fail(
      e.span,
      `'${rigid.name}' is incompressible, and 'lagrange' has no pressure`,
      "use taylor_hood(2), or leave the element out",
    );
  }
  return { name, degree };
}
