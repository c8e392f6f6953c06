/** The head of a study of one material, as a point and as a cell. It needs its loads and a closing brace. */
export const UNIFORM_STUDIES = [
  (material) => `study s: point { material ${material};`,
  (material) => `study s: cell { grid 2, 2, 2; phase ${material};`,
];

/** The same for a unit cube of one cell. */
export const cube = (material) =>
  `study s: body { mesh box(1 m, 1 m, 1 m) cells 1, 1, 1; phase ${material};`;

/** Supports under which that cube is uniform. */
export const ROLLERS =
  'u_1 = 0 on "xmin"; u_2 = 0 on "ymin"; u_3 = 0 on "zmin"';

export const library = (...files) =>
  files.map((file) => `use "std/${file}.mat"\n`).join("");
