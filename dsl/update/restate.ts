import type { Node } from "../graph/node.ts";
import { substitute } from "../graph/rewrite.ts";
import type { Material, Output } from "../material.ts";

/** In one pass, since outputs share most of their nodes: every well's share reads all wells. */
export function restateOutputs(
  outputs: readonly Output[],
  change: (nodes: readonly Node[]) => Node[],
): Output[] {
  const changed = change(outputs.flatMap(({ data }) => data));
  let next = 0;
  return outputs.map((output) => ({
    ...output,
    data: changed.slice(next, next += output.data.length),
  }));
}

/** A material with `change` applied to all its expressions. */
export function restate(
  material: Material,
  change: (nodes: readonly Node[]) => Node[],
): Material {
  const { energy, dissipation, lossRate, volumeChange, origin } = material;
  const [stored, potential, lost] = change([energy, dissipation, lossRate]);
  return {
    ...material,
    energy: stored,
    dissipation: potential,
    lossRate: lost,
    volumeChange: volumeChange && change([volumeChange])[0],
    inequalities: change(material.inequalities),
    equalities: change(material.equalities),
    frozen: change(material.frozen),
    evolutions: material.evolutions.map((e) =>
      "rates" in e
        ? { ...e, rates: change(e.rates) }
        : { ...e, generator: e.generator.map(change) }
    ),
    outputs: restateOutputs(material.outputs, change),
    origin: { ...origin, changes: [...origin.changes, change] },
  };
}

/** Every expression of a material. */
export function expressionsOf(material: Material): Node[] {
  const all: (readonly Node[])[] = [
    material.states.map(({ initial }) => initial),
  ];
  restate(material, (nodes) => (all.push(nodes), [...nodes]));
  return all.flat();
}

/** At a single point nothing has a gradient, and what is conserved stays as it is. */
export function atOnePoint(material: Material): Material {
  const { graph: g, fields, states } = material;
  if (fields.length === 0) return material;
  const spatial = (["gradient", "flux"] as const).flatMap((role) =>
    g.inputs(role, 3 * states.length)
  );
  const local = restate(
    material,
    (nodes) => substitute(g, nodes, spatial, spatial.map(() => g.zero)),
  );
  const constant = fields.filter(({ conserved }) => conserved).map((
    { basis, first },
  ) => ({
    components: basis.map((_, k) => first + k),
    rates: basis.map(() => g.zero),
  }));
  return {
    ...local,
    fields: [],
    evolutions: [...local.evolutions, ...constant],
  };
}
