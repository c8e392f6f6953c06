import {
  along,
  axes,
  combine,
  dot,
  eigenvectors,
  norm,
  outer,
  scaled,
  type Vector,
} from "./algebra.ts";
import { slopeOf, waysDown } from "./descent.ts";
import type { Landscape } from "./landscape.ts";

const RANDOM_DIRECTIONS = 4;

function orthonormal(vectors: readonly Vector[]): Vector[] {
  return vectors.reduce((basis: Vector[], vector) => {
    const rest = basis.reduce((v, b) => along(v, -dot(v, b), b), vector);
    return norm(rest) > 1e-6 ? [...basis, scaled(rest, 1 / norm(rest))] : basis;
  }, []);
}

/** For a tensor state, the moves of one eigenvalue of `vector`, and those that turn its frame. */
function inEigenframe(
  basis: readonly Vector[],
  vector: Vector,
): { stretches: Vector[]; turns: Vector[] } {
  const frame = eigenvectors(combine(vector, basis));
  const move = (u: Vector, v: Vector): Vector =>
    basis.map((one) => dot(one, outer(u, v)));
  return {
    stretches: frame.map((u) => move(u, u)),
    turns: frame.flatMap((u, k) => frame.slice(0, k).map((v) => move(u, v))),
  };
}

/** Where the constraints end between two increments, if only the first is admissible. */
function edgeBetween(
  land: Landscape,
  inside: Vector,
  outside: Vector,
): Vector[] {
  const holds = (free: Vector): boolean => {
    land.move(scaled(free, land.elasticStrain));
    return land.law.constraints.every(({ margin }) => margin() >= 0);
  };
  if (!holds(inside) || holds(outside)) return [];
  for (let k = 0; k < 36; k++) {
    const middle = scaled(along(inside, 1, outside), 0.5);
    if (holds(middle)) inside = middle;
    else outside = middle;
  }
  return [inside];
}

/**
 * The directions in which a lower potential is looked for, each with a name.
 * `height` is the potential after a return to the constraints, `noise` its rounding.
 */
export function* directions(
  land: Landscape,
  tensors: readonly Vector[][],
  height: (free: Vector) => number,
  noise: number,
): Generator<[string, Vector]> {
  const { answer, elasticStrain, modulus, law } = land;
  const units = axes(answer.length);
  const both = (name: string, all: readonly Vector[]): [string, Vector][] =>
    all.flatMap((one) =>
      [1, -1].map((sign): [string, Vector] => [name, scaled(one, sign)])
    );
  // Rounding hides the minimum within this distance.
  const blur = Math.sqrt(noise / modulus) || 0;
  const radii = [
    Math.max(1e-5 * elasticStrain, 30 * blur),
    Math.max(1e-3 * elasticStrain, 1000 * blur),
  ];
  // Central differences cancel the kink of a norm, and leave what drives it.
  const force = slopeOf(
    (free) => land.potential(free),
    answer,
    units,
    radii[0],
  );
  yield* both("the driving force", [force]);
  yield* both("the increment", [answer]);
  yield* both("a coordinate", units);
  const spaces: Vector[][] = [units];
  for (const basis of tensors) {
    for (const vector of [force, answer]) {
      const own = basis.map((one, k) => norm(one) > 0 ? vector[k] : 0);
      if (norm(own) === 0) continue;
      yield* both("one tensor's force or increment", [own]);
      if (!law.readsEigenvalues) continue;
      const { stretches, turns } = inEigenframe(basis, own);
      const shears = stretches.flatMap((a, k) =>
        stretches.slice(0, k).map((b) => along(a, -1, b))
      );
      yield* both("an eigenframe", [...stretches, ...shears, ...turns]);
      // The normals of a pyramid's faces, such as Mohr and Coulomb's, move two eigenvalues.
      const edges = stretches.flatMap((a) =>
        stretches.flatMap((b) =>
          a === b ? [] : edgeBetween(land, a, scaled(b, -1))
        )
      );
      yield* both("an edge of the constraints", edges);
      spaces.push(orthonormal(stretches));
    }
  }
  for (let k = 0; k < RANDOM_DIRECTIONS; k++) {
    yield* both("a random direction", [answer.map(land.random)]);
  }
  for (const radius of radii) {
    for (const space of spaces) {
      for (
        const way of waysDown(height, answer, space, radius, noise / radius)
      ) {
        yield ["the steepest descent", way];
      }
    }
  }
}
