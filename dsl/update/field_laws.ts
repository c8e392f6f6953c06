import { jacobian } from "../graph/forward.ts";
import { inOrder, type Node, reads } from "../graph/node.ts";
import { provedEqual } from "../graph/prove.ts";
import { gradient } from "../graph/reverse.ts";
import { evaluate, settle, substitute } from "../graph/rewrite.ts";
import type { Field, Material } from "../material.ts";
import { CompileError } from "../syntax/diagnostic.ts";
import { fieldInCrystal, vectorInCrystal } from "./frame.ts";
import { expressionsOf } from "./restate.ts";

export function refuse({ span }: Field, message: string, hint?: string): never {
  throw new CompileError([{ severity: "error", span, message, hint }]);
}

/** The states that make up a field. */
export function statesOf({ basis, first }: Field): number[] {
  return basis.map((_, k) => first + k);
}

/** The inputs of `role` along the three axes, for one state. */
function alongAxes(
  { graph: g }: Material,
  role: "gradient" | "flux",
  state: number,
): Node[] {
  return g.inputs(role, 3, 3 * state);
}

/** What moves a field: the rates of its components, or their fluxes. */
export function motionsOf(material: Material, field: Field): Node[] {
  return statesOf(field).flatMap((k) =>
    field.conserved
      ? alongAxes(material, "flux", k).slice(0, material.size)
      : material.graph.input("rate", k)
  );
}

export function zeroed(
  { graph: g }: Material,
  nodes: readonly Node[],
  inputs: readonly Node[],
): Node[] {
  return substitute(g, nodes, inputs, inputs.map(() => g.zero));
}

/**
 * The matrix of a function that is proved to be a quadratic form in `inputs`, plus a
 * part without them. Nothing changes the parameters of a material with fields once it
 * is compiled, so the proof may use their values, such as an exponent of 2.
 */
export function quadraticForm(
  material: Material,
  node: Node,
  inputs: readonly Node[],
): Node[][] | undefined {
  const { graph: g, parameterValues } = material;
  const matrixOf = (form: Node): Node[][] | undefined => {
    const slopes = gradient(g, form, inputs);
    const matrix = jacobian(g, slopes, inputs).map((row) =>
      zeroed(material, row, inputs)
    );
    const linear = matrix.map((row) => g.dot(row, inputs));
    return provedEqual(settle(g, slopes), settle(g, linear))
      ? matrix
      : undefined;
  };
  return matrixOf(node) ?? matrixOf(
    substitute(
      g,
      [node],
      g.inputs("parameter", parameterValues.length),
      parameterValues.map((value) => g.constant(value)),
    )[0],
  );
}

/**
 * Whether a field follows a linear kinetic law and meets no bound. Any other is
 * solved for with the states, which is exact but slower.
 */
export function flowsFreely(material: Material, field: Field): boolean {
  const { dissipation, energy, states, sample } = material;
  const own = statesOf(field);
  const mentions = (nodes: readonly Node[], ...roles: string[]): boolean =>
    inOrder(nodes).some(({ role, value }) =>
      roles.includes(role!) && own.includes(value)
    );
  const conditions = [...material.inequalities, ...material.equalities];
  const evolving = material.evolutions.flatMap((e) =>
    "rates" in e ? e.rates : e.generator.flat()
  );
  const motions = motionsOf(material, field);
  const others = material.fields.flatMap((other) =>
    other === field ? [] : motionsOf(material, other)
  );
  const drag = quadraticForm(
    material,
    zeroed(material, [dissipation], others)[0],
    motions,
  );
  // Where the drag is zero after all, its inverse is not finite and the step fails.
  const viscous = drag !== undefined && !reads(drag.flat(), "rate") &&
    evaluate(drag.map((row, k) => row[k]), (input) => sample(input, 0)).every((
      entry,
    ) => entry !== 0);
  const tied =
    mentions([...conditions, ...evolving, ...material.frozen], "rate") ||
    mentions([energy], "old");
  if (!field.conserved) {
    const bounded = own.some((k) => states[k].lower || states[k].upper) ||
      mentions(conditions, "state");
    return viscous && !tied && !bounded;
  }
  if (
    !viscous || tied || mentions([dissipation], "rate") ||
    mentions(conditions, "state")
  ) {
    refuse(
      field,
      `the conserved field '${field.name}' needs a dissipation that is quadratic in its flux, and no 'require' on it`,
    );
  }
  return true;
}

/**
 * Replaces the inputs of a field in its crystal's frame by those of the cell, in
 * the sample's: state k of the field becomes the input `slots[k]` of each role.
 */
export function cellInputs(
  material: Material,
  field: Field,
  slots: readonly number[],
  oriented: boolean,
  space: number,
): Record<
  "value" | "rate" | "gradient" | "flux",
  { from: Node[]; to: Node[] }
> {
  const { graph: g, size } = material;
  const own = statesOf(field);
  const turn = (parts: Node[]): Node[] =>
    oriented ? fieldInCrystal(material, field, parts) : parts;
  const spatial = (role: "gradient" | "flux"): { from: Node[]; to: Node[] } => {
    // A flat grid has no gradient across it, but a flux may well lean out of its plane.
    const byAxis = [0, 1, 2].slice(0, size).map((axis) =>
      turn(
        slots.map((slot) =>
          axis < space || role === "flux"
            ? g.input(role, 3 * slot + axis)
            : g.zero
        ),
      )
    );
    const vectors = own.map((_, k) => byAxis.map((parts) => parts[k]));
    return {
      from: own.flatMap((k) => alongAxes(material, role, k).slice(0, size)),
      to: vectors.flatMap((vector) =>
        oriented ? vectorInCrystal(material, vector) : vector
      ),
    };
  };
  return {
    value: {
      from: own.map((k) => g.input("state", k)),
      to: turn(slots.map((slot) => g.input("field", slot))),
    },
    rate: {
      from: own.map((k) => g.input("rate", k)),
      to: turn(slots.map((slot) => g.input("scratch", slot))),
    },
    gradient: spatial("gradient"),
    flux: spatial("flux"),
  };
}

/** Whether anything but the energy reads a gradient. */
export function readsGradientsElsewhere(material: Material): boolean {
  return reads(
    expressionsOf({
      ...material,
      energy: material.graph.zero,
      lossRate: material.graph.zero,
    }),
    "gradient",
  );
}
