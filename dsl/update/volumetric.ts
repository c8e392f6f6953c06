import { directional } from "../graph/forward.ts";
import { determinant, tabulate, trace } from "../graph/matrix.ts";
import type { Node } from "../graph/node.ts";
import { evaluate, substitute, thaw } from "../graph/rewrite.ts";
import { previousOf, strainPairs, strainTensor } from "../kinematics.ts";
import type { Material } from "../material.ts";
import { restate } from "./restate.ts";

/** Past this ratio of bulk to shear modulus, ν ≈ 0.45, displacement elements begin to lock. */
const LOCKING_RATIO = 10;

/** The first and second derivative of `node` along the strain `direction`, just off the reference state. */
function along(
  { graph: g, kinematics, size, strain, sample, frozen }: Material,
  node: Node,
  direction: (i: number, j: number) => number,
  distance: number,
): number[] {
  const pairs = strainPairs(kinematics, size);
  const derive = (root: Node): Node =>
    directional(g, [root], strain.slice(0, pairs.length))(
      pairs.map(([i, j]) => g.constant(direction(i, j))),
    )[0];
  const slope = derive(thaw(g, frozen, [node])[0]);
  return evaluate(
    [slope, derive(slope)],
    (input) => sample(input, 0, distance),
  );
}

const dilation = (i: number, j: number): number => Number(i === j);

/** The elastic moduli, as far as an anisotropic material has one of each. */
export function moduliOf(material: Material): { bulk: number; shear: number } {
  const curvature = (direction: typeof dilation): number =>
    Math.abs(along(material, material.energy, direction, 1e-7)[1]);
  return {
    bulk: curvature(dilation) / material.size ** 2,
    shear: curvature((i, j) => Number(i === 0 && j === 1)),
  };
}

/** Whether a material may come to keep its volume. One with states may flow at constant volume. */
export function mayLock(material: Material): boolean {
  if (material.kinematics === "none") return false;
  const { bulk, shear } = moduliOf(material);
  return material.volumeChange !== undefined || material.states.length > 0 ||
    !(bulk <= LOCKING_RATIO * shear);
}

/** What an incompressible material keeps at zero, scaled to be the change of volume near rest. */
export function volumeConstraint(material: Material): Node {
  const { graph: g, volumeChange, size } = material;
  const [slope] = along(material, volumeChange!, dilation, 0);
  return g.div(volumeChange!, slope / size || 1);
}

/**
 * At finite strain, −p (J − 1) softens by p (div u)² the motions that keep the volume only on average,
 * and a mixed element then buckles where the solid does not. This term takes that back. `bend` is 1 for
 * J − 1, and 0 for log J, which has no such fault.
 */
function againstBuckling(
  { graph: g, kinematics }: Material,
  p: Node,
  gap: Node,
  bend: number,
): Node {
  return kinematics === "finite"
    ? g.mul(g.mul(bend / 2, g.make("max", p, 0)), g.mul(gap, gap))
    : g.zero;
}

/** The pressure that leaves an incompressible material at rest with no mean stress. */
export function restingPressure(material: Material): number {
  return along(material, material.energy, dilation, 0)[0] / material.size || 0;
}

/**
 * A material for mixed elements, with a pressure p as its last variable. If it
 * is incompressible, p is the multiplier of that. Otherwise a change of volume θ
 * comes before p, and the energy sees the shape of the strain with the volume
 * 1 + θ, while p ties θ to the true volume (Simo, Taylor and Pister 1985). That
 * splits off the volumetric part of any energy, however it is written.
 */
export function withPressure(material: Material): Material {
  const { graph: g, kinematics, size, strain, states, parameterValues } =
    material;
  const pairs = strainPairs(kinematics, size);
  const [theta, p] = [
    g.input("auxiliary", strain.length),
    g.input("coupled", strain.length + 1),
  ];
  const { coupling = g.zero } = material;
  if (material.volumeChange) {
    const held = volumeConstraint(material);
    const bend = (along(material, held, dilation, 0)[1] + size) / size ** 2;
    return {
      ...material,
      strain: [...strain, p],
      volumeChange: undefined,
      coupling: g.sum([
        coupling,
        g.neg(g.mul(p, held)),
        againstBuckling(material, p, held, Math.max(0, bend)),
      ]),
    };
  }
  const volumeOf = (variables: readonly Node[]): Node => {
    const a = strainTensor(g, kinematics, size, variables);
    return kinematics === "small" ? trace(g, a) : determinant(g, a);
  };
  const resized = (variables: readonly Node[], change: Node): Node[] => {
    const volume = volumeOf(variables);
    if (kinematics === "small") {
      const excess = g.div(g.sub(change, volume), size);
      return pairs.map(([i, j], k) =>
        i === j ? g.add(variables[k], excess) : variables[k]
      );
    }
    const ratio = g.div(g.add(1, change), volume);
    const factor = g.make("pow", ratio, 1 / size);
    return tabulate(size, (i, j) => g.mul(factor, variables[i * size + j]))
      .flat();
  };
  const now = strain.slice(0, pairs.length);
  const before = now.map((input) => previousOf(g, input));
  const seen = [
    ...resized(now, theta),
    ...resized(before, previousOf(g, theta)),
  ];
  const volume = volumeOf(now);
  const gap = g.sub(theta, g.sub(volume, Number(kinematics === "finite")));
  // This gives an isotropic material the form of Herrmann (1965), 2μ ε − p I. One with
  // states goes without, since an elastic penalty would resist its flow.
  const stiffness = states.length > 0
    ? 0
    : moduliOf(material).shear / size || 0;
  const penalty = g.mul(
    g.input("parameter", parameterValues.length),
    g.mul(gap, gap),
  );
  // The cube root would mirror an inverted cell back, and hide it from the energy.
  const barrier = kinematics === "finite"
    ? g.select(g.make("lt", 0, volume), 0, NaN)
    : g.zero;
  return {
    ...restate(
      material,
      (nodes) => substitute(g, nodes, [...now, ...before], seen),
    ),
    strain: [...strain, theta, p],
    parameterValues: [...parameterValues, stiffness],
    coupling: g.sum([
      coupling,
      g.mul(p, gap),
      penalty,
      againstBuckling(material, p, gap, 1),
      barrier,
    ]),
  };
}
