import type { Body } from "../body.ts";
import { Inertia } from "../measure/inertia.ts";
import { refuse } from "../refuse.ts";
import { penaltyOf } from "./factors.ts";

/**
 * With too little penalty a symmetric method still has a solution, but a meaningless one. For a linear
 * body that shows in the inertia of its matrix, whose factors the first step then uses again.
 */
export async function requireCoercive(body: Body): Promise<void> {
  const { balance, space, space: { study: { family: { name }, span } } } = body;
  if (
    name !== "sipg" && name !== "mixed_dg" || !balance.linear ||
    balance.system.iterates ||
    !body.assembler.programs.every(({ plan }) => plan.symmetric)
  ) return;
  if ((await Inertia.of(body)).unstable === 0) return;
  refuse(
    span,
    `'${name}' is unstable with a penalty of ${
      penaltyOf(space)
    }, on this mesh and for these materials`,
    `raise it, as in: element ${name}(${space.study.family.degree}, penalty = ${
      4 * penaltyOf(space)
    })`,
  );
}
