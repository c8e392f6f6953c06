/** A unit cube with a centred sphere `contrast` times as stiff, or void for 0. Its study is `s`. */
export function sphereModel(
  cells: number,
  contrast: number = 10,
  scheme: string = "willot",
  steps: number = 1,
): string {
  return `material Elastic {
    param E = 1; param nu = 0.3
    energy eps : isotropic(E, nu) : eps / 2
  }
  study s: cell {
    grid ${cells}, ${cells}, ${cells}; scheme ${scheme}
    phase Elastic
    phase ${
    contrast > 0 ? `Elastic(E = ${contrast}, nu = 0.2)` : "void"
  } where norm(x - [0.5, 0.5, 0.5]) < 0.3
    load { steps ${steps}; eps_11 -> 0.01; others fixed }
  }`;
}
