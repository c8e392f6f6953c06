import type { Outcome } from "../../../../mod.ts";
import type { Convergence } from "../../../../runtime/report/report_data.ts";
import { digits, type Row, trend } from "../../case.ts";
import { type Backend, runText, valueOf } from "./run_text.ts";

export const PAIRS = [1, 2, 3, 4, 5, 6];

const DEGREES = { 2: [2, 3, 4, 8, 16], 3: [2, 4, 8] };
/** On one cell, at those degrees. They were recomputed by a dense eigenproblem in the hierarchical basis. */
const CONSTANTS = [
  {
    pairs: [1, 3],
    2: [0.6455, 0.5189, 0.5189, 0.4748, 0.4294],
    3: [0.4811, 0.3955, 0.3338],
  },
  {
    pairs: [2],
    2: [0.6455, 0.5189, 0.5251, 0.4884, 0.4660],
    3: [0.4811, 0.4049, 0.3789],
  },
  {
    pairs: [4, 5],
    2: [0.5189, 0.5262, 0.4774, 0.4510, 0.4227],
    3: [0.3955, 0.3437, 0.2829],
  },
  {
    pairs: [6],
    2: [0.6455, 0.5189, 0.5251, 0.4657, 0.4286],
    3: [0.4811, 0.3759, 0.2969],
  },
];

function listed(values: readonly number[], count: number): string {
  return values.map((value) => digits(value, count)).join(", ");
}

function cube(space: number, cells: number): string {
  const list = (each: number): string => new Array(space).fill(each).join(", ");
  return `mesh box(${list(1)}) cells ${list(cells)}`;
}

export async function infSup(
  element: string,
  space: number,
  cells: number,
  backend: Backend,
): Promise<number> {
  const text = `material Stokes { require tr(eps) == 0; energy eps : eps }
    study s: body {
      ${cube(space, cells)}; element ${element}; phase Stokes
      load { u = 0 on "boundary" }; measure infsup
    }`;
  return valueOf(await runText(text, backend), "infsup");
}

export async function constantsRow(
  pair: number,
  space: 2 | 3,
  highest: number,
  backend: Backend,
): Promise<Row> {
  const degrees = DEGREES[space].filter((k) => k <= highest);
  const source = CONSTANTS.find(({ pairs }) => pairs.includes(pair))![space]
    .slice(0, degrees.length);
  const found: number[] = [];
  for (const k of degrees) {
    found.push(
      await infSup(`hierarchical(${k}, pair = ${pair})`, space, 1, backend),
    );
  }
  return {
    quantity: `β of pair ${pair} on one cell, ${space}D, k = ${
      degrees.join(", ")
    }`,
    source: `${listed(source, 4)}, to the last digit`,
    lamina: listed(found, 5),
    passed: found.every((value, k) => Math.abs(value - source[k]) <= 5e-5),
  };
}

/** A constant that fell like the cell size would halve from each mesh to the next. */
export async function levelRow(
  pair: number,
  counts: readonly number[],
  backend: Backend,
): Promise<Row> {
  const found: number[] = [];
  for (const n of counts) {
    found.push(await infSup(`hierarchical(3, pair = ${pair})`, 2, n, backend));
  }
  const [before, last] = found.slice(-2);
  return trend(
    `β of pair ${pair}, k = 3, on n × n cells, n = ${counts.join(", ")}`,
    "levels off: the last two within 3 %",
    listed(found, 4),
    last > 0 && Math.abs(last - before) < 0.03 * last,
  );
}

/** The clamped unit square with μ = 1, whose pressure stays bounded as λ grows. */
function square(
  element: string,
  cells: number,
  lambda: number,
  more: string,
  backend: Backend,
): Promise<Outcome> {
  return runText(
    `material Lame { param lambda = ${lambda}; energy eps : lame(lambda, 1) : eps / 2 }
    study s: body {
      ${cube(2, cells)}; element ${element}; phase Lame
      let a = 2 * pi * x[1]; let b = 2 * pi * x[2]
      let swell = sin(a / 2) * sin(b / 2) / (1 + ${lambda})
      exact u = [sin(b) * (cos(a) - 1) + swell, sin(a) * (1 - cos(b)) + swell] / 25
      tolerance 1e-12; ${more}
    }`,
    backend,
  );
}

export async function ratesRow(
  pair: number,
  k: number,
  backend: Backend,
): Promise<Row> {
  const runs: Convergence["series"][] = [];
  for (const lambda of [1, 1e4, 1e8]) {
    const element = `hierarchical(${k}, pair = ${pair})`;
    runs.push(
      (await square(element, k === 2 ? 16 : 8, lambda, "refine 1", backend))
        .convergence!
        .series,
    );
  }
  const orders = [k + 1, k, k];
  const rates = orders.map((_, n) =>
    Math.min(...runs.map((series) => series[n].rate))
  );
  const [, stiff, stiffest] = runs.map((series) => series[1].values[1]);
  return {
    quantity:
      `pair ${pair}, k = ${k}: least orders of u, ∇u, σ at λ = 1, 1e4, 1e8; error of ∇u at 1e8 over 1e4`,
    source: `${orders.join(", ")}, less 0.2; 1 within 0.01`,
    lamina: `${listed(rates, 3)}; ${digits(stiffest / stiff, 4)}`,
    passed: rates.every((rate, n) => rate >= orders[n] - 0.2) &&
      Math.abs(stiffest / stiff - 1) < 0.01,
  };
}

/** At an algebraic rate, the gain from two more degrees would shrink. */
export async function degreesRow(pair: number, backend: Backend): Promise<Row> {
  const errors: number[] = [];
  for (const k of [2, 4, 6, 8, 10]) {
    const outcome = await square(
      `hierarchical(${k}, pair = ${pair})`,
      2,
      1e4,
      "",
      backend,
    );
    errors.push(valueOf(outcome, "error_h1"));
  }
  const gains = errors.slice(1).map((error, k) => errors[k] / error);
  return trend(
    `pair ${pair}: error of ∇u on 2 × 2 cells, k = 2, 4, 6, 8, 10`,
    "exponential: each under a fifth of the last, and the last gain no less than the first",
    errors.map((error) => error.toExponential(1)).join(", "),
    gains.every((gain) => gain > 5) && gains.at(-1)! >= gains[0],
  );
}
