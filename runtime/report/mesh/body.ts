import { unpack, unpackIndices } from "../browser/unpack.ts";
import type { Packed, PackedGeometry, PackedMesh } from "../payload.ts";
import { findSeams, type Seams } from "./outline.ts";

export interface Geometry {
  /** Three numbers for each vertex, at rest. */
  readonly positions: Float64Array;
  readonly pointOf: Uint32Array;
  readonly triangles: Uint32Array;
  readonly edges: Uint32Array;
  readonly seams: Seams;
}

/** One field in one frame. */
export interface Body extends Geometry {
  readonly space: 2 | 3;
  readonly displacement: Float64Array;
  /** One for each vertex. */
  readonly values: Float64Array;
}

export type BodyLoader = (frame: number, field: number) => Promise<Body>;

/** Holds only the latest geometry unpacked, which most frames share. */
export function bodyLoader(mesh: PackedMesh): BodyLoader {
  let held: { index: number; geometry: Promise<Geometry> } | undefined;
  return async (frame, field) => {
    const { geometry: index, displacement, fields } = mesh.frames[frame];
    if (held?.index !== index) {
      held = { index, geometry: unpackGeometry(mesh.geometries[index]) };
    }
    const geometry = await held.geometry;
    const { pointOf } = geometry;
    const components = displacement.map((image) => mesh.images[image]);
    return {
      ...geometry,
      space: mesh.space,
      displacement: await unpackVectors(components, pointOf),
      values: field < fields.length
        ? await unpackAtVertices(mesh.images[fields[field].image], pointOf)
        : new Float64Array(pointOf.length).fill(NaN),
    };
  };
}

export async function unpackGeometry(
  packed: PackedGeometry,
): Promise<Geometry> {
  const [pointOf, triangles, edges] = await Promise.all(
    [packed.pointOf, packed.triangles, packed.edges].map(unpackIndices),
  );
  const positions = await unpackVectors(packed.points, pointOf);
  const seams = findSeams(positions, triangles, pointOf);
  return { positions, pointOf, triangles, edges, seams };
}

export async function unpackAtVertices(
  packed: Packed,
  pointOf: Uint32Array,
): Promise<Float64Array> {
  const values = await unpack(packed);
  if (values.length === pointOf.length) return values;
  return new Float64Array(pointOf.length).map((_, v) => values[pointOf[v]]);
}

export async function unpackVectors(
  components: readonly Packed[],
  pointOf: Uint32Array,
): Promise<Float64Array> {
  const vectors = new Float64Array(3 * pointOf.length);
  await Promise.all(components.map(async (packed, axis) => {
    const values = await unpackAtVertices(packed, pointOf);
    for (let v = 0; v < values.length; v++) vectors[3 * v + axis] = values[v];
  }));
  return vectors;
}
