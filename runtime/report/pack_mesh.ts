import { bulkRange, vertexAreas } from "./bulk_range.ts";
import { finiteRange, type Range } from "./drawing/range.ts";
import { chooseFraming } from "./framing.ts";
import { ImageStore } from "./image_store.ts";
import { packFloats, packIndices, packQuantised } from "./pack.ts";
import type { Packed, PackedGeometry, PackedMesh } from "./payload.ts";
import type { MeshFrame, MeshPicture, Slice } from "./report_data.ts";
import { condense, type Weld, weld } from "./weld.ts";

/** Rounding may move a vertex by this share of the shortest side of a triangle. */
const DISTORTION = 0.005;

interface Shared {
  /** The first frame on this mesh. */
  readonly frame: MeshFrame;
  readonly welded: Weld;
  readonly shortest: number;
  readonly areas: Float64Array;
}

export function packMesh(
  { space, lengthUnit, frames }: MeshPicture,
  caption: (frame: MeshFrame) => string,
): PackedMesh {
  const framing = chooseFraming(frames);
  const axes = [0, 1, 2].slice(0, space);
  const store = new ImageStore();
  const meshes: Shared[] = [];
  const packed = frames.map((frame) => {
    let geometry = meshes.findIndex((mesh) => onOneMesh(mesh.frame, frame));
    if (geometry < 0) {
      const welded = weld(frame.positions);
      geometry = meshes.length;
      meshes.push({
        frame,
        welded,
        shortest: shortestSide(frame),
        areas: vertexAreas(frame),
      });
    }
    const { welded, shortest, areas } = meshes[geometry];
    const tolerance = DISTORTION * shortest / framing.magnification;
    const displacement = axes.map((axis) =>
      packDisplacement(component(frame.displacement, axis), welded, tolerance)
    );
    return {
      caption: caption(frame),
      geometry,
      displacement: displacement.map((image) => store.add(image)),
      fields: frame.fields.map((field) => {
        const bulk = field.categorical
          ? undefined
          : bulkRange(field.values, areas);
        return store.addSlice(condenseField(field, welded, bulk), bulk);
      }),
    };
  });
  return {
    ...framing,
    space,
    lengthUnit,
    frames: packed,
    geometries: meshes.map((mesh) => packGeometry(mesh, axes)),
    images: store.images,
  };
}

function onOneMesh(a: MeshFrame, b: MeshFrame): boolean {
  return a.positions === b.positions && a.triangles === b.triangles &&
    a.edges === b.edges;
}

function packGeometry(
  { frame, welded }: Shared,
  axes: readonly number[],
): PackedGeometry {
  const coordinates = (axis: number): Float32Array =>
    new Float32Array(welded.vertexOf.length)
      .map((_, point) => frame.positions[3 * welded.vertexOf[point] + axis]);
  return {
    points: axes.map((axis) => packFloats(coordinates(axis), 5)),
    pointOf: packIndices(welded.pointOf),
    triangles: packIndices(frame.triangles),
    edges: packIndices(frame.edges),
  };
}

/** Sixteen bits would crumple the smallest cells of a strongly graded mesh. */
function packDisplacement(
  values: Float32Array,
  welded: Weld,
  tolerance: number,
): Packed {
  const step = quantum(finiteRange(values));
  const kept = condense(values, welded, Math.min(step, tolerance));
  return step <= tolerance ? packQuantised(kept) : packFloats(kept, 5);
}

function condenseField(field: Slice, welded: Weld, bulk?: Range): Slice {
  const tolerance = field.categorical
    ? 0
    : quantum(bulk ?? finiteRange(field.values));
  return { ...field, values: condense(field.values, welded, tolerance) };
}

function quantum([low, high]: Range): number {
  return Math.max(0, high - low) / 0xfffe;
}

function component(vectors: Float32Array, axis: number): Float32Array {
  return new Float32Array(vectors.length / 3).map((_, v) =>
    vectors[3 * v + axis]
  );
}

function shortestSide({ positions: x, triangles }: MeshFrame): number {
  let least = Infinity;
  for (let i = 0; i < triangles.length; i++) {
    const a = 3 * triangles[i];
    const b = 3 * triangles[i % 3 === 2 ? i - 2 : i + 1];
    const squared = (x[a] - x[b]) ** 2 + (x[a + 1] - x[b + 1]) ** 2 +
      (x[a + 2] - x[b + 2]) ** 2;
    if (squared > 0 && squared < least) least = squared;
  }
  return Math.sqrt(least);
}
