import { UNIFORM } from "../../dsl/layout.ts";
import { worstControl } from "../loading/controls.ts";
import type {
  Controls,
  Direction,
  Medium,
  Response,
} from "../loading/medium.ts";
import { type Keeper, keepFixed } from "../loading/keeper.ts";
import { FIRST_PENALTY } from "../loading/newton.ts";
import {
  dot,
  eigen,
  largest,
  type Matrix,
  plus,
  solve,
  times,
  transpose,
  zeros,
} from "../numerics/dense.ts";
import type { MaterialPoint } from "./material_point.ts";
import type { Study } from "../../dsl/study.ts";
import { fourthOrderRows } from "../loading/stiffness.ts";
import { EllipticitySearch } from "../numerics/acoustic.ts";
import { Rounds } from "../loading/rounds.ts";

/** Newton's direction for the free strains of one point. */
export function pointDirection(
  point: { tangent: Matrix; stress: readonly number[]; symmetric: boolean },
  modulus: number,
  { free, byStress, byStrain, residual, work }: Controls,
): Direction {
  const columns = transpose(point.tangent);
  const matrix = byStress.map((row, k) =>
    times(free, plus(byStrain[k], 1, times(columns, row)))
  );
  // Perfect plasticity and free rotations have no stiffness, and then no residual either.
  const floor = 1e-13 * (largest(matrix.flat()) || modulus);
  const noise = 1e-15 * largest(point.stress);
  let amplitudes = zeros(residual.length);
  if (point.symmetric && work !== undefined) {
    const modes = eigen(matrix).map((mode) => ({
      ...mode,
      force: dot(mode.vector, residual),
    }));
    // Newton's own direction keeps to the present branch; it is used while it leads downhill.
    const downhill = modes.reduce((sum, m) =>
      sum + (Math.abs(m.value) > floor ? m.force ** 2 / m.value : 0), 0) > 0;
    for (const { value, vector, force } of modes) {
      const flat = Math.abs(value) <= floor;
      if (flat && Math.abs(force) <= 10 * noise) {
        continue;
      }
      amplitudes = plus(
        amplitudes,
        force / (flat ? floor : downhill ? value : Math.abs(value)),
        vector,
      );
    }
  } else amplitudes = solve(matrix, residual, floor);
  return { amplitudes, slope: -dot(amplitudes, residual), truncated: false };
}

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
  // Even a quadratic energy may be indefinite, which only the line search finds out.
  readonly linear = false;
  readonly minimises: boolean;
  readonly incompressible: boolean;
  readonly moduli: readonly [number, number];
  /** The laminate where a line search starts. A trial step may lose it. */
  #kept?: Float64Array;
  #rounds = new Rounds();
  #controls?: Controls;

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
  }

  begin(time: number, dt: number): void {
    this.point.begin(time, dt, FIRST_PENALTY);
    this.#rounds = new Rounds();
  }

  respond(strain: readonly number[]): Response {
    const { point } = this;
    point.run("tangent", strain);
    const { potential, stress, volumeChange } = point;
    return {
      potential,
      stress,
      stressNorm: Math.hypot(...stress),
      volumeError: Math.abs(volumeChange),
    };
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
    return pointDirection(this.point, this.moduli[0], controls);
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
    return this.columns.map((k) => outputs[k]);
  }

  commit(): void {
    this.point.old.set(this.point.next);
  }

  keep(keeper: Keeper): void {
    const { built, old, uniforms } = this.point;
    keepFixed(keeper, "stateRows", [built.stateRows]);
    keeper.array("states", old);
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
