import { traitsOf } from "../../../dsl/family.ts";
import { orderOf } from "../../numerics/sparse/matrix.ts";
import type { Pool } from "../../parallel/pool.ts";
import { patternOf } from "../assembly/pattern.ts";
import type { Discretisation } from "../discretisation.ts";
import { functionsAt, jumpAt } from "../facets/jump.ts";
import { sampleOf, sideOf } from "../facets/sample.ts";
import { seamsOf } from "../mesh/seams.ts";
import { LinearSystem, type Solvers } from "./linear_system.ts";

/** A small symmetric matrix over some unknowns. */
interface Block {
  readonly indices: readonly number[];
  readonly values: Float64Array;
}

function blockOver(indices: Iterable<number>, component: number): Block {
  const own = [...indices].map((index) => index + component);
  return { indices: own, values: new Float64Array(own.length ** 2) };
}

/** Adds `weight` times the square of a linear form. */
function addSquare(
  { indices, values }: Block,
  weight: number,
  form: (a: number) => number,
): void {
  const row = indices.map((_, a) => form(a));
  for (let a = 0, k = 0; a < row.length; a++) {
    for (let b = 0; b < row.length; b++) {
      values[k++] += weight * row[a] * row[b];
    }
  }
}

/** ∫ |∇u|², component by component. An unknown of the cell alone is a strain, and counts by its share of the volume. */
function* overCells(space: Discretisation): Generator<Block> {
  const [frame, d] = [space.newFrame(), space.domain.space];
  const turned = space.study.hypothesis === "axisymmetric";
  for (const { cells, formulation: { fields, order, rule } } of space.parts) {
    for (const cell of cells) {
      const { indices, slope, value } = sideOf(space, cell, rule.points, frame);
      const blocks = [0, 1, 2].slice(0, d).map((c) => blockOver(indices, c));
      let whole = 0;
      frame.overCell(cell, order, (_rule, q, volume) => {
        whole += volume;
        blocks.forEach((block, c) => {
          for (let j = 0; j < d; j++) {
            addSquare(block, volume, (a) => slope(c, q, a, j));
          }
        });
        if (turned) {
          addSquare(
            blocks[0],
            volume,
            (a) => value(0, q, a) / frame.position[0],
          );
        }
      });
      yield* blocks;
      for (let f = 1; f < fields.length; f++) {
        const own = space.indicesOf(cell, f);
        const values = Float64Array.of(whole / own.length);
        for (const index of own) {
          for (let c = 0; c < fields[f].variables.length; c++) {
            yield { indices: [index + c], values };
          }
        }
      }
    }
  }
}

/** k²/h ∫ |[u]|², without which the cells of a discontinuous body would drift apart. */
function* overSeams(
  space: Discretisation,
  holds: (index: number) => boolean,
): Generator<Block> {
  const { study: { family }, domain, traces } = space;
  if (traitsOf(family).continuity !== "none") return;
  for (
    const seam of [
      ...seamsOf(domain),
      ...traces.facets.map((facet) => ({ facet })),
    ]
  ) {
    const sample = sampleOf(space, seam);
    const jump = jumpAt(space, seam, sample, holds);
    const indices = functionsAt(space, seam).flatMap((own) => [...own]);
    const factor = family.degree ** 2 * sample.closeness;
    for (let c = 0; c < domain.space; c++) {
      const block = blockOver(indices, c);
      sample.areas.forEach((area, q) =>
        addSquare(block, factor * area, (a) => jump(c, q, a))
      );
      yield block;
    }
  }
}

/** The H¹ inner product of displacements, cell by cell. Its matrix is factored once for each set of supports. */
export class Metric implements Disposable {
  #made?: { blocks: readonly Block[]; system: LinearSystem };
  #held: ReadonlySet<number> = new Set();
  #fixed: readonly number[] = [];

  constructor(
    private readonly space: Discretisation,
    private readonly equationOf: Int32Array,
    private readonly solvers: Solvers,
    private readonly pool: Pool,
  ) {}

  /** Supports hold these `unknowns`, and the `equations` are theirs and any idle ones. */
  fix(unknowns: readonly number[], equations: readonly number[]): void {
    const held = new Set(unknowns);
    if (held.symmetricDifference(this.#held).size > 0) this[Symbol.dispose]();
    [this.#held, this.#fixed] = [held, equations];
  }

  #make(): { blocks: readonly Block[]; system: LinearSystem } {
    const { space, equationOf } = this;
    const blocks = [
      ...overCells(space),
      ...overSeams(space, (index) => this.#held.has(index)),
    ];
    const starts = new Int32Array(blocks.length + 1);
    blocks.forEach(({ indices }, k) =>
      starts[k + 1] = starts[k] + indices.length
    );
    const items = Int32Array.from(
      blocks.flatMap(({ indices }) => indices),
      (index) => equationOf[index],
    );
    const order = equationOf.reduce((a, b) => Math.max(a, b)) + 1;
    const { matrix, slots } = patternOf({ starts, items }, order, 1, this.pool);
    let slot = 0;
    for (const { values } of blocks) {
      for (const value of values) matrix.values[slots[slot++]] += value;
    }
    const system = new LinearSystem(matrix, this.solvers, false, false);
    system.fix(this.#fixed, () => []);
    system.constrain("positive");
    return { blocks, system };
  }

  /** The motion, by equation, whose inner product with any free one is the work of `forces`. */
  async solve(forces: Float64Array): Promise<Float64Array> {
    const { system } = this.#made ??= this.#make();
    const [motion, order] = [
      new Float64Array(forces.length),
      orderOf(system.matrix),
    ];
    if (
      !await system.solve(forces.slice(0, order), motion.subarray(0, order), 0)
    ) throw new Error("the H¹ matrix of a body that is held is singular");
    return motion;
  }

  /** The smoothest motion of all unknowns that moves the supports as `push` does. */
  async extend(push: Float64Array): Promise<Float64Array> {
    const { equationOf } = this;
    const forces = new Float64Array(push.length);
    for (const { indices, values } of (this.#made ??= this.#make()).blocks) {
      indices.forEach((row, a) =>
        indices.forEach((column, b) =>
          forces[equationOf[row]] -= values[a * indices.length + b] *
            push[column]
        )
      );
    }
    const motion = await this.solve(forces);
    return push.map((value, index) => value + motion[equationOf[index]]);
  }

  [Symbol.dispose](): void {
    this.#made?.system[Symbol.dispose]();
    this.#made = undefined;
  }
}
