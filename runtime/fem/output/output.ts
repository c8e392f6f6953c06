import { isDeepStrictEqual } from "node:util";
import type { BodyStudy } from "../../../dsl/body.ts";
import { writeVtu } from "../../formats/vtu_writer.ts";
import type { Output, Pictures } from "../../loading/experiment.ts";
import type { Keeper } from "../../loading/keeper.ts";
import type { MeshFrame } from "../../report/report_data.ts";
import type { Derived } from "../measure/derived.ts";
import type { Reader } from "../measure/reader.ts";
import { Grid } from "./grid.ts";
import { type Mode, writeMode } from "./mode.ts";
import { MOST_VALUES, MOST_VERTICES, Skin } from "./skin.ts";

function sizeOf({ fields, displacement }: MeshFrame): number {
  return fields.reduce(
    (sum, { values }) => sum + values.length,
    displacement.length,
  );
}

type Geometry = Pick<MeshFrame, "positions" | "triangles" | "edges">;

function geometryOf({ positions, triangles, edges }: Geometry): Geometry {
  return { positions, triangles, edges };
}

/** The report packs a mesh once for the frames that share its very arrays, and a resumed run has made them again. */
function sharing(frame: MeshFrame, before?: MeshFrame): MeshFrame {
  return before && isDeepStrictEqual(geometryOf(before), geometryOf(frame))
    ? { ...frame, ...geometryOf(before) }
    : frame;
}

/** The field files of a body, and its pictures for the report. */
export class BodyOutput implements Output {
  readonly extension = "vtu";
  #grid?: Grid;
  #skin?: Skin;
  #frames: MeshFrame[] = [];
  /** Of the saved steps, only every `#stride`th is drawn. It doubles whenever the report grows too large. */
  #stride = 1;
  #saved = 0;

  constructor(
    private readonly study: BodyStudy,
    private readonly present: () => Derived & {
      reader: Reader;
      indicators?: Float64Array;
    },
    private readonly mode: () => Mode | undefined,
  ) {}

  save(path: string, step: number, time: number, last: boolean): void {
    const { reader, reader: { space }, indicators, ...derived } = this
      .present();
    if (this.#grid?.space !== space) {
      [this.#grid, this.#skin] = [new Grid(space), new Skin(space)];
    }
    writeVtu(path, this.#grid.withFields(reader, time, indicators, derived));
    if (
      this.#saved++ % this.#stride !== 0 && !last ||
      this.#skin!.vertices > MOST_VERTICES
    ) return;
    const frame = this.#skin!.frame(reader, step, time, indicators);
    while (
      this.#frames.length > 0 &&
      this.#frames.reduce((sum, one) => sum + sizeOf(one), sizeOf(frame)) >
        MOST_VALUES
    ) {
      this.#frames = this.#frames.filter((_, k) => k % 2 === 1);
      this.#stride *= 2;
    }
    this.#frames.push(sharing(frame, this.#frames.at(-1)));
  }

  keep(keeper: Keeper): void {
    const meshes = [
      ...new Map(
        this.#frames.map((frame) => [frame.positions, geometryOf(frame)]),
      ).values(),
    ];
    const kept = keeper.value("skins", {
      meshes,
      frames: this.#frames.map((
        { step, time, positions, displacement, fields },
      ) => ({
        step,
        time,
        mesh: meshes.findIndex((mesh) => mesh.positions === positions),
        displacement,
        fields,
      })),
      stride: this.#stride,
      saved: this.#saved,
    });
    this.#frames = kept.frames.map(({ mesh, ...frame }) => ({
      ...frame,
      ...kept.meshes[mesh],
    }));
    [this.#stride, this.#saved] = [kept.stride, kept.saved];
  }

  finish(folder: string): Pictures {
    const { space, lengthUnit } = this.study;
    const mode = this.#saved > 0 ? this.mode() : undefined;
    const fields = Math.min(
      ...this.#frames.map((frame) => frame.fields.length),
    );
    const frames = this.#frames.map((frame) => ({
      ...frame,
      fields: frame.fields.slice(0, fields),
    }));
    return {
      mode: writeMode(folder, mode),
      cuts: [],
      poleFigures: [],
      mesh: frames.length > 0 ? { space, lengthUnit, frames } : undefined,
    };
  }
}
