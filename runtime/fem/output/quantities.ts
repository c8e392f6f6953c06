import type { BodyStudy } from "../../../dsl/body.ts";
import { voigtPairs } from "../../../dsl/voigt.ts";

/** Some pointwise columns that are the components of one thing. */
export interface Quantity {
  readonly name: string;
  readonly unit: string;
  readonly columns: readonly {
    readonly name: string;
    readonly column: number;
  }[];
}

/** The stress comes first, and then the materials' own outputs. */
export function quantitiesOf(
  { columns, pointwise, reported, stressUnit, materials }: BodyStudy,
): Quantity[] {
  const all = columns.slice(2, 2 + pointwise).map(({ name, unit }, column) => ({
    name,
    unit,
    column,
  }));
  const named = (name: string): Quantity[] => {
    const own = all.filter((one) =>
      one.name.replace(/_\d+$/, "") === name &&
      !reported.some(({ columns }) => columns.includes(one.name))
    );
    return own.length > 0
      ? [{
        name,
        unit: own.length > 1 ? own[0].unit : stressUnit,
        columns: own,
      }]
      : [];
  };
  const dissipates = materials.some(({ lossRate, graph }) =>
    lossRate !== graph.zero
  );
  return [
    ...named("sig"),
    ...reported.map(({ name, unit, columns }) => ({
      name,
      unit,
      columns: all.filter((one) => columns.includes(one.name)),
    })),
    ...[
      "eps",
      "F",
      "P",
      "efield",
      "dfield",
      "energy",
      ...(dissipates ? ["dissipated"] : []),
    ].flatMap(named),
  ];
}

/** √(3/2) |dev σ|, of the components in Voigt order. */
export function vonMises(stress: readonly number[], size: number): number {
  const mean = stress.slice(0, size).reduce((a, b) => a + b) / size;
  return Math.sqrt(
    1.5 *
      voigtPairs(size).reduce(
        (sum, [i, j], k) =>
          sum + (i === j ? (stress[k] - mean) ** 2 : 2 * stress[k] ** 2),
        0,
      ),
  );
}
