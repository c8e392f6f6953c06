import type { Place } from "../../../dsl/body.ts";
import { traitsOf } from "../../../dsl/family.ts";
import type { Discretisation } from "../discretisation.ts";
import { FACETS } from "../mesh/domain.ts";
import { type Frame } from "../mesh/frame.ts";
import { cross } from "../../numerics/rotation.ts";
import { type Table, tabulate } from "../reference/element.ts";
import type { FacetRule } from "../reference/quadrature.ts";
import { refuse } from "../refuse.ts";

/** Takes the derivative of the force on one unknown by another. */
export type StiffnessSink = (
  row: number,
  column: number,
  value: number,
) => void;

/** The deformed surface at a point: its two tangents, and its radius if the body is axisymmetric. */
export interface Surface {
  readonly tangents: readonly number[][];
  readonly radius: number;
  /** The derivative of each basis function along the two tangents. */
  readonly along: readonly (readonly number[])[];
}

export function surfaceAt(
  frame: Frame,
  rule: FacetRule,
  q: number,
  { count, values, slopes }: Table,
  indices: Int32Array,
  state: Float64Array,
): Surface {
  const tangents = rule.tangents.map((direction) => frame.pushed(direction));
  let radius = frame.position[0];
  const along = Array.from(indices, (index, a) => {
    const row = q * count + a;
    const own = rule.tangents.map(([x, y, z]) =>
      x * slopes[3 * row] + y * slopes[3 * row + 1] + z * slopes[3 * row + 2]
    );
    for (let j = 0; j < frame.domain.space; j++) {
      own.forEach((slope, k) => tangents[k][j] += slope * state[index + j]);
    }
    radius += values[row] * state[index];
    return own;
  });
  return { tangents, radius, along };
}

/** The deformed normal, times the area for a unit weight of the rule. It is linear in each of its arguments. */
export function areaOf(
  frame: Frame,
  first: readonly number[],
  second: readonly number[],
  radius: number,
): number[] {
  const factor = Math.sign(frame.determinant) *
    (frame.axisymmetric ? 2 * Math.PI * radius : 1);
  return cross(first, second).map((x) => factor * x);
}

/** Refuses a pressure that would have to follow facets whose element cannot tell it how they move. */
export function requireFollowable(
  space: Discretisation,
  { span }: Place,
  facets: readonly number[],
): void {
  const { study: { kinematics, family: { name } }, traces } = space;
  if (kinematics !== "finite") return;
  if (space.elementOf(0).components) {
    refuse(
      span,
      `a pressure cannot follow the faces of '${name}'`,
      "use a traction, or rotated_trilinear",
    );
  }
  if (
    traitsOf({ name }).continuity === "none" &&
    facets.some((facet) => space.domain.across[facet] >= 0)
  ) {
    refuse(
      span,
      `with '${name}', a pressure cannot follow a surface inside the body`,
      "use a traction, or leave the element out",
    );
  }
  if (facets.some((facet) => traces.on(facet))) {
    refuse(
      span,
      `with '${name}', a pressure cannot follow a surface that a support holds`,
      "keep the two apart, or leave the element out",
    );
  }
}

/** Adds the nodal forces of pressures that stay normal to the deformed surface, and gives their derivatives to `sink`. */
export function addFollower(
  space: Discretisation,
  pressures: ReadonlyMap<number, Float64Array>,
  state: Float64Array,
  into: Float64Array,
  sink?: StiffnessSink,
): void {
  const { domain: { space: d }, fineOrder } = space;
  const frame = space.newFrame();
  const weak = traitsOf(space.study.family).continuity === "weak";
  const axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].slice(0, d);
  for (const [facet, pressure] of pressures) {
    const cell = Math.floor(facet / FACETS);
    const [element, indices] = [space.elementOf(cell), space.indicesOf(cell)];
    const corners = element.shape.facets[facet % FACETS];
    const on = [...indices.keys()].filter((a) => {
      const { owner } = element.unknowns[a];
      return weak ||
        owner.length > 0 && owner.every((k) => corners.includes(k));
    });
    const side = on.length * d;
    const matrix = new Float64Array(sink ? side * side : 0);
    frame.overFacet(facet, fineOrder, (rule, q) => {
      const table = tabulate(element, rule.points);
      const { tangents: [first, second], radius, along } = surfaceAt(
        frame,
        rule,
        q,
        table,
        indices,
        state,
      );
      const weights = on.map((a) =>
        -pressure[q] * rule.weights[q] * table.values[q * table.count + a]
      );
      const area = areaOf(frame, first, second, radius);
      on.forEach((a, k) =>
        axes.forEach((_, i) => into[indices[a] + i] += weights[k] * area[i])
      );
      for (let j = 0; sink && j < d; j++) {
        const byFirst = areaOf(frame, axes[j], second, radius),
          bySecond = areaOf(frame, first, axes[j], radius);
        const byRadius = frame.axisymmetric && j === 0
          ? areaOf(frame, first, second, 1)
          : [0, 0, 0];
        on.forEach((b, m) => {
          for (let i = 0; i < d; i++) {
            const change = along[b][0] * byFirst[i] +
              along[b][1] * bySecond[i] +
              table.values[q * table.count + b] * byRadius[i];
            for (let k = 0; k < on.length; k++) {
              matrix[(k * d + i) * side + m * d + j] += weights[k] * change;
            }
          }
        });
      }
    });
    const unknown = (k: number): number =>
      indices[on[Math.floor(k / d)]] + k % d;
    matrix.forEach((value, k) =>
      sink!(unknown(Math.floor(k / side)), unknown(k % side), value)
    );
  }
}
