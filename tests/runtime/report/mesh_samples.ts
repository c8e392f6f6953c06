// Made-up bodies, with known displacements and fields.
import type {
  MeshFrame,
  MeshPicture,
  ReportData,
} from "../../../runtime/report/report_data.ts";
import { EMPTY } from "./samples.ts";

type Mapping = (x: number[]) => number[];
type Geometry = Pick<MeshFrame, "positions" | "triangles" | "edges">;

function quadrilaterals(corners: number[][]): Geometry {
  const pattern = (offsets: number[]) =>
    new Uint32Array(corners.length / 4 * offsets.length).map((_, i) =>
      4 * Math.floor(i / offsets.length) + offsets[i % offsets.length]
    );
  return {
    positions: Float32Array.from(corners.flat()),
    triangles: pattern([0, 1, 2, 0, 2, 3]),
    edges: pattern([0, 1, 1, 2, 2, 3, 3, 0]),
  };
}

function gridCorners(columns: number, rows: number) {
  return Array.from(
    { length: columns * rows },
    (_, k) =>
      [[0, 0], [1, 0], [1, 1], [0, 1]].map(([i, j]) => [
        (k % columns + i) / columns,
        (Math.floor(k / columns) + j) / rows,
      ]),
  ).flat();
}

/** The image of the unit square. */
export function sheet(columns: number, rows: number, map: Mapping = (x) => x) {
  return quadrilaterals(gridCorners(columns, rows).map((x) => [...map(x), 0]));
}

/** The outside of the image of the unit cube. */
export function block(cells: number[], map: Mapping = (x) => x) {
  return quadrilaterals([0, 1, 2].flatMap((normal) =>
    [0, 1].flatMap((side) => {
      const [a, b] = [(normal + 2 - side) % 3, (normal + 1 + side) % 3];
      return gridCorners(cells[a], cells[b]).map(([u, v]) => {
        const x = [side, side, side];
        [x[a], x[b]] = [u, v];
        return map(x);
      });
    })
  ));
}

/** A field is given the position and the number of the cell; "part" is a label. */
export function frameOn(
  geometry: Geometry,
  step: number,
  displacement: Mapping,
  fields: Record<string, (x: number[], cell: number) => number> = {},
): MeshFrame {
  const points = Array.from(
    { length: geometry.positions.length / 3 },
    (_, v) => [...geometry.positions.subarray(3 * v, 3 * v + 3)],
  );
  return {
    ...geometry,
    step,
    time: step / 2,
    displacement: Float32Array.from(points.flatMap(displacement)),
    fields: Object.entries(fields).map(([name, value]) => ({
      quantity: { name, unit: name.startsWith("sig") ? "Pa" : "" },
      categorical: name === "part",
      values: Float32Array.from(points, (x, v) => value(x, v >> 2)),
    })),
  };
}

export function bodyReport(
  space: MeshPicture["space"],
  ...frames: MeshFrame[]
): ReportData {
  return { ...EMPTY, mesh: { space, lengthUnit: "m", frames } };
}
