import { rmSync } from "node:fs";
import { join } from "node:path";
import { writeVtu } from "../../formats/vtu_writer.ts";
import type { MeshFrame, MeshPicture } from "../../report/report_data.ts";
import type { Assembler } from "../assembly/assembler.ts";
import { extentOf } from "../conditions/nodes.ts";
import { Reader } from "../measure/reader.ts";
import { Grid } from "./grid.ts";
import { MOST_VERTICES, Skin } from "./skin.ts";

/** A mode is drawn this large: its displacement over the body's diameter, unless that makes its gradient too steep. */
const [DRAWN, STEEPEST] = [0.08, 0.8];

function steepestOf(
  { edges, positions, displacement }: Omit<MeshFrame, "step" | "time">,
): number {
  let most = 0;
  for (let k = 0; k < edges.length; k += 2) {
    const [moved, length] = [displacement, positions].map((x) =>
      Math.hypot(
        ...[0, 1, 2].map((j) => x[3 * edges[k] + j] - x[3 * edges[k + 1] + j]),
      )
    );
    if (length > 0) most = Math.max(most, moved / length);
  }
  return most;
}

/** A motion of a body at some time, with an entry for each of its unknowns. */
export interface Mode {
  readonly assembler: Assembler;
  readonly time: number;
  readonly shape: Float64Array;
}

/** Writes `critical_mode.vtu`, or removes that of an earlier run, and gives the picture for the report. */
export function writeMode(
  folder: string,
  mode?: Mode,
): MeshPicture | undefined {
  const path = join(folder, "critical_mode.vtu");
  if (!mode) return void rmSync(path, { force: true });
  const { assembler, assembler: { space, state }, time, shape } = mode;
  const [reader, skin] = [new Reader(assembler, time), new Skin(space)];
  const kept = state.slice();
  // A reader takes its displacement from the body's unknowns.
  state.set(shape);
  try {
    writeVtu(path, new Grid(space).withMotion(reader, "mode", time));
    if (skin.vertices > MOST_VERTICES) return undefined;
    const frame = skin.motion(reader, "mode");
    const size = Math.min(
      DRAWN * extentOf(space).diameter,
      STEEPEST / steepestOf(frame),
    );
    const displacement = frame.displacement.map((entry) => size * entry);
    return {
      space: space.study.space,
      lengthUnit: space.study.lengthUnit,
      frames: [{ ...frame, step: 0, time, displacement }],
    };
  } finally {
    state.set(kept);
  }
}
