import { ALONE, type Ranks } from "../../parallel/ranks.ts";
import type { Seat } from "../../parallel/team.ts";
import type { CellSetup } from "../setup.ts";
import { type SingleMethods, singleMethods } from "../single/methods.ts";
import { type InversionMethods, inversionMethods } from "./inversion.ts";
import { type KineticsMethods, kineticsMethods } from "./kinetics.ts";
import { type MechanicsMethods, mechanicsMethods } from "./mechanics.ts";
import { type SeedMethods, seedMethods } from "./seeds.ts";
import { Slab } from "./slab.ts";
import { Sweeper } from "./sweeper.ts";
import { type VectorMethods, vectorMethods } from "./vectors.ts";

/** The methods of kinetics and of single precision are only there in a cell that has those. */
export type CellMember =
  & VectorMethods
  & MechanicsMethods
  & InversionMethods
  & SeedMethods
  & KineticsMethods
  & SingleMethods;

/** All that one thread or rank does for a cell. */
export function cellMember(
  setup: CellSetup,
  seat: Seat,
  ranks: Ranks = ALONE,
): CellMember {
  const slab = new Slab(setup, seat, ranks);
  const sweeper = new Sweeper(slab);
  return {
    ...vectorMethods(slab),
    ...mechanicsMethods(slab, sweeper),
    ...inversionMethods(slab, sweeper),
    ...seedMethods(slab, sweeper),
    ...setup.kinetics && kineticsMethods(slab, sweeper),
    ...setup.single && singleMethods(slab, sweeper.points),
  } as CellMember;
}
