/** Hands out arrays from a few large ones, which it keeps for reuse. */
export class Arena<T extends Float64Array | Int32Array> {
  readonly #chunks: T[] = [];
  #chunk = 0;
  #used = 0;

  constructor(
    private readonly View: new (length: number) => T,
    private readonly chunkLength: number,
  ) {}

  /** Its contents are arbitrary. */
  take(length: number): T {
    if (
      this.#used > 0 && this.#used + length > this.#chunks[this.#chunk].length
    ) {
      this.#chunk++;
      this.#used = 0;
    }
    if (length > (this.#chunks[this.#chunk]?.length ?? -1)) {
      this.#chunks[this.#chunk] = new this.View(
        Math.max(length, this.chunkLength),
      );
    }
    const chunk = this.#chunks[this.#chunk];
    return chunk.subarray(this.#used, this.#used += length) as T;
  }

  /** A state to rewind to. */
  get mark(): number {
    return this.#chunk * 2 ** 32 + this.#used;
  }

  /** Takes back everything that was handed out since a mark. */
  rewind(mark: number = 0): void {
    this.#chunk = Math.floor(mark / 2 ** 32);
    this.#used = mark - this.#chunk * 2 ** 32;
  }
}
