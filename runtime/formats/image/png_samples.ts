import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import { decode } from "fast-png";
import { EXPORT_AGAIN, type Fail } from "../fail.ts";
import { inflateExactly } from "./inflate.ts";
import {
  allocate,
  checkMemory,
  checkUnpackedSize,
  voxelCount,
} from "./limits.ts";
import { joinChunks, splitChunks } from "./png_chunks.ts";

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** 1: grey or palette index; 2: grey, alpha; 3: RGB; 4: RGB, alpha. */
  readonly channels: number;
  readonly depth: number;
  /** Channels interleaved, from the top row down. */
  readonly samples: Uint8Array | Uint16Array;
  /** Room for an id for each pixel, taken first so that a lack of it shows at once. */
  readonly ids: Int32Array;
}

/** The pixels (x + i dx, y + j dy), stored as a picture of their own. */
interface Pass {
  readonly x: number;
  readonly y: number;
  readonly dx: number;
  readonly dy: number;
  readonly columns: number;
  readonly rows: number;
  readonly rowBytes: number;
}

/** By colour type. */
const LAYOUTS = new Map([
  [0, { channels: 1, depths: [1, 2, 4, 8, 16] }],
  [2, { channels: 3, depths: [8, 16] }],
  [3, { channels: 1, depths: [1, 2, 4, 8] }],
  [4, { channels: 2, depths: [8, 16] }],
  [6, { channels: 4, depths: [8, 16] }],
]);

/** By interlace method, each pass's x, y, dx and dy. */
const INTERLACINGS = [
  [[0, 0, 1, 1]],
  [
    [0, 0, 8, 8],
    [4, 0, 8, 8],
    [0, 4, 4, 8],
    [2, 0, 4, 4],
    [0, 2, 2, 4],
    [1, 0, 2, 2],
    [0, 1, 1, 2],
  ],
];

/**
 * fast-png unpacks without bound, fills in missing data and misreads interlaced
 * pictures of under 8 bits. So the data are unpacked and measured here, and it is
 * handed each pass as a plain picture.
 */
export function decodePng(bytes: Uint8Array, fail: Fail): Picture {
  const chunks = splitChunks(bytes, fail);
  const header = chunks[0]?.type === "IHDR" ? chunks[0].data : Buffer.alloc(0);
  const [depth, colourType, , , interlace] = header.subarray(8);
  const layout = LAYOUTS.get(colourType);
  if (
    header.length !== 13 || !layout?.depths.includes(depth) || interlace > 1
  ) {
    return fail(`the picture's header is not valid PNG; ${EXPORT_AGAIN}`);
  }
  if (chunks.some(({ type }) => type === "acTL")) {
    fail("the picture is an animation; save one frame of it");
  }
  const { channels } = layout;
  const [width, height] = [header.readUInt32BE(0), header.readUInt32BE(4)];
  const count = voxelCount([width, height], fail);
  const passes = INTERLACINGS[interlace].map(([x, y, dx, dy]): Pass => {
    const columns = Math.ceil((width - x) / dx);
    const rows = Math.ceil((height - y) / dy);
    const rowBytes = Math.ceil(columns * channels * depth / 8);
    return { x, y, dx, dy, columns, rows, rowBytes };
  }).filter(({ columns, rows }) => columns > 0 && rows > 0);

  const packed = Buffer.concat(
    chunks.filter(({ type }) => type === "IDAT").map(({ data }) => data),
  );
  const size = passes.reduce((sum, pass) => sum + filteredBytes(pass), 0);
  checkUnpackedSize(size, packed.length, fail);
  // The decoder holds several copies of the rows; the samples and the ids follow.
  checkMemory(6 * size + count * (4 + channels * Math.ceil(depth / 8)), fail);
  const samples = depth === 16
    ? allocate(Uint16Array, count * channels, fail)
    : allocate(Uint8Array, count * channels, fail);
  const ids = allocate(Int32Array, count, fail);
  let filtered = inflateExactly(packed, size, fail);
  const picture = { width, height, channels, depth, samples, ids };
  for (const pass of passes) {
    const own = filtered.subarray(0, filteredBytes(pass));
    place(picture, pass, unfilter(header, pass, own, fail));
    filtered = filtered.subarray(own.length);
  }
  return picture;
}

/** Each row starts with a byte that names its filter. */
function filteredBytes({ rows, rowBytes }: Pass): number {
  return rows * (1 + rowBytes);
}

function unfilter(
  header: Buffer,
  pass: Pass,
  filtered: Uint8Array,
  fail: Fail,
): ArrayLike<number> {
  const plain = Buffer.from(header);
  plain.writeUInt32BE(pass.columns, 0);
  plain.writeUInt32BE(pass.rows, 4);
  plain[12] = 0;
  try {
    return decode(joinChunks([
      { type: "IHDR", data: plain },
      { type: "IDAT", data: deflateSync(filtered, { level: 0 }) },
    ])).data;
  } catch (error) {
    const cause = (error as Error).message;
    return fail(`the picture cannot be decoded (${cause}); ${EXPORT_AGAIN}`);
  }
}

function place(picture: Picture, pass: Pass, data: ArrayLike<number>): void {
  const { width, channels, depth, samples } = picture;
  // Samples of under 8 bits share a byte, the leftmost in its high bits.
  const sample = (row: number, i: number): number => {
    if (depth >= 8) return data[row * pass.columns * channels + i];
    const byte = data[row * pass.rowBytes + Math.floor(i * depth / 8)];
    return (byte >> (8 - depth - (i * depth) % 8)) & ((1 << depth) - 1);
  };
  for (let row = 0; row < pass.rows; row++) {
    for (let column = 0; column < pass.columns; column++) {
      const pixel = (pass.y + row * pass.dy) * width + pass.x +
        column * pass.dx;
      for (let c = 0; c < channels; c++) {
        samples[pixel * channels + c] = sample(row, column * channels + c);
      }
    }
  }
}
