import { compileFormula } from "../../dsl/emit/formula.ts";
import { substitute } from "../../dsl/graph/rewrite.ts";
import { statesOf } from "../../dsl/update/field_laws.ts";
import { unitOfField } from "../../dsl/update/tied_fields.ts";
import { restingPressure } from "../../dsl/update/volumetric.ts";
import { positionOf } from "./conditions/nodes.ts";
import type { Discretisation, Range } from "./discretisation.ts";
import { ARGUMENT } from "./mesh/frame.ts";

function startCopy(
  space: Discretisation,
  range: Range,
  state: Float64Array,
): void {
  const { materials } = space.study;
  const { graph: g, fields, states, parameterValues } =
    materials[range.material];
  const field = fields.find(({ name }) =>
    range.field.label === `copy ${name}`
  )!;
  const starts = substitute(
    g,
    statesOf(field).map((k) =>
      g.div(states[k].initial, unitOfField(materials, field.name))
    ),
    g.inputs("parameter", parameterValues.length),
    parameterValues.map((value) => g.constant(value)),
  ).map((node) => compileFormula(g, node));
  const at = new Float64Array(ARGUMENT.sampled);
  space.nodesOf(range).forEach((node, k) => {
    at.set(positionOf(space, node), ARGUMENT.position);
    starts.forEach((start, c) =>
      state[range.start + k * starts.length + c] = start(at)
    );
  });
}

/** Sets the unknowns that are not zero at rest: the pressure of an incompressible material, and the fields. */
export function startAtRest(space: Discretisation, state: Float64Array): void {
  for (const range of space.ranges) {
    const material = space.study.materials[range.material];
    if (range.field.name === "copy") startCopy(space, range, state);
    if (range.field.name === "pressure" && material.volumeChange) {
      state.fill(restingPressure(material), range.start, range.end);
    }
  }
}
