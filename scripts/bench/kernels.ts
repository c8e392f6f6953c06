import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { type Entry, UNIFORM, workRows } from "../../dsl/layout.ts";
import type { PortableC, PortableFunction } from "../../dsl/portable.ts";
import { buildKernels } from "../../runtime/build_kernel.ts";
import { loadKernel } from "../../runtime/kernel.ts";
import {
  type Backend,
  build,
  chooseBackend,
} from "../../runtime/native/backend.ts";
import { loadBinary } from "../../runtime/native/binary.ts";
import { largest } from "../../runtime/numerics/dense.ts";
import { randomStream } from "../../runtime/numerics/random.ts";
import { loadModel } from "../../runtime/run/load_model.ts";
import { NEO_HOOKE, RADIAL_RETURNS } from "./baselines.ts";
import { bestTimes, type Figure } from "./figure.ts";
import { inProject } from "../project.ts";

/** About a row of a large cell, so that all data stay in the cache as they do there. */
const POINTS = 128;
const STRIDE = POINTS + 8;
const CALLS = 2000;

interface Race {
  readonly name: string;
  readonly file: string;
  readonly material: string;
  readonly entry: Entry;
  /** The number of strain variables. */
  readonly strains: number;
  /** Strain variable k, given a random number in (−1, 1). */
  readonly strain: (k: number, chance: number) => number;
  readonly baselines: readonly PortableC[];
  readonly parameters: readonly number[];
  readonly atMost: number;
}

const J2 = {
  file: "j2.mat",
  material: "J2",
  entry: "tangent",
  strains: 6,
  baselines: RADIAL_RETURNS,
  parameters: [175e9, 210e9 / 2.6, 250e6, 1e9],
  atMost: 1.5,
} as const;

const RACES: readonly Race[] = [
  {
    name: "neo-Hooke stress",
    file: "neo-hooke.mat",
    material: "NeoHooke",
    entry: "stress",
    strains: 9,
    strain: (k, chance) => Number(k % 4 === 0) + 0.2 * chance,
    baselines: [NEO_HOOKE],
    parameters: [1e6, 3e6],
    atMost: 1.2,
  },
  {
    ...J2,
    name: "J2 update and tangent, plastic",
    strain: (k, chance) => 0.01 * (chance + Number(k === 5) * 2),
  },
  {
    ...J2,
    name: "J2 update and tangent, elastic",
    strain: (_, chance) => 2e-4 * chance,
  },
];

/** A function with the arguments of a kernel's entry, and its uniforms. */
type Runner = [run: PortableFunction, uniforms: Float64Array];

/** What compiles a material: this Lamina's modules, or an earlier one's. */
interface Compiler {
  readonly loadModel: typeof loadModel;
  readonly buildKernels: typeof buildKernels;
}

async function generated(
  { loadModel, buildKernels }: Compiler,
  backend: Backend,
  contest: Race,
): Promise<Runner> {
  const model = await loadModel(inProject(`models/examples/${contest.file}`));
  const [built] = await buildKernels(
    backend,
    [model.material(contest.material, 3)],
    () => ({ entries: [contest.entry], oriented: false, symmetric: true }),
  );
  const kernel = loadKernel(built);
  const uniforms = Float64Array.from(built.uniforms);
  uniforms[UNIFORM.dt] = 1;
  kernel.prepare(uniforms, 0);
  return [kernel[contest.entry], uniforms];
}

function handWritten(backend: Backend, contest: Race): Promise<Runner[]> {
  return Promise.all(contest.baselines.map(async (code): Promise<Runner> => [
    loadBinary(await build(backend, code)).baseline,
    Float64Array.from([
      ...contest.parameters,
      ...new Array<number>(16).fill(0),
    ]),
  ]));
}

/** The time of this Lamina's kernel over that of the fastest rival. */
async function race(
  backend: Backend,
  contest: Race,
  rivals: readonly Runner[],
  label: string,
): Promise<Figure> {
  const n = contest.strains;
  const enter = (
    run: PortableFunction,
    u: Float64Array,
  ): { task: () => void; results: () => number[][] } => {
    const [work, old, next, tangent] = [workRows(n).extra, 8, 8, 21].map((
      rows,
    ) => new Float64Array(rows * STRIDE));
    const random = randomStream(1);
    for (let at = 0; at < n * STRIDE; at++) {
      work[at] = contest.strain(Math.floor(at / STRIDE), 2 * random() - 1);
    }
    return {
      task(): void {
        for (let call = 0; call < CALLS; call++) {
          run(POINTS, u, 0, work, 0, STRIDE, old, next, 0, tangent, 0, STRIDE);
        }
      },
      results: () => [[...work.subarray(n * STRIDE, 2 * n * STRIDE)], [
        ...work.subarray(2 * n * STRIDE, (2 * n + 1) * STRIDE),
      ], [...tangent]],
    };
  };
  const own = await generated({ loadModel, buildKernels }, backend, contest);
  const runners = [own, ...rivals].map((runner) => enter(...runner));
  const [seconds, ...others] = await bestTimes(
    25,
    runners.map(({ task }) => task),
  );
  for (const { results } of runners.slice(1)) {
    runners[0].results().forEach((expected, part) => {
      const gaps = results()[part].map((value, k) => value - expected[k]);
      if (!(largest(gaps) <= 1e-10 * largest(expected))) {
        throw new Error(`${contest.name}: the kernels disagree`);
      }
    });
  }
  const each = (seconds: number): string =>
    `${(seconds / CALLS / POINTS * 1e9).toFixed(1)} ns`;
  return {
    name: `${contest.name}, ${backend.compiler ? "C" : "JS"}: over ${label}`,
    ratio: seconds / Math.min(...others),
    detail: `${each(seconds)} and ${each(Math.min(...others))} a point`,
  };
}

async function* heats(): AsyncGenerator<[Backend, Race]> {
  for (const contest of RACES) {
    for (const choice of ["js", "native"] as const) {
      yield [await chooseBackend(choice, false), contest];
    }
  }
}

export async function* kernels(): AsyncGenerator<Figure> {
  for await (const [backend, contest] of heats()) {
    const rivals = await handWritten(backend, contest);
    const figure = await race(backend, contest, rivals, "hand-written");
    yield { ...figure, atMost: contest.atMost };
  }
}

/** `project` is the path of a clone. */
export async function* kernelsOverEarlier(
  project: string,
): AsyncGenerator<Figure> {
  const moduleOf = (path: string): Promise<Compiler> =>
    import(pathToFileURL(resolve(project, path)).href);
  const compiler = {
    ...await moduleOf("runtime/run/load_model.ts"),
    ...await moduleOf("runtime/build_kernel.ts"),
  };
  for await (const [backend, contest] of heats()) {
    const rival = await generated(compiler, backend, contest);
    yield {
      ...await race(backend, contest, [rival], "the earlier"),
      atMost: 1.1,
    };
  }
}
