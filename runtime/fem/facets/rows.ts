import { type Field, type Link, linksOf } from "../formulation.ts";

/** How a supplied displacement lays out its gradient: once for all components, or if `split`, for each. The hoop strain follows. */
export class GradientRows {
  /** The components that have rows of their own. */
  readonly components: number;
  readonly hoop: number;

  constructor(private readonly space: number, split: boolean) {
    this.components = split ? space : 1;
    this.hoop = this.components * space;
  }

  of(c: number, j: number): number {
    return c % this.components * this.space + j;
  }

  /** Those of a cell's displacement, from these rows. */
  links(u: Field): Link[] {
    return linksOf(u).map((
      [c, feature, variable],
    ) => [
      c,
      typeof feature === "number" ? this.of(c, feature) : this.hoop,
      variable,
    ]);
  }
}
