import type { Hypothesis } from "../../../body.ts";
import { FAMILIES, type Family, traitsOf } from "../../../family.ts";
import type { Material } from "../../../material.ts";
import { suggestOrList } from "../../../syntax/diagnostic.ts";
import type { Expression, Setting } from "../../../syntax/tree.ts";
import { mayLock } from "../../../update/volumetric.ts";
import { matchArguments } from "../../arguments.ts";
import { NONE } from "../../dimension.ts";
import { fail } from "../../problems.ts";
import { asCall, plainArguments, type Settings } from "../settings.ts";
import type { MeshFacts } from "./mesh.ts";
import { requireSuits } from "./suits.ts";

/** By dimension. Past these, one cell's matrix takes tens of megabytes. */
const HIGHEST_DEGREE = { 2: 20, 3: 8 };
const CHOICES: Readonly<Record<string, readonly string[]>> = {
  integration: ["selective", "full"],
  pressure: ["discontinuous", "continuous"],
  unknowns: ["means", "centres"],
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

function readOption(s: Settings, name: string, e: Expression): string | number {
  const choices = CHOICES[name];
  if (choices) {
    return e.kind === "name" && choices.includes(e.name)
      ? e.name
      : fail(e.span, `'${name}' is ${choices.join(" or ")}`);
  }
  if (name === "pair") return s.c.integer(s.check(e), "the pair", 1, 6);
  const value = s.c.number(s.check(e), NONE, `'${name}'`);
  return value >= 0 && value < Infinity
    ? value
    : fail(e.span, `'${name}' must be finite, and not negative`);
}

function leastDegree(
  { name, pressure }: Omit<Family, "degree">,
  { shapes }: MeshFacts,
): number {
  const needsTwo = ["taylor_hood", "hierarchical"].includes(name) ||
    pressure === "continuous" ||
    name === "discontinuous_pressure" && shapes.includes("triangle");
  return needsTwo ? 2 : 1;
}

/** Under-integration only frees the linear constraint of small strains. */
function needsPressure(material: Material): boolean {
  return material.volumeChange !== undefined ||
    material.kinematics === "finite" && mayLock(material);
}

export function readFamily(
  s: Settings,
  line: Setting,
  facts: MeshFacts,
  materials: readonly Material[],
  hypothesis?: Hypothesis,
): Family {
  const e = s.argument(line, "element taylor_hood(2)");
  const names = Object.keys(FAMILIES);
  const call = asCall(e) ??
    fail(e.span, `expected an element: ${names.join(", ")}`);
  const name = call.callee.text as Family["name"];
  if (!names.includes(name)) {
    fail(
      call.callee.span,
      `'${name}' is not an element`,
      suggestOrList(name, names),
    );
  }
  const { form, pressure, continuity, degree: usual } = traitsOf({ name });
  const args = new Map(
    matchArguments(call, form).map((arg, k) => [form[k].replace("?", ""), arg]),
  );
  const mixed = continuity === "none" &&
    (pressure === "always" || materials.some(needsPressure));
  const options: Omit<Family, "degree"> = {
    name,
    pressure: mixed ? "discontinuous" : undefined,
    ...Object.fromEntries(
      [...args].flatMap(([key, arg]) =>
        arg && key !== "degree" ? [[key, readOption(s, key, arg)]] : []
      ),
    ),
  };
  const given = args.get("degree");
  const family = {
    ...options,
    degree: given
      ? s.c.integer(
        s.check(given),
        `the degree of '${name}' on this mesh`,
        leastDegree(options, facts),
        HIGHEST_DEGREE[facts.space],
      )
      : usual,
  };
  requireSuits(e.span, family, {
    shapes: facts.shapes,
    materials,
    hypothesis,
    periodic: s.all("periodic").length > 0,
  });
  return family;
}
