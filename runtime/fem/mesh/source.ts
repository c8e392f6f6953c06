import type { BodyStudy } from "../../../dsl/body.ts";
import type { Mesh } from "../../../dsl/mesh.ts";
import { refuse } from "../refuse.ts";
import { ARGUMENT } from "./frame.ts";
import { generate } from "./generate.ts";

function mapped({ map, meshSpan, hypothesis }: BodyStudy, mesh: Mesh): Mesh {
  const { space } = mesh;
  const coordinates = mesh.coordinates.slice();
  const at = new Float64Array(ARGUMENT.sampled);
  for (let k = 0; map && k < coordinates.length; k += space) {
    at.set(coordinates.subarray(k, k + space), ARGUMENT.position);
    map.forEach((formula, j) => coordinates[k + j] = formula(at));
  }
  if (!coordinates.every(Number.isFinite)) {
    refuse(meshSpan, "the 'map' line takes a node to no finite position");
  }
  if (hypothesis === "axisymmetric") {
    // A mesher leaves the nodes of the axis a rounding error off it.
    const margin = 1e-12 *
      coordinates.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    for (let k = 0; k < coordinates.length; k += space) {
      if (Math.abs(coordinates[k]) < margin) coordinates[k] = 0;
    }
  }
  return { ...mesh, coordinates };
}

/** A study's own mesh. A built-in one can have its cells halved `level` times, and still follows its figure. */
export function meshOf(study: BodyStudy, level: number): Mesh {
  const { mesh, map, family } = study;
  if (mesh.kind === "file") return mapped(study, mesh.mesh);
  const curved = map || mesh.holes || mesh.kind === "disc" ||
    mesh.kind === "annulus";
  return mapped(
    study,
    generate(
      { ...mesh, cells: mesh.cells.map((count) => count * 2 ** level) },
      curved ? family.degree : 1,
    ),
  );
}
