import type { PortableC } from "../../../dsl/portable.ts";
import type { CellShape } from "../setup.ts";
import { CONVERSION_LOOPS } from "./conversions.ts";
import { greenLoops } from "./green.ts";
import { sweepLoops } from "./sweep.ts";
import { DERIVATIVE_LOOPS, VECTOR_LOOPS } from "./vectors.ts";
import { KINETICS_LOOPS } from "./kinetics.ts";

/** Every hot loop of a cell but the material's, for either backend. */
export function cellLoops(shape: CellShape): PortableC {
  return [
    VECTOR_LOOPS,
    shape.scheme.kind === "element" ? "" : DERIVATIVE_LOOPS,
    sweepLoops(shape),
    greenLoops(shape),
    shape.scheme.kind === "element" ? CONVERSION_LOOPS : "",
    shape.hasFields ? KINETICS_LOOPS : "",
  ].join("");
}
