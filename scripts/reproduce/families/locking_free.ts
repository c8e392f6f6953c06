import { compared, digits, type Row, trend } from "../case.ts";
import { matched, onMeshes, ordered, type Variant } from "./variant.ts";

const FILE = "locking-free.mat";

/** By λ, for 4, 8 and 12 cells across. The third of the first row is recomputed: the paper's has a stray digit. */
const BOX_ERRORS = new Map([
  [1, [0.01620755, 0.00452705, 0.00205142]],
  [1e3, [0.01637972, 0.00461481, 0.00209539]],
  [1e6, [0.01638037, 0.00461520, 0.00209559]],
]);
/** Recomputed, for 4 and 8 cells across. */
const TRILINEAR_ERRORS = new Map([[1, [0.01680976, 0.00433485]], [1e6, [
  0.04647015,
  0.04646496,
]]]);

/** On the first `meshes` of the paper's three. */
export async function* boxRows(
  run: Variant,
  meshes: number,
): AsyncGenerator<Row> {
  const counts = [4, 8, 12].slice(0, meshes);
  for (const [lambda, errors] of BOX_ERRORS) {
    for (
      const [k, last] of (await onMeshes(
        run,
        counts,
        FILE,
        "boxes",
        "box18",
        `lambda=${lambda}`,
      )).entries()
    ) {
      yield matched(
        `box18, λ = ${lambda}, h = 1/${counts[k]}: L2 error`,
        errors[k],
        last("error_l2"),
        1e-8,
      );
    }
  }
  for (const [lambda, errors] of TRILINEAR_ERRORS) {
    for (
      const [k, last] of (await onMeshes(
        run,
        counts.slice(0, 2),
        FILE,
        "boxes",
        "lagrange(1)",
        `lambda=${lambda}`,
      )).entries()
    ) {
      yield compared(
        `trilinear, λ = ${lambda}, h = 1/${counts[k]}, against a second solver`,
        errors[k],
        last("error_l2"),
        1e-3,
      );
    }
  }
}

/** The elements for which the paper has no table, on two meshes. */
export async function* untabulatedRows(
  run: Variant,
  counts: readonly [number, number],
  margin: number,
): AsyncGenerator<Row> {
  for (
    const [study, element] of [["boxes", "box21"], [
      "tetrahedra",
      "crouzeix_raviart",
    ]]
  ) {
    const stiff = await onMeshes(run, counts, FILE, study, element);
    yield ordered(
      `${element}, λ = 1e6: orders of u and ∇u`,
      { error_l2: 2, error_h1: 1 },
      stiff,
      margin,
      counts[1] / counts[0],
    );
    const [softer] = await onMeshes(
      run,
      counts.slice(0, 1),
      FILE,
      study,
      element,
      "lambda=1000",
    );
    const ratio = stiff[0]("error_l2") / softer("error_l2");
    yield trend(
      "its error at λ = 1e6 over that at 1e3",
      "it levels off (taken as within 1 %)",
      digits(ratio, 5),
      Math.abs(ratio - 1) < 0.01,
    );
  }
}
