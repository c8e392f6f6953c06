import { UNIFORM } from "../../dsl/layout.ts";
import { fromRest, worstControl } from "../loading/controls.ts";
import type {
  Controls,
  Direction,
  Medium,
  Response,
} from "../loading/medium.ts";
import type { Keeper } from "../loading/keeper.ts";
import { FIRST_PENALTY } from "../loading/newton.ts";
import { NoAnswer, oddResultAt, type Site } from "../loading/no_answer.ts";
import { dot, largest, type Matrix } from "../numerics/dense.ts";
import { pointDirection } from "./direction.ts";
import type { MaterialPoint } from "./material_point.ts";
import type { Study } from "../../dsl/study.ts";
import { fourthOrderRows } from "../loading/stiffness.ts";
import { EllipticitySearch } from "../numerics/acoustic.ts";
import { canYield } from "../loading/yielding.ts";
import { keepStateRows } from "../loading/state_rows.ts";
import { Rounds } from "../loading/rounds.ts";

/** The least eigenvalue of the acoustic tensor, and its normal. */
export function ellipticityOf(study: Study, tangent: Matrix): number[] {
  const { size } = study;
  const search = new EllipticitySearch(size as 2 | 3, size);
  const entries = tangent.flat();
  search.offer(
    Float64Array.from(
      fourthOrderRows(study, false),
      (row) => entries[row],
    ),
  );
  return search.result();
}

/** A single material point: Newton's equations are a few rows, solved directly. */
export class PointMedium implements Medium {
  readonly iterations = 0;
  readonly uniform = true;
  // Even a quadratic energy may be indefinite, which only the line search finds out.
  readonly linear = false;
  readonly minimises: boolean;
  readonly incompressible: boolean;
  readonly moduli: readonly [number, number];
  readonly yields: boolean;
  /** The laminate where a line search starts. A trial step may lose it. */
  #kept?: Float64Array;
  #rounds = new Rounds();
  #controls?: Controls;
  /** The last step, if one of its results is not finite. */
  #odd?: Site;
  /** Of the last response, and of the first in this step. */
  #strain: readonly number[] = [];
  #start?: readonly number[];

  /** `columns` picks, from what `finish` writes, what `observe` returns. */
  constructor(
    private readonly study: Study,
    private readonly point: MaterialPoint,
    private readonly columns: readonly number[],
  ) {
    const modulus = point.uniforms[UNIFORM.modulus];
    this.minimises = point.symmetric && !study.fieldScale;
    this.incompressible = point.built.stateRows.pressure !== undefined;
    this.moduli = [modulus, modulus];
    this.yields = canYield(study.materials[0]);
  }

  begin(time: number, dt: number): void {
    this.point.begin(time, dt, FIRST_PENALTY);
    [this.#rounds, this.#start] = [new Rounds(), undefined];
  }

  retime(dt: number): void {
    this.point.uniforms[UNIFORM.dt] = dt;
    this.point.setPenalty(FIRST_PENALTY);
  }

  respond(strain: readonly number[]): Response {
    const { point } = this;
    point.run("tangent", this.#strain = strain);
    this.#start ??= strain;
    const { potential, stress, volumeChange } = point;
    const stressNorm = Math.hypot(...stress);
    return {
      potential,
      stress,
      stressNorm,
      volumeError: Math.abs(volumeChange),
      trouble: Number.isFinite(potential + stressNorm)
        ? undefined
        : this.#noAnswer(),
    };
  }

  #noAnswer(): NoAnswer {
    const site = this.point.siteOf(this.study.materials[0]);
    return new NoAnswer("", () => site);
  }

  imbalance(controls: Controls): number {
    this.#controls = controls;
    return Math.hypot(...controls.residual);
  }

  worstPlace(): string {
    return `in ${worstControl(this.study, this.#controls!)}`;
  }

  direction(controls: Controls): Direction {
    if (this.study.materials[0].relaxation) {
      this.#kept = this.point.next.slice();
    }
    const { tangent, stress, symmetric } = this.point;
    if (!tangent.every((row) => row.every(Number.isFinite))) {
      const site = this.point.siteOf(this.study.materials[0]);
      throw new NoAnswer("", () => site, "stiffness");
    }
    return pointDirection({
      tangent,
      stress,
      symmetric,
      modulus: this.moduli[0],
      strained: fromRest(this.study, this.#strain),
      roundedStrain: largest(this.#start!),
    }, controls);
  }

  move(): void {
    if (this.#kept) this.point.next.set(this.#kept);
  }

  relax(strain: readonly number[]): boolean {
    if (!this.study.materials[0].relaxation) return false;
    const before = this.point.potential;
    this.point.uniforms[UNIFORM.search]++;
    return this.#rounds.goOn(
      before,
      this.respond(strain).potential,
      this.moduli[0] * dot(strain, strain),
    );
  }

  press(_strain: readonly number[], penalty: number): void {
    const { next, uniforms, built, volumeChange } = this.point;
    next[built.stateRows.pressure!] += uniforms[UNIFORM.penalty] *
      this.moduli[0] * volumeChange;
    this.point.setPenalty(penalty);
  }

  observe(strain: readonly number[]): number[] {
    this.point.run("finish", strain);
    const { outputs } = this.point;
    this.#odd = outputs.every(Number.isFinite)
      ? undefined
      : this.point.siteOf(this.study.materials[0]);
    return this.columns.map((k) => outputs[k]);
  }

  oddResult(): string | undefined {
    return this.#odd && oddResultAt(this.#odd);
  }

  commit(): void {
    this.point.old.set(this.point.next);
  }

  keep(keeper: Keeper): void {
    const { built, old, uniforms } = this.point;
    const [stored] =
      keepStateRows(keeper, [built.stateRows], this.study.materials) ?? [];
    const data = stored ? new Float64Array(stored.count) : old;
    keeper.array("states", data);
    stored?.sources.forEach((row, k) => old[k] = data[row] ?? 0);
    uniforms[UNIFORM.search] = keeper.value(
      "searches",
      uniforms[UNIFORM.search],
    );
  }

  ellipticity(): number[] {
    return ellipticityOf(this.study, this.point.tangent);
  }

  tangent(): Matrix {
    return this.point.tangent;
  }
}
