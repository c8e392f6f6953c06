import { StepFailure } from "../../loading/medium.ts";
import { largestEigenpair } from "../../numerics/lanczos.ts";
import type { Factors } from "../../numerics/sparse/direct.ts";
import { orderOf } from "../../numerics/sparse/matrix.ts";
import type { Body } from "../body.ts";
import { isMultiplier } from "../formulation.ts";
import { refuse } from "../refuse.ts";

/** A singular tangent is stiffened by these shares of the shear modulus in turn, so that a neutral mode counts as stable. */
const SHIFTS = [0, 1e-11, 1e-8];

/** The equations of multipliers, in which equilibrium is a maximum. Each brings one negative eigenvalue to a stable body. */
function countConcave(
  { space, balance: { equationOf, system } }: Body,
): number {
  const equations = new Set<number>();
  for (const { field, start, end } of space.ranges) {
    if (!isMultiplier(field)) continue;
    for (let index = start; index < end; index++) {
      equations.add(equationOf[index]);
    }
  }
  return equations.difference(new Set(system.fixed)).size;
}

/** Starts or stops counting the negative eigenvalues of the blocks that cells eliminate, and gives the count so far. */
function tallyLocal({ assembler }: Body, counting: boolean): number {
  return assembler.programs.reduce(
    (sum, { shared }) => sum + (shared.tallyNegatives?.(Number(counting)) ?? 0),
    0,
  );
}

/** The tangent of a body at the equilibrium that it has just found, factored. It holds until the body moves. */
export class Inertia {
  private constructor(
    private readonly body: Body,
    private readonly factors: Factors,
    /** The number of independent motions that lower the potential and keep the constraints. */
    readonly unstable: number,
  ) {}

  /** The inertia of a matrix is that of a block and of its Schur complement together (Haynsworth 1968). */
  static async of(body: Body): Promise<Inertia> {
    const { balance, balance: { system }, assembler, space } = body;
    for (const shift of SHIFTS) {
      tallyLocal(body, true);
      const { trouble } = balance.respond({ shift });
      const local = tallyLocal(body, false);
      if (trouble !== undefined) throw balance.failureAt(trouble);
      // The materials have run again, so the step must be completed again.
      assembler.observe();
      if (!system.symmetric) {
        refuse(
          space.study.stability!,
          "'stability' needs a symmetric tangent, and a pressure on a surface with a free edge has none",
          "hold the edges of that surface, or load it by a 'traction'",
        );
      }
      const factors = await system.factors(true);
      if (factors.singular !== undefined) continue;
      const unstable = factors.negative! + local - countConcave(body);
      if (unstable >= 0) return new Inertia(body, factors, unstable);
    }
    throw new StepFailure(
      "the unstable modes cannot be counted, since the constraints are not independent",
      "the element may have spurious pressures on this mesh: see 'measure infsup'",
    );
  }

  /** Of the unstable modes, the one that is nearest to neutral. Its largest nodal displacement is 1. */
  mode(): Float64Array | undefined {
    const { space, assembler, balance: { equationOf, system } } = this.body;
    const order = orderOf(system.matrix);
    const moves = new Float64Array(order);
    for (const { field, start, end } of space.ranges) {
      if (field.name !== "u" && field.name !== "copy") continue;
      for (let index = start; index < end; index++) {
        moves[equationOf[index]] = 1;
      }
    }
    for (const equation of system.fixed) moves[equation] = 0;
    const masked = (x: Float64Array): Float64Array =>
      x.map((entry, k) => entry * moves[k]);
    // The largest eigenvalue of −K⁻¹ belongs to the negative one of K that is nearest to 0.
    const pair = largestEigenpair({
      order,
      apply: (x) => {
        const image = new Float64Array(order);
        this.factors.solve(masked(x).map((entry) => -entry), image);
        return masked(image);
      },
    }, 1e-6);
    if (!pair) return undefined;
    const shape = new Float64Array(assembler.state.length);
    for (let index = 0; index < space.shared; index++) {
      shape[index] = pair.vector[equationOf[index]];
    }
    const { positions: { length }, domain: { space: d } } = space;
    let [size, peak] = [0, 0];
    for (let index = 0; index < length; index++) {
      if (Math.abs(shape[index]) > Math.abs(peak)) peak = shape[index];
      if (index % d > 0) continue;
      size = Math.max(size, Math.hypot(...shape.subarray(index, index + d)));
    }
    return shape.map((entry) => entry / (Math.sign(peak) * size || 1));
  }
}
