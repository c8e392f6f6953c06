import { jacobian } from "../graph/forward.ts";
import type { Node } from "../graph/node.ts";
import { gradient } from "../graph/reverse.ts";
import { roundingBounds } from "../graph/rounding.ts";
import { boundsOf } from "./closed_form.ts";
import { inlined, sortFrozen, withCeiling } from "./frozen.ts";
import { linearisePowers, type Power } from "./powers.ts";
import type { Problem } from "./problem.ts";

/**
 * The conditions of a step, as one system with a row for each variable:
 *
 *   0 ∈ ∂Φ/∂u + (∂Φ/∂r) ∂|u| + N(u)   for the unknowns u, in their bounds and kinks;
 *   z = Q(u, z)                       for frozen values, and so for `evolve` lines that read them;
 *   λ = λ + ρ c(u)                    for the multiplier of each equation c = 0 that is left.
 *
 * The strain's rows hold the stress. A point is solved when `solver/residual.ts` says so.
 */
export interface IterativeStep {
  /** The unknowns, kink by kink and then the rest; radii; frozen values; multipliers; strains. */
  readonly variables: readonly Node[];
  /** One for each variable: forces, then new frozen values and multipliers, then stresses. */
  readonly slopes: readonly Node[];
  readonly potential: Node;
  readonly unknownCount: number;
  readonly frozenCount: number;
  /** For the first frozen values, which depend on themselves: bounds on the rounding of Q. */
  readonly rounding: readonly Node[];
  readonly constraintCount: number;
  /** The number of unknowns in each kink. */
  readonly kinks: readonly number[];
  readonly lower: readonly Node[];
  readonly upper: readonly Node[];
  /** In the order of their kinks. `coefficient` is the potential's derivative by the term. */
  readonly powers: readonly (Power & {
    readonly kink: number;
    readonly coefficient: Node;
  })[];
  readonly states: readonly Node[];
  readonly forces: readonly Node[];
  readonly volumeChange: readonly Node[];
  /** Where it is positive, the tangent is taken at a strain that far away. */
  readonly offset: Node;
  readonly rough: boolean;
}

/** Equations join the objective as an augmented Lagrangian. Returns the next multipliers. */
function augment(p: Problem, multipliers: readonly Node[]): Node[] {
  const { g } = p;
  const stiffness = g.mul(g.input("stiffening"), g.input("modulus"));
  return p.equalities.map((equation, k) => {
    const support = p.supportOf([equation]);
    const slopes = p.without(jacobian(g, [equation], support)[0], support);
    const steepness = g.make("hold", g.make("sqrt", g.dot(slopes, slopes)));
    // In the unit of the unknowns, so that its multiplier is a force like theirs.
    const gap = g.div(
      equation,
      g.select(g.make("eq", steepness, 0), 1, steepness),
    );
    const pull = g.mul(stiffness, gap);
    p.potentials[0] = g.add(
      p.objective,
      g.mul(gap, g.add(multipliers[k], g.mul(0.5, pull))),
    );
    return g.add(multipliers[k], pull);
  });
}

export function forSolver(
  p: Problem,
  volumeChange: readonly Node[],
): IterativeStep {
  const { g, material: { strain } } = p;
  const kinkOf = ({ radius }: { radius: Node }): number =>
    p.kinks.findIndex((kink) => kink.radius === radius);
  const powers = linearisePowers(p).sort((a, b) => kinkOf(a) - kinkOf(b));
  const multipliers = g.inputs("multiplier", p.equalities.length);
  const updated = augment(p, multipliers);
  const unknowns = [
    ...p.kinks.flatMap(({ members }) =>
      members.map((member) => p.unknown(member)!)
    ),
    ...p.unknowns.filter(({ input }) => !p.kinkOf(input)),
  ];
  const inner = [
    ...unknowns.map(({ input }) => input),
    ...p.kinks.map(({ radius }) => radius),
  ];
  const values = powers.map(({ value }) => value);
  const forces = gradient(g, p.objective, [...inner, ...strain, ...values]);
  const coefficients = forces.splice(inner.length + strain.length);
  const stress = p.conjugates(forces.splice(inner.length));
  const bounds = unknowns.map((unknown) => boundsOf(p, unknown));
  const { given, explicit, implicit } = sortFrozen(p);
  // Once Φ has been differentiated, a value that no unknown changes need not be held.
  const thawed = (nodes: readonly Node[]): Node[] => inlined(g, given, nodes);
  const frozen = [...implicit, ...explicit];
  const expressions = frozen.map(({ value }) => value);
  const [potential, offset] = thawed([p.objective, g.sum(p.offsets)]);
  return {
    variables: [
      ...inner,
      ...frozen.map(({ input }) => input),
      ...multipliers,
      ...strain,
    ],
    slopes: [
      ...thawed(forces),
      ...withCeiling(g, thawed(expressions)),
      ...thawed([...updated, ...stress]),
    ],
    potential,
    unknownCount: unknowns.length,
    frozenCount: frozen.length,
    rounding: roundingBounds(
      g,
      withCeiling(
        g,
        inlined(
          g,
          [...given, ...explicit],
          expressions.slice(0, implicit.length),
        ),
      ),
    ),
    constraintCount: multipliers.length,
    kinks: p.kinks.map(({ members }) => members.length),
    lower: bounds.map(([lower]) => lower),
    upper: bounds.map(([, upper]) => upper),
    powers: thawed(coefficients).map((coefficient, k) => ({
      ...powers[k],
      kink: kinkOf(powers[k]),
      coefficient,
    })),
    states: thawed(p.states),
    forces: thawed(gradient(g, p.objective, p.fieldInputs)),
    volumeChange,
    offset,
    rough: p.rough,
  };
}
