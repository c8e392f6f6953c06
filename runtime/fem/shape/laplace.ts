import { entryAt } from "../../numerics/sparse/matrix.ts";
import type { Pool } from "../../parallel/pool.ts";
import { patternOf } from "../assembly/pattern.ts";
import { nodeCount } from "../conditions/nodes.ts";
import type { Discretisation } from "../discretisation.ts";
import { Frame } from "../mesh/frame.ts";
import { tabulate } from "../reference/element.ts";
import { refuse } from "../refuse.ts";
import { LinearSystem, type Solvers } from "../solve/linear_system.ts";

/** Extends values from some nodes of a body to the rest by the discrete Laplace equation. Its matrix is factored once. */
export class Laplace implements Disposable {
  readonly #system: LinearSystem;
  /** The matrix before the given nodes are cut loose. */
  readonly #values: Float64Array;

  constructor(
    private readonly space: Discretisation,
    private readonly given: readonly number[],
    solvers: Solvers,
    pool: Pool,
  ) {
    const { domain, domain: { space: d, count } } = space;
    const cells = Array.from(
      { length: count },
      (_, cell) => space.indicesOf(cell).map((index) => index / d),
    );
    const starts = new Int32Array(count + 1);
    cells.forEach(({ length }, cell) =>
      starts[cell + 1] = starts[cell] + length
    );
    const items = Int32Array.from(cells.flatMap((nodes) => [...nodes]));
    const { matrix } = patternOf({ starts, items }, nodeCount(space), 1, pool);
    const frame = new Frame(domain);
    cells.forEach((nodes, cell) => {
      const { order } = space.partOf[cell].formulation;
      frame.overCell(cell, order, ({ points }, q, volume) => {
        const table = tabulate(space.elementOf(cell), points);
        for (let j = 0; j < d; j++) {
          const slopes = Array.from(
            nodes,
            (_, a) => frame.slope(table, q, a, j),
          );
          nodes.forEach((row, a) =>
            nodes.forEach((column, b) =>
              matrix.values[entryAt(matrix, row, column)] += volume *
                slopes[a] * slopes[b]
            )
          );
        }
      });
    });
    this.#values = new Float64Array(matrix.values);
    this.#system = new LinearSystem(matrix, solvers, false, false);
    this.#system.fix(given, () => []);
    this.#system.constrain("positive");
  }

  /** Fills in a vector field that is zero but at the given nodes. */
  async extend(field: Float64Array): Promise<void> {
    const { starts, columns } = this.#system.matrix;
    const { domain: { space: d }, study } = this.space;
    const [rhs, free] = [0, 1].map(() => new Float64Array(field.length / d));
    for (let j = 0; j < d; j++) {
      rhs.fill(0);
      for (const node of this.given) {
        for (let entry = starts[node]; entry < starts[node + 1]; entry++) {
          rhs[columns[entry]] -= this.#values[entry] * field[d * node + j];
        }
      }
      if (!await this.#system.solve(rhs, free, 0)) {
        refuse(
          study.shaping!.moves[0].place.span,
          "no 'morph' line reaches some piece of the mesh",
          "hold it where it is, with: morph x where ...",
        );
      }
      free.forEach((value, node) => field[d * node + j] += value);
    }
  }

  [Symbol.dispose](): void {
    this.#system[Symbol.dispose]();
  }
}
