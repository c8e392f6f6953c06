import {
  compared,
  digits,
  type Row,
  type Run,
  type runModel,
  trend,
} from "../case.ts";

const FILE = "envelopes/single-slip.mat";

/** The strains of a run, from its step 1 on, with the order at each. */
function ordersOf(
  { column }: Run,
  strains: readonly number[],
): [number, number][] {
  return column("order").map((
    order,
    k,
  ): [number, number] => [strains[k], order]).slice(1);
}

/** The last strain before the order falls for good below `order`, and the next. */
function endOf(
  orders: readonly [number, number][],
  order: number,
): [number, number] {
  const last = orders.findLastIndex(([, own]) => own >= order);
  return [orders[last][0], orders[last + 1][0]];
}

function bracket(
  quantity: string,
  source: number,
  [before, after]: [number, number],
  margin: number,
): Row {
  return {
    quantity,
    source: `${source} ± ${margin}`,
    lamina: `between ${digits(before, 5)} and ${digits(after, 5)}`,
    passed: before <= source + margin && after >= source - margin,
  };
}

function widestGap(quantity: string, { column }: Run): Row {
  const [upper, lower] = ["relaxed", "lower"].map(column);
  const gap = Math.max(
    ...upper.map((energy, k) => energy > 0 ? 1 - lower[k] / energy : 0),
  );
  return {
    quantity: `${quantity}: widest gap between the bounds`,
    source: "2.8e-4 at ξ = 0.1",
    lamina: digits(gap, 2),
    passed: gap >= 0 && gap < 2.8e-4,
  };
}

export async function* transitionRows(
  run: typeof runModel,
): AsyncGenerator<Row> {
  const shear = async (...set: string[]): Promise<[number, number][]> => {
    const one = await run(FILE, "shear", ...set);
    return ordersOf(one, one.column("F_12"));
  };
  // The source's strains are 0.005 apart.
  yield bracket(
    "shear at which the elastic phase vanishes",
    0.170,
    endOf(await shear("from=0.16", "to=0.18", "n=8"), 2),
    0.005,
  );
  yield bracket(
    "shear from which the crystal is uniform again",
    2.135,
    endOf(await shear("from=2.125", "to=2.145", "n=8"), 1),
    0.005,
  );
}

export async function* slipRows(run: typeof runModel): AsyncGenerator<Row> {
  const shear = await run(FILE, "shear", "n=240");
  const relaxed = shear.column("relaxed").map((energy) => energy / 1e6);
  yield compared("energy at a shear of 0.1, MPa", 39.803629, relaxed[10], 1e-7);
  yield compared(
    "its shear stress, MPa",
    553.84,
    shear.column("P_12")[10] / 1e6,
    1e-4,
  );
  for (
    const [step, energy] of [[50, 289.0456], [100, 691.4532], [200, 1765.0002]]
  ) {
    yield compared(
      `energy at ${step / 100}, against a second solver`,
      energy,
      relaxed[step],
      1e-6,
    );
  }
  yield widestGap("shear to 2.4", shear);
  yield* transitionRows(run);
  const stretch = await run(FILE, "biaxial", "to=1", "n=200");
  const orders = ordersOf(stretch, stretch.column("F_11").map(Math.log));
  const first = orders.findIndex(([, order]) => order > 0);
  yield bracket("stretch at 65°: first laminate", 0.04, [
    orders[first - 1][0],
    orders[first][0],
  ], 0.005);
  yield bracket("its last", 0.83, endOf(orders, 1), 0.005);
  yield widestGap("that stretch to 1", stretch);
  const across = await run(FILE, "biaxial", "psi=90deg", "to=0.2", "n=40");
  const sequence = across.column("order").filter((order, k, all) =>
    order !== all[k - 1]
  ).join(", ");
  yield trend(
    "stretch at 90°: the orders in turn",
    "0, 2, 1",
    sequence,
    sequence === "0, 2, 1",
  );
  const along = await run(FILE, "biaxial", "psi=0deg", "to=1", "n=10");
  yield compared(
    "stretch of 1 at 0°, which stays elastic: energy, MPa",
    1e4 * (Math.cosh(2) - 1),
    along.column("relaxed")[10] / 1e6,
    1e-10,
  );
}
