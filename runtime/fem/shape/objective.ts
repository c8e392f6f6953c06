import type { BodyStudy } from "../../../dsl/body.ts";
import { CompileError } from "../../../dsl/syntax/diagnostic.ts";
import { StepFailure } from "../../loading/medium.ts";
import { RunFailure } from "../../loading/path.ts";
import type { Obstacle, Sample } from "../../numerics/lbfgs.ts";
import { dotOf } from "../../numerics/vectors.ts";
import type { Workbench } from "../assembly/workbench.ts";
import { Body } from "../body.ts";
import type { Configuration } from "../conditions/supports.ts";
import { Reader } from "../measure/reader.ts";
import { Convergence } from "../solve/convergence.ts";
import type { Solvers } from "../solve/linear_system.ts";
import type { Design, Designer } from "./designer.ts";
import { solveFromGuess, solveFromRest } from "./equilibrium.ts";
import { addEshelbyForces } from "./eshelby.ts";
import { addLoadForces } from "./load_forces.ts";
import { addSupportForces, meanGradientOf } from "./support_forces.ts";

/** A shape in equilibrium, with its total potential. */
export interface Solved extends Sample {
  readonly design: Design;
  readonly energy: number;
  readonly reached: Configuration;
}

/** The displacement of one shape, carried to another. It keeps its difference from the uniform one of a periodic body. */
function guessOf({ design, reached }: Solved, next: Design): Configuration {
  const [{ space: before }, { space }] = [design.setup, next.setup];
  const d = space.domain.space;
  const mean = meanGradientOf(space.study, reached.means);
  const formerly = new Map(
    Array.from(design.nodes, (node, k) => [node, d * k]),
  );
  const unknowns = new Float64Array(space.count);
  next.nodes.forEach((node, k) => {
    const from = formerly.get(node)!;
    mean.forEach((row, i) =>
      unknowns[d * k + i] = row.reduce(
        (sum, slope, j) =>
          sum +
          slope * (space.positions[d * k + j] - before.positions[from + j]),
        reached.unknowns[from + i],
      )
    );
  });
  return { ...reached, unknowns };
}

/**
 * The total potential at equilibrium, as a function of the shape parameters. Equilibrium makes it
 * stationary in the free unknowns, so its gradient needs no adjoint.
 */
export class Objective {
  readonly judge: Convergence;
  evaluations = 0;

  constructor(
    private readonly study: BodyStudy,
    private readonly designer: Designer,
    private readonly bench: Workbench,
    private readonly solvers: Solvers,
  ) {
    this.judge = new Convergence(
      study.tolerance ?? Math.min(1e-8, 1e-3 * study.shaping!.tolerance),
      study.residual ?? 0,
      false,
    );
  }

  /** The derivative of the potential by the position of each node. */
  #forces(body: Body, reached: Configuration): Float64Array {
    const { study: { shaping, loads } } = this;
    const slopes = loads.at(-1)!.conditions.map((one) =>
      shaping!.slopes.get(one)!
    );
    const forces = new Float64Array(body.space.positions.length);
    const reader = new Reader(body.assembler, reached.time);
    addEshelbyForces(reader, forces);
    body.space.study.loads.at(-1)!.conditions.forEach((one, k) => {
      if (one.kind === "u") return;
      const items = body.setup.loads.itemsOf(one);
      addLoadForces(reader, slopes[k], items, one.kind !== "force", forces);
    });
    addSupportForces(body, slopes, reached, forces);
    return forces;
  }

  /** From rest, or from the equilibrium of another shape. Throws a `RunFailure` or a `StepFailure`. */
  async solve(design: Design, from?: Solved): Promise<Solved> {
    this.evaluations++;
    using body = await Body.open(design.setup, this.bench, this.solvers);
    const reached = from
      ? await solveFromGuess(body, this.judge, guessOf(from, design))
      : await solveFromRest(body, this.judge);
    const { balance, assembler } = body;
    balance.respond();
    const integrals = assembler.observe();
    const energy = integrals[new Reader(assembler, 0).columnOf("energy")];
    const work = dotOf(balance.external, balance.state);
    const forces = this.#forces(body, reached);
    const gradient = design.velocities.map((field) => dotOf(forces, field));
    if (!gradient.every(Number.isFinite)) {
      throw new RunFailure(
        "the shape gradient is not finite: a load has no derivative by x somewhere",
      );
    }
    return {
      x: design.parameters,
      value: energy - work,
      gradient,
      size: Math.abs(energy) + Math.abs(work),
      design,
      energy,
      reached,
    };
  }

  /** A shape that is inverted, or has no equilibrium near that of `from`, is an obstacle. */
  async sample(x: readonly number[], from: Solved): Promise<Solved | Obstacle> {
    try {
      return await this.solve(await this.designer.designOf(x), from);
    } catch (error) {
      if (error instanceof CompileError) {
        return { obstacle: error.diagnostics[0].message };
      }
      if (error instanceof StepFailure) return { obstacle: error.message };
      throw error;
    }
  }
}
