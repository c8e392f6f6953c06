export type IndexPair = readonly [number, number];

const VOIGT: readonly IndexPair[] = [[0, 0], [1, 1], [2, 2], [1, 2], [0, 2], [
  0,
  1,
]];

/** The components of a symmetric tensor: 11 22 33 23 13 12, or 11 22 12. */
export function voigtPairs(size: number): IndexPair[] {
  return VOIGT.filter(([, j]) => j < size);
}

/** The place of ij among all six. */
export function voigtIndex(i: number, j: number): number {
  return i === j ? i : 6 - i - j;
}

/** The components of a general tensor, row by row. */
export function allPairs(size: number): IndexPair[] {
  return Array.from(
    { length: size * size },
    (_, k) => [Math.floor(k / size), k % size],
  );
}

/** `sig_12`, from indices that count from 0. */
export function componentName(
  name: string,
  indices: readonly number[],
): string {
  return `${name}_${indices.map((index) => index + 1).join("")}`;
}

/** An orthonormal basis of the symmetric or the deviatoric tensors, each row by row. */
export function symmetricBasis(size: number, deviatoric: boolean): number[][] {
  const unit = (
    entry: (i: number, j: number) => boolean | number,
  ): number[] => {
    const raw = allPairs(size).map(([i, j]) => Number(entry(i, j)));
    return raw.map((value) => value / Math.hypot(...raw));
  };
  const pairs = voigtPairs(size).map(([a, b]) =>
    unit((i, j) => i === a && j === b || i === b && j === a)
  );
  if (!deviatoric) return pairs;
  const diagonals = [[1, -1, 0], [1, 1, -2]].slice(0, size - 1);
  return [
    ...diagonals.map((d) => unit((i, j) => i === j ? d[i] : 0)),
    ...pairs.slice(size),
  ];
}
