import type { CellStudy } from "../../dsl/study.ts";
import type { Diagnostic } from "../../dsl/syntax/diagnostic.ts";
import type { Specimen, SpecimenOptions } from "../loading/specimen.ts";
import { chooseBackend } from "../native/backend.ts";
import { ALONE, onRanks, type Ranks } from "../parallel/ranks.ts";
import { Crew, Team } from "../parallel/team.ts";
import { stiffnessBounds } from "./bounds.ts";
import { buildCell } from "./build.ts";
import { CellMedium } from "./cell_medium.ts";
import { FieldMedium } from "./field_medium.ts";
import { type Field, fieldsOf, fluctuationOf } from "./fields.ts";
import {
  buildMicrostructure,
  type Microstructure,
} from "./geometry/microstructure.ts";
import { gridOf } from "./grid.ts";
import { cellMaterials } from "./kinetics_setup.ts";
import { requireMemory } from "./memory.ts";
import { cellMember } from "./slab/member.ts";

/** With fewer voxels than this, a thread spends more time waiting than working. */
const VOXELS_PER_THREAD = 4096;
/** The displacement, the residual and two more for conjugate gradients. */
const LEAST_DOUBLES = 4 * 2;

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
  const { earlier = new Map(), ranks = ALONE } = options;
  requireMemory(study, LEAST_DOUBLES, ranks);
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
  const backend = await choosing;
  const setup = await buildCell(study, microstructure, backend, {
    ...options,
    ranks,
    threads,
  });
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
          setup.strain.length,
          (r) => team.each("tangentOf", r)[0],
        )
      : undefined,
    [Symbol.dispose]: () => kept.dispose(),
  };
}
