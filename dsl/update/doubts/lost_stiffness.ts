import { jacobian } from "../../graph/forward.ts";
import { inOrder, type Node, reads } from "../../graph/node.ts";
import { scatter } from "../../graph/probe.ts";
import { gradient } from "../../graph/reverse.ts";
import { evaluate } from "../../graph/rewrite.ts";
import { strainPairs } from "../../kinematics.ts";
import { MOST } from "../../limits.ts";
import type { Material } from "../../material.ts";
import { componentName } from "../../voigt.ts";
import { poseProblem } from "../increments.ts";
import type { Problem } from "../problem.ts";
import { dot, type Finding, valuesAt } from "./witness.ts";

type Vector = readonly number[];

/** Of a squared length, or of a curvature: less is rounding. */
const NOTHING = 1e-10;
/** The strains at which a valley must be flat, and how flat. At finite strain it curves away. */
const VALLEY = {
  small: { lengths: [1e-4, 0.1], flatness: 1e-8 },
  finite: { lengths: [1e-4], flatness: 1e-5 },
};

function axes(count: number): Vector[] {
  const places = [...new Array(count).keys()];
  return places.map((k) => places.map((place) => Number(place === k)));
}

function finiteOrZero(value: number): number {
  return Number.isFinite(value) ? value : 0;
}

/** Gram and Schmidt's process, in the inner product a · metric(b). */
class Span {
  readonly #basis: { vector: Vector; dual: Vector }[] = [];

  constructor(private readonly metric: (v: Vector) => Vector = (v) => v) {}

  /** The part of `vector` that is normal to the span, which is added if it has a length. */
  add(vector: Vector): { rest: Vector; added: boolean } {
    const rest = this.#basis.reduce((left, one) => {
      const share = dot(left, one.dual);
      return left.map((entry, k) => entry - share * one.vector[k]);
    }, vector);
    const image = this.metric(rest);
    const square = dot(rest, image);
    const added = square > NOTHING * Math.abs(dot(vector, this.metric(vector)));
    if (added) {
      this.#basis.push({ vector: rest, dual: image.map((v) => v / square) });
    }
    return { rest, added };
  }
}

/** The moves of the unknowns that cost no dissipation, and that no range or constraint confines. */
function unresisted(p: Problem): Vector[] {
  const { g, unknowns, material: { sample }, potentials: [, dissipation] } = p;
  const inputs = unknowns.map(({ input }) => input);
  const slopes = gradient(g, dissipation, inputs);
  // A constraint that reads the strain is a yield condition, which confines nothing.
  const confined = new Set(inOrder([
    ...p.equalities,
    ...p.inequalities.filter((one) => !reads([one], "strain", "deformation")),
  ]));
  const reached = new Span();
  const forces: Vector[] = [];
  // The forces at random increments span all that the dissipation reaches.
  for (let trial = 0, idle = 0; idle < 8; trial++) {
    const force = evaluate(
      slopes,
      (input) =>
        input.role === "unknown"
          ? 1e-3 * (scatter(input.value, trial) - 0.5)
          : sample(input, trial),
    );
    forces.push(force);
    idle = reached.add(force.map(finiteOrZero)).added ? 0 : idle + 1;
  }
  const units = axes(inputs.length);
  unknowns.forEach(({ input, lower, upper }, k) => {
    const unseen = forces.some((force) => !Number.isFinite(force[k])) ||
      forces.every((force) => force[k] === 0);
    const doubtful = unseen && slopes[k] !== g.zero;
    if (lower || upper || confined.has(input) || doubtful) {
      reached.add(units[k]);
    }
  });
  // A weak force may have passed for rounding beside a strong one.
  const doesNoWork = (move: Vector): boolean =>
    forces.every((force) => {
      const terms = force.map((entry, k) => finiteOrZero(entry) * move[k]);
      const work = terms.reduce((sum, term) => sum + term, 0);
      return Math.abs(work) <= NOTHING * Math.hypot(...terms);
    });
  return units.map((unit) => reached.add(unit)).filter(({ added }) => added)
    .map(({ rest }) => rest).filter(doesNoWork);
}

/** A move of the strain and the unknowns in which `moves` take up all the strain's energy. */
function valleyOf(
  material: Material,
  strain: readonly Node[],
  moves: readonly Vector[],
): Vector | undefined {
  const { graph: g, kinematics } = material;
  const p = poseProblem({ ...material, dissipation: g.zero });
  const variables = [...strain, ...p.unknowns.map(({ input }) => input)];
  const rest = valuesAt(material, variables, new Map());
  const curvatures = valuesAt(
    material,
    jacobian(g, gradient(g, p.objective, variables), variables).flat(),
    new Map(),
  );
  const { length } = variables;
  const rows = variables.map((_, k) =>
    curvatures.slice(k * length, (k + 1) * length)
  );
  const energyAt = (move: Vector, h: number): number =>
    valuesAt(
      material,
      [p.objective],
      new Map(variables.map((input, k) => [input, rest[k] + h * move[k]])),
    )[0];
  const rise = (move: Vector, h: number): number =>
    energyAt(move, h) + energyAt(move, -h) - 2 * energyAt(move, 0);
  const { lengths, flatness } =
    VALLEY[kinematics === "small" ? "small" : "finite"];
  // Curvatures do not see a kink or a wall further out, but values do.
  const isValley = (move: Vector): boolean => {
    const alone = move.map((entry, k) => k < strain.length ? entry : 0);
    const size = Math.hypot(...alone);
    return size > 1e-12 * Math.hypot(...move) &&
      lengths.every((h) =>
        Math.abs(rise(move, h / size)) < flatness * rise(alone, h / size)
      );
  };
  const stiff = new Span((move) => rows.map((row) => dot(row, move)));
  for (const unit of axes(length).slice(0, strain.length)) stiff.add(unit);
  return moves.map((move) => stiff.add([...strain.map(() => 0), ...move]))
    .find(({ rest, added }) => !added && isValley(rest))?.rest;
}

function largestAt(values: Vector): number {
  const sizes = values.map(Math.abs);
  return sizes.indexOf(Math.max(...sizes));
}

/** A free state that nothing resists is minimised out, and may take the stiffness with it. */
export function lostStiffness(material: Material): Finding[] {
  const { graph: g, kinematics, size, states, evolutions, outputs } = material;
  const pairs = strainPairs(kinematics, size);
  const free = [...states.keys()].filter((k) =>
    !evolutions.some(({ components }) => components.includes(k))
  );
  if (pairs.length * free.length === 0 || free.length > MOST.unknowns) {
    return [];
  }
  const p = poseProblem(material);
  const moves = unresisted(p);
  const valley = moves.length > 0 &&
    valleyOf(material, material.strain.slice(0, pairs.length), moves);
  if (!valley) return [];
  const { input } = p.unknowns[largestAt(valley.slice(pairs.length))];
  const moved = free.find((k) => inOrder([p.states[k]]).includes(input));
  const { name, span } = outputs.find(({ data }) =>
    inOrder(data).includes(g.input("state", moved ?? free[0]))
  )!;
  const component = componentName(
    kinematics === "small" ? "eps" : "F",
    pairs[largestAt(valley.slice(0, pairs.length))],
  );
  const part = inOrder([p.potentials[1]]).includes(input) ? "a part of " : "";
  return [{
    span,
    message:
      `no dissipation reaches ${part}'${name}': it is minimised out, which leaves no stiffness against a strain with ${component}`,
    hint:
      `for a yield stress sy write 'dissipation sy * norm(rate(${name}))', with sqrt(2/3) for von Mises; a 'require' line on the stress does not make a state flow`,
  }];
}
