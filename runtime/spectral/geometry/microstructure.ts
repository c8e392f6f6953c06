import type { CellStudy, GrainImage, Painted } from "../../../dsl/study.ts";
import {
  CompileError,
  type Diagnostic,
} from "../../../dsl/syntax/diagnostic.ts";
import type { Span } from "../../../dsl/syntax/source.ts";
import type { Region, RegionIds } from "../setup.ts";
import { keepsPlane, orientationOf } from "../../orientation/orientations.ts";
import { voronoiGrains } from "./voronoi.ts";
import { ALONE, gather, type Ranks } from "../../parallel/ranks.ts";
import { type Held, heldBy } from "../grid.ts";
import {
  type Canvas,
  eachRow,
  type FinalFields,
  nearestVoxel,
  type RowReader,
  samplersOf,
  voxelName,
} from "./sampling.ts";

/** What is where in a cell. Every rank has all regions, and its own voxels. */
export interface Microstructure extends Canvas {
  /** `phase` is the index of its `phase` line, and `voxels` its size. */
  readonly regions:
    readonly (Region & { readonly phase: number; readonly voxels: number })[];
  /** In shared memory. */
  readonly regionOf: RegionIds;

  readonly warnings: readonly Diagnostic[];
}

function refuse(span: Span, message: string, hint?: string): never {
  throw new CompileError([{ severity: "error", span, message, hint }]);
}

function resample(
  { cells: from, ids }: GrainImage,
  cells: readonly number[],
  { offset, voxels }: Held,
): Int32Array {
  const nearest = nearestVoxel(from, cells);
  return new Int32Array(voxels).map((_, voxel) => ids[nearest(offset + voxel)]);
}

/** For each voxel of a row, the last of some lines that holds there, or −1. */
function paint(
  lines: readonly Painted[],
  read: RowReader,
  into: Int32Array,
): void {
  const base = lines.findLastIndex(({ where }) => !where);
  into.fill(base);
  for (let k = base + 1; k < lines.length; k++) {
    const holds = read(lines[k].where!);
    for (let x = 0; x < into.length; x++) if (holds[x] !== 0) into[x] = k;
  }
}

/** Paints the phases and orientations of a study onto its voxels. */
export function buildMicrostructure(
  study: CellStudy,
  earlier: FinalFields,
  ranks: Ranks = ALONE,
): Microstructure {
  const { cells, lengths, grains, phases, orientations } = study;
  const held = heldBy(ranks, cells);
  const image = grains?.kind === "image" ? grains.image : undefined;
  const grainOf = grains?.kind === "voronoi"
    ? voronoiGrains(cells, lengths, grains.count, grains.seed, held)
    : image && resample(image, cells, held);
  const canvas = { held, grainOf, samplers: samplersOf(study, earlier, ranks) };
  const regions: (Region & { phase: number; voxels: number })[] = [];
  const Ids = !grains && phases.length * (orientations.length + 1) <= 256
    ? Uint8Array
    : Int32Array;
  const regionOf = new Ids(
    new SharedArrayBuffer(Ids.BYTES_PER_ELEMENT * held.voxels) as never,
  );

  const regionFor = (phase: number, line: number, grain: number): number => {
    const { material } = phases[phase];
    const rotation = line < 0
      ? undefined
      : orientationOf(orientations[line].spec, grain, image) ??
        refuse(
          orientations[line].span,
          `there is no orientation for grain ${grain}`,
        );
    if (rotation && study.size === 2 && !keepsPlane(rotation)) {
      refuse(
        orientations[line].span,
        "in dimension 2 a crystal can only turn in the plane",
        "use bunge(angle, 0, 0), or fibre([0, 0, 1], [0, 0, 1])",
      );
    }
    return regions.push({ phase, material, rotation, voxels: 0 }) - 1;
  };

  // Kinds of voxel are numbered as they are met: each is its key, phase, line, grain and count.
  const kinds: number[][] = [];
  const known = new Map<number, number>();
  const kindOf = (
    voxel: number,
    phase: number,
    turn: number,
    grain: number,
  ): number => {
    if (phase < 0) {
      refuse(
        phases[0].span,
        `voxel ${voxelName(held.offset + voxel, cells)} is in no phase`,
        "start with a 'phase' line that has no 'where'",
      );
    }
    const line = phases[phase].material === undefined ? -1 : turn;
    const own = line >= 0 && orientations[line].spec.kind !== "fixed"
      ? grain
      : 0;
    const key = (own * (orientations.length + 1) + line + 1) * phases.length +
      phase;
    if (!known.has(key)) {
      known.set(key, kinds.push([key, phase, line, grain, 0]) - 1);
    }
    return known.get(key)!;
  };
  const [phaseOf, lineOf] = [0, 1].map(() => new Int32Array(cells[0]));
  eachRow(study, canvas, (first, read) => {
    paint(phases, read, phaseOf);
    paint(orientations, read, lineOf);
    for (let x = 0, end = 1; x < phaseOf.length; x = end++) {
      while (
        end < phaseOf.length && phaseOf[end] === phaseOf[x] &&
        lineOf[end] === lineOf[x] &&
        grainOf?.[first + end] === grainOf?.[first + x]
      ) end++;
      const kind = kindOf(
        first + x,
        phaseOf[x],
        lineOf[x],
        grainOf?.[first + x] ?? 1,
      );
      regionOf.fill(kind, first + x, first + end);
      kinds[kind][4] += end - x;
    }
  });
  known.clear();
  for (const found of gather(ranks, kinds.flat())) {
    for (let at = 0; at < found.length; at += 5) {
      const [key, phase, line, grain, voxels] = found.slice(at, at + 5);
      if (!known.has(key)) known.set(key, regionFor(phase, line, grain));
      regions[known.get(key)!].voxels += voxels;
    }
  }
  if (ranks.rank > 0) {
    const numbers = kinds.map(([key]) => known.get(key)!);
    regionOf.forEach((kind, voxel) => regionOf[voxel] = numbers[kind]);
  }
  if (regions.every(({ material }) => material === undefined)) {
    refuse(study.span, "the whole cell is void");
  }
  const warnings = phases.flatMap(({ span }, phase): Diagnostic[] =>
    regions.some((one) => one.phase === phase)
      ? []
      : [{ severity: "warning", span, message: "this phase has no voxel" }]
  );
  return { ...canvas, regions, regionOf, warnings };
}
