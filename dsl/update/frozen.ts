import { isOpaque } from "../graph/forward.ts";
import type { Graph } from "../graph/graph.ts";
import { dependents, inOrder, type Node } from "../graph/node.ts";
import { rewrite, substitute, thaw } from "../graph/rewrite.ts";
import type { Evolution, Material } from "../material.ts";
import type { Problem } from "./problem.ts";

/** A frozen input, and the expression that it must equal. */
export interface Definition {
  readonly input: Node;
  readonly value: Node;
}

function frozenIn(nodes: readonly Node[]): Node[] {
  return inOrder(nodes).filter(({ role }) => role === "frozen");
}

/** The frozen inputs that `nodes` read, directly or through others. */
export function frozenReached(
  frozen: readonly Node[],
  nodes: readonly Node[],
): Set<Node> {
  const reached = new Set(frozenIn(nodes));
  for (const { value } of reached) {
    for (const input of frozenIn([frozen[value]])) reached.add(input);
  }
  return reached;
}

/**
 * An `evolve` line that reads the step through `frozen` alone is a flow rule, which
 * no minimisation sees. Its rates become the frozen values: they are fewer than a
 * tensor's entries, and at 0 they leave the state as it was.
 */
export function withFlowRules(material: Material): Material {
  const { graph: g } = material;
  const frozen = [...material.frozen];
  const held = (rates: readonly Node[]): Node[] =>
    thaw(g, material.frozen, rates).map((rate) => {
      if (rate.uniform) return rate;
      if (!frozen.includes(rate)) frozen.push(rate);
      return g.input("frozen", frozen.indexOf(rate));
    });
  const evolutions = material.evolutions.map((e): Evolution => {
    const nodes = "rates" in e ? e.rates : e.generator.flat();
    const inputs = inOrder(nodes).filter(({ role, uniform }) =>
      role && !uniform && !["old", "previous", "position"].includes(role)
    );
    if (inputs.length === 0 || inputs.some(({ role }) => role !== "frozen")) {
      return e;
    }
    return "rates" in e
      ? { ...e, rates: held(e.rates) }
      : { ...e, generator: e.generator.map(held) };
  });
  return { ...material, frozen, evolutions };
}

/** Replaces the inputs by their values, which read none but earlier ones. */
export function inlined(
  g: Graph,
  definitions: readonly Definition[],
  nodes: readonly Node[],
): Node[] {
  const [from, to]: Node[][] = [[], []];
  for (const { input, value } of definitions) {
    to.push(substitute(g, [value], from, to)[0]);
    from.push(input);
  }
  return substitute(g, nodes, from, to);
}

/**
 * Sorts the frozen values that a step reads. The `given` ones follow from the strain
 * and the old states, and the `explicit` ones from the unknowns and the `implicit` ones,
 * which depend on themselves. In the first two lists, each reads only earlier ones.
 */
export function sortFrozen(
  p: Problem,
): Record<"given" | "explicit" | "implicit", Definition[]> {
  const [given, explicit, implicit]: Definition[][] = [[], [], []];
  const reached = frozenReached(p.frozen, [
    ...p.conditions,
    ...p.states,
    ...p.offsets,
  ]);
  const needs = new Map(
    [...reached].map((input) => [input, frozenIn([p.frozen[input.value]])]),
  );
  const feedsBack = (input: Node): boolean => {
    const seen = new Set(needs.get(input));
    for (const other of seen) needs.get(other)?.forEach((one) => seen.add(one));
    return seen.has(input);
  };
  while (needs.size > 0) {
    const left = [...needs.keys()];
    const ready = left.find((input) =>
      !needs.get(input)!.some((other) => needs.has(other))
    );
    const input = ready ??
      left.find((one) => needs.get(one)!.includes(one)) ??
      left.filter(feedsBack).reduce((a, b) => a.value > b.value ? a : b);
    const value = p.frozen[input.value];
    const isGiven = p.supportOf([value]).length === 0 &&
      needs.get(input)!.every((other) =>
        given.some((one) => one.input === other)
      );
    (!ready ? implicit : isGiven ? given : explicit).push({ input, value });
    needs.delete(input);
  }
  return { given, explicit, implicit };
}

/** Past the input `ceiling`, exp, sinh and cosh of what the solver moves go on as straight lines. */
export function withCeiling(g: Graph, nodes: readonly Node[]): Node[] {
  const moving = dependents(
    nodes,
    ({ role }) => role === "unknown" || role === "frozen",
  );
  const ceiling = g.input("ceiling");
  const visible = new Set(inOrder(nodes, isOpaque));
  return rewrite(g, nodes, (node, [x]) => {
    const { op } = node;
    const grows = op === "exp" || op === "sinh" || op === "cosh";
    if (!grows || !moving.has(node) || !visible.has(node)) return undefined;
    const capped = g.make("min", x, ceiling);
    const inside = op === "exp"
      ? capped
      : g.make("max", capped, g.neg(ceiling));
    const size = op === "exp" ? x : g.make("abs", x);
    const excess = g.select(
      g.make("lt", ceiling, size),
      g.sub(size, ceiling),
      0,
    );
    return g.mul(g.make(op, inside), g.add(1, excess));
  });
}
