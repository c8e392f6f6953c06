import type { PortableC } from "../../../../dsl/portable.ts";
import {
  at,
  divided,
  forEachBlock,
  MATRIX_PARAMETERS,
  sumOf,
  unroll,
} from "./program.ts";

/** A pass over the rows `i` of a `Splitting`, whose scalar rows start at `k`. */
interface Pass {
  readonly vectors: readonly string[];
  /** Then `kept` starts from zero. */
  readonly descending?: boolean;
  /** Its sums `s0`, `s1`, … start from zero. */
  readonly row: readonly string[];
}

const [LOWER, DIAGONAL, END] = [
  "starts[i]",
  "starts[i + 1] - 1",
  "starts[i + 1]",
];
const [OUTER, OUTER_END] = ["starts[n + i]", "starts[n + i + 1]"];

const up = (from: string, to: string): string =>
  `for (int e = ${from}, end = ${to}; e < end; e++)`;
const down = (from: string, to: string): string =>
  `for (int e = ${to} - 1, end = ${from}; e >= end; e--)`;

function passes(b: number): Record<string, Pass> {
  const each = (text: (r: number) => string): string => unroll(b, text);
  const value = (r: number, c: number): string => at("values", "a", b * r + c);
  const entry = `const int j = (${b} * columns[e]) | 0, a = (${
    b * b
  } * e) | 0;`;
  const gather = (loop: string, vector: string): string =>
    `${loop} { ${entry} ${
      each((c) => `const double v${c} = ${at(vector, "j", c)};`)
    } ${
      each((r) => `s${r} += ${sumOf(b, (c) => `${value(r, c)} * v${c}`)};`)
    } }`;
  // kept ± Lᵀ times this row's `name0`, `name1`, …
  const scatter = (sign: string, name: string): string =>
    `${up(LOWER, DIAGONAL)} { ${entry} ${
      each((c) =>
        `${at("kept", "j", c)} ${sign}= ${
          sumOf(b, (r) => `${value(r, c)} * ${name}${r}`)
        };`
      )
    } }`;
  const solve = each((r) => `const double g${r} = rhs[k + ${r}] - s${r};`) +
    each((r) => `const double d${r} = ${divided(b, r, "g")};`);
  return {
    forward: {
      vectors: ["rhs", "x", "kept"],
      row: [
        gather(up(LOWER, DIAGONAL), "x"),
        solve,
        `const int a = ${b * b} * (${DIAGONAL});`,
        each((r) => `x[k + ${r}] = d${r};`),
        each((r) =>
          `kept[k + ${r}] = g${r} - (${
            sumOf(b, (c) => `${value(r, c)} * d${c}`)
          });`
        ),
        scatter("-", "d"),
      ],
    },
    remainder: {
      vectors: ["x", "kept"],
      row: [
        `if (${OUTER} == ${OUTER_END}) continue;`,
        gather(up(OUTER, OUTER_END), "x"),
        each((r) => `kept[k + ${r}] -= s${r};`),
      ],
    },
    backward: {
      vectors: ["rhs", "x", "into", "step", "kept"],
      descending: true,
      row: [
        gather(down(OUTER, OUTER_END), "x"),
        gather(down(LOWER, END), "x"),
        each((r) => `s${r} += kept[k + ${r}]; kept[k + ${r}] = s${r};`),
        solve,
        each((r) => `const double z${r} = x[k + ${r}] + d${r};`),
        each((r) => `step[k + ${r}] = d${r}; into[k + ${r}] = z${r};`),
        scatter("+", "z"),
      ],
    },
    complete: {
      vectors: ["step", "kept"],
      row: [
        gather(up(OUTER, OUTER_END), "step"),
        gather(up(LOWER, END), "step"),
        each((r) => `kept[k + ${r}] += s${r};`),
      ],
    },
    multiply: {
      vectors: ["x", "kept"],
      row: [
        gather(up(LOWER, END), "x"),
        each((r) => `kept[k + ${r}] = s${r};`),
      ],
    },
  };
}

/** JavaScript optimises many short calls sooner than one long one. */
const BATCH = 64;

function routine(
  b: number,
  name: string,
  { vectors, descending, row }: Pass,
): PortableC {
  const parameters = `${MATRIX_PARAMETERS}, double *inverses, ${
    vectors.map((one) => `double *${one}`).join(", ")
  }`;
  const call = (from: string, to: string): string =>
    `${name}Rows${b}(${from}, ${to}, n, starts, columns, values, inverses, ${vectors});`;
  const rows = descending
    ? "int i = high - 1; i >= low; i--"
    : "int i = low; i < high; i++";
  const batches = descending
    ? `clear(${b} * low, ${b} * high, kept);
  for (int i = high; i > low; i -= ${BATCH}) ${
      call(`i - ${BATCH} > low ? i - ${BATCH} : low`, "i")
    }`
    : `for (int i = low; i < high; i += ${BATCH}) ${
      call("i", `i + ${BATCH} < high ? i + ${BATCH} : high`)
    }`;
  return `
static void ${name}Rows${b}(int low, int high, int n, ${parameters}) {
  for (${rows}) {
    const int k = ${b} * i;
    ${unroll(b, (r) => `double s${r} = 0.0;`)}
    ${row.join("\n    ")}
  }
}

void ${name}${b}(int rank, int size, int n, int chunks, ${parameters}) {
  const int low = cut(cut(rank, size, chunks), chunks, n);
  const int high = cut(cut(rank + 1, size, chunks), chunks, n);
  ${batches}
}
`;
}

export const SWEEP_CODE: PortableC = `
static void clear(int from, int to, double *x) {
  for (int k = from; k < to; k++) x[k] = 0.0;
}
` + forEachBlock((b) =>
  Object.entries(passes(b)).map(([name, pass]) =>
    routine(b, name, pass)
  )
    .join("")
);
