import { orderOf } from "../numerics/sparse/matrix.ts";
import { Assembler } from "./assembly/assembler.ts";
import type { Workbench } from "./assembly/workbench.ts";
import type { Discretisation } from "./discretisation.ts";
import { FOR_FACTORS, MOST_FOR_FACTORS, requireBytes } from "./room.ts";
import type { Setup } from "./setup.ts";
import { Balance } from "./solve/balance.ts";
import { iterates } from "./solve/choice.ts";
import { LinearSystem, type Solvers } from "./solve/linear_system.ts";
import { Metric } from "./solve/metric.ts";
import { startAtRest } from "./rest.ts";
import { placeStart } from "./start.ts";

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
    if (!iterative && study.solver !== "flow") {
      // The pattern gives the exact figure, before any factor is allocated.
      const what = `the factors of ${orderOf(system.matrix)} unknowns`;
      requireBytes(
        study,
        what,
        await system.factorBytes(),
        MOST_FOR_FACTORS,
        FOR_FACTORS,
      );
    }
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
