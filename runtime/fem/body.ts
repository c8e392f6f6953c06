import type { BodyStudy } from "../../dsl/body.ts";
import { hasSymmetricTangent } from "../../dsl/emit/kernel.ts";
import { traitsOf } from "../../dsl/family.ts";
import type { StateRows } from "../../dsl/layout.ts";
import { moduliOf } from "../../dsl/update/volumetric.ts";
import { orderOf } from "../numerics/sparse/matrix.ts";
import { Assembler } from "./assembly/assembler.ts";
import type { Workbench } from "./assembly/workbench.ts";
import type { Discretisation } from "./discretisation.ts";
import { refuse } from "./refuse.ts";
import type { Setup } from "./setup.ts";
import { Balance } from "./solve/balance.ts";
import { requireMinimum } from "./solve/flow_suits.ts";
import { LinearSystem, type Solvers } from "./solve/linear_system.ts";
import { Metric } from "./solve/metric.ts";
import { startAtRest } from "./rest.ts";
import { placeStart } from "./start.ts";

/** In three dimensions, multigrid beats a factorisation from about this many unknowns. */
const FEWEST_TO_ITERATE = 12_000;
/** Its iterations grow with the root of the bulk modulus over the shear modulus. */
const STIFFEST_TO_ITERATE = 100;

function suitsMultigrid(
  { materials, family }: BodyStudy,
  space: Discretisation,
): boolean {
  return !["nipg", "iipg", "hierarchical"].includes(family.name) &&
    space.shared === space.positions.length &&
    materials.every(hasSymmetricTangent);
}

/** Whether a mesh's equations are solved by multigrid, at least to begin with. */
export function iterates(space: Discretisation): boolean {
  const { study, study: { solver, materials, span } } = space;
  if (solver === "multigrid" && !suitsMultigrid(study, space)) {
    refuse(
      span,
      "multigrid needs a symmetric tangent, and no unknowns but displacements at nodes",
      "remove the 'solver' line",
    );
  }
  if (solver === "flow") requireMinimum(space);
  if (solver) return solver === "multigrid";
  return traitsOf(study.family).continuity === "whole" && study.space === 3 &&
    space.shared >= FEWEST_TO_ITERATE &&
    suitsMultigrid(study, space) &&
    materials.map(moduliOf).every(({ bulk, shear }) =>
      bulk <= STIFFEST_TO_ITERATE * shear
    );
}

/** A study on one mesh, ready to be solved. It starts at rest, or where `initial u` says. */
export class Body implements Disposable {
  private constructor(
    readonly setup: Setup,
    readonly assembler: Assembler,
    readonly balance: Balance,
    private readonly bench: Workbench,
  ) {}

  static async open(
    setup: Setup,
    bench: Workbench,
    solvers: Solvers,
  ): Promise<Body> {
    const { space, space: { study }, equationOf, rigid } = setup;
    const iterative = iterates(space);
    // The solver compiles while the materials do.
    const [assembler] = await Promise.all([
      Assembler.open(space, equationOf, bench),
      iterative ? solvers.multigrid : solvers.direct,
    ]);
    startAtRest(space, assembler.state);
    placeStart(setup, assembler.state);
    const system = new LinearSystem(
      assembler.matrix,
      solvers,
      iterative,
      study.solver === "multigrid",
    );
    const metric = study.solver === "flow"
      ? new Metric(space, equationOf, solvers, bench.pool)
      : undefined;
    return new Body(
      setup,
      assembler,
      new Balance(assembler, equationOf, system, rigid, bench.pool, metric),
      bench,
    );
  }

  get space(): Discretisation {
    return this.setup.space;
  }

  /** How the states of each material lie at a point, which is the same on every mesh of a study. */
  get stateRows(): (StateRows | undefined)[] {
    const { space: { study, parts }, assembler: { programs } } = this;
    return study.materials.map((_, k) =>
      programs[parts.findIndex(({ material }) => material === k)]?.kernel
        .stateRows
    );
  }

  /** The rows of its matrix, but for those of traces. */
  get unknowns(): number {
    return orderOf(this.assembler.matrix) - this.space.traces.unknowns.length;
  }

  [Symbol.dispose](): void {
    this.balance.system[Symbol.dispose]();
    this.balance.metric?.[Symbol.dispose]();
    this.bench.pool.release();
  }
}
