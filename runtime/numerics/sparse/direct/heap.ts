/** Vertices by priority, highest first. */
export class Heap {
  size = 0;
  readonly #vertices: Int32Array;
  readonly #keys: Int32Array;
  readonly #places: Int32Array;

  constructor(capacity: number) {
    this.#vertices = new Int32Array(capacity);
    this.#keys = new Int32Array(capacity);
    this.#places = new Int32Array(capacity);
  }

  push(vertex: number, key: number): void {
    this.#rise(this.size++, vertex, key);
  }

  /** Raises the priority of a vertex, if it is in the heap. */
  raise(vertex: number, by: number): void {
    const at = this.#places[vertex];
    if (at >= this.size || this.#vertices[at] !== vertex) return;
    this.#rise(at, vertex, this.#keys[at] + by);
  }

  pop(): number {
    const keys = this.#keys;
    const top = this.#vertices[0];
    const size = --this.size;
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && keys[child + 1] > keys[child]) child++;
      if (keys[child] < keys[size]) break;
      this.#put(at, this.#vertices[child], keys[child]);
      at = child;
    }
    this.#put(at, this.#vertices[size], keys[size]);
    return top;
  }

  /** The latest of equals goes on top, which keeps a search in one neighbourhood. */
  #rise(at: number, vertex: number, key: number): void {
    while (at > 0) {
      const parent = at - 1 >> 1;
      if (this.#keys[parent] > key) break;
      this.#put(at, this.#vertices[parent], this.#keys[parent]);
      at = parent;
    }
    this.#put(at, vertex, key);
  }

  #put(at: number, vertex: number, key: number): void {
    this.#vertices[at] = vertex;
    this.#keys[at] = key;
    this.#places[vertex] = at;
  }
}
