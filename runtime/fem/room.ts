import type { BodyStudy } from "../../dsl/body.ts";
import { traitsOf } from "../../dsl/family.ts";
import type { CellShape } from "../../dsl/mesh.ts";
import { gigabytes, machineBytes } from "../native/memory.ts";
import { cellCount } from "./mesh/domain.ts";
import { countCells } from "./mesh/figures.ts";
import { refuse } from "./refuse.ts";
import { mayIterate } from "./solve/choice.ts";

// What a body needs, from its study alone. The figures err on the low side, so
// that nothing is refused that would fit.

/** Offsets into the matrix are 32-bit integers. */
const MOST_ENTRIES = 2 ** 31;
const MOST_CELLS = 2 ** 26;

/** Of a mesh and its numbering, for each cell; and of a matrix that cells share, for each of their own entries. */
const [BYTES_PER_CELL, BYTES_PER_ENTRY] = [600, 7];
/** The share of the machine's memory that factors may take. */
export const MOST_FOR_FACTORS = 0.8;
export const FOR_FACTORS =
  "use a coarser mesh, or 'solver multigrid' where the study allows it";
const FACETS = { triangle: 3, quad: 4, tetra: 4, hexa: 6 };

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

/** The entries of the factor of a grid with these `sides`, in cells, when nested dissection (George 1973) cuts it along its lines. */
function fillOf(sides: readonly number[], degree: number): number {
  const own = [...sides];
  // Of the two faces across each axis, how many lie on earlier cuts, on average.
  const borders = own.map(() => 0);
  const across = (axis: number): number =>
    own.reduce(
      (count, side, k) => k === axis ? count : count * side * degree,
      own.length,
    );
  let fill = 0;
  for (let pieces = 1; Math.max(...own) >= 2 && fill < Infinity; pieces *= 2) {
    const axis = own.indexOf(Math.max(...own));
    const around = borders.reduce(
      (sum, count, k) => sum + count * across(k),
      0,
    );
    fill += pieces * across(axis) * (across(axis) / 2 + around);
    own[axis] /= 2;
    borders[axis] = 1 + borders[axis] / 2;
  }
  return fill;
}

/** Of the factors on the finest mesh, from the grids that it is known to hold. */
export function factorBytesOf(study: BodyStudy): number {
  const { mesh, space, refinements, phases, family: { degree } } = study;
  // Void may leave nothing but thin struts.
  if (phases.some(({ material }) => material === undefined)) return 0;
  const scale = 2 ** refinements;
  const bytes = (sides: readonly number[]): number =>
    8 * fillOf(sides.map((side) => side * scale), degree);
  if (mesh.kind === "file" || mesh.holes) {
    const simplex = ["triangle", "tetra"].includes(shapeOf(study));
    const first = cellsOf({ ...study, refinements: 0 });
    return bytes(new Array(space).fill(1)) * first /
      (!simplex ? 1 : space === 2 ? 2 : 6);
  }
  const [m, ...rest] = mesh.cells;
  return mesh.kind === "lshape"
    ? 3 * bytes([m, m, ...rest])
    : mesh.kind === "disc"
    ? bytes([m, 4 * rest[0], ...rest.slice(1)])
    : bytes(mesh.cells);
}

/** Refuses what needs so many bytes, if the machine has no such `share` to give. */
export function requireBytes(
  { meshSpan }: BodyStudy,
  what: string,
  bytes: number,
  share: number,
  hint: string,
): void {
  if (bytes <= share * machineBytes()) return;
  refuse(
    meshSpan,
    `${what} need about ${gigabytes(bytes)} of memory, and this machine has ${
      gigabytes(machineBytes())
    }`,
    hint,
  );
}

/** Refuses a mesh before it is made, if its equations cannot fit. */
export function requireRoom(study: BodyStudy, cells: number): void {
  const { family, space, materials } = study;
  // A discontinuous cell shares no entries, and has as many for each neighbour.
  const broken = traitsOf(family).continuity === "none";
  const entries = entriesOf(study, cells) *
    (broken ? 1 + FACETS[shapeOf(study)] : 1);
  // Every point has its states twice: the old and the next.
  const states = 2 * cells * family.degree ** space *
    Math.min(...materials.map(({ states }) => states.length));
  const bytes = BYTES_PER_ENTRY * entries + 8 * states + BYTES_PER_CELL * cells;
  requireBytes(study, `${cells} cells`, bytes, 1, "use a coarser mesh");
  if (entries >= MOST_ENTRIES || cells >= MOST_CELLS) {
    refuse(
      study.meshSpan,
      `${cells} of these cells need about ${
        gigabytes(bytes)
      } of memory, and are more than a matrix can hold`,
      "use a coarser mesh",
    );
  }
}

/** Refuses a study before any mesh is made, if the finest that it is sure to reach cannot fit. */
export function requireRoomForStudy(study: BodyStudy): void {
  const cells = cellsOf(study);
  requireRoom(study, cells);
  if (study.solver === "flow" || mayIterate(study) && !study.stability) return;
  requireBytes(
    study,
    `the factors of ${cells} cells`,
    factorBytesOf(study),
    MOST_FOR_FACTORS,
    FOR_FACTORS,
  );
}
