import type { BodyStudy } from "../../../dsl/body.ts";
import type { CellShape, Mesh } from "../../../dsl/mesh.ts";
import { gigabytes, machineBytes } from "../../native/memory.ts";
import { refuse } from "../refuse.ts";
import { cellCount } from "./domain.ts";
import { countCells } from "./figures.ts";
import { ARGUMENT } from "./frame.ts";
import { generate } from "./generate.ts";

/** Offsets into the matrix are 32-bit integers. */
const MOST_ENTRIES = 2 ** 31;
const MOST_CELLS = 2 ** 26;

function shapeOf({ mesh, space }: BodyStudy): CellShape {
  if (mesh.kind === "file") return mesh.mesh.blocks[0].shape;
  return mesh.cut === "none"
    ? (space === 2 ? "quad" : "hexa")
    : space === 2
    ? "triangle"
    : "tetra";
}

/** The cells of the finest mesh that a study starts from. */
export function cellsOf({ mesh, refinements, space }: BodyStudy): number {
  return (mesh.kind === "file" ? cellCount(mesh.mesh) : countCells(mesh)) *
    2 ** (space * refinements);
}

/** About how many numbers the matrices of so many cells have. */
export function entriesOf(study: BodyStudy, cells: number): number {
  const { space, family: { degree: k } } = study;
  const nodes = {
    triangle: (k + 1) * (k + 2) / 2,
    tetra: (k + 1) * (k + 2) * (k + 3) / 6,
    quad: (k + 1) ** 2,
    hexa: (k + 1) ** 3,
  };
  return cells * (space * nodes[shapeOf(study)]) ** 2;
}

/** Refuses a mesh before it is made, if its equations cannot fit. */
export function requireRoom(study: BodyStudy, cells: number): void {
  const entries = entriesOf(study, cells);
  const [needed, present] = [7 * entries + 600 * cells, machineBytes()];
  if (needed > present) {
    refuse(
      study.meshSpan,
      `${cells} cells need about ${
        gigabytes(needed)
      } of memory, and this machine has ${gigabytes(present)}`,
      "use a coarser mesh",
    );
  }
  if (entries >= MOST_ENTRIES || cells >= MOST_CELLS) {
    refuse(
      study.meshSpan,
      `${cells} of these cells are more than a matrix can hold`,
      "use a coarser mesh",
    );
  }
}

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
