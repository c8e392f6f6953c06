import type { Graph, Operand } from "../../../dsl/graph/graph.ts";
import type { Node } from "../../../dsl/graph/node.ts";
import { Block, type VectorC } from "../../../dsl/vector/vector_c.ts";
import type { Plan, Step } from "./plan.ts";

type Complex = readonly [Node, Node];

/** Of the angle 2π k / n. Angles that mirror each other give the very same numbers, which a graph then shares. */
export function cosSin(k: number, n: number): [number, number] {
  k %= n;
  if (2 * k > n) {
    const [c, s] = cosSin(n - k, n);
    return [c, -s];
  }
  if (4 * k > n) {
    const [c, s] = cosSin(n - 2 * k, 2 * n);
    return [-c, s];
  }
  const sine = (share: number): number => Math.sin(2 * Math.PI * share);
  return [sine((n - 4 * k) / (4 * n)), sine(k / n)];
}

/** z (c − i s) */
function turned(g: Graph, [x, y]: Complex, c: Operand, s: Operand): Complex {
  return [g.add(g.mul(c, x), g.mul(s, y)), g.sub(g.mul(c, y), g.mul(s, x))];
}

/** The discrete Fourier transform, written out. */
function fourier(g: Graph, x: readonly Complex[]): Complex[] {
  const n = x.length;
  if (n === 1) return [...x];
  const radix = [4, 2, 3, 5].find((r) => r < n && n % r === 0);
  if (radix) {
    const m = n / radix;
    const parts = x.slice(0, radix).map((_, s) =>
      fourier(g, x.filter((_, j) => j % radix === s))
    );
    const joined = parts[0].map((_, k) =>
      fourier(
        g,
        parts.map((part, s) => turned(g, part[k], ...cosSin(k * s, n))),
      )
    );
    return x.map((_, k) => joined[k % m][Math.floor(k / m)]);
  }
  // The sums and differences of opposite entries serve modes k and −k alike.
  const half = Array.from({ length: n >> 1 }, (_, j) => j + 1);
  return x.map((_, k): Complex => {
    const [even, odd] = (["add", "sub"] as const).map((op, which) =>
      [0, 1].map((part) =>
        g.sum([
          ...which === 0 ? [x[0][part]] : [],
          ...half.map((j) =>
            g.mul(
              cosSin(j * Math.min(k, n - k), n)[which],
              2 * j === n ? x[j][part] : g.make(op, x[j][part], x[n - j][part]),
            )
          ),
        ])
      )
    );
    return 2 * k > n
      ? [g.sub(even[0], odd[1]), g.add(even[1], odd[0])]
      : [g.add(even[0], odd[1]), g.sub(even[1], odd[0])];
  });
}

const RESULTS: Record<
  Step["kind"],
  (g: Graph, x: Node[], factors: Node[]) => Node[]
> = {
  hartley: (g, x) =>
    fourier(g, x.map((re) => [re, g.zero])).map(([re, im]) => g.sub(re, im)),
  butterfly: (g, x, factors) =>
    fourier(
      g,
      x.slice(x.length / 2).map((_, s) => {
        const pair = [x[2 * s], x[2 * s + 1]] as const;
        return s === 0
          ? pair
          : turned(g, pair, factors[2 * s - 2], factors[2 * s - 1]);
      }),
    ).flat(),
  mix: (g, x, factors) => [0, 2].map((k) => g.dot(x, factors.slice(k))),
};

function nameOf({ kind, from }: Step): string {
  return `${kind}${from.length}`;
}

function codelet(step: Step): VectorC {
  const block = new Block();
  const n = step.from.length;
  const results = RESULTS[step.kind](
    block.g,
    step.from.map((_, k) => block.load("from", `rows[${k}]`)),
    step.factors.map((_, k) => block.read(`broadcast(factors, ${k})`)),
  );
  return `
static APART void ${
    nameOf(step)
  }(int count, const float *from, float *to, const int *rows, const float *factors) {
  for (int k = 0; k < count; k += 1) {
${
    block.print(
      results.map((value, k) => [`store(to, rows[${n + k}], $)`, value]),
    )
  }    rows += ${2 * n};
    factors += ${step.factors.length};
  }
}
`;
}

function driver(name: string, { steps }: Plan): VectorC {
  const calls: { key: string; count: number; places: string }[] = [];
  let [rows, factors] = [0, 0];
  for (const step of steps) {
    const key = `${nameOf(step)}(COUNT, ${step.from[0].array}, ${
      step.to[0].array
    }`;
    if (calls.at(-1)?.key !== key) {
      calls.push({
        key,
        count: 0,
        places: `rows + ${rows}, factors + ${factors}`,
      });
    }
    calls.at(-1)!.count++;
    rows += 2 * step.from.length;
    factors += step.factors.length;
  }
  return `
static void ${name}(const float *from, float *to, float *scratch, const int *rows, const float *factors) {
${
    calls.map(({ key, count, places }) =>
      `  ${key.replace("COUNT", String(count))}, ${places});\n`
    ).join("")
  }}
`;
}

/**
 * For each plan, a function of that name that transforms one vector's worth of
 * columns. `rows` is its `offsetsOf`, and `factors` those of all its steps.
 */
export function hartleyCode(plans: Readonly<Record<string, Plan>>): VectorC {
  const steps = Object.values(plans).flatMap(({ steps }) => steps);
  const kinds = new Map(steps.map((step) => [nameOf(step), step]));
  return [
    ...[...kinds.values()].map(codelet),
    ...Object.entries(plans).map(([name, plan]) => driver(name, plan)),
  ].join("");
}
