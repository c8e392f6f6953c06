import { rmSync } from "node:fs";
import { join } from "node:path";
import { writeVtu } from "../../formats/vtu_writer.ts";
import type { MeshPicture } from "../../report/report_data.ts";
import type { Assembler } from "../assembly/assembler.ts";
import { extentOf } from "../conditions/nodes.ts";
import { Reader } from "../measure/reader.ts";
import { Grid } from "./grid.ts";
import { MOST_VERTICES, Skin } from "./skin.ts";

/** The largest displacement of a mode's picture, over the body's diameter. */
const DRAWN = 0.08;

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
    const size = DRAWN * extentOf(space).diameter;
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
