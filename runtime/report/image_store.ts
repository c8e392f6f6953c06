import { finiteRange, type Range } from "./drawing/range.ts";
import { packFloats, packQuantised, packWithTails } from "./pack.ts";
import type { Packed, PackedSlice } from "./payload.ts";
import type { Slice } from "./report_data.ts";

/** Packed arrays, each kept once: phases and grains repeat in every frame. */
export class ImageStore {
  readonly images: Packed[] = [];
  readonly #indices = new Map<string, number>();

  /** Returns its index in `images`. */
  add(image: Packed): number {
    const key = JSON.stringify(image);
    if (!this.#indices.has(key)) {
      this.#indices.set(key, this.images.push(image) - 1);
    }
    return this.#indices.get(key)!;
  }

  addSlice(
    { quantity, categorical, values }: Slice,
    bulk?: Range,
  ): PackedSlice {
    const range = finiteRange(values);
    return {
      name: quantity.name,
      unit: quantity.unit,
      categorical,
      range: range[0] <= range[1] ? range : null,
      bulk,
      image: this.add(
        categorical
          ? packFloats(values, 5)
          : bulk
          ? packWithTails(values, bulk)
          : packQuantised(values),
      ),
    };
  }
}
