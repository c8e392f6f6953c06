import type { VtiArray } from "../formats/vti_writer.ts";
import type { CellView } from "../spectral/cell.ts";
import type { Field } from "../spectral/fields.ts";
import { inParaViewOrder } from "../formats/paraview.ts";

function arrayOf(
  { name, categorical, components }: Field,
  voxels: number,
): VtiArray {
  const parts = inParaViewOrder(name, components);
  const values = new (categorical ? Int32Array : Float64Array)(
    voxels * parts.length,
  );
  parts.forEach(({ at }, k) => {
    for (let voxel = 0; voxel < voxels; voxel++) {
      values[voxel * parts.length + k] = at(voxel);
    }
  });
  const short = parts.map((part) => part.name.slice(name.length + 1) || name);
  return { name, components: short, values, on: "cells" };
}

/** The arrays of one `.vti` file. A state or output takes a name before anything built in. */
export function arraysOf(
  { fields, microstructure, study, fluctuation }: CellView,
): VtiArray[] {
  const arrays = fields.map((field) =>
    arrayOf(field, microstructure.regionOf.length)
  );
  if (study.kinematics !== "none") {
    arrays.push({
      name: "fluctuation",
      components: ["1", "2", "3"],
      ...fluctuation(),
    });
  }
  return arrays.filter(({ name }, k) =>
    arrays.findIndex((other) => other.name === name) === k
  );
}
