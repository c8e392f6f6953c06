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
    const falling = decayOf(space, state, cell);
    const smooth = falling < decay;
    if (eta >= large) return smooth && degree < highest ? "raise" : "halve";
    const lowers = smooth && degree > space.study.family.degree;
    // A cell that the next cycle would have to refine again is left as it is.
    const growth = lowers
      ? 1 / falling
      : 2 ** (degree + space.domain.space / 2);
    if (eta * growth >= large) return "keep";
    return lowers ? "lower" : "merge";
  });
}
