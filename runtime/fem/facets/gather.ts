import type { Integral, Integrand, Supplier } from "../formulation.ts";

/** One item of an integral. */
export interface Item extends Pick<Integral, "material" | "rotation"> {
  /** The same for items of one integral. */
  readonly key: string;
  readonly cell: number;
  readonly indices: readonly Int32Array[];
  integrand(): Integrand;
  supply(sheet: Parameters<Supplier>[1], holds: Parameters<Supplier>[2]): void;
}

/** Sorts items into integrals. */
export function gathered(items: readonly Item[]): Integral[] {
  return [...Map.groupBy(items, ({ key }) => key).values()].map((own) => ({
    formulation: own[0].integrand(),
    material: own[0].material,
    rotation: own[0].rotation,
    cells: own.map(({ cell }) => cell),
    indices: Int32Array.from(
      own.flatMap(({ indices }) => indices.flatMap((some) => [...some])),
    ),
    supply: (item, sheet, holds) => own[item].supply(sheet, holds),
  }));
}
