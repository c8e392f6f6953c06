import type { CellStudy, Nucleus } from "../../dsl/study.ts";
import { dot } from "../numerics/dense.ts";
import type { Calls } from "../parallel/team.ts";
import { LinearSolver } from "./linear_solver.ts";
import { NO_CONTROLS } from "./linearisation.ts";
import { referenceMedium } from "./reference.ts";
import { VECTOR } from "./setup.ts";
import type { CellMember } from "./slab/member.ts";

/** A ball in the reference medium strains by more than a tenth of its stress, in any way that it can. */
const MOST_GAIN = 10;

/**
 * Moves the start of a step off a uniform state, by the reference medium's response
 * to some forces. `VECTOR.change` has the sum of those responses.
 */
export class Perturbation {
  /** The steps that have had noise. */
  shakes = 0;
  /** The share of `VECTOR.change` that is in the displacement. */
  #share = 0;

  constructor(
    private readonly study: CellStudy,
    private readonly team: Calls<CellMember>,
  ) {}

  /** To the first iterate of a step, whose mean is `strain`. */
  apply(strain: readonly number[]): void {
    const { team, study: { perturbation: noise, nuclei } } = this;
    team.each("clear", VECTOR.change);
    this.#share = 1;
    if (noise) {
      // Random forces seed patterns of every size.
      team.each("shake", (noise.seed + 0x9e3779b9 * ++this.shakes) % 2 ** 32);
      this.#respond((work) => noise.amplitude / Math.sqrt(work));
    }
    for (const nucleus of nuclei) this.#nucleate(nucleus, strain);
  }

  /** Takes half of what is left back. */
  halve(): void {
    this.#share /= 2;
    this.team.each(
      "combine",
      VECTOR.displacement,
      1,
      -this.#share,
      VECTOR.change,
    );
  }

  /** Stresses the ball by the gap to its strain, until its mean strain has closed that gap. */
  #nucleate(
    { radius, centre, strain: wanted }: Nucleus,
    strain: readonly number[],
  ): void {
    const { team } = this;
    const ball = [radius, centre[0], centre[1], centre[2] ?? 0];
    team.each("before", VECTOR.displacement);
    const [volume, ...sums] = team.sum("meanInBall", ...ball, ...strain);
    const gap = sums.map((sum, k) =>
      k < wanted.length ? wanted[k] - sum / volume : 0
    );
    // A regularised sweep adds the forces of its displacement, so it is given none.
    team.each("clear", VECTOR.search);
    team.each("before", VECTOR.search);
    team.each("stressBall", ...ball, ...gap);
    team.each("after", VECTOR.residual);
    // A gap that no fluctuation can close, such as one out of a 2D grid's plane, does no work.
    const full = volume * dot(gap, gap);
    this.#respond((work) => Math.min(MOST_GAIN, full / work));
  }

  /** Adds a multiple of the response to `VECTOR.residual`, chosen from the work that those forces do on it. */
  #respond(multipleOf: (work: number) => number): void {
    const { team } = this;
    const reference = referenceMedium([], this.study);
    const { square } = new LinearSolver(team, NO_CONTROLS, reference);
    team.each("inverse", VECTOR.image);
    const multiple = square > 0 ? multipleOf(square) : 0;
    for (const to of [VECTOR.displacement, VECTOR.change]) {
      team.each("combine", to, 1, multiple, VECTOR.image);
    }
  }
}
