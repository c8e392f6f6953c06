import { encode } from "fast-png";
import { sequentialColour } from "../../../runtime/report/drawing/colour.ts";
import { inProject } from "../../project.ts";
import { type Pattern, sideOf } from "./shape.ts";

const [SIDE, GAP] = [256, 6];

/** Writes rows of panels to `out/reproduce/NAME.png`. Without a `range`, each panel has its own. */
export function writePicture(
  name: string,
  rows: readonly (readonly Pattern[])[],
  range?: readonly [number, number],
): void {
  const [width, height] = [rows[0].length, rows.length].map((count) =>
    count * (SIDE + GAP) - GAP
  );
  const data = new Uint8Array(3 * width * height).fill(255);
  rows.forEach((panels, row) =>
    panels.forEach((pattern, column) => {
      const sorted = pattern.toSorted();
      const [low, high] = range ?? [sorted[0], sorted.at(-1)!];
      const n = sideOf(pattern);
      const voxel = (pixel: number): number => Math.floor(pixel * n / SIDE);
      for (let k = 0; k < SIDE * SIDE; k++) {
        const [x, y] = [k % SIDE, Math.floor(k / SIDE)];
        const value = pattern[voxel(SIDE - 1 - y) * n + voxel(x)];
        const share = Math.min(1, Math.max(0, (value - low) / (high - low)));
        data.set(
          sequentialColour(share),
          3 * ((row * (SIDE + GAP) + y) * width + column * (SIDE + GAP) + x),
        );
      }
    })
  );
  Deno.writeFileSync(
    inProject(`out/reproduce/${name}.png`),
    encode({ width, height, data, channels: 3 }),
  );
}
