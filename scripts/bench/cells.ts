import { type FansProblem, runFans } from "./fans.ts";
import type { BenchOptions, Figure } from "./figure.ts";
import { sphereModel } from "./sphere_model.ts";
import { bareTransform } from "./transforms.ts";
import {
  example,
  fastest,
  type ProcessRun,
  simulateText,
} from "./whole_process.ts";

const THREADS = 2;
type Timed = Pick<ProcessRun, "seconds" | "megabytes" | "iterations"> & {
  readonly stress: number;
};

function describe({ seconds, iterations }: Timed): string {
  return `${seconds.toFixed(2)} s (${iterations} iterations)`;
}

function lamina(
  text: string,
  study: string,
  backend: string,
  column: string,
): () => Promise<Timed> {
  return async () => {
    const run = await simulateText(text, study, [
      "--no-fields",
      "--threads",
      `${THREADS}`,
      "--backend",
      backend,
    ]);
    return { ...run, stress: run.last[column] };
  };
}

function peer(
  binary: string | undefined,
  problem: Omit<FansProblem, "ranks">,
  component: number,
): (() => Promise<Timed>)[] {
  return binary === undefined ? [] : [async () => {
    const run = await runFans(binary, { ...problem, ranks: THREADS });
    return { ...run, stress: run.stress[component] };
  }];
}

function speedUp(
  name: string,
  own: Timed,
  fans: Timed,
  atLeast: number,
): Figure {
  if (!(Math.abs(own.stress / fans.stress - 1) < 1e-7)) {
    throw new Error(`${name}: Lamina and FANS disagree`);
  }
  const detail = `${describe(own)} and ${describe(fans)}`;
  return {
    name: `${name}: speed over FANS`,
    ratio: fans.seconds / own.seconds,
    atLeast,
    detail,
  };
}

function jsOverNative(name: string, js: Timed, native: Timed): Figure {
  return {
    name: `${name}: JS time over native`,
    ratio: js.seconds / native.seconds,
    atMost: 4,
    detail: `${describe(js)} and ${describe(native)}`,
  };
}

export async function* sphere({ fans }: BenchOptions): AsyncGenerator<Figure> {
  for (
    const [scheme, element] of [["willot", "HEX8R"], ["hex8", "HEX8"]] as const
  ) {
    const name = `elastic sphere, 128³, ${scheme}`;
    const [native, js, other] = await fastest(3, [
      ...["native", "js"].map((backend) =>
        lamina(sphereModel(128, 10, scheme), "s", backend, "sig_11")
      ),
      ...peer(fans, {
        cells: 128,
        element,
        law: "elastic",
        contrast: 10,
        tolerance: 1e-8,
      }, 0),
    ]);
    if (other) yield speedUp(name, native, other, 3);
    const bare = 6 * native.iterations * await bareTransform(128) / THREADS;
    yield {
      name: `${name}: time over bare FFTW`,
      ratio: native.seconds / bare,
      atMost: 2.5,
      detail: `${describe(native)} and ${bare.toFixed(2)} s`,
    };
    const bytes = ({ megabytes }: Timed): number =>
      megabytes * 2 ** 20 / 128 ** 3;
    yield {
      name: `${name}: bytes a voxel`,
      ratio: bytes(native),
      atMost: 130,
      detail: other ? `FANS has ${Math.round(bytes(other))}` : "",
    };
    yield jsOverNative(name, js, native);
  }
}

export async function* contrasts(
  { fans }: BenchOptions,
): AsyncGenerator<Figure> {
  for (const contrast of [1000, 0]) {
    const name = `${contrast ? `contrast ${contrast}` : "void"}, 64³`;
    const [native, js, other] = await fastest(5, [
      ...["native", "js"].map((backend) =>
        lamina(sphereModel(64, contrast), "s", backend, "sig_11")
      ),
      ...peer(fans, {
        cells: 64,
        element: "HEX8R",
        law: "elastic",
        contrast,
        tolerance: 1e-8,
      }, 0),
    ]);
    if (other) yield speedUp(name, native, other, 3);
    yield jsOverNative(name, js, native);
  }
}

/** The example on another grid. Its study is `shear`. */
export function plasticCellModel(cells: number): string {
  return example("j2-cell.mat")
    .replace("32, 32, 32", `${cells}, ${cells}, ${cells}`)
    .replace(/expect .*/, "");
}

export async function* plasticCell(
  { fans }: BenchOptions,
): AsyncGenerator<Figure> {
  for (const cells of [32, 64]) {
    const name = `j2-cell.mat, ${cells}³`;
    const text = plasticCellModel(cells);
    const [native, js, other] = await fastest(cells > 32 ? 2 : 3, [
      ...["native", "js"].map((backend) =>
        lamina(text, "shear", backend, "sig_12")
      ),
      ...peer(fans, {
        cells,
        element: "HEX8R",
        law: "j2",
        contrast: 10,
        tolerance: 1e-8,
      }, 5),
    ]);
    if (other) yield speedUp(name, native, other, 10);
    yield jsOverNative(name, js, native);
  }
}
