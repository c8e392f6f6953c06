import { directional } from "../graph/forward.ts";
import type { Node } from "../graph/node.ts";
import { gradient } from "../graph/reverse.ts";
import { evaluate, thaw } from "../graph/rewrite.ts";
import type { Material } from "../material.ts";

/**
 * The order of magnitude of a material's stiffness. Tolerances and penalties are
 * relative to it, so that a model behaves alike in Pa and in GPa.
 */
export function typicalModulus(material: Material): number {
  const { graph: g, strain, states, driven } = material;
  const candidates = [
    strain.filter(({ role }) => role !== "efield"),
    [
      ...g.inputs("state", states.length),
      ...g.inputs("field", driven?.count ?? 0),
    ],
  ];
  if (material.kinematics === "none" && material.electric) {
    return curvatureOf(material, strain, false);
  }
  return curvatureOf(
    material,
    candidates.find(({ length }) => length > 0) ?? [],
  );
}

/** The electric field that stores as much energy as a unit strain. It is the unit of that variable. */
export function typicalField(material: Material): number {
  const permittivity = curvatureOf(
    material,
    material.strain.filter(({ role }) => role === "efield"),
    false,
  );
  return Math.sqrt(typicalModulus(material) / permittivity);
}

/** The energy's curvatures along one direction in `variables`, and perhaps its slopes, with frozen values thawed. */
export function stiffnessesOf(
  { graph: g, energy, frozen }: Material,
  variables: readonly Node[],
  orSlope: boolean = true,
): Node[] {
  const slopes = gradient(g, energy, variables);
  const curvatures = directional(g, slopes, variables)(
    variables.map((_, k) => g.constant(1 / (k + 1))),
  );
  return thaw(g, frozen, [...curvatures, ...(orSlope ? slopes : [])]);
}

/** A stiffness this many times that at the start, or this share of it, is no longer typical. */
const ATYPICAL = 1e3;

function largestAt(
  nodes: readonly Node[],
  at: (input: Node) => number,
): number {
  return Math.max(0, ...evaluate(nodes, at).map(Math.abs));
}

/**
 * The inputs at which `stiffnesses` are typical: just off the reference state, where some energies are
 * flat. The time, the place and the states have units of their own, in which that may be far off.
 */
export function typicalPoint(
  { sample }: Material,
  stiffnesses: readonly Node[],
): (input: Node) => number {
  const atStart = (input: Node): number =>
    input.role === "time" ? 0 : sample(
      input,
      0,
      ["position", "state", "old"].includes(input.role!) ? 0 : 1e-2,
    );
  const start = largestAt(stiffnesses, atStart);
  const known = start > 0 && start < Infinity;
  for (const distance of [1e-2, 1, 0]) {
    const near = (input: Node): number => sample(input, 0, distance);
    const size = largestAt(stiffnesses, near);
    if (known) {
      return size < ATYPICAL * start && start < ATYPICAL * size
        ? near
        : atStart;
    }
    if (size > 0 && size < Infinity) return near;
  }
  return atStart;
}

function curvatureOf(
  material: Material,
  variables: readonly Node[],
  orSlope: boolean = true,
): number {
  const stiffnesses = stiffnessesOf(material, variables, orSlope);
  const size = largestAt(stiffnesses, typicalPoint(material, stiffnesses));
  return size > 0 && size < Infinity ? size : 1;
}
