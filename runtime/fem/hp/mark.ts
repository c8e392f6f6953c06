import type { HpStrategy } from "../../../dsl/adaptivity.ts";
import type { Body } from "../body.ts";
import type { Change } from "./remesh.ts";
import { decayOf } from "./smoothness.ts";

/** Indicators this close count as equal, so that rounding breaks no symmetry. */
const TIE = 1e-5;

/** Fixed shares of the cells are refined and coarsened: smooth ones in degree while they can be, and the others in size. */
export function marked(
  { space, assembler: { state } }: Body,
  indicators: Float64Array,
  { highest, refine, coarsen, decay }: HpStrategy,
): Change[] {
  const sorted = indicators.toSorted();
  const [large, small] = [
    sorted.length - Math.ceil(refine * sorted.length),
    Math.floor(coarsen * sorted.length),
  ].map((rank) => (1 - TIE) * sorted[rank]);
  return Array.from(indicators, (eta, cell): Change => {
    if (eta < large && eta >= small) return "keep";
    const degree = space.degreeOf(cell);
    const smooth = decayOf(space, state, cell) < decay;
    if (eta >= large) return smooth && degree < highest ? "raise" : "halve";
    return smooth && degree > space.study.family.degree ? "lower" : "merge";
  });
}
