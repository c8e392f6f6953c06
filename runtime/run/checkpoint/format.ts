import { checksum } from "../../native/cache.ts";

/** Of a checkpoint. Keys may be added within a format; docs/formats.md describes it. */
export const FORMAT = 1;
export const STATE_FILE = "state.json";

/** Entries `first` onwards of the array `name`. A piece holds its runs one after another. */
export type Run = [name: string, first: number, count: number];

/** The file of one rank: little-endian doubles. */
export interface Piece {
  readonly sha256: string;
  readonly runs: readonly Run[];
}

export interface Content {
  readonly lamina: string;
  readonly study: string;
  readonly step: number;
  /** As `LoadedModel.inputs` gives them. */
  readonly inputs: Readonly<Record<string, string>>;
  readonly values: Readonly<Record<string, unknown>>;
  readonly pieces: readonly Piece[];
}

export function pieceFile(rank: number): string {
  return `piece_${rank}.bin`;
}

/** Of the content's JSON, written with no spaces. */
export function checksumOf(content: unknown): string {
  return checksum(JSON.stringify(content) ?? "");
}
