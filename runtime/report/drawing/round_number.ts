/** The greatest 1, 2 or 5 times a power of ten that does not exceed `limit`. */
export function roundNumberBelow(limit: number): number {
  const nudged = limit * (1 + 1e-6);
  const power = Math.floor(Math.log10(nudged));
  const digit = [5, 2].find((digit) => digit * 10 ** power <= nudged) ?? 1;
  return Number(`${digit}e${power}`);
}
