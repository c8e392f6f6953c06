import { UNIFORM } from "../../dsl/layout.ts";
import type { CellStudy } from "../../dsl/study.ts";
import {
  type Controls,
  type Direction,
  type Medium,
  type Response,
  StepFailure,
} from "../loading/medium.ts";
import type { Keeper } from "../loading/keeper.ts";
import { FIRST_PENALTY } from "../loading/newton.ts";
import {
  dot,
  largest,
  type Matrix,
  plus,
  transpose,
  unitVector,
} from "../numerics/dense.ts";
import type { KrylovLimits, KrylovResult } from "../numerics/krylov.ts";
import type { Calls } from "../parallel/team.ts";
import { keepCell } from "./keep.ts";
import { operate } from "./krylov_fields.ts";
import { Precision } from "./precision.ts";
import { LinearSolver } from "./linear_solver.ts";
import { type Reference, referenceMedium } from "./reference.ts";
import { type CellSetup, VECTOR } from "./setup.ts";
import type { CellMember } from "./slab/member.ts";
import { voxelName } from "./geometry/sampling.ts";
import { Rounds } from "../loading/rounds.ts";

const MOST_KRYLOV_ITERATIONS = 30_000;
/** An inexact direction is still a direction, and the next tangent is a better one. */
const MOST_FOR_ONE_DIRECTION = 3_000;
/** The root mean square strain of the first step along negative curvature. */
const FIRST_RADIUS = 1e-3;
/** How fast the trust region grows once a step has overshot. Doubling would overshoot every other time. */
const CAUTIOUS_GROWTH = 1.3;
const MOST_SHAKE_HALVINGS = 20;
const NO_CONTROLS: Controls = {
  free: [],
  byStress: [],
  byStrain: [],
  residual: [],
  work: 0,
};

/** A periodic cell: Newton-Krylov on the displacement, with the reference medium as preconditioner. */
export class CellMedium implements Medium {
  readonly linear: boolean;
  readonly symmetric: boolean;
  readonly minimises: boolean;
  readonly incompressible: boolean;
  readonly moduli: readonly [number, number];
  iterations = 0;
  onProgress?: (share: number) => void;
  /** Whether each region's energy is all that `commit` would add up. */
  readonly #plain: boolean;
  readonly #precision: Precision;
  protected last?: Response;
  #reference?: Reference;
  #shakes = 0;
  #searches = 0;
  #rounds = new Rounds();
  /** The multiple of `VECTOR.change` that a perturbation has added, until the first response. */
  #shaken = 0;
  #solver?: LinearSolver;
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
    this.#precision = new Precision(
      team,
      this.moduli,
      setup.single !== undefined,
    );
    this.#plain = kernels.every(({ stateRows, outputCount }) =>
      stateRows.count === 0 && outputCount === 2
    );
  }

  begin(time: number, dt: number, ahead: number): void {
    const { team } = this;
    team.each("begin", time, dt, FIRST_PENALTY);
    [this.#reference, this.#radius, this.#growth] = [undefined, Infinity, 2];
    this.#rounds = new Rounds();
    if (this.#relaxed) team.each("search", ++this.#searches);
    if (this.linear) return;
    team.each("combine", VECTOR.displacement, 0, 1, VECTOR.committed);
    if (ahead !== 0) {
      team.each("combine", VECTOR.displacement, 1, ahead, VECTOR.drift);
    }
    if (this.study.perturbation && dt > 0) this.#shake(this.study.perturbation);
  }

  /** Adds the reference medium's response to random forces, which seeds patterns of every size. */
  #shake({ amplitude, seed }: NonNullable<CellStudy["perturbation"]>): void {
    const { team } = this;
    team.each("shake", (seed + 0x9e3779b9 * ++this.#shakes) % 2 ** 32);
    const { square } = new LinearSolver(
      team,
      NO_CONTROLS,
      referenceMedium([], this.study),
    );
    team.each("inverse", VECTOR.image);
    team.each("combine", VECTOR.change, 0, 1, VECTOR.image);
    this.#shakeBy(square > 0 ? amplitude / Math.sqrt(square) : 0);
  }

  #shakeBy(multiple: number): void {
    this.team.each("combine", VECTOR.displacement, 1, multiple, VECTOR.change);
    this.#shaken += multiple;
  }

  respond(strain: readonly number[]): Response {
    let response = this.#evaluate(strain);
    // A shorter load step would not help a perturbation that leaves the energy's domain.
    for (let k = 0; k < MOST_SHAKE_HALVINGS && this.#shaken > 0; k++) {
      if (Number.isFinite(response.potential + response.stressNorm)) break;
      this.#shakeBy(-this.#shaken / 2);
      response = this.#evaluate(strain);
    }
    this.#shaken = 0;
    return response;
  }

  #evaluate(strain: readonly number[]): Response {
    const { team } = this;
    team.each("before", VECTOR.displacement);
    const slabs = team.each("respond", ...strain);
    team.each("after", VECTOR.residual);
    const [, , potential, square, ...stress] = slabs.reduce((a, b) =>
      plus(a, 1, b)
    );
    const voxel = slabs.find(([trouble]) => trouble >= 0)?.[0];
    return this.last = {
      potential,
      stress,
      stressNorm: Math.sqrt(square),
      volumeError: Math.max(...slabs.map(([, error]) => error)),
      trouble: voxel === undefined ? undefined : this.describe(voxel),
    };
  }

  protected describe(voxel: number): string {
    const { setup: { regions }, study: { cells, materials } } = this;
    const [region] = this.team.each("regionAt", voxel).flat();
    const material = materials[regions[region].material!];
    return ` in voxel ${voxelName(voxel, cells)}, of ${
      material?.name ?? "void"
    }`;
  }

  #linearise(controls: Controls, stress: number): LinearSolver {
    this.#reference ??= referenceMedium(this.team.each("moduli"), this.study);
    const fields = this.#precision.fields(controls, this.#reference, stress);
    return new LinearSolver(this.team, controls, this.#reference, fields);
  }

  imbalance(controls: Controls): number {
    if (this.last!.stressNorm === 0 && largest(controls.residual) === 0) {
      return 0;
    }
    this.#solver = this.#linearise(controls, this.last!.stressNorm);
    const residual = Math.sqrt(this.#solver.square);
    this.#precision.fellShort(residual);
    return residual;
  }

  #limits(
    { square }: LinearSolver,
    target: number,
    iterations: number,
  ): KrylovLimits {
    const start = Math.sqrt(square);
    const onIteration = (residual: number): void =>
      this.onProgress?.(Math.log(start / residual) / Math.log(start / target));
    return { target, iterations, onIteration };
  }

  #count(
    { exact, square }: LinearSolver,
    { target }: KrylovLimits,
    { iterations, outcome }: KrylovResult,
    mustConverge: boolean,
  ): void {
    this.iterations += iterations;
    if (!exact) {
      // Only double precision may say that a cell has no solution.
      if (outcome === "failed") this.#precision.widen();
      else if (mustConverge) this.#precision.promise(Math.sqrt(square), target);
      return;
    }
    if (!mustConverge || outcome === "converged") return;
    throw new StepFailure(
      iterations < MOST_KRYLOV_ITERATIONS
        ? "the cell has no positive stiffness against the load"
        : `the linear solve was not done after ${iterations} iterations`,
      "check that the moduli are positive and the solid is connected; at high contrast, try 'scheme hex8' or raise 'tolerance'",
    );
  }

  direction(controls: Controls, target: number): Direction {
    if (this.#relaxed) this.team.each("bookmark", 0);
    const { team, linear } = this;
    const solver = this.#solver!;
    const limits = this.#limits(
      solver,
      target,
      linear ? MOST_KRYLOV_ITERATIONS : MOST_FOR_ONE_DIRECTION,
    );
    // A linear cell takes its full step, so that needs no memory of its own.
    const into = linear ? VECTOR.displacement : VECTOR.change;
    if (!linear) team.each("clear", into);
    this.#moved = Number(linear);
    if (!this.symmetric || controls.work === undefined) {
      const result = solver.unsymmetric(into, -1, limits);
      this.#count(solver, limits, result, linear);
      return { amplitudes: result.mean, slope: NaN, truncated: false };
    }

    const result = solver.symmetric(into, -1, limits, (length, indefinite) => {
      if (!indefinite || linear || this.#radius < Infinity) return this.#radius;
      return this.#radius = Math.max(2 * length, FIRST_RADIUS);
    });
    this.#count(solver, limits, result, linear);
    this.#stepLength = result.length;
    const truncated = result.outcome === "boundary";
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
    this.#reference = undefined;
  }

  /** Fills the fields for the step that has just been solved, and returns its means. */
  observe(strain: readonly number[], fields: boolean): number[] {
    if (this.#plain && !fields) return [this.last!.potential, 0];
    this.team.each("before", VECTOR.displacement);
    return this.team.sum("finish", Number(fields), ...strain);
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
      iterations: this.iterations,
      shakes: this.#shakes,
      searches: this.#searches,
    } = keeper.value("cell", {
      iterations: this.iterations,
      shakes: this.#shakes,
      searches: this.#searches,
    }));
    this.#precision.keep(keeper);
    keepCell(keeper, this.setup, this.linear);
  }

  ellipticity(): number[] {
    return this.team.each("ellipticity").reduce((least, own) =>
      own[0] < least[0] ? own : least
    );
  }

  tangent(tolerance: number): Matrix {
    const count = this.setup.strain.length;
    const report = this.onProgress;
    const columns = this.setup.strain.map((_, k) => {
      this.onProgress = (share) => report?.((k + share) / count);
      return this.#column(unitVector(count, k), tolerance);
    });
    if (!this.symmetric) return transpose(columns);
    // A column's errors scale with its own stiffness, so the softer one knows best.
    return columns.map((column, i) =>
      column.map((entry, j) =>
        Math.abs(column[i]) < Math.abs(columns[j][j]) ||
          column[i] === columns[j][j] && i < j
          ? entry
          : columns[j][i]
      )
    );
  }

  /** The mean stress of the linearised cell in equilibrium at a mean strain. */
  #column(strain: readonly number[], tolerance: number): number[] {
    const { team } = this;
    team.each("clear", VECTOR.change);
    for (let pass = 0, before = Infinity; pass < 8; pass++) {
      const [, ...stress] = operate(
        team,
        VECTOR.change,
        VECTOR.residual,
        strain,
        true,
      );
      const solver = this.#linearise(NO_CONTROLS, this.moduli[1]);
      const residual = Math.sqrt(solver.square);
      const goal = Math.max(
        tolerance * Math.hypot(...stress),
        1e-14 * this.moduli[0],
      );
      const rounding = !this.#precision.fellShort(residual) &&
        residual > 0.5 * before &&
        residual <= 100 * Math.max(goal, 1e-8 * Math.hypot(...stress));
      if (residual <= goal || rounding) return stress;
      const limits = this.#limits(
        solver,
        Math.max(0.7 * goal, 1e-12 * residual),
        MOST_KRYLOV_ITERATIONS,
      );
      const result = this.symmetric
        ? solver.symmetric(VECTOR.change, -1, limits, () => Infinity)
        : solver.unsymmetric(VECTOR.change, -1, limits);
      this.#count(solver, limits, result, true);
      before = residual;
    }
    throw new StepFailure(
      "rounding errors are larger than the tolerance",
      "raise 'tolerance'",
    );
  }
}
