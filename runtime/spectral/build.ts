import { hasSymmetricTangent } from "../../dsl/emit/kernel.ts";
import { type Entry, tangentPairs } from "../../dsl/layout.ts";
import type { CellStudy } from "../../dsl/study.ts";
import type { CellFields } from "../../dsl/update/fields.ts";
import { buildKernels } from "../build_kernel.ts";
import type { BuiltKernel } from "../kernel.ts";
import { outputRows, type SpecimenOptions } from "../loading/specimen.ts";
import { fourthOrderRows } from "../loading/stiffness.ts";
import { type Backend, build } from "../native/backend.ts";
import { planFftw } from "../native/fftw.ts";
import { allocate } from "../native/memory.ts";
import { firstLeads, gather, type Ranks } from "../parallel/ranks.ts";
import type { Microstructure } from "./geometry/microstructure.ts";
import { blocksOf, gridOf } from "./grid.ts";
import { cellMaterials, sowFields } from "./kinetics_setup.ts";
import { cellLoops } from "./loops/mod.ts";
import { requireMemory } from "./memory.ts";
import { moduliWeights } from "./reference.ts";
import { isRegularised } from "./schemes.ts";
import {
  type CellSetup,
  type CellShape,
  pointsOf,
  RINGS,
  VECTOR,
  VECTOR_COUNT,
} from "./setup.ts";
import { shapeOf } from "./shape.ts";
import { FEWEST_VOXELS, setUpSingle, suitsSingle } from "./single/setup.ts";

/** The spectra, and the component on its way between them and real space. */
const DOUBLES_PER_FIELD = RINGS.values + RINGS.rates + 2;

function kernelsOf(
  study: CellStudy,
  { regions }: Microstructure,
  { materials, components }: CellFields,
  backend: Backend,
  symmetric: boolean,
): Promise<BuiltKernel[]> {
  const forFields: Entry[] = [
    "drive",
    "bounds",
    ...(components.every(({ mobility }) => mobility)
      ? []
      : ["kinetics" as const]),
  ];
  return buildKernels(backend, materials, (index) => ({
    entries: [
      "start",
      "tangent",
      "finish",
      ...(components.length > 0 ? forFields : []),
    ],
    ifLinear: ["stress"],
    oriented: regions.some(({ material, rotation }) =>
      material === index && rotation
    ),
    symmetric,
    fieldScale: study.fieldScale,
  }));
}

/** Compiles a cell's kernels and loops, and allocates this process's part of its arrays. */
export async function buildCell(
  study: CellStudy,
  microstructure: Microstructure,
  backend: Backend,
  { ranks, threads, precision, fields }: SpecimenOptions & {
    ranks: Ranks;
    threads: number;
  },
): Promise<CellSetup> {
  const { regions, regionOf, held } = microstructure;
  const grid = gridOf(study.cells, study.lengths);
  const driven = cellMaterials(study, microstructure);
  const { materials, components } = driven;
  const symmetric = materials.every(hasSymmetricTangent);
  const kernels = await firstLeads(
    ranks,
    () => kernelsOf(study, microstructure, driven, backend, symmetric),
  );
  const shape: CellShape = {
    ...shapeOf(study, microstructure, grid),
    symmetric,
    linear: kernels.every(({ linear }) => linear),
    vanishing: kernels[0].vanishing?.map((_, k) =>
      kernels.every(({ vanishing }) => vanishing?.[k])
    ),
    hasFields: components.length > 0,
  };
  const stateRows = kernels.map(({ stateRows }) => stateRows);
  // A penalty on the volume is too stiff for single precision, and a search for laminates too delicate.
  const narrows = suitsSingle(shape, grid) &&
    stateRows.every(({ pressure }) => pressure === undefined) &&
    materials.every(({ relaxation }) => !relaxation) &&
    (precision ? precision === "single" : grid.voxels >= FEWEST_VOXELS);
  const fieldCount = 2 * shape.strain.length +
    outputRows(study, materials[0]).length;
  const points = pointsOf(shape).length;
  const states = points * Math.max(...stateRows.map(({ count }) => count));
  const tangents = shape.linear
    ? 0
    : points * tangentPairs(shape.strain.length, symmetric).length;
  requireMemory(
    study,
    ((shape.linear ? 4 : 7) + Number(ranks.size > 1) +
          Number(isRegularised(shape.scheme))) * shape.components +
      2 * states +
      (narrows ? 1.5 : 1) * tangents + DOUBLES_PER_FIELD * components.length +
      (fields ? 2 * fieldCount : 0),
    ranks,
  );

  const [planes, halos] = ranks.size > 1
    ? [held.last - held.first + 1, 2]
    : [grid.nz, threads];
  const [loops, offered, fftw] = await firstLeads(ranks, () =>
    Promise.all([
      build(backend, cellLoops(shape)),
      narrows ? setUpSingle(backend, shape, grid, planes, halos) : undefined,
      backend.fftw ? planFftw(backend.fftw, grid) : undefined,
    ]));
  const single = gather(ranks, [Number(!offered)]).flat().includes(1)
    ? undefined
    : offered;
  const shared = (count: number, length: number): Float64Array[] =>
    Array.from(
      { length: count },
      () => allocate(length, backend.compiler !== undefined, true),
    );
  const vectors = shared(VECTOR_COUNT, shape.components * grid.area * planes);
  const blocks = blocksOf(ranks, grid);
  const kinetics = shape.hasFields
    ? {
      components,
      spatial: materials[0].driven!.spatial,
      uniformMobility: components.every(({ mobility }) => mobility),
      shared: shared(2, components.length * grid.area * planes),
      spectra: shared(
        RINGS.values + RINGS.rates,
        (blocks[1] - blocks[0]) * components.length * 2 * grid.nz * grid.width +
          16,
      ),
      blocks,
    }
    : undefined;
  if (kinetics) sowFields(study, microstructure, grid, kinetics);
  return {
    ...shape,
    grid,
    held,
    loops,
    fftw,
    single,
    materials: kernels.map((kernel, k) => ({
      kernel,
      columns: outputRows(study, materials[k]),
    })),
    regions,
    regionOf,
    vectors: single ? vectors.with(VECTOR.residual, single.host) : vectors,
    halos: shared(halos, shape.components * grid.area),
    fields: shared(fieldCount, fields ? held.voxels : 0),
    states: shared(1, states * held.voxels)[0],
    moduli: moduliWeights(study, symmetric),
    fourthOrder: fourthOrderRows(study, symmetric),
    kinetics,
  };
}
