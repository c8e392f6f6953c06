import { measuredResults } from "../../body_measures.ts";
import { MOST } from "../../limits.ts";
import type { Material } from "../../material.ts";
import type {
  Column,
  GrainImage,
  Measure,
  PointStudy,
  Study,
  UniformStudy,
} from "../../study.ts";
import { suggestOrList } from "../../syntax/diagnostic.ts";
import type { Span } from "../../syntax/source.ts";
import type { Statement } from "../../syntax/tree.ts";
import { allPairs, componentName } from "../../voigt.ts";
import { Context } from "../context.ts";

import type { Host } from "../host.ts";
import type { Library } from "../library.ts";
import { fail, Problem } from "../problems.ts";
import { Scope } from "../scope.ts";
import {
  declareLocals,
  forceValues,
  misplaced,
  ofKind,
} from "../statements.ts";
import { CELL_WORDS, checkCell, readSave } from "./cell.ts";
import { historyColumns, stressUnitOf } from "./columns.ts";
import { checkExpectation } from "./expectations.ts";

import { checkFit, FIT_WORDS } from "./fit.ts";
import { fitResults } from "../../fit.ts";
import { checkLoad, checkLoadAlone } from "./loads.ts";
import { checkLoads, countSteps, withTime } from "./sequence.ts";
import { BODY_WORDS, checkBody } from "./body/body.ts";
import {
  commonFieldScale,
  commonKinematics,
  instantiate,
} from "./instances.ts";
import { checkOrientation } from "./orientations.ts";
import { plainArguments, readTolerance, Settings } from "./settings.ts";

import { atOnePoint } from "../../update/restate.ts";
import { startedAt } from "./fields.ts";
import { Graph } from "../../graph/graph.ts";
import { determinant, split } from "../../graph/matrix.ts";
import { readMethod, readStart, requireRelaxable } from "./relaxation.ts";
import type { EnvelopeStudy } from "../../envelope.ts";

export type StudyLine = Extract<Statement, { kind: "study" }>;

const COMMON_WORDS = [
  ...["dimension", "load", "repeat", "tolerance", "measure", "orientation"],
  ...["initial", "expect", "let"],
];

const WORDS: Readonly<Record<string, readonly string[]>> = {
  point: ["material", ...COMMON_WORDS],
  cell: [...CELL_WORDS, ...COMMON_WORDS],
  body: [...BODY_WORDS, ...COMMON_WORDS],
  envelope: ["material", "method", "start", ...COMMON_WORDS],
  fit: FIT_WORDS,
};

/** What the lines of its own kind say of a study. */
export type SetUp<S> = S extends Study ? Omit<
    S,
    "name" | "description" | "span" | "size" | "expectations" | "saveEvery"
  >
  : never;

/** What a study needs from the model around it. */
export interface Surroundings {
  readonly host: Host;
  readonly library: (size: number) => Library;
  readonly scope: (size: number) => Scope;
  /** Stands in for the study's own grains. */
  readonly grains?: GrainImage;
  /** The studies above it, whose fields it can read; `undefined` for one that has an error. */
  readonly earlier: ReadonlyMap<string, Study | undefined>;
}

async function checkPoint(
  library: Library,
  s: Settings,
  span: Span,
  host: Host,
  require?: (material: Material, span: Span) => void,
): Promise<Pick<PointStudy, "materials" | "orientation">> {
  if (s.all("material").length === 0) {
    if (ofKind(s.statements, "broken").length > 0) throw new Problem();
    fail(span, "this study needs a 'material' line");
  }
  const material = s.one(
    "material",
    (line) =>
      instantiate(library, s, s.argument(line, "material Steel"), s.c.size),
  );
  if (!material) throw new Problem();
  require?.(material, s.all("material")[0].span);
  const orientation = await s.one(
    "orientation",
    (line) => checkOrientation(s, line, host, undefined),
  );
  return {
    materials: [atOnePoint(startedAt(s, s.scope, material))],
    orientation,
  };
}

function requireWells(
  { name, kinematics, wells, size }: Material,
  span: Span,
): void {
  if (kinematics !== "finite" || wells.length < 2) {
    fail(
      span,
      `'twins' needs a finite-strain material with two or more wells that have a stretch, and '${name}' is not one`,
      "as in: well Martensite: U = diag(0.97, 0.97, 1.06) under cubic",
    );
  }
  const g = new Graph();
  const flat = wells.find(({ stretch }) =>
    !(determinant(g, split(stretch.map((entry) => g.constant(entry)), size))
      .value > 0)
  );
  if (flat) {
    fail(
      span,
      `the first tensor of the well '${flat.name}' is no stretch: its determinant is not positive`,
    );
  }
}

function readMeasures(
  s: Settings,
  materials: readonly Material[],
): Set<Measure> {
  return new Set(
    s.all("measure").flatMap((line) =>
      s.c.problems.attempt(
        line.span,
        () =>
          plainArguments(line, "measure stiffness", [1, 2, 3]).map((e) => {
            const { name } = s.form(e, "a measure", {
              stiffness: [],
              ellipticity: [],
              twins: [],
            });
            if (name === "twins") requireWells(materials[0], e.span);
            if (materials[0].kinematics === "none") {
              fail(e.span, "there is no mechanics to measure");
            }
            if (
              name !== "twins" &&
              materials.some(({ volumeChange }) => volumeChange)
            ) {
              fail(
                e.span,
                "an incompressible material has no finite stiffness",
                "give it a large bulk modulus instead",
              );
            }
            return name as Measure;
          }),
      ) ?? []
    ),
  );
}

function resultsOf(setUp: SetUp<Study>): Column[] {
  if (setUp.kind === "fit") return fitResults(setUp);
  if (setUp.kind === "body") {
    return [
      ...setUp.rates.map((name) => ({ name, unit: "" })),
      ...measuredResults(setUp),
    ];
  }
  const entries = (
    measure: Measure,
    name: string,
    size: number,
    unit: string,
  ): Column[] =>
    allPairs(setUp.measures.has(measure) ? size : 0).map((pair) => ({
      name: componentName(name, pair),
      unit,
    }));
  return [
    ...entries("stiffness", "stiffness", 6, setUp.stressUnit),
    ...entries(
      "twins",
      "middle_eigenvalue",
      Math.min(9, setUp.materials[0].wells.length),
      "",
    ),
  ];
}

async function checkEnvelope(
  library: Library,
  s: Settings,
  span: Span,
  host: Host,
): Promise<
  Pick<EnvelopeStudy, "materials" | "orientation" | "method" | "starts">
> {
  const { materials: [material], orientation } = await checkPoint(
    library,
    s,
    span,
    host,
    requireRelaxable,
  );
  const method = readMethod(s);
  return {
    materials: [material],
    orientation,
    method,
    starts: s.c.problems.each(
      s.all("start"),
      (line) => readStart(s, line, material, method),
    ),
  };
}

/** A study that is loaded by its mean strain and stress. */
async function checkUniform(
  library: Library,
  s: Settings,
  { name: { span }, type }: StudyLine,
  around: Surroundings,
): Promise<SetUp<UniformStudy>> {
  const { size } = s.c;
  const specimen = async () =>
    type.text === "point"
      ? {
        kind: "point" as const,
        ...await checkPoint(library, s, span, around.host),
      }
      : type.text === "envelope"
      ? {
        kind: "envelope" as const,
        ...await checkEnvelope(library, s, span, around.host),
      }
      : { kind: "cell" as const, ...await checkCell(library, s, span, around) };
  const own = await specimen().catch(async (error) => {
    s.c.problems.record(span, error);
    await checkLoads(withTime(s), checkLoadAlone);
    throw new Problem();
  });
  const { materials } = own;
  const kinematics = commonKinematics(materials, span);
  const space = own.kind === "cell" ? own.cells.length : size;
  const fieldScale = commonFieldScale(materials, span);
  const loads = await checkLoads(
    withTime(s),
    (inner, line) =>
      checkLoad(
        inner,
        line,
        { kinematics, size, space, fieldScale },
        around.host,
      ),
  );
  const stressUnit = stressUnitOf(s.c, materials, span);
  const measures = readMeasures(s, materials);
  return {
    ...own,
    kinematics,
    fieldScale,
    loads,
    stressUnit,
    measures,
    ...historyColumns(
      materials,
      kinematics,
      size,
      stressUnit,
      {
        ellipticity: measures.has("ellipticity"),
        bounds: own.kind === "envelope",
        regularised: own.kind === "cell" && own.scheme.name === "regularised",
      },
    ),
  };
}

function sizeOf(around: Surroundings, body: readonly Statement[]): number {
  const s = new Settings(around.library(3).context, around.scope(3), body);
  return s.one(
    "dimension",
    (line) => s.c.integer(s.value(line, "dimension 2"), "'dimension'", 2, 3),
  ) ?? 3;
}

export async function checkStudy(
  line: StudyLine,
  around: Surroundings,
): Promise<Study> {
  const { name, type, body } = line;
  if (!Object.hasOwn(WORDS, type.text)) {
    fail(
      type.span,
      `this version of Lamina has no '${type.text}' study`,
      suggestOrList(type.text, Object.keys(WORDS)),
    );
  }
  const size = sizeOf(around, body);
  const library = around.library(size);
  const c = new Context(library.context.shared, size);
  const s = new Settings(c, new Scope(around.scope(size)), body);
  const failures = c.problems.failures;
  for (const inner of body) {
    const words = WORDS[type.text];
    if (
      words.includes(inner.kind === "setting" ? inner.word.text : inner.kind) &&
      inner.kind !== "material"
    ) continue;
    misplaced(c.problems, inner, `a ${type.text} study`, words);
  }
  declareLocals(c, s.scope, body);
  // A body's values may read the position, whose size its mesh decides.
  if (type.text !== "body") forceValues(c, s.scope, body);
  const setUp = type.text === "body"
    ? await checkBody(library, s, name.span, around.host)
    : type.text === "fit"
    ? await checkFit(library, s, name.span, around.host)
    : await checkUniform(library, s, line, around);
  const complete = c.problems.failures === failures &&
    ofKind(body, "broken").length === 0;
  const steps = !complete
    ? Infinity
    : setUp.kind === "fit"
    ? setUp.mostIterations
    : countSteps(setUp.loads);
  if (complete && steps * setUp.columns.length > MOST.historyValues) {
    fail(
      name.span,
      `${steps} steps of ${setUp.columns.length} columns are more than the ${MOST.historyValues} numbers that a history can have`,
      "take fewer steps, or fewer outputs",
    );
  }
  const expectable = {
    columns: setUp.columns,
    results: resultsOf(setUp),
    steps,
  };
  const common = {
    name: name.text,
    description: line.doc,
    span: name.span,
    size,
    ...readTolerance(s),
    expectations: c.problems.each(
      ofKind(body, "expect"),
      (l) => checkExpectation(s, l, expectable),
    ),
  };
  return setUp.kind === "point" || setUp.kind === "envelope" ||
      setUp.kind === "fit"
    ? { ...common, ...setUp }
    : { ...common, ...setUp, saveEvery: readSave(s, steps) };
}
