import { createHash } from "node:crypto";
import { type Keeper, keepFixed } from "../loading/keeper.ts";
import { bytesOf } from "../native/memory.ts";
import { type Adapted, type Marks, refined } from "./adapt.ts";
import type { Discretisation } from "./discretisation.ts";
import { halve, refine } from "./mesh/refine.ts";
import { meshOf } from "./mesh/source.ts";
import { Setup } from "./setup.ts";

/** The study on mesh `level` of its sequence, from the mesh before. */
export function halved(
  { space, space: { study } }: Setup,
  level: number,
): Setup {
  return new Setup(
    study,
    study.mesh.kind === "file"
      ? refine(space.mesh, halve).mesh
      : meshOf(study, level),
  );
}

/** What the order of a body's stored unknowns and states depends on. */
function numberingOf({ domain, ranges, parts }: Discretisation): object {
  const hash = createHash("sha256").update(bytesOf(domain.origin));
  for (const { cells, indices } of parts) {
    hash.update(bytesOf(Int32Array.from(cells))).update(bytesOf(indices));
  }
  return {
    cells: domain.count,
    fields: ranges.map(({ field, start, end }) => [field.name, end - start]),
    sha256: hash.digest("hex"),
  };
}

/** How a run has adapted its mesh. A checkpoint has no mesh: the same marks make it again. */
export class Adaptations {
  #marks: Marks[] = [];
  /** How many adaptations led to each mesh. */
  readonly #counts = new WeakMap<Discretisation, number>();

  next(space: Discretisation, marks: Marks): Adapted {
    const adapted = refined(space, marks);
    this.#counts.set(adapted.setup.space, this.#marks.push(marks));
    return adapted;
  }

  /**
   * Keeps the `present` mesh, and that of a critical mode. To restore them, `present`
   * is the study's first.
   */
  keep(
    keeper: Keeper,
    present: Setup,
    ofMode?: Discretisation,
  ): { setup: Setup; ofMode?: Setup } {
    const { marks, modeAfter } = keeper.value("adaptations", {
      marks: this.#marks,
      modeAfter: ofMode && (this.#counts.get(ofMode) ?? 0),
    });
    const found: { setup: Setup; ofMode?: Setup } = { setup: present };
    if (keeper.restoring) {
      for (let level = 1; level <= present.space.study.refinements; level++) {
        found.setup = halved(found.setup, level);
      }
      this.#marks = [];
      for (let count = 0; count <= marks.length; count++) {
        if (count > 0) {
          found.setup = this.next(found.setup.space, marks[count - 1]).setup;
        }
        if (count === modeAfter) found.ofMode = found.setup;
      }
    }
    keepFixed(keeper, "numbering", numberingOf(found.setup.space));
    return found;
  }
}
