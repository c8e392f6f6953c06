/** From the numbers that a file gives its nodes or elements, which may have gaps, to ours. */
export class Numbering {
  readonly labels: number[] = [];
  /** One more than the index, so that 0 means none. */
  #dense = new Int32Array(1024);
  readonly #sparse = new Map<number, number>();

  /** The label must be new. */
  add(label: number, index: number): void {
    this.labels.push(label);
    if (label >= this.#dense.length && label < 8 * this.labels.length) {
      const grown = new Int32Array(2 * label);
      grown.set(this.#dense);
      this.#dense = grown;
    }
    if (label >= 0 && label < this.#dense.length) {
      this.#dense[label] = index + 1;
    } else this.#sparse.set(label, index);
  }

  get(label: number): number | undefined {
    const entry = this.#dense[label];
    return entry > 0 ? entry - 1 : this.#sparse.get(label);
  }
}
