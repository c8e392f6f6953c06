// Long vectors. They are apart from the short ones of dense.ts, since a loop
// that has seen many kinds of array is three times slower on long ones.

export function dotOf(
  a: Float64Array,
  b: Float64Array,
  count: number = a.length,
): number {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += a[k] * b[k];
  return sum;
}

/** The largest size of an entry; NaN if one is. */
export function largestOf(values: Float64Array): number {
  let most = 0;
  for (let k = 0; k < values.length; k++) {
    most = Math.max(most, Math.abs(values[k]));
  }
  return most;
}

/** into = from + length × step */
export function move(
  into: Float64Array,
  from: Float64Array,
  length: number,
  step: Float64Array,
): void {
  for (let k = 0; k < into.length; k++) into[k] = from[k] + length * step[k];
}
