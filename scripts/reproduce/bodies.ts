import { loopRows, refinementRows } from "./bodies/hysteresis.ts";
import { ELEMENTS, rateRows } from "./bodies/rates.ts";
import { type Case, digits, expectedRows, type Row, runModel } from "./case.ts";

/** The pressure over μ that stretches the inside of the sphere of `balloon.mat` by `a`. */
function inflation(a: number): number {
  const part = (stretch: number): number => 2 / stretch + 0.5 / stretch ** 4;
  return part(Math.cbrt(1 + (a ** 3 - 1) / 1.2 ** 3)) - part(a);
}

export async function* balloonRows(run: typeof runModel): AsyncGenerator<Row> {
  const { column } = await run("bodies/balloon.mat", "inflate");
  const [pressures, stretches] = ["load_factor", "stretch"].map(column);
  const error = Math.max(
    ...stretches.slice(1).map((a, k) =>
      Math.abs(pressures[k + 1] / inflation(a) - 1)
    ),
  );
  const peak = pressures.indexOf(Math.max(...pressures));
  yield {
    quantity:
      `largest relative error of the pressure, past its peak at a stretch of ${
        digits(stretches[peak], 3)
      } and on to ${digits(stretches.at(-1)!, 3)}`,
    source: "closed form, within 1e-5",
    lamina: digits(error, 2),
    passed: error < 1e-5 && pressures.at(-1)! < 0.7 * pressures[peak],
  };
}

export const BODIES: readonly Case[] = [{
  name: "element-rates",
  citation: "Boffi, Brezzi and Fortin 2013; orders of u, ∇u and the stress",
  async *rows() {
    for (const trial of ELEMENTS) yield* await rateRows(trial, 1, "auto");
  },
}, {
  name: "bodies",
  citation: "DOLFINx 0.5 on the same meshes",
  async *rows() {
    yield* expectedRows(
      "examples/bodies.mat",
      "cube",
      "neo-Hooke cube, 8³: energy",
      "its normal reaction",
      "its shear reaction",
    );
    yield* expectedRows(
      "examples/bodies.mat",
      "cook",
      "Cook's membrane: rise of the tip",
    );
  },
}, {
  name: "thick-cylinder",
  citation: "Hill 1950",
  rows: () =>
    expectedRows(
      "bodies/thick-cylinder.mat",
      "collapse",
      "pressure over the limit pressure",
    ),
}, {
  name: "balloon",
  citation: "Ogden 1984",
  rows: () => balloonRows(runModel),
}, {
  name: "twisted-bar",
  citation: "Rivlin 1948",
  rows: () =>
    expectedRows(
      "bodies/twisted-bar.mat",
      "twist",
      "axial force, N",
      "torque, N m",
    ),
}, {
  name: "l-shape",
  citation: "Williams 1952",
  async *rows() {
    yield* expectedRows(
      "bodies/l-shape.mat",
      "uniform",
      "order of the gradient's error, P2 on uniform meshes",
    );
    yield* expectedRows(
      "bodies/l-shape.mat",
      "adaptive",
      "the same on adapted meshes",
    );
  },
}, {
  name: "hysteresis",
  citation: "Carstensen and Plecháč 2001",
  async *rows() {
    yield* loopRows(runModel);
    yield* refinementRows(runModel);
  },
}];
