import { derivative } from "../../graph/forward.ts";
import { provedHomogeneous } from "../../graph/homogeneity.ts";
import type { Node } from "../../graph/node.ts";
import { gradient } from "../../graph/reverse.ts";
import { substitute } from "../../graph/rewrite.ts";
import type { Evolution } from "../../material.ts";
import type { Context } from "../context.ts";
import { alwaysEqual } from "../identities.ts";

/** Every `rate(...)` carries the factor `pace`, which is 1. This takes it out. */
export function atUnitPace(c: Context, nodes: readonly Node[]): Node[] {
  return substitute(c.g, nodes, [c.g.input("pace")], [c.g.one]);
}

/**
 * The power that is lost: rates times the forces that they meet, Σ ż ∂D/∂ż,
 * which is the derivative of D by `pace`. An evolve line may have a part that
 * does not scale with the rates, such as recovery; the stored energy that this
 * part releases is lost too.
 */
export function lossRate(
  c: Context,
  energy: Node,
  dissipation: Node,
  evolutions: readonly Evolution[],
): Node {
  const { g } = c;
  const scaling = (node: Node): Node => derivative(g, node, g.input("pace"));
  const released = evolutions.flatMap((evolution) => {
    if (!("rates" in evolution)) return [];
    if (provedHomogeneous(evolution.rates, g.input("pace"))) return [];
    const rates = atUnitPace(c, evolution.rates);
    const scaled = atUnitPace(c, evolution.rates.map(scaling));
    if (alwaysEqual(c, rates, scaled)) return [];
    const states = evolution.components.map((k) => g.input("state", k));
    const drift = rates.map((rate, k) => g.sub(scaled[k], rate));
    return g.dot(gradient(g, energy, states), drift);
  });
  return g.sum([scaling(dissipation), ...released]);
}
