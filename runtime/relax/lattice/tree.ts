import type { Density, Expansion } from "../density.ts";
import type { Laminate, Relaxed } from "../laminate.ts";
import type { Grid, Mixture } from "./grid.ts";
import { type Split, splitOf, type Splits } from "./splits.ts";

/** Each sweep can double the leaves. A tree has no more than this, unless more nodes than this are among them. */
export const MOST_LEAVES = 2048;

/** A laminate apart from its share, so that several parents can hold it. */
interface Branch {
  readonly body: Omit<Laminate, "fraction">;
  readonly leaves: number;
}

type Part = readonly [branch: Branch, fraction: number];

function joined(
  gradient: readonly number[],
  parts: readonly Part[],
  normal?: readonly number[],
): Branch {
  if (parts.length === 1) return parts[0][0];
  const layers = parts.map(([{ body }, fraction]) => ({ ...body, fraction }));
  const energy = layers.reduce(
    (sum, one) => sum + one.fraction * one.energy,
    0,
  );
  return {
    body: { gradient, energy, layers, ...(normal && { normal }) },
    leaves: parts.reduce((sum, [{ leaves }]) => sum + leaves, 0),
  };
}

/** b / |b| of the jump a ⊗ b, whose rows are all multiples of b. */
function normalOf(grid: Grid, { ends }: Split): number[] {
  const [from, to] = ends.map((node) => grid.gradientOf(node));
  const jump = to.map((value, k) => value - from[k]);
  const first = jump.findIndex((value) => value !== 0);
  const row = jump.slice(first - first % grid.size).slice(0, grid.size);
  const length = Math.hypot(...row);
  return row.map((value) => value / length);
}

function remembered<T>(known: Map<number, T>, key: number, find: () => T): T {
  if (!known.has(key)) known.set(key, find());
  return known.get(key)!;
}

/** Follows the splits of the sweeps down from one gradient. */
class Descent {
  readonly #splits = new Map<number, Split | undefined>();
  readonly #expansions = new Map<number, Expansion>();
  readonly #leaves = new Map<number, Branch>();
  readonly #merged = new Map<number, Branch>();

  constructor(
    private readonly grid: Grid,
    private readonly history: readonly Splits[],
    private readonly density: Density,
  ) {}

  expansion(node: number): Expansion {
    return remembered(
      this.#expansions,
      node,
      () => this.density.at(this.grid.gradientOf(node)),
    );
  }

  /** The leaves' shares. Paths that meet go on as one, so the cost does not double with each sweep. */
  phases(nodes: Mixture, level: number): Mixture {
    for (; level > 0; level--) {
      const finer: Mixture = new Map();
      const add = (node: number, share: number): Mixture =>
        finer.set(node, (finer.get(node) ?? 0) + share);
      for (const [node, share] of nodes) {
        if (this.history[level - 1][node] === 0) add(node, share);
        else {
          const { ends, fractions } = this.#split(node, level)!;
          ends.forEach((end, k) => add(end, share * fractions[k]));
        }
      }
      nodes = finer;
    }
    return nodes;
  }

  /** Leaves side by side, without their layers. */
  flat(gradient: readonly number[], phases: Mixture): Branch {
    return joined(
      gradient,
      [...phases].map(([node, share]) => [this.#leaf(node), share]),
    );
  }

  /** The tree, flat below `depth` splits. Nothing if it has too many leaves. */
  nested(
    gradient: readonly number[],
    corners: Mixture,
    depth: number,
  ): Branch | undefined {
    const { grid, history: { length: levels } } = this;
    let room = MOST_LEAVES;
    const grow = (node: number, level: number, left: number): Branch => {
      const split = room >= 0 ? this.#split(node, level) : undefined;
      if (split && left > 0) {
        const parts = split.ends.map((end, k): Part => [
          grow(end, split.level, left - 1),
          split.fractions[k],
        ]);
        return joined(grid.gradientOf(node), parts, normalOf(grid, split));
      }
      const branch = split ? this.#merge(node, split) : this.#leaf(node);
      room -= branch.leaves;
      return branch;
    };
    const parts = [...corners].map(([node, share]): Part => [
      grow(node, levels, depth),
      share,
    ]);
    return room >= 0 ? joined(gradient, parts) : undefined;
  }

  #split(node: number, level: number): Split | undefined {
    const { grid, history } = this;
    return remembered(
      this.#splits,
      level * grid.nodes + node,
      () => splitOf(grid, history, node, level),
    );
  }

  #leaf(node: number): Branch {
    return remembered(this.#leaves, node, () => ({
      body: {
        gradient: this.grid.gradientOf(node),
        energy: this.expansion(node).energy,
      },
      leaves: 1,
    }));
  }

  #merge(node: number, { level }: Split): Branch {
    return remembered(
      this.#merged,
      level * this.grid.nodes + node,
      () =>
        this.flat(
          this.grid.gradientOf(node),
          this.phases(new Map([[node, 1]]), level + 1),
        ),
    );
  }
}

/** The whole tree if it is small, or else as deep a one as is. */
function treeOf(
  descent: Descent,
  gradient: readonly number[],
  corners: Mixture,
  phases: Mixture,
): Laminate {
  let tree = descent.nested(gradient, corners, Infinity);
  if (!tree) {
    tree = descent.flat(gradient, phases);
    for (let depth = 0;; depth++) {
      const deeper = descent.nested(gradient, corners, depth);
      if (!deeper) break;
      tree = deeper;
    }
  }
  return { ...tree.body, fraction: 1 };
}

/** The laminate that the sweeps made of the corners around a gradient. Nothing if a leaf has no energy. */
export function relaxedAt(
  grid: Grid,
  history: readonly Splits[],
  density: Density,
  gradient: readonly number[],
  corners: Mixture,
): Relaxed | undefined {
  const descent = new Descent(grid, history, density);
  const phases = descent.phases(corners, history.length);
  const stress = gradient.map(() => 0);
  const tangent = gradient.map(() => gradient.map(() => 0));
  for (const [node, share] of phases) {
    const leaf = descent.expansion(node);
    if (!Number.isFinite(leaf.energy)) return undefined;
    for (let i = 0; i < stress.length; i++) {
      stress[i] += share * leaf.stress[i];
      for (let j = 0; j < stress.length; j++) {
        tangent[i][j] += share * leaf.tangent[i][j];
      }
    }
  }
  const tree = treeOf(descent, [...gradient], corners, phases);
  return { energy: tree.energy, stress, tangent, tree };
}
