import { loadModel } from "../../runtime/run/load_model.ts";
import { runStudy } from "../../runtime/run/run_study.ts";
import type { Figure } from "./figure.ts";
import { localRanks } from "./measure.ts";
import { sphereModel } from "./sphere_model.ts";
import { fastest, type ProcessRun, simulateText } from "./whole_process.ts";

const FLAGS = ["--no-fields", "--backend", "native"];

function onThreads(cells: number, threads: number): () => Promise<ProcessRun> {
  return () =>
    simulateText(sphereModel(cells), "s", [
      ...FLAGS,
      "--threads",
      `${threads}`,
    ]);
}

/** The seconds of one iteration, with its share of the residuals and nothing of the start. */
function iteration(
  cells: number,
  threads: number,
): () => Promise<{ seconds: number }> {
  return async () => {
    // A small grid takes more steps, or it would end before the JavaScript is compiled.
    const text = sphereModel(
      cells,
      10,
      "willot",
      Math.ceil((128 / cells) ** 3 - 0.1),
    );
    const model = await loadModel({ file: "sphere.mat", text });
    let began = 0;
    const { iterations } = await runStudy(model, model.studies[0], {
      backend: "native",
      threads,
      watcher: {
        started: () => began = performance.now(),
        advanced(): void {},
      },
    });
    return { seconds: (performance.now() - began) / 1000 / iterations };
  };
}

export async function* threads(): AsyncGenerator<Figure> {
  for (
    const [name, runs, atLeast] of [
      ["an iteration, 128³", [1, 2].map((count) => iteration(128, count)), 1.7],
      [
        "whole process, 128³",
        [1, 2].map((count) => onThreads(128, count)),
        undefined,
      ],
      [
        "whole process, 256³",
        [1, 2].map((count) => onThreads(256, count)),
        1.7,
      ],
    ] as const
  ) {
    const [one, two] = await fastest<{ seconds: number }>(
      name.includes("256") ? 2 : 5,
      runs,
    );
    yield {
      name: `${name}: speed of 2 threads over 1`,
      ratio: one.seconds / two.seconds,
      atLeast,
      detail: `${two.seconds.toPrecision(3)} s and ${
        one.seconds.toPrecision(3)
      } s`,
    };
  }
}

export async function* scaling(): AsyncGenerator<Figure> {
  const sizes = [128, 32, 64, 100, 127, 256];
  const times = await fastest(3, sizes.map((cells) => iteration(cells, 2)));
  const unit = times.map(({ seconds }, k) =>
    seconds / sizes[k] ** 3 / Math.log2(sizes[k] ** 3)
  );
  const [least, ...peaks] = await fastest(
    1,
    [32, ...sizes].map((cells) => onThreads(cells, 2)),
  );
  const bytes = peaks.map(({ megabytes }, k) =>
    2 ** 20 * (megabytes - least.megabytes) / (sizes[k] ** 3 - 32 ** 3)
  );
  for (let k = 1; k < sizes.length; k++) {
    yield {
      name: `${sizes[k]}³ over 128³: time for each n log n`,
      ratio: unit[k] / unit[0],
      atMost: 1.5,
      detail: `${(1e3 * times[k].seconds).toPrecision(3)} ms and ${
        (1e3 * times[0].seconds).toPrecision(3)
      } ms an iteration`,
    };
    // What the process itself takes would drown that of a small grid.
    if (sizes[k] < 100) continue;
    yield {
      name: `${sizes[k]}³ over 128³: memory for each voxel`,
      ratio: bytes[k] / bytes[0],
      atMost: 1.5,
      detail: `${Math.round(bytes[k])} and ${Math.round(bytes[0])} bytes`,
    };
  }
}

/** Two ranks beside two threads, through shared memory and through TCP. The cost model rests on these. */
export async function* ranks(): AsyncGenerator<Figure> {
  for (const cells of [128, 192, 256]) {
    const [shared, ...apart] = await fastest(2, [
      onThreads(cells, 2),
      ...[false, true].map((tcp) => () =>
        simulateText(sphereModel(cells), "s", FLAGS, {
          launcher: localRanks(2, tcp),
        })
      ),
    ]);
    for (const [k, run] of apart.entries()) {
      yield {
        name: `${cells}³: time of 2 ranks${k ? " by TCP" : ""} over 2 threads`,
        ratio: run.studySeconds / shared.studySeconds,
        detail:
          `${run.studySeconds} s and ${shared.studySeconds} s, ${run.iterations} iterations, ${
            Math.round(run.megabytes)
          } MiB`,
      };
    }
  }
}
