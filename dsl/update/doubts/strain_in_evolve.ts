import { isOpaque } from "../../graph/forward.ts";
import { inOrder, type Node, reads } from "../../graph/node.ts";
import { gradient } from "../../graph/reverse.ts";
import type { Evolution, Material } from "../../material.ts";
import { parse } from "../../syntax/parse.ts";
import { textOf } from "../../syntax/source.ts";
import type { StatementOf } from "../../syntax/tree.ts";
import type { Finding } from "./witness.ts";

function rightSide(evolution: Evolution): readonly Node[] {
  return "rates" in evolution ? evolution.rates : evolution.generator.flat();
}

/** The inputs that `roots` have a derivative by. One that only picks a branch has none. */
function variablesOf(roots: readonly Node[]): Node[] {
  // An eigenvalue's derivative comes through `delta`, which is not opaque.
  return inOrder(roots, isOpaque).filter(({ op }) => op === "input");
}

function readsStrain(roots: readonly Node[]): boolean {
  return variablesOf(roots).some(({ role }) =>
    role === "strain" || role === "deformation"
  );
}

function readsStates(roots: readonly Node[], of: Evolution): boolean {
  return variablesOf(roots).some(({ role, value }) =>
    (role === "state" || role === "rate") && of.components.includes(value)
  );
}

/** An evolution, and those that its states feed. */
function downstreamOf(
  first: Evolution,
  all: readonly Evolution[],
): Evolution[] {
  const reached = new Set([first]);
  for (const source of reached) {
    for (const other of all) {
      if (!reached.has(other) && readsStates(rightSide(other), source)) {
        reached.add(other);
      }
    }
  }
  return [...reached];
}

function changesStress(material: Material, evolution: Evolution): boolean {
  const { graph: g, energy, dissipation, inequalities, equalities } = material;
  if (!readsStrain(rightSide(evolution))) return false;
  const deciding = [energy, dissipation, ...inequalities, ...equalities];
  const felt = downstreamOf(evolution, material.evolutions)
    .filter((one) => readsStates(deciding, one));
  if (felt.length === 0) return false;
  if (!reads(rightSide(evolution), "previous")) return true;
  // In rate(ee) = rate(eps) - rate(ep), the state is a strain of its own, and
  // the stress is meant to come through it. Its force then reads no other strain.
  const states = felt.flatMap(({ components }) =>
    components.map((k) => g.input("state", k))
  );
  return readsStrain(gradient(g, energy, states));
}

/** A material's evolve lines as written, in the order of its evolutions. */
function linesOf({ span }: Material): StatementOf<"evolve">[] {
  return parse(span.source, []).tree!.flatMap((line) =>
    line.kind === "material" && line.name.span.start === span.start
      ? line.body.filter((one) => one.kind === "evolve")
      : []
  );
}

/** The stress is a derivative through the evolve lines, so a flow rule that reads the strain adds to it. */
export function strainInEvolutions(material: Material): Finding[] {
  const guilty = material.evolutions.flatMap((evolution, k) =>
    changesStress(material, evolution) ? k : []
  );
  const lines = guilty.length > 0 ? linesOf(material) : [];
  return guilty.map((k) => {
    const { span, target, value } = lines[k];
    const [left, right] = [textOf(target.span), textOf(value.span)];
    const instead = "generator" in material.evolutions[k]
      ? `frozen(L) * ${left.replace(/^rate\s*\((.*)\)$/s, "$1")}`
      : `frozen(${right.length <= 40 ? right : "..."})`;
    return {
      span,
      message:
        `${left} reads the strain outside frozen(...): the stress is differentiated through this line, so it is not the energy's derivative at fixed states`,
      hint:
        `for a flow rule write 'evolve ${left} = ${instead}', or put frozen(...) around each part that reads the strain`,
    };
  });
}
