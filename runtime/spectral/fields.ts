import { strainFactors, strainPairs } from "../../dsl/kinematics.ts";
import type { CellStudy } from "../../dsl/study.ts";
import { componentName } from "../../dsl/voigt.ts";
import type { Microstructure } from "./geometry/microstructure.ts";
import { type CellSetup, VECTOR } from "./setup.ts";

/** A quantity on the voxels of this process, by component. They count from 0, with x running fastest. */
export interface Field {
  readonly name: string;
  readonly unit: string;
  /** Whether its values are labels. */
  readonly categorical: boolean;
  readonly components: readonly {
    readonly name: string;
    readonly at: (voxel: number) => number;
  }[];
}

/** Every field of a cell. They show what `observe` last kept. */
export function fieldsOf(
  study: CellStudy,
  setup: CellSetup,
  micro: Microstructure,
): Field[] {
  const { kinematics, size, stressUnit, reported } = study;
  let next = 0;
  const take = (
    name: string,
    unit: string,
    names: readonly string[],
    factors?: number[],
  ): Field => ({
    name,
    unit,
    categorical: false,
    components: names.map((name, k) => {
      const [values, factor] = [setup.fields[next++], factors?.[k] ?? 1];
      return { name, at: (voxel) => values[voxel] / factor };
    }),
  });
  const tensor = (name: string, unit: string, factors?: number[]): Field =>
    take(
      name,
      unit,
      strainPairs(kinematics, size).map((pair) => componentName(name, pair)),
      factors,
    );
  const label = (name: string, at: (voxel: number) => number): Field => (
    { name, unit: "", categorical: true, components: [{ name, at }] }
  );
  const small = kinematics === "small";
  const { fieldScale = 0 } = study;
  const vector = (name: string, unit: string, factor: number): Field[] => {
    const axes = [...new Array(fieldScale ? size : 0).keys()];
    const field = take(
      name,
      stressUnit && unit,
      axes.map((i) => componentName(name, [i])),
      axes.map(() => factor),
    );
    return fieldScale ? [field] : [];
  };
  const strain = tensor(
    small ? "eps" : "F",
    "",
    strainFactors(kinematics, size),
  );
  const efield = vector("efield", "V/m", 1 / fieldScale);
  const stress = tensor(small ? "sig" : "P", stressUnit);
  const dfield = vector("dfield", "C/m^2", fieldScale);
  const energy = take("energy", stressUnit, ["energy"]);
  const dissipated = take("dissipated", stressUnit, ["dissipated"]);
  const outputs = reported.map(({ name, unit, columns }) =>
    take(name, unit, columns)
  );
  const dissipates = setup.materials.some(({ kernel }) =>
    kernel.stateRows.dissipated !== undefined
  );
  const { regions, regionOf, grainOf } = micro;
  return [
    // The report opens on the first.
    ...(setup.hasFields ? outputs : []),
    ...(kinematics === "none" ? [] : [stress, strain]),
    ...efield,
    ...dfield,
    ...(setup.hasFields ? [] : outputs),
    // Where the gradient energy is summed over the modes, it has no density to show.
    ...(setup.kinetics?.spatial === false ? [] : [energy]),
    ...(dissipates ? [dissipated] : []),
    label("phase", (voxel) => regions[regionOf[voxel]].phase + 1),
    ...(grainOf ? [label("grain", (voxel) => grainOf[voxel])] : []),
  ];
}

/** The periodic part of the displacement, as three numbers for each corner or each centre. A rank has the plane above from the last pass. */
export function fluctuationOf(
  { grid, held, components, displacements, vectors, scheme }: CellSetup,
): { values: Float64Array; on: "points" | "cells" } {
  const { nx, ny, nz, pitch, area, axes } = grid;
  const onCorners = scheme.kind === "element";
  const [mx, my, mz] = [nx, ny, held.last - held.first].map((n, k) =>
    n + Number(onCorners && axes[k] !== undefined)
  );
  const values = new Float64Array(3 * mx * my * mz);
  for (let z = 0, at = 0; z < mz; z++) {
    for (let y = 0; y < my; y++) {
      for (let x = 0; x < mx; x++, at += 3) {
        for (let c = 0; c < displacements; c++) {
          values[at + c] = vectors[VECTOR.displacement][
            (z % nz * components + c) * area + y % ny * pitch + x % nx
          ];
        }
      }
    }
  }
  return { values, on: onCorners ? "points" : "cells" };
}
