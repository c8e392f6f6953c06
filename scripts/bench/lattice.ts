import { build, chooseBackend } from "../../runtime/native/backend.ts";
import { loadBinary } from "../../runtime/native/binary.ts";
import { Pool } from "../../runtime/parallel/pool.ts";
import { directionsOf } from "../../runtime/relax/lattice/directions.ts";
import { Grid } from "../../runtime/relax/lattice/grid.ts";
import { Sweeper } from "../../runtime/relax/lattice/sweeper.ts";
import { tabulatorOf } from "../../runtime/relax/lattice/tabulate.ts";
import { inProject } from "../project.ts";
import {
  densityOf,
  hullOf,
  PLANAR_NEO_HOOKE,
  SPATIAL_KIRCHHOFF,
} from "../reproduce/relaxation/lattice.ts";
import { bestTimes, type Figure } from "./figure.ts";
import { PLAIN_SWEEP } from "./lattice_baseline.ts";
import { measureCommand } from "./measure.ts";

const THREADS = 2;

async function sweepTime(): Promise<Figure> {
  const backend = await chooseBackend("native", false);
  const density = await densityOf(PLANAR_NEO_HOOKE, "native");
  const grid = new Grid(PLANAR_NEO_HOOKE.spec);
  const directions = directionsOf(grid, "reduced");
  const { baseline } = loadBinary(await build(backend, PLAIN_SWEEP));
  using pool = await Pool.start(THREADS, true);
  const sweeper = await Sweeper.open(grid, directions, backend, pool);
  const [before, after, expected] = [0, 1, 2].map(() =>
    pool.doubles(grid.nodes)
  );
  (await tabulatorOf(grid, density, backend, pool))(before);
  const splits = sweeper.allocateSplits();
  const [counts, moves] = [[grid.counts], directions].map((lists) =>
    Int32Array.from(lists.flatMap((list) => grid.order.map((k) => list[k])))
  );
  const [own, plain] = await bestTimes(15, [
    () => sweeper.sweep(before, after, splits),
    () => baseline(before, expected, counts, moves, directions.length),
  ]);
  const agree = expected.every((value, node) =>
    value === after[node] ||
    Math.abs(value - after[node]) <= 1e-12 * (1 + Math.abs(after[node]))
  );
  if (!agree) throw new Error("the lattice's sweep and the plain one disagree");
  const shown = (seconds: number): string => `${(seconds * 1e3).toFixed(1)} ms`;
  return {
    name: `lattice sweep, ${THREADS} threads: over a plain C loop`,
    ratio: own / plain,
    atMost: 1,
    detail: `${shown(own)} and ${shown(plain)} for ${grid.nodes} nodes`,
  };
}

async function peakMemory(): Promise<Figure> {
  const { seconds, megabytes, stdout } = await measureCommand(Deno.execPath(), [
    ...["run", "--allow-all", "--config", inProject("deno.json")],
    inProject("scripts/bench/lattice.ts"),
  ]);
  const falls: (number | null)[] = JSON.parse(stdout);
  if (!((falls.at(-1) ?? Infinity) <= SPATIAL_KIRCHHOFF.spec.tolerance)) {
    throw new Error(`the 3D lattice did not converge: ${stdout}`);
  }
  return {
    name: "3D lattice of 5832000 nodes: peak memory over 1 GB",
    ratio: megabytes * 2 ** 20 / 1e9,
    atMost: 1,
    detail: `${megabytes.toFixed(0)} MiB; ${falls.length} sweeps in ${
      seconds.toFixed(1)
    } s`,
  };
}

export async function* lattice(): AsyncGenerator<Figure> {
  yield await sweepTime();
  yield await peakMemory();
}

// The process whose memory is measured.
if (import.meta.main) {
  const { falls } = await hullOf(SPATIAL_KIRCHHOFF, "native", THREADS);
  console.log(JSON.stringify(falls));
}
