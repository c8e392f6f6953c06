import { UNIFORM } from "../../dsl/layout.ts";
import type { CellStudy } from "../../dsl/study.ts";
import type {
  Controls,
  Direction,
  Medium,
  Response,
} from "../loading/medium.ts";
import { worstControl } from "../loading/controls.ts";
import { localInversion } from "../loading/inversion.ts";
import { NoAnswer, oddResultAt } from "../loading/no_answer.ts";
import type { Keeper } from "../loading/keeper.ts";
import { FIRST_PENALTY } from "../loading/newton.ts";
import { dot, largest, type Matrix, plus } from "../numerics/dense.ts";

import type { Calls } from "../parallel/team.ts";
import { effectiveTangent } from "./effective_tangent.ts";
import { keepCell } from "./keep.ts";
import { Linearisation, NO_CONTROLS } from "./linearisation.ts";

import { Perturbation } from "./perturbation.ts";
import { Regularisation } from "./regularisation.ts";
import { type CellSetup, VECTOR } from "./setup.ts";
import type { CellMember } from "./slab/member.ts";
import { type Suspect, suspectOf } from "./suspect.ts";
import { voxelName } from "./geometry/sampling.ts";
import { canYield } from "../loading/yielding.ts";
import { Rounds } from "../loading/rounds.ts";

/** The root mean square strain of the first step along negative curvature. */
const FIRST_RADIUS = 1e-3;
/** How fast the trust region grows once a step has overshot. Doubling would overshoot every other time. */
const CAUTIOUS_GROWTH = 1.3;
/** The root mean square strain of a step, over the mean that is wanted at most. It is larger where the strain is in a band. */
const FARTHEST = 4;
const MOST_HALVINGS = 20;

function isPerturbed({ perturbation, nuclei }: CellStudy): boolean {
  return perturbation !== undefined || nuclei.length > 0;
}

/** A periodic cell: Newton-Krylov on the displacement, with the reference medium as preconditioner. */
export class CellMedium implements Medium {
  readonly linear: boolean;
  readonly symmetric: boolean;
  readonly minimises: boolean;
  readonly incompressible: boolean;
  readonly moduli: readonly [number, number];
  readonly yields: boolean;
  readonly regularisation?: Regularisation;

  onProgress?: (share: number) => void;
  /** Whether each region's energy is all that `commit` would add up. */
  readonly #plain: boolean;
  readonly #problems: Linearisation;
  protected last?: Response;
  /** Of the last response, and of its imbalance. */
  #strain: readonly number[] = [];
  #judged: [Controls, residual: number] = [NO_CONTROLS, 0];
  #searches = 0;
  #rounds = new Rounds();
  readonly #perturbation: Perturbation;
  /** Whether the next response is the first of a step that is perturbed. */
  #perturbs = false;

  #step = { time: 0, dt: 0 };
  /** A point of the last step with a result that is not finite. */
  #odd?: { site: Suspect["site"]; place: string };
  /** Whether any point's F may ever have been far from the mean. */
  #strayed = false;

  #moved = 0;
  /** The trust region, once the energy has shown negative curvature. */
  #radius = Infinity;
  #growth = 2;
  #stepLength = 0;

  constructor(
    protected readonly study: CellStudy,
    protected readonly setup: CellSetup,
    protected readonly team: Calls<CellMember>,
  ) {
    const kernels = setup.materials.map(({ kernel }) => kernel);
    const moduli = kernels.map(({ uniforms }) => uniforms[UNIFORM.modulus]);
    this.linear = setup.linear && study.kinematics !== "finite";
    this.symmetric = setup.symmetric;
    this.minimises = setup.symmetric && !study.fieldScale;
    team.each("start");
    this.incompressible = kernels.some(({ stateRows }) =>
      stateRows.pressure !== undefined
    );
    this.moduli = [Math.min(...moduli), Math.max(...moduli)];
    // An elastic solve would undo a perturbation, and knows nothing of fields.
    this.yields = study.materials.some(canYield) && !this.#relaxed &&
      !isPerturbed(study) && !setup.kinetics;
    this.#perturbation = new Perturbation(study, team);
    if (study.scheme.name === "regularised") {
      this.regularisation = new Regularisation(team, study.scheme.modulus);
    }
    this.#problems = new Linearisation(
      study,
      team,
      this.moduli,
      setup,
      this.regularisation,
    );
    this.#plain = kernels.every(({ stateRows, outputCount }) =>
      stateRows.count === 0 && outputCount === 2
    );
  }

  begin(time: number, dt: number, ahead: number): void {
    const { team } = this;
    team.each("begin", time, dt, FIRST_PENALTY);
    this.#step = { time, dt };
    this.#problems.renew();
    [this.#radius, this.#growth] = [Infinity, 2];
    this.#rounds = new Rounds();
    if (this.#relaxed) team.each("search", ++this.#searches);
    if (this.linear) return;
    team.each("combine", VECTOR.displacement, 0, 1, VECTOR.committed);
    if (ahead !== 0) {
      team.each("combine", VECTOR.displacement, 1, ahead, VECTOR.drift);
    }
    this.#perturbs = isPerturbed(this.study) && dt > 0;
  }

  retime(dt: number): void {
    this.team.each("retime", dt, FIRST_PENALTY);
    this.#step = { ...this.#step, dt };
    this.#problems.renew();
    [this.#radius, this.#growth] = [Infinity, 2];
  }

  respond(strain: readonly number[]): Response {
    if (!this.#perturbs) return this.#evaluate(strain);
    this.#perturbs = false;
    this.#perturbation.apply(strain);
    let response = this.#evaluate(strain);
    // A shorter load step would not help a perturbation that leaves the energy's domain.
    for (let k = 0; k < MOST_HALVINGS; k++) {
      if (Number.isFinite(response.potential + response.stressNorm)) break;
      this.#perturbation.halve();
      response = this.#evaluate(strain);
    }
    return response;
  }

  #evaluate(strain: readonly number[]): Response {
    const { team } = this;
    team.each("before", VECTOR.displacement);
    const slabs = team.each("respond", ...this.#strain = strain);
    team.each("after", VECTOR.residual);
    const [, , potential, square, ...stress] = slabs.reduce((a, b) =>
      plus(a, 1, b)
    );
    const voxel = slabs.find(([trouble]) => trouble >= 0)?.[0];
    if (voxel === undefined) this.regularisation?.measure();
    return this.last = {
      potential,
      stress,
      stressNorm: Math.sqrt(square),
      volumeError: Math.max(...slabs.map(([, error]) => error)),
      trouble: voxel === undefined ? undefined : this.noAnswer(voxel),
    };
  }

  #suspect(): Suspect | undefined {
    return suspectOf(this.study, this.setup, this.team, this.#step);
  }

  /** Follows the pass in which a voxel had none. */
  protected noAnswer(voxel: number): NoAnswer {
    const suspect = this.#suspect();
    return new NoAnswer(this.#describe(voxel), () => suspect?.site());
  }

  /** Follows the pass that gave `results`, and returns them. */
  protected noted(results: number[]): number[] {
    const suspect = results.every(Number.isFinite)
      ? undefined
      : this.#suspect();
    this.#odd = suspect &&
      { site: suspect.site, place: this.#describe(suspect.voxel) };
    return results;
  }

  oddResult(): string | undefined {
    const cause = this.#odd && oddResultAt(this.#odd.site());
    return cause && `${this.#odd!.place.trimStart()}, ${cause}`;
  }

  requireUpright(before: readonly number[], after: readonly number[]): void {
    const { team } = this;
    team.each("before", VECTOR.displacement);
    const [strays] = team.sum("strays", ...after);
    // Once a step has had such points, the next starts from them.
    this.#strayed ||= strays > 0;
    if (!this.#strayed) return;
    team.each("before", VECTOR.committed);
    team.each("recollect", ...before);
    team.each("before", VECTOR.displacement);
    const found = team.each("inverted", ...after).find(({ length }) => length);
    if (!found) return;
    throw localInversion(
      this.#describe(found[0]).slice(" in ".length),
      found[1],
    );
  }

  #describe(voxel: number): string {
    const { setup: { regions }, study: { cells, materials } } = this;
    const [region] = this.team.each("regionAt", voxel).flat();
    const material = materials[regions[region].material!];
    return ` in voxel ${voxelName(voxel, cells)}, of ${
      material?.name ?? "void"
    }`;
  }

  worstPlace(): string {
    const [controls, residual] = this.#judged;
    if (largest(controls.residual) > 0.5 * residual) {
      return `in ${worstControl(this.study, controls)}`;
    }
    // The test of convergence may have spoiled the forces.
    this.#evaluate(this.#strain);
    const [, voxel] = this.team.each("largestForce").reduce((most, own) =>
      own[0] > most[0] ? own : most
    );
    return this.#describe(voxel).trimStart();
  }

  get iterations(): number {
    return this.#problems.iterations;
  }

  imbalance(controls: Controls): number {
    const { stressNorm } = this.last!;
    const atRest = stressNorm === 0 && largest(controls.residual) === 0;
    this.#judged = [
      controls,
      atRest ? 0 : this.#problems.pose(controls, stressNorm),
    ];
    return this.#judged[1];
  }

  direction(controls: Controls, target: number, reach: number): Direction {
    if (this.#relaxed) this.team.each("bookmark", 0);
    const { team, linear, onProgress } = this;
    // A linear cell takes its full step, so that needs no memory of its own.
    const into = linear ? VECTOR.displacement : VECTOR.change;
    if (!linear) team.each("clear", into);
    this.#moved = Number(linear);
    if (!this.symmetric || controls.work === undefined) {
      const { mean } = this.#problems.solve(
        target,
        linear,
        onProgress,
        (solver, limits) => solver.unsymmetric(into, -1, limits),
      );
      return { amplitudes: mean, slope: NaN, truncated: false };
    }
    const radius = (length: number, indefinite: boolean): number => {
      if (indefinite && !linear && this.#radius === Infinity) {
        this.#radius = Math.max(2 * length, FIRST_RADIUS);
      }
      return Math.min(this.#radius, FARTHEST * reach);
    };
    const result = this.#problems.solve(
      target,
      linear,
      onProgress,
      (solver, limits) => solver.symmetric(into, -1, limits, radius),
    );
    this.#stepLength = result.length;
    const truncated = result.outcome === "boundary" &&
      this.#radius <= FARTHEST * reach;
    if (truncated) this.#radius *= this.#growth;
    return { amplitudes: result.mean, slope: -result.product, truncated };
  }

  move(length: number): void {
    if (this.#relaxed) this.team.each("bookmark", 1);
    if (length === this.#moved || this.linear) return;
    this.team.each(
      "combine",
      VECTOR.displacement,
      1,
      length - this.#moved,
      VECTOR.change,
    );
    this.#moved = length;
    if (length < 1 && length > 0 && this.#radius < Infinity) {
      this.#radius = length * this.#stepLength;
      this.#growth = CAUTIOUS_GROWTH;
    }
  }

  get #relaxed(): boolean {
    return this.study.materials.some(({ relaxation }) => relaxation);
  }

  relax(strain: readonly number[], _tolerance: number): boolean {
    if (!this.#relaxed) {
      return false;
    }
    const before = this.last!.potential;
    this.team.each("search", ++this.#searches);
    return this.#rounds.goOn(
      before,
      this.respond(strain).potential,
      this.moduli[1] * dot(strain, strain),
    );
  }

  press(strain: readonly number[], penalty: number): void {
    this.team.each("before", VECTOR.displacement);
    this.team.each("press", penalty, ...strain);
    this.#problems.renew();
  }

  /** Fills the fields for the step that has just been solved, and returns its means. */
  observe(strain: readonly number[], fields: boolean): number[] {
    const added = this.regularisation ? [this.regularisation.energy] : [];
    if (this.#plain && !fields) {
      return [this.last!.potential - (added[0] ?? 0), 0, ...added];
    }
    this.team.each("before", VECTOR.displacement);
    const means = this.team.sum("finish", Number(fields), ...strain);
    return [...this.noted(means), ...added];
  }

  commit(): void {
    const { team } = this;
    team.each("accept");
    if (this.linear) return;
    team.each("combine", VECTOR.drift, 0, 1, VECTOR.displacement);
    team.each("combine", VECTOR.drift, 1, -1, VECTOR.committed);
    team.each("combine", VECTOR.committed, 0, 1, VECTOR.displacement);
  }

  keep(keeper: Keeper): void {
    ({
      shakes: this.#perturbation.shakes,
      searches: this.#searches,
    } = keeper.value("cell", {
      shakes: this.#perturbation.shakes,
      searches: this.#searches,
    }));
    this.#strayed ||= keeper.restoring;
    this.#problems.keep(keeper);
    this.regularisation?.keep(keeper);
    keepCell(keeper, this.setup, this.study.materials, this.linear);
  }

  ellipticity(): number[] {
    return this.team.each("ellipticity").reduce((least, own) =>
      own[0] < least[0] ? own : least
    );
  }

  tangent(tolerance: number): Matrix {
    const accuracy = { tolerance, floor: 1e-14 * this.moduli[0] };
    return effectiveTangent(
      this.setup,
      this.team,
      this.#problems,
      accuracy,
      this.onProgress,
    );
  }
}
