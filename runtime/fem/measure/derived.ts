import type { Exact } from "../../../dsl/body.ts";
import type { Supports } from "../conditions/supports.ts";
import { refuse } from "../refuse.ts";
import { Postprocessed } from "./postprocessing.ts";
import { ProjectedStress } from "./projection.ts";
import type { Reader } from "./reader.ts";

/** The fields that `measure` lines derive from a solved step. */
export interface Derived {
  readonly projected?: ProjectedStress;
  readonly postprocessed?: Postprocessed;
}

export function derive(reader: Reader, supports: Supports): Derived {
  const {
    space,
    space: { study: { recovery, postprocessed }, domain },
    assembler: { state },
  } = reader;
  if (postprocessed && domain.maps.some(({ degree }) => degree > 1)) {
    refuse(
      postprocessed,
      "'postprocessed' needs straight cells, and this mesh has curved ones",
      "use ldg(1), whose cells are straight",
    );
  }
  return {
    projected: recovery && new ProjectedStress(reader),
    postprocessed: postprocessed &&
      new Postprocessed(space, state, (index) => supports.holds(index)),
  };
}

/** What they add to the history. */
export function columnsOf(
  { projected, postprocessed }: Derived,
  time: number,
  exact?: Exact,
): number[] {
  return [
    ...projected && exact ? [projected.error(exact)] : [],
    ...postprocessed?.figures(time, exact?.u) ?? [],
  ];
}
