import { rangeOfSlices } from "../browser/field_colours.ts";
import { formatQuantity } from "../drawing/notation.ts";
import { magnitude, tensorName } from "../drawing/range.ts";
import type { PackedSlice } from "../payload.ts";

export function withoutExtremes(slice: PackedSlice): PackedSlice {
  return { ...slice, range: slice.bulk ?? slice.range };
}

/** What a scale over `slices` would leave out of `field`, or "" if nothing. */
export function describeExtremes(
  field: PackedSlice,
  slices: readonly PackedSlice[],
): string {
  const own = slices.filter(({ name }) => name === field.name);
  const tensor = slices.filter(({ name }) =>
    tensorName(name) === tensorName(field.name)
  );
  const range = rangeOfSlices(own);
  const bulk = rangeOfSlices(own.map(withoutExtremes));
  const noise = magnitude(range) <= 1e-9 * magnitude(rangeOfSlices(tensor));
  if (noise || range.join() === bulk.join()) return "";
  const [low, high] = range.map((end) => formatQuantity(end, field.unit, 4));
  return `The colour scale leaves out extremes on about 1 % of the undeformed area or less; the values run from ${low} to ${high}.`;
}
