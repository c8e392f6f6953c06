import { compared, digits, type Row, trend } from "../case.ts";
import { onMeshes, ordered, type Variant } from "./variant.ts";

const FILE = "active-strain.mat";

/** By Simpson's rule: how far the top would sink if each fibre took its active length. */
function freeSinking(centre: number): number {
  const gamma = (k: number): number =>
    -0.3 * Math.exp(-4 * (k / 200 - centre) ** 2);
  return Array.from(
    { length: 100 },
    (_, k) => (gamma(2 * k) + 4 * gamma(2 * k + 1) + gamma(2 * k + 2)) / 600,
  ).reduce((a, b) => a + b);
}

export async function* shearRows(
  run: Variant,
  counts: readonly [number, number],
): AsyncGenerator<Row> {
  for (
    const [element, l2] of [["mixed_dg(2)", 3], [
      "mixed_dg(2, pressure = continuous)",
      3,
    ], ["iipg(2, stabilisation = 0.1)", 2]] as const
  ) {
    const results = await onMeshes(run, counts, FILE, "shear", element);
    yield ordered(
      `shear with a = 0.1, ${element}: orders of u, ∇u and the stress`,
      { error_l2: l2, error_h1: 2, error_stress: 2 },
      results,
    );
  }
}

/** The paper has pictures only.  */
export async function* contractionRows(
  run: Variant,
  study: "slab" | "cube",
  n: number,
): AsyncGenerator<Row> {
  const [broken, whole] = [
    await run(FILE, study, "mixed_dg(2, stabilisation = 0.1)", `n=${n}`),
    await run(FILE, study, "taylor_hood(2)", `n=${n}`),
  ];
  const free = freeSinking(study === "slab" ? 0.25 : 0.35);
  yield trend(
    `${study}: the top sinks`,
    `it contracts along the fibres, by less than the ${
      digits(-free, 3)
    } of free ones`,
    digits(-broken("top"), 3),
    free < broken("top") && broken("top") < free / 2,
  );
  yield compared(
    `${study}: that against Lamina's taylor_hood(2)`,
    whole("top"),
    broken("top"),
    0.05,
  );
  yield trend(
    `${study}: mean local change of volume, with a discontinuous and with a continuous pressure`,
    "the first is smaller",
    [broken, whole].map((last) => digits(last("change"), 2)).join(", "),
    broken("change") < whole("change"),
  );
}
