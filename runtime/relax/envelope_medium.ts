import type { EnvelopeStudy } from "../../dsl/envelope.ts";
import { strainFactors } from "../../dsl/kinematics.ts";
import {
  type Controls,
  type Direction,
  type Medium,
  type Response,
  StepFailure,
} from "../loading/medium.ts";
import { NoAnswer, oddResultAt } from "../loading/no_answer.ts";
import { fromRest } from "../loading/controls.ts";
import { outputRows } from "../loading/specimen.ts";
import { dot, type Matrix } from "../numerics/dense.ts";
import { pointDirection } from "../point/direction.ts";
import { ellipticityOf } from "../point/point_medium.ts";
import type { Density } from "./density.ts";
import { type Laminate, leavesOf, orderOf, type Relaxed } from "./laminate.ts";
import { LowerBound } from "./lower_bound.ts";
import { Rounds } from "../loading/rounds.ts";

/** A way to bound the relaxed energy from above. */
export interface Relaxer {
  /** Follows the density's own. */
  begin(time: number, dt: number): void;
  /** Nothing where it has no finite answer. */
  at(gradient: readonly number[]): Relaxed | undefined;
  /** Looks for better laminates than the last, which the next `at` then has. */
  search?(gradient: readonly number[]): void;
  /** Gives a way back to the present laminate, which a trial step may lose. */
  bookmark?(): () => void;
  /** Says why there was no answer, for a message. */
  trouble?(gradient: readonly number[]): string | undefined;
}

/** A point whose energy is relaxed. Every step starts from the initial state, and lasts from the start. */
export class EnvelopeMedium implements Medium {
  readonly iterations = 0;
  readonly linear = false;
  readonly minimises = true;
  readonly incompressible = false;
  readonly moduli: readonly [number, number];
  /** That of the last step. */
  tree?: Laminate;
  readonly #lower: LowerBound;
  /** For each variable, an entry of the gradient that adds to it. */
  readonly #entries: number[];
  #last!: Relaxed;
  #strain: readonly number[] = [];
  #restore?: () => void;
  #rounds = new Rounds();

  constructor(
    private readonly study: EnvelopeStudy,
    private readonly density: Density,
    private readonly relaxer: Relaxer,
  ) {
    this.moduli = [density.modulus, density.modulus];
    this.#lower = new LowerBound(density);
    this.#entries = density.material.strain.map((_, k) =>
      density.variables.indexOf(k)
    );
  }

  begin(time: number): void {
    const [{ duration, steps } = { duration: 1, steps: 1 }] = this.study.loads;
    // In no time nothing dissipative could move, and step 0 would have another energy than the rest.
    const dt = time || duration / steps;
    this.density.begin(time, dt);
    this.relaxer.begin(time, dt);
    this.#rounds = new Rounds();
  }

  #gradientOf(strain: readonly number[]): number[] {
    const factors = strainFactors(this.study.kinematics, this.study.size);
    return this.density.variables.map((k) => strain[k] / factors[k]);
  }

  get #stress(): number[] {
    return this.#entries.map((k) => this.#last.stress[k]);
  }

  respond(strain: readonly number[]): Response {
    const gradient = this.#gradientOf(strain);
    const found = this.relaxer.at(gradient);
    if (!found) {
      return {
        potential: NaN,
        stress: strain.map(() => NaN),
        stressNorm: NaN,
        volumeError: 0,
        trouble: this.#noAnswer(gradient),
      };
    }
    [this.#last, this.#strain] = [found, strain];
    const stress = this.#stress;
    return {
      potential: found.energy,
      stress,
      stressNorm: Math.hypot(...stress),
      volumeError: 0,
    };
  }

  /** The density is still that of the failed step when the failure is explained. */
  #noAnswer(gradient: readonly number[]): StepFailure {
    const outside = this.relaxer.trouble?.(gradient);
    if (outside) {
      return new StepFailure(
        `the material has no finite energy and stress${outside}`,
        "widen the lattice, or keep the load inside it",
      );
    }
    return new NoAnswer("", () => {
      const { energy, stress } = this.density.at(gradient);
      return [energy, ...stress].every(Number.isFinite)
        ? undefined
        : this.density.siteAt(gradient);
    });
  }

  oddResult(): string | undefined {
    const gradients = leavesOf(this.tree!).map(({ gradient }) => gradient);
    return [this.#gradientOf(this.#strain), ...gradients]
      .map((gradient) => oddResultAt(this.density.siteAt(gradient)))
      .find((cause) => cause);
  }

  imbalance({ residual }: Controls): number {
    return Math.hypot(...residual);
  }

  direction(controls: Controls): Direction {
    this.#restore = this.relaxer.bookmark?.();
    return pointDirection({
      tangent: this.tangent(),
      stress: this.#stress,
      symmetric: true,
      modulus: this.moduli[0],
      strained: fromRest(this.study, this.#strain),
      roundedStrain: Number(this.density.finite),
    }, controls);
  }

  move(): void {
    this.#restore?.();
  }

  press(): void {}

  relax(strain: readonly number[]): boolean {
    if (!this.relaxer.search) return false;
    const before = this.#last.energy;
    this.relaxer.search(this.#gradientOf(strain));
    return this.#rounds.goOn(
      before,
      this.respond(strain).potential,
      this.moduli[0] * dot(strain, strain),
    );
  }

  /** The unrelaxed energy, both bounds and the order; then the means over the leaves. */
  observe(strain: readonly number[]): number[] {
    const { density, study } = this;
    const { tree, energy } = this.#last;
    const leaves = leavesOf(this.tree = tree);
    const outputs = leaves.map(({ gradient }) => density.outputs(gradient));
    const means = outputRows(study, density.material).slice(1).map((row) =>
      dot(
        leaves.map(({ fraction }) => fraction),
        outputs.map((own) => own[row]),
      )
    );
    return [
      density.at(this.#gradientOf(strain)).energy,
      energy,
      Math.min(energy, this.#lower.at(tree)),
      orderOf(tree),
      ...means,
    ];
  }

  commit(): void {}

  ellipticity(): number[] {
    return ellipticityOf(this.study, this.tangent());
  }

  tangent(): Matrix {
    return this.#entries.map((i) =>
      this.#entries.map((j) => this.#last.tangent[i][j])
    );
  }
}
