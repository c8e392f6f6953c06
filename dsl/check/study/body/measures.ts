import type { BodyLoad } from "../../../body.ts";
import { hasSymmetricTangent } from "../../../emit/kernel.ts";
import { type Family, traitsOf } from "../../../family.ts";
import type { BodyMeasures } from "../../../body_measures.ts";
import type { Material } from "../../../material.ts";
import type { Column } from "../../../study.ts";
import type { Span } from "../../../syntax/source.ts";
import { fail } from "../../problems.ts";
import { plainArguments, type Settings } from "../settings.ts";

/** What a measure may need of its study. */
export interface Measured {
  readonly family: Family;
  readonly materials: readonly Material[];
  readonly loads: readonly BodyLoad[];
}

function requirePair(span: Span, { family }: Measured): void {
  const { continuity, pressure } = traitsOf(family);
  if (continuity !== "whole" || pressure === "never") {
    fail(
      span,
      `'infsup' needs a continuous element with a pressure, and '${family.name}' ${
        continuity === "whole" ? "has no pressure" : "is not continuous"
      }`,
      "choose one with a line such as: element taylor_hood(2)",
    );
  }
}

function requireInertia(
  s: Settings,
  span: Span,
  { family, materials }: Measured,
): void {
  const needs = "'stability' needs a symmetric tangent";
  if (family.name === "nipg" || family.name === "iipg") {
    fail(span, `${needs}, and '${family.name}' has none`, "use sipg");
  }
  const skew = materials.find((material) => !hasSymmetricTangent(material));
  if (skew) {
    fail(
      span,
      `${needs}, and that of '${skew.name}' is not`,
      "its stress must be the derivative of one potential for the whole step",
    );
  }
  for (const { args: [solver] } of s.all("solver")) {
    if (
      solver?.kind === "name" && ["multigrid", "flow"].includes(solver.name)
    ) {
      fail(
        span,
        `'stability' needs a factorisation, which 'solver ${solver.name}' does not make`,
        "remove the 'solver' line",
      );
    }
  }
}

function requireFluxes(span: Span, { family, materials }: Measured): void {
  if (family.name !== "ldg" || materials[0].kinematics !== "small") {
    fail(
      span,
      "'postprocessed' is made from the fluxes of 'ldg', at small strain",
      "choose that with: element ldg(2)",
    );
  }
}

/** Reads the `measure` lines. Their `columns` come before those of the probes. */
export function readMeasures(
  s: Settings,
  study: Measured,
): { measures: BodyMeasures; columns: Column[] } {
  const asked = new Map<string, Span>();
  s.c.problems.each(s.all("measure"), (line) => {
    const usage = "measure stability";
    for (const e of plainArguments(line, usage, [1, 2, 3, 4, 5])) {
      const { name } = s.form(e, "a measure of a body", {
        estimate: [],
        infsup: [],
        stability: [],
        recovery: [],
        postprocessed: [],
      });
      if (asked.has(name)) fail(e.span, `'${name}' is measured twice`);
      asked.set(name, e.span);
      if (name === "infsup") requirePair(e.span, study);
      if (name === "stability") requireInertia(s, e.span, study);
      if (name === "recovery" && study.materials[0].kinematics !== "small") {
        fail(
          e.span,
          "'recovery' is for small strains",
          "the field files already have the mean stress at each point",
        );
      }
      if (name === "postprocessed") requireFluxes(e.span, study);
    }
  });
  const known = s.all("exact").length > 0;
  const columns = [
    ...asked.has("stability") ? ["unstable_modes"] : [],
    ...asked.has("recovery") && known ? ["error_recovered"] : [],
    ...asked.has("postprocessed")
      ? [
        "divergence_gap",
        "normal_jump",
        ...known ? ["error_postprocessed"] : [],
      ]
      : [],
  ];
  return {
    measures: {
      estimates: asked.has("estimate") ||
        study.loads.some(({ adapt }) => adapt),
      infSup: asked.get("infsup"),
      stability: asked.get("stability"),
      recovery: asked.get("recovery"),
      postprocessed: asked.get("postprocessed"),
    },
    columns: columns.map((name) => ({ name, unit: "" })),
  };
}
