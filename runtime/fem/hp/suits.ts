import { adaptivitiesOf } from "../../../dsl/adaptivity.ts";
import type { BodyStudy } from "../../../dsl/body.ts";
import { traitsOf } from "../../../dsl/family.ts";
import type { Mesh } from "../../../dsl/mesh.ts";
import { isStraight } from "../mesh/domain.ts";
import { refuse } from "../refuse.ts";

/** Refuses an `adapt hp` line that the element or the mesh cannot serve. */
export function requireAdaptable(study: BodyStudy, mesh: Mesh): void {
  const { family, family: { name, degree } } = study;
  const [first, ...others] = adaptivitiesOf(study);
  for (const { hp, span } of others) {
    if (JSON.stringify(hp) !== JSON.stringify(first.hp)) {
      refuse(
        span,
        "this line and an earlier 'adapt' differ in 'hp' or its options",
        "a study adapts in one way: give them the same",
      );
    }
  }
  if (!first?.hp) return;
  const { hp: { highest }, span } = first;
  if (traitsOf(family).continuity !== "none" || name === "ldg") {
    refuse(
      span,
      `'hp' makes hanging nodes and mixed degrees, which '${name}' cannot have`,
      "use mixed_dg, sipg, nipg or iipg",
    );
  }
  if (family.pressure === "continuous") {
    refuse(
      span,
      "'hp' makes hanging nodes and mixed degrees, which a continuous pressure cannot have",
      "write 'pressure = discontinuous'",
    );
  }
  if (highest < degree) {
    refuse(
      span,
      `'hp' caps the degree at ${highest}, and the element starts at ${degree}`,
      `add: highest = ${degree}`,
    );
  }
  const curved = mesh.blocks.find((block) =>
    block.degree > degree && !isStraight(mesh, block)
  );
  if (curved) {
    refuse(
      span,
      `the mesh is curved to degree ${curved.degree}, so cells of degree ${degree} would leave gaps at hanging nodes`,
      `use ${name}(${curved.degree})`,
    );
  }
}
