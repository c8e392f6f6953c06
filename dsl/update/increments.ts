import { derivative, jacobian } from "../graph/forward.ts";
import type { Graph } from "../graph/graph.ts";
import { combination, product } from "../graph/matrix.ts";
import { ofGeneral } from "../graph/matrix_functions.ts";
import { inOrder, type Node } from "../graph/node.ts";
import { provedEqual } from "../graph/prove.ts";
import { substitute } from "../graph/rewrite.ts";
import type { Evolution, Material } from "../material.ts";
import { frozenReached, withFlowRules } from "./frozen.ts";
import { unlessInstant } from "./instant.ts";
import { Problem } from "./problem.ts";

/** What rates are divided by. In an instantaneous step any value does. */
export function positiveDt(g: Graph): Node {
  const dt = g.input("dt");
  return g.select(g.make("eq", dt, 0), 1, dt);
}

/** The states that these nodes read, by value or by rate. */
function statesIn(nodes: readonly Node[]): Set<number> {
  return new Set(
    inOrder(nodes).filter(({ role }) => role === "state" || role === "rate")
      .map(({ value }) => value),
  );
}

/** An evolve line as the change of each of its components in a step of length `dt`. */
function changesOf(g: Graph, evolution: Evolution, dt: Node): Node[] {
  const change = (rate: Node): Node => g.mul(dt, unlessInstant(g, dt, rate));
  if ("rates" in evolution) return evolution.rates.map(change);
  const { generator, components } = evolution;
  const old = generator.map((row, i) =>
    row.map((_, j) => g.input("old", components[i * row.length + j]))
  );
  const flow = ofGeneral(g, "exp", generator.map((row) => row.map(change)));
  return combination(g, [1, -1], [product(g, flow, old), old]).flat();
}

/** Solves Δ = change(old + Δ), if that is linear and each component stands alone. */
function solvedFor(
  p: Problem,
  components: readonly number[],
  changes: readonly Node[],
): Node[] | undefined {
  const { g } = p;
  const own = components.map((k) => g.input("state", k));
  const slopes = jacobian(g, changes, own);
  const diagonal = slopes.map((row, k) => row[k]);
  const old = components.map((k) => g.input("old", k));
  const atOld = substitute(g, changes, own, old);
  const others = statesIn([...atOld, ...diagonal]);
  const uncoupled = slopes.flatMap((row, i) =>
    row.map((s, j) => i === j ? s : g.zero)
  );
  if (
    components.some((k) => others.has(k)) ||
    !provedEqual(slopes.flat(), uncoupled)
  ) return undefined;
  return atOld.map((change, k) => g.div(change, g.sub(1, diagonal[k])));
}

/** Makes the increments unknowns, tied to their changes by equations. */
function solvedImplicitly(
  p: Problem,
  components: readonly number[],
  changes: readonly Node[],
): Node[] {
  const { g } = p;
  return components.map((k, at) => {
    const increment = p.addUnknown();
    p.equalities.push(g.sub(increment, changes[at]));
    // The equation may have other roots. They lie past a fold, where no step may go.
    const feedback = derivative(g, changes[at], g.input("state", k));
    p.potentials[0] = g.select(g.make("le", 1, feedback), NaN, p.objective);
    return increment;
  });
}

/** The potential of a step, with the multiplier and penalty of an incompressible material. */
function objectiveOf(
  { graph: g, energy, dissipation, volumeChange, driven, coupling }: Material,
  dt: Node,
): Node {
  const potential = g.sum([
    energy,
    g.mul(dt, unlessInstant(g, dt, dissipation)),
    driven?.tether ?? g.zero,
    coupling ?? g.zero,
  ]);
  if (!volumeChange) return potential;
  const penalty = g.mul(0.5, g.mul(g.input("penalty"), g.input("modulus")));
  const pressure = g.add(g.input("pressure"), g.mul(penalty, volumeChange));
  return g.add(potential, g.mul(pressure, volumeChange));
}

/** Backward Euler: writes a step in terms of the increments of the free states. */
export function poseProblem(declared: Material): Problem {
  const material = withFlowRules(declared);
  const { graph: g, states, evolutions } = material;
  // `pace` stands in for the true step length until rates have been given theirs.
  const length = g.input("pace");
  const p = new Problem(material, objectiveOf(material, length));
  const lasting = frozenReached(material.frozen, [
    material.energy,
    ...material.equalities,
    ...material.inequalities,
  ]);
  p.frozen = p.frozen.map((value, k) =>
    lasting.has(g.input("frozen", k)) ? value : unlessInstant(g, length, value)
  );
  let pending = evolutions.map((e) => ({
    components: e.components,
    changes: changesOf(g, e, length),
  }));
  const bounded = new Map<number, Node>();

  const setIncrements = (
    components: readonly number[],
    increments: readonly Node[],
  ): void => {
    const from = components.flatMap((
      k,
    ) => [g.input("state", k), g.input("rate", k)]);
    const to = components.flatMap((k, at) => [
      g.add(g.input("old", k), increments[at]),
      g.div(increments[at], g.input("dt")),
    ]);
    p.replace(from, to);
    pending = pending.map((e) => ({
      ...e,
      changes: substitute(g, e.changes, from, to),
    }));
  };

  const dependent = new Set(evolutions.flatMap(({ components }) => components));
  for (const k of dependent) {
    const [{ lower, upper }, now] = [states[k], g.input("state", k)];
    if (lower) p.inequalities.push(g.sub(now, lower));
    if (upper) p.inequalities.push(g.sub(upper, now));
  }
  const free = [...states.keys()].filter((k) => !dependent.has(k));
  setIncrements(
    free,
    free.map((k) => {
      const room = (bound?: Node): Node | undefined =>
        bound && g.sub(bound, g.input("old", k));
      const increment = p.addUnknown(
        room(states[k].lower),
        room(states[k].upper),
      );
      bounded.set(k, increment);
      return increment;
    }),
  );

  while (pending.length > 0) {
    const ready = pending.find(({ components, changes }) =>
      [...statesIn(changes)].every((k) => components.includes(k))
    );
    const { components, changes } = ready ?? pending[0];
    pending = pending.filter((other) => other.components !== components);
    let increments = ready &&
      (statesIn(changes).size === 0
        ? changes
        : solvedFor(p, components, changes));
    increments ||= solvedImplicitly(p, components, changes);
    setIncrements(components, increments);
  }

  // old + (bound − old) may miss the bound by a rounding error.
  p.states = p.states.map((state, k) => {
    const { lower, upper } = states[k];
    const unknown = bounded.has(k) ? p.unknown(bounded.get(k)!) : undefined;
    if (upper) {
      state = g.make("min", state, upper);
      if (unknown) {
        state = g.select(
          g.make("le", unknown.upper!, unknown.input),
          upper,
          state,
        );
      }
    }
    if (lower) {
      state = g.make("max", state, lower);
      if (unknown) {
        state = g.select(
          g.make("le", unknown.input, unknown.lower!),
          lower,
          state,
        );
      }
    }
    return state;
  });
  p.replace([g.input("dt"), length], [positiveDt(g), g.input("dt")]);
  return p;
}
