import { MOST } from "../../limits.ts";
import type { Kinematics, Material, Output } from "../../material.ts";
import type { Column, Reported } from "../../study.ts";
import { allPairs, componentName, voigtPairs } from "../../voigt.ts";
import { fail, refuse } from "../problems.ts";
import { sizeOf } from "../value.ts";
import type { Context } from "../context.ts";
import type { Span } from "../../syntax/source.ts";

function indicesOf(entry: number, shape: readonly number[]): number[] {
  return shape.map((extent, k) =>
    Math.floor(entry / sizeOf(shape.slice(k + 1))) % extent
  );
}

function tooManyColumns(span: Span): never {
  return refuse(span, `a history can have at most ${MOST.columns} columns`);
}

export function reportOf(outputs: readonly Output[]): Reported {
  const [{ name, shape, unit }] = outputs;
  const odd = outputs.find((other) => other.shape.join() !== shape.join());
  if (odd) {
    fail(
      odd.span,
      `'${name}' has another shape in another phase of this study`,
    );
  }
  if (sizeOf(shape) > MOST.columns) tooManyColumns(outputs[0].span);
  const entries = outputs.every(({ symmetric }) => symmetric)
    ? voigtPairs(shape[0]).map(([i, j]) => i * shape[0] + j)
    : [...new Array(sizeOf(shape)).keys()];
  const separator = shape.some((extent) => extent > 9) ? "_" : "";
  const columns = entries.map((entry) => {
    const indices = indicesOf(entry, shape).map((index) => index + 1);
    return shape.length === 0 ? name : `${name}_${indices.join(separator)}`;
  });
  return { name, shape, unit, entries, columns };
}

/** The columns of `history.csv`. Outputs of the same name in several phases share theirs. */
export function historyColumns(
  materials: readonly Material[],
  kinematics: Kinematics,
  size: number,
  stressUnit: string,
  { ellipticity, bounds, regularised }: {
    ellipticity?: boolean;
    bounds?: boolean;
    regularised?: boolean;
  } = {},
): { columns: Column[]; reported: Reported[] } {
  const tensor = (name: string, unit: string): Column[] =>
    (name === "F" || name === "P" ? allPairs : voigtPairs)(size)
      .map((pair) => ({ name: componentName(name, pair), unit }));
  const vector = (name: string, unit: string, count: number): Column[] =>
    Array.from(
      { length: count },
      (_, i) => ({ name: componentName(name, [i]), unit: stressUnit && unit }),
    );
  const columns: Column[] = [
    { name: "step", unit: "" },
    { name: "t", unit: stressUnit && "s" },
    ...(kinematics === "small" ? tensor("eps", "") : []),
    ...(kinematics === "finite"
      ? [...tensor("F", ""), ...tensor("P", stressUnit)]
      : []),
    ...(kinematics === "none" ? [] : tensor("sig", stressUnit)),
    ...(materials[0].electric
      ? [...vector("efield", "V/m", size), ...vector("dfield", "C/m^2", size)]
      : []),
    { name: "energy", unit: stressUnit },
    ...(bounds
      ? [{ name: "relaxed", unit: stressUnit }, {
        name: "lower",
        unit: stressUnit,
      }, { name: "order", unit: "" }]
      : []),
    { name: "dissipated", unit: stressUnit },
  ];
  const last = [
    ...(regularised ? [{ name: "regularisation", unit: stressUnit }] : []),
    ...(ellipticity
      ? [{ name: "ellipticity", unit: stressUnit }, ...vector("normal", "", 3)]
      : []),
  ];
  const byName = Map.groupBy(
    materials.flatMap(({ outputs }) => outputs),
    ({ name }) => name,
  );
  const taken = new Set([...columns, ...last].map(({ name }) => name));
  const reported = [...byName.values()].map((outputs) => {
    const report = reportOf(outputs);
    for (const name of report.columns) {
      if (taken.has(name)) {
        fail(
          outputs[0].span,
          `the history already has a column '${name}'`,
          "choose another name",
        );
      }
      columns.push({ name, unit: report.unit });
      if (taken.add(name).size > MOST.columns) tooManyColumns(outputs[0].span);
    }
    return report;
  });
  return { columns: [...columns, ...last], reported };
}

/** "Pa" if the file of the study at `span` or of one of its materials has units. */
export function stressUnitOf(
  c: Context,
  materials: readonly Material[],
  span: Span,
): string {
  return [{ span }, ...materials].some((one) =>
      c.shared.withUnits.has(one.span.source)
    )
    ? "Pa"
    : "";
}
