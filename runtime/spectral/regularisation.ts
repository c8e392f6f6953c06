import type { Keeper } from "../loading/keeper.ts";
import { StepFailure } from "../loading/medium.ts";
import type { Calls } from "../parallel/team.ts";
import type { CellMember } from "./slab/member.ts";

/** The modulus and the energy of the term that the scheme `regularised` adds. */
export class Regularisation {
  /** At the last response. */
  energy = 0;

  /** Without a `modulus`, the first response gives it. That is at rest, where the term is 0. */
  constructor(
    private readonly team: Calls<CellMember>,
    public modulus?: number,
  ) {
    if (modulus) team.each("regularise", modulus);
  }

  /** Follows a response that is finite everywhere. */
  measure(): void {
    const { team } = this;
    [this.energy] = team.sum("regularisation");
    if (this.modulus) return;
    const [shear] = team.sum("meanShear");
    if (!(shear > 0 && shear < Infinity)) {
      throw new StepFailure(
        "the cell has no positive shear modulus at rest, which 'regularised' would take for its own",
        "give one, as in: scheme regularised(4, modulus = 1 GPa)",
      );
    }
    team.each("regularise", this.modulus = shear);
  }

  keep(keeper: Keeper): void {
    this.modulus = keeper.value("regularisation", this.modulus);
    if (this.modulus) this.team.each("regularise", this.modulus);
  }
}
