import type { BodyStudy } from "../../../body.ts";
import { isConstant, reads } from "../../../graph/node.ts";
import type { Material } from "../../../material.ts";
import { fail } from "../../problems.ts";
import { ofKind } from "../../statements.ts";
import type { Settings } from "../settings.ts";

export type Shapeable = Pick<
  BodyStudy,
  "materials" | "family" | "kinematics" | "loads"
>;

/** Why a material's energy is no function of the strain alone. */
function obstacleOf(material: Material): string | undefined {
  const { energy, frozen, dissipation, strain } = material;
  if (material.relaxation) return "is relaxed";
  if (material.states.length > 0) return "has states";
  if (material.electric) return "reads efield";
  if (strain.length === 0) return "has no mechanics";
  if (material.volumeChange) return "is incompressible";
  if (!isConstant(dissipation)) return "dissipates";
  if (frozen.length > 0 || reads([energy], "previous", "rate", "dt")) {
    return "depends on the step";
  }
  return reads([energy], "position") ? "reads x" : undefined;
}

/** Refuses a study whose configurational forces would not be the exact gradient of its potential. */
export function requireShapeable(
  s: Settings,
  { materials, family, kinematics, loads }: Shapeable,
): void {
  const [{ span }] = ofKind(s.statements, "shape");
  for (const material of materials) {
    const obstacle = obstacleOf(material);
    if (obstacle) {
      fail(
        span,
        `a shape gradient needs an energy of the strain alone, and '${material.name}' ${obstacle}`,
      );
    }
  }
  if (family.name !== "lagrange") {
    fail(
      s.all("element")[0]?.span ?? span,
      `the shape gradient is not exact for '${family.name}', whose potential has more than the material's energy at the displacement's gradient`,
      "write: element lagrange(2)",
    );
  }
  const [other] = s.all("exact", "refine");
  if (other) {
    fail(
      other.span,
      `a study cannot have both '${other.word.text}' and 'shape'`,
    );
  }
  for (const { adapt, arc, span } of loads) {
    if (adapt) fail(span, "'adapt' would change the mesh that 'shape' morphs");
    if (arc) {
      fail(span, "with 'arclength' each shape would end at a load of its own");
    }
  }
  const follower = kinematics === "finite" &&
    loads.at(-1)?.conditions.find(({ kind }) => kind === "pressure");
  if (follower) {
    fail(
      follower.place.span,
      "a pressure that follows the surface has in general no potential for 'shape' to minimise",
      "a dead one is: traction -> -p * normal",
    );
  }
}
