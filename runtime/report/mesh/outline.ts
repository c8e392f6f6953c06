/** The sides of the triangles, each once, with two numbers for each in both arrays. */
export interface Seams {
  readonly ends: Uint32Array;
  /** The triangles that meet there; the second is −1 on a boundary. */
  readonly between: Int32Array;
  /** 1 on a boundary, and where the surface has a crease at rest. */
  readonly sharp: Uint8Array;
}

export function findSeams(
  positions: Float64Array,
  triangles: Uint32Array,
  pointOf: Uint32Array,
): Seams {
  const ends = new Uint32Array(2 * triangles.length);
  const between = new Int32Array(2 * triangles.length).fill(-1);
  // For each point, a linked list of its seams to points with higher numbers.
  const head = new Int32Array(pointOf.length).fill(-1);
  const next = new Int32Array(triangles.length);
  const far = new Uint32Array(triangles.length);
  let count = 0;
  for (let i = 0; i < triangles.length; i++) {
    const a = triangles[i];
    const b = triangles[i % 3 === 2 ? i - 2 : i + 1];
    const low = Math.min(pointOf[a], pointOf[b]);
    const high = Math.max(pointOf[a], pointOf[b]);
    let seam = head[low];
    while (seam >= 0 && far[seam] !== high) seam = next[seam];
    if (seam >= 0) {
      between[2 * seam + 1] = Math.floor(i / 3);
      continue;
    }
    ends[2 * count] = a;
    ends[2 * count + 1] = b;
    between[2 * count] = Math.floor(i / 3);
    far[count] = high;
    next[count] = head[low];
    head[low] = count++;
  }
  const n = unitNormals(positions, triangles);
  const crease = Math.cos(35 * Math.PI / 180);
  const sharp = new Uint8Array(count).map((_, seam) => {
    const s = 3 * between[2 * seam], t = 3 * between[2 * seam + 1];
    if (t < 0) return 1;
    const cosine = n[s] * n[t] + n[s + 1] * n[t + 1] + n[s + 2] * n[t + 2];
    return +(Math.abs(cosine) < crease);
  });
  return {
    ends: ends.slice(0, 2 * count),
    between: between.slice(0, 2 * count),
    sharp,
  };
}

export function unitNormals(
  x: Float64Array,
  triangles: Uint32Array,
): Float32Array {
  const normals = new Float32Array(triangles.length);
  for (let i = 0; i < triangles.length; i += 3) {
    const a = 3 * triangles[i],
      b = 3 * triangles[i + 1],
      c = 3 * triangles[i + 2];
    const u0 = x[b] - x[a], u1 = x[b + 1] - x[a + 1], u2 = x[b + 2] - x[a + 2];
    const v0 = x[c] - x[a], v1 = x[c + 1] - x[a + 1], v2 = x[c + 2] - x[a + 2];
    const n0 = u1 * v2 - u2 * v1,
      n1 = u2 * v0 - u0 * v2,
      n2 = u0 * v1 - u1 * v0;
    const length = Math.sqrt(n0 * n0 + n1 * n1 + n2 * n2);
    normals[i] = n0 / length;
    normals[i + 1] = n1 / length;
    normals[i + 2] = n2 / length;
  }
  return normals;
}

/** 1 for each triangle that is anticlockwise on the screen, where y points down. */
export function facingReader(
  screen: Float64Array,
  triangles: Uint32Array,
): Uint8Array {
  const facing = new Uint8Array(triangles.length / 3);
  for (let t = 0; t < facing.length; t++) {
    const a = 3 * triangles[3 * t];
    const b = 3 * triangles[3 * t + 1];
    const c = 3 * triangles[3 * t + 2];
    facing[t] = +((screen[b] - screen[a]) * (screen[c + 1] - screen[a + 1]) <
      (screen[c] - screen[a]) * (screen[b + 1] - screen[a + 1]));
  }
  return facing;
}

/** The ends of the silhouette, and of the sharp seams on the reader's side. */
export function outlineOf(
  { ends, between, sharp }: Seams,
  facing: Uint8Array,
): Uint32Array {
  const outline = [];
  for (let seam = 0; seam < sharp.length; seam++) {
    const other = between[2 * seam + 1];
    const seen = facing[between[2 * seam]] + (other < 0 ? 0 : facing[other]);
    if (seen === 1 || (seen === 2 && sharp[seam])) {
      outline.push(ends[2 * seam], ends[2 * seam + 1]);
    }
  }
  return Uint32Array.from(outline);
}
