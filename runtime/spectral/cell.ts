import { hasSymmetricTangent } from "../../dsl/emit/kernel.ts";
import { type Entry, tangentPairs } from "../../dsl/emit/layout.ts";
import type { CellStudy } from "../../dsl/study.ts";
import type { Diagnostic } from "../../dsl/syntax/diagnostic.ts";
import { buildKernels } from "../build_kernel.ts";
import { fourthOrderRows } from "../loading/stiffness.ts";
import {
  outputRows,
  type Specimen,
  type SpecimenOptions,
} from "../loading/specimen.ts";
import { build, chooseBackend } from "../native/backend.ts";
import { planFftw } from "../native/fftw.ts";
import { allocate } from "../native/memory.ts";
import {
  ALONE,
  firstLeads,
  gather,
  onRanks,
  type Ranks,
} from "../parallel/ranks.ts";
import { Crew, Team } from "../parallel/team.ts";
import { FEWEST_VOXELS, setUpSingle, suitsSingle } from "./single/setup.ts";
import { stiffnessBounds } from "./bounds.ts";
import { CellMedium } from "./cell_medium.ts";
import { FieldMedium } from "./field_medium.ts";
import { type Field, fieldsOf, fluctuationOf } from "./fields.ts";
import {
  buildMicrostructure,
  type Microstructure,
} from "./geometry/microstructure.ts";
import { gridOf } from "./grid.ts";
import { cellMaterials, sowFields } from "./kinetics_setup.ts";
import { cellLoops } from "./loops/mod.ts";
import { requireMemory } from "./memory.ts";
import { moduliWeights } from "./reference.ts";
import {
  type CellSetup,
  type CellShape,
  pointsOf,
  VECTOR,
  VECTOR_COUNT,
} from "./setup.ts";
import { shapeOf } from "./shape.ts";
import { cellMember } from "./slab/member.ts";

/** With fewer voxels than this, a thread spends more time waiting than working. */
const VOXELS_PER_THREAD = 4096;
/** The displacement, the residual and two more for conjugate gradients. */
const LEAST_DOUBLES = 4 * 2;
/** Seven spectra, and the component on its way between them and real space. */
const DOUBLES_PER_FIELD = 9;

/** What a cell has beyond a point. */
export interface CellView {
  readonly study: CellStudy;
  readonly ranks: Ranks;
  readonly microstructure: Microstructure;
  readonly fields: readonly Field[];
  fluctuation(): ReturnType<typeof fluctuationOf>;
}

/** Refuses a cell that cannot be built, and warns of what is odd, without running it. */
export function checkCell(study: CellStudy): readonly Diagnostic[] {
  requireMemory(study, LEAST_DOUBLES);
  // The geometry that an earlier study gives is not known before that has run.
  const known = study.sampled.every((one) => "seed" in one);
  const { regions = [], warnings = [] } = known
    ? buildMicrostructure(study, new Map())
    : {};
  cellMaterials(study, { regions });
  return warnings;
}

export async function openCell(
  study: CellStudy,
  options: SpecimenOptions,
): Promise<Specimen> {
  const { earlier = new Map(), ranks = ALONE, precision } = options;
  requireMemory(study, LEAST_DOUBLES, ranks.size);
  const grid = gridOf(study.cells, study.lengths);
  const apart = ranks.size > 1;
  const threads = Math.min(
    apart ? 1 : grid.nz,
    options.threads ??
      Math.min(
        navigator.hardwareConcurrency,
        Math.ceil(grid.voxels / VOXELS_PER_THREAD),
      ),
  );
  using opened = new DisposableStack();
  const crew = opened.use(
    new Crew(new URL("./slab/worker.ts", import.meta.url), threads - 1),
  );
  const choosing = chooseBackend(options.backend, true);
  choosing.catch(() => {});
  const microstructure = buildMicrostructure(study, earlier, ranks);
  const { regions, regionOf, held } = microstructure;
  const { materials, components } = cellMaterials(study, microstructure);
  const backend = await choosing;
  const symmetric = materials.every(hasSymmetricTangent);
  const uniformMobility = components.every(({ mobility }) => mobility);
  const forFields: Entry[] = [
    "drive",
    "bounds",
    ...(uniformMobility ? [] : ["kinetics" as const]),
  ];
  const kernels = await firstLeads(
    ranks,
    () =>
      buildKernels(backend, materials, (index) => ({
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
      })),
  );
  const shape: CellShape = {
    ...shapeOf(study, microstructure, grid),
    symmetric,
    linear: kernels.every(({ linear }) => linear),
    hasFields: components.length > 0,
  };
  const fieldCount = 2 * shape.strain.length +
    outputRows(study, materials[0]).length;
  const perPoint =
    2 * Math.max(...kernels.map(({ stateRows }) => stateRows.count)) +
    (shape.linear ? 0 : tangentPairs(shape.strain.length, symmetric).length);
  requireMemory(
    study,
    (shape.linear ? 4 : 7) * shape.components +
      pointsOf(shape).length * perPoint +
      DOUBLES_PER_FIELD * components.length +
      (options.fields ? 2 * fieldCount : 0),
    ranks.size,
  );
  const shared = (count: number, length: number): Float64Array[] =>
    Array.from(
      { length: count },
      () => allocate(length, backend.compiler !== undefined, true),
    );
  const [planes, halos] = apart
    ? [held.last - held.first + 1, 2]
    : [grid.nz, threads];
  const narrows = suitsSingle(shape, grid) &&
    (precision ? precision === "single" : grid.voxels >= FEWEST_VOXELS);
  const [loops, offered, fftw] = await firstLeads(ranks, () =>
    Promise.all([
      build(backend, cellLoops(shape)),
      narrows ? setUpSingle(backend, shape, grid, planes, halos) : undefined,
      backend.fftw ? planFftw(backend.fftw, grid) : undefined,
    ]));
  const single = gather(ranks, [Number(!offered)]).flat().includes(1)
    ? undefined
    : offered;
  const vectors = shared(VECTOR_COUNT, shape.components * grid.area * planes);
  const setup: CellSetup = {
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
    fields: shared(fieldCount, options.fields ? held.voxels : 0),
    moduli: moduliWeights(study, symmetric),
    fourthOrder: fourthOrderRows(study, symmetric),
    kinetics: shape.hasFields
      ? {
        components,
        spatial: materials[0].driven!.spatial,
        uniformMobility,
        shared: shared(2, components.length * grid.area * planes),
      }
      : undefined,
  };
  if (setup.kinetics) {
    sowFields(study, microstructure, grid, setup.kinetics);
  }
  const team = apart
    ? onRanks(ranks, cellMember(setup, ranks, ranks))
    : opened.use(await Team.start(crew, cellMember, setup));
  const medium = new (setup.kinetics ? FieldMedium : CellMedium)(
    study,
    setup,
    team,
  );
  const kept = opened.move();
  return {
    medium,
    backend,
    threads,
    tolerance: study.tolerance ?? 1e-8,
    mostCuts: 8,
    warnings: microstructure.warnings,
    cell: {
      study,
      ranks,
      microstructure,
      fields: fieldsOf(study, setup, microstructure),
      fluctuation: () => fluctuationOf(setup),
    },
    bounds: medium.linear && !study.fieldScale
      ? () =>
        stiffnessBounds(
          microstructure,
          shape.strain.length,
          (r) => team.each("tangentOf", r)[0],
        )
      : undefined,
    [Symbol.dispose]: () => kept.dispose(),
  };
}
