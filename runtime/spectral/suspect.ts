import { UNIFORM } from "../../dsl/layout.ts";
import type { CellStudy } from "../../dsl/study.ts";
import { uniformsOf } from "../kernel.ts";
import type { Site } from "../loading/no_answer.ts";
import type { Calls } from "../parallel/team.ts";
import { cellMaterials } from "./kinetics_setup.ts";
import type { CellSetup } from "./setup.ts";
import type { CellMember } from "./slab/member.ts";

const NUMBERS_PER_CALL = 500;

/** A point of a cell with a result that is not finite. */
export interface Suspect {
  readonly voxel: number;
  /** It derives the cell's materials again, but makes no more calls. */
  readonly site: () => Site;
}

/** Fetches that of the last pass from the first slab that has one. Every rank is asked. */
export function suspectOf(
  study: CellStudy,
  { regions, materials }: CellSetup,
  team: Calls<CellMember>,
  { time, dt }: { time: number; dt: number },
): Suspect | undefined {
  const numbers: number[] = [];
  for (let first = 0; numbers.length === first; first += NUMBERS_PER_CALL) {
    const pages = team.each("suspect", first, NUMBERS_PER_CALL);
    numbers.push(...pages.find(({ length }) => length > 0) ?? []);
  }
  if (numbers.length === 0) return undefined;
  const [voxel, region, count] = numbers.splice(0, 3);
  const [old, next] = [numbers.splice(0, count), numbers.splice(0, count)];
  const { material, rotation } = regions[region];
  const { kernel } = materials[material!];
  return {
    voxel,
    site: () => ({
      material: cellMaterials(study, { regions }).materials[material!],
      stateRows: kernel.stateRows,
      uniforms: uniformsOf(kernel, rotation).with(UNIFORM.time, time)
        .with(UNIFORM.dt, dt),
      work: numbers,
      old,
      next,
    }),
  };
}
