import type { Adaptivity, BodyStudy } from "./body.ts";
import type { Span } from "./syntax/source.ts";

/** The loop of Houston, Schötzau and Wihler (2006), in which cells change their size or their degree. */
export interface HpStrategy {
  /** No cell gets a higher degree. The lowest is that of the `element` line. */
  readonly highest: number;
  /** The shares of the cells that are marked. */
  readonly refine: number;
  readonly coarsen: number;
  /** A cell is smooth if its coefficients fall to less than this share from one degree to the next. */
  readonly decay: number;
}

export interface HpAdaptivity extends Adaptivity {
  readonly hp?: HpStrategy;
  readonly span: Span;
}

/** The `adapt` lines of a study. */
export function adaptivitiesOf({ loads }: BodyStudy): HpAdaptivity[] {
  return loads.flatMap(({ adapt, span }) => adapt ? [{ span, ...adapt }] : []);
}
