import { tensorOf } from "./comparison.ts";

/** Quantities that are computed from one another, and so share their rounding noise. */
const KIN: ReadonlyMap<string, string> = new Map([
  ["P", "sig"],
  ["von_mises", "sig"],
  ["F", "eps"],
  ["dissipated", "energy"],
  ["regularisation", "energy"],
  ["relaxed", "energy"],
  ["lower", "energy"],
]);

/** The largest magnitude of each tensor, over its components and its kin. */
export class Scales {
  readonly #sizes = new Map<string, number>();

  #key(name: string): string {
    return KIN.get(tensorOf(name)) ?? tensorOf(name);
  }

  of(name: string): number {
    return this.#sizes.get(this.#key(name)) ?? 0;
  }

  include(name: string, size: number): void {
    this.#sizes.set(this.#key(name), Math.max(this.of(name), size));
  }
}
