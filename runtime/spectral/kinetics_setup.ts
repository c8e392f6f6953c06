import type { Material } from "../../dsl/material.ts";
import type { CellStudy } from "../../dsl/study.ts";
import { CompileError } from "../../dsl/syntax/diagnostic.ts";
import { type CellFields, handFieldsOver } from "../../dsl/update/fields.ts";
import type { Microstructure } from "./geometry/microstructure.ts";
import { eachRow, voxelName } from "./geometry/sampling.ts";
import type { Grid } from "./grid.ts";
import type { CellSetup } from "./setup.ts";

/** The materials as a cell's kernels see them, and the components of any fields. */
export function cellMaterials(
  study: CellStudy,
  { regions }: Pick<CellSetup, "regions">,
): CellFields {
  const { materials, cells, lengths } = study;
  if (materials[0].fields.length === 0) return { materials, components: [] };
  const rotations = materials.map((_: Material, index) => {
    const own = regions.filter(({ material }) => material === index);
    const turned = own.flatMap(({ rotation }) => rotation ? [rotation] : []);
    const mixed = turned.length > 0 && own.some(({ rotation }) => !rotation);
    return mixed ? [...turned, [1, 0, 0, 0, 1, 0, 0, 0, 1]] : turned;
  });
  return handFieldsOver(materials, {
    spacing: cells.map((n, k) => lengths[k] / n),
    rotations,
    spectral: study.scheme.name === "fourier",
  });
}

/** Writes the fields' initial values where `sow` looks for them. */
export function sowFields(
  study: CellStudy,
  microstructure: Microstructure,
  { nx, ny, pitch, area }: Grid,
  { shared: [values], components }: NonNullable<CellSetup["kinetics"]>,
): void {
  const { regions, regionOf, held } = microstructure;
  const sow = (voxel: number, c: number, value: number): void => {
    const row = Math.floor(voxel / nx);
    values[
      (Math.floor(row / ny) * components.length + c) * area + row % ny * pitch +
      voxel % nx
    ] = value;
    if (Number.isFinite(value)) return;
    const { name } = study.materials[0].fields[components[c].field];
    const message = `'${name}' does not start at a finite number in voxel ${
      voxelName(held.offset + voxel, study.cells)
    }`;
    throw new CompileError([{ severity: "error", span: study.span, message }]);
  };
  eachRow(study, microstructure, (first, read) => {
    const materials = Array.from(
      regionOf.subarray(first, first + nx),
      (region) => regions[region].material!,
    );
    for (const material of new Set(materials)) {
      study.initial[material].forEach((formula, c) =>
        read(formula).forEach((value, x) =>
          materials[x] === material && sow(first + x, c, value)
        )
      );
    }
  });
}
