import { UNIFORM } from "../../dsl/layout.ts";
import { jacobian } from "../../dsl/graph/forward.ts";
import { evaluate } from "../../dsl/graph/rewrite.ts";
import type { Material } from "../../dsl/material.ts";
import type { LoadBlock, Target } from "../../dsl/study.ts";
import { controlled, freeDirection, type Means } from "../loading/controls.ts";
import { type Follower, RunFailure } from "../loading/path.ts";
import {
  dot,
  largest,
  plus,
  solve,
  times,
  transpose,
  zeros,
} from "../numerics/dense.ts";
import type { MaterialPoint } from "../point/material_point.ts";

/** The derivatives of a converged state by one parameter. */
export interface Rates extends Means {
  readonly states: readonly number[];
  /** Over the modulus. */
  readonly pressure: number;
}

/** How much of a target, at a position in its block, comes from the value that it started at. */
function shareOfStart(
  { ramp }: Target,
  position: number,
  steps: number,
): number {
  return ramp ? 1 - position / steps : Math.max(0, 1 - position);
}

/**
 * Carries the derivatives by the varied parameters along a load path. The kernel
 * differentiates each local solve; this differentiates the mixed control around it.
 */
export class Sensitivities implements Follower {
  /** For each varied parameter, at the last step that was solved. */
  rates: Rates[];
  /** The rates and the state where the present block began. */
  #entry?: { rates: Rates[]; means: Means };
  #means?: Means;

  /** `sensitive` has the kernel of `withSensitivities`, and the parameters of `point`. */
  constructor(
    private readonly material: Material,
    varied: readonly number[],
    private readonly point: MaterialPoint,
    private readonly sensitive: MaterialPoint,
  ) {
    const { graph: g, states, strain } = material;
    const starts = jacobian(
      g,
      states.map(({ initial }) => initial),
      varied.map((k) => g.input("parameter", k)),
    ).map((row) =>
      evaluate(
        row,
        ({ role, value }) =>
          role === "parameter" ? point.uniforms[UNIFORM.parameters + value] : 0,
      )
    );
    const rest = zeros(strain.length);
    this.rates = varied.map((_, j) => ({
      strain: rest,
      stress: rest,
      states: starts.map((row) => row[j]),
      pressure: 0,
    }));
  }

  /** The step's derivatives, laid out as `sensitiveSize` says. */
  #tangent(strain: readonly number[]): number[][] {
    const { point: { uniforms, old, next }, sensitive, material } = this;
    sensitive.uniforms.set(
      transpose(this.rates.map((one) => [...one.states, ...one.strain])).flat(),
      UNIFORM.parameters + material.parameterValues.length,
    );
    sensitive.old.set(old);
    sensitive.begin(
      uniforms[UNIFORM.time],
      uniforms[UNIFORM.dt],
      uniforms[UNIFORM.penalty],
    );
    sensitive.next.set(next);
    sensitive.run("tangent", strain);
    const { potential, tangent } = sensitive;
    if (Number.isFinite(potential) && tangent.flat().every(Number.isFinite)) {
      return tangent;
    }
    throw new RunFailure(
      `at t = ${
        uniforms[UNIFORM.time]
      } the response has no finite derivative by the parameters`,
    );
  }

  solved(
    means: Means,
    { strains, stresses, steps }: Pick<
      LoadBlock,
      "strains" | "stresses" | "steps"
    >,
    from: number,
    to: number,
  ): void {
    if (from === 0) {
      this.#entry = { rates: this.rates, means: this.#means ?? means };
    }
    const [entry, n] = [this.#entry!, means.strain.length];
    const modulus = this.point.uniforms[UNIFORM.modulus];
    const tangent = this.#tangent(means.strain);
    const square = tangent.map((row) => row.slice(0, n + 1));
    // Each equation is a form in the changes of the strain and of the tangent's rows.
    const equations = stresses.map((control) => controlled(control, means));
    const moves = stresses.map((control) => freeDirection(control, n + 1));
    // Where no free strain changes the volume, the pressure stays as it was.
    const slopes = times(moves, square[n]);
    if (largest(slopes) > 1e-8 * largest(square[n])) {
      moves.push(zeros(n + 1).with(n, 1));
      equations.push({
        value: 0,
        byStrain: zeros(n),
        byStress: zeros(n + 1).with(n, modulus),
      });
    }
    const imbalance = (change: number[], response: number[]): number[] =>
      equations.map(({ byStrain, byStress }) =>
        dot(byStrain, change) + dot(byStress, response)
      );
    const matrix = transpose(
      moves.map((move) => imbalance(move, times(square, move))),
    );
    const floor = 1e-13 * (largest(matrix.flat()) || modulus);
    const starts = stresses.map((control) => controlled(control, entry.means));
    this.rates = this.rates.map((last, j) => {
      const began = entry.rates[j];
      const respond = (change: number[]): number[] =>
        square.map((row, i) => dot(row, change) + tangent[i][n + 1 + j]);
      let change = [...last.strain, last.pressure];
      for (const target of strains) {
        change[target.variable] = shareOfStart(target, to, steps) *
          began.strain[target.variable];
      }
      const targets = starts.map(({ byStrain, byStress }, k) =>
        shareOfStart(stresses[k], to, steps) *
        (dot(byStrain, began.strain) + dot(byStress, began.stress))
      );
      const residual = imbalance(change, respond(change))
        .map((value, k) => (targets[k] ?? 0) - value);
      solve(matrix, residual, floor).forEach((amplitude, k) =>
        change = plus(change, amplitude, moves[k])
      );
      const response = respond(change);
      return {
        strain: change.slice(0, n),
        stress: response.slice(0, n),
        states: response.slice(n + 1, n + 1 + last.states.length),
        pressure: change[n],
      };
    });
    this.#means = means;
  }
}
