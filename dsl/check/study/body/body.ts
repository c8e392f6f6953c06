import type { BodyLoad, BodyStudy, Place } from "../../../body.ts";
import { compileFormula } from "../../../emit/formula.ts";
import type { Material } from "../../../material.ts";
import type { Column } from "../../../study.ts";
import type { Span } from "../../../syntax/source.ts";
import type { Setting } from "../../../syntax/tree.ts";
import { PRESSURE, unitOf } from "../../dimension.ts";
import type { Host } from "../../host.ts";
import type { Library } from "../../library.ts";
import { fail, Problem } from "../../problems.ts";
import { forceValues, ofKind } from "../../statements.ts";
import { historyColumns, stressUnitOf } from "../columns.ts";
import {
  commonFieldScale,
  commonKinematics,
  instantiate,
} from "../instances.ts";
import { checkOrientation } from "../orientations.ts";
import { checkLoads, withTime } from "../sequence.ts";
import { plainArguments, Settings } from "../settings.ts";
import type { SetUp } from "../study.ts";
import { checkBodyLoad } from "./conditions.ts";
import { defaultFamily, readFamily, readHypothesis } from "./element.ts";
import { type Manufactured, readExact } from "./exact.ts";
import { readMeasures } from "./measures.ts";
import { readMesh } from "./mesh.ts";
import { hideShapes, readShaping, SHAPE_WORDS } from "./shape.ts";
import { readStart, startsDisplacement } from "./start.ts";
import {
  asLength,
  readGroup,
  readPlace,
  type Stage,
  widened,
  withPosition,
} from "./places.ts";
import { integrated, readProbe, withQuantities } from "./probes.ts";
import { startedAt } from "../fields.ts";

export const BODY_WORDS = [
  ...["mesh", "map", "element", "plane", "axisymmetric", "phase", "periodic"],
  ...["probe", "exact", "refine", "solver", "save", "fn"],
  ...SHAPE_WORDS,
];

async function readStage(s: Settings, span: Span, host: Host): Promise<Stage> {
  if (s.all("mesh").length === 0) {
    if (ofKind(s.statements, "broken").length > 0) throw new Problem();
    fail(
      span,
      "a body needs a 'mesh' line, as in: mesh box(1, 1) cells 8, 8 quad",
    );
  }
  const facts = await s.one("mesh", (line) => readMesh(s, line, host))!;
  if (facts.space > s.c.size) {
    fail(s.all("mesh")[0].span, "with 'dimension 2' the mesh must be plane");
  }
  return { ...facts, hypothesis: readHypothesis(s, facts.space) };
}

function readPhases(
  library: Library,
  s: Settings,
  stage: Stage,
  span: Span,
): Pick<BodyStudy, "phases" | "materials"> {
  const materials: Material[] = [];
  const phases = s.c.problems.each(s.all("phase"), (line) => {
    const e = s.argument(line, 'phase Steel in "core"', "in", "where");
    const place = readPlace(s, stage, line);
    if (e.kind === "name" && e.name === "void") return { place };
    const material = instantiate(library, s, e, stage.space);
    for (const field of material.fields) {
      const other = materials.flatMap(({ fields }) => fields).find(({ name }) =>
        name === field.name
      );
      if (
        other &&
        (other.basis.join() !== field.basis.join() ||
          other.conserved !== field.conserved)
      ) {
        fail(
          field.span,
          `the field '${field.name}' is of another type in another phase of this study`,
        );
      }
    }
    return { place, material: materials.push(material) - 1 };
  });
  if (materials.length === 0) {
    fail(span, "a body needs a 'phase' line that names a material");
  }
  const fields = materials.flatMap((material) =>
    material.fields.map(({ name }) => name)
  );
  // A line that names no field of any phase goes to all of them, to be reported.
  const started = materials.map((material) => {
    const own = s.all("initial").filter((line) =>
      fields.includes("u") || !startsDisplacement(line)
    ).filter(({ args: [target] }) =>
      target?.kind !== "name" || !fields.includes(target.name) ||
      material.fields.some(({ name }) => name === target.name)
    );
    return startedAt(new Settings(s.c, s.scope, own), s.scope, material);
  });
  return { phases, materials: started };
}

async function readOrientations(
  s: Settings,
  stage: Stage,
  host: Host,
): Promise<BodyStudy["orientations"]> {
  const orientations: BodyStudy["orientations"][number][] = [];
  for (const line of s.all("orientation")) {
    await checkOrientation(s, line, host, undefined, "in", "where")
      .then((spec) =>
        orientations.push({ place: readPlace(s, stage, line), spec })
      )
      .catch((error) => s.c.problems.record(line.span, error));
  }
  return orientations;
}

function readPair(s: Settings, stage: Stage, line: Setting): [Place, Place] {
  const [from, to] = plainArguments(line, 'periodic "xmin", "xmax"', [2])
    .map((e) => ({ groups: [readGroup(s, stage, e, false)], span: line.span }));
  return [from, to];
}

/** With an exact solution every load has its forces, and one without a support holds the whole boundary. */
function completed(
  loads: readonly BodyLoad[],
  known: Manufactured | undefined,
  span: Span,
  periodic: boolean,
): readonly BodyLoad[] {
  if (!known) return loads;
  const only: BodyLoad = {
    steps: 1,
    duration: 1,
    strains: [],
    stresses: [],
    conditions: [],
    span,
  };
  return (loads.length > 0 ? loads : [only]).map((load) => ({
    ...load,
    conditions: [
      ...load.conditions,
      ...known.loads,
      ...(periodic || load.conditions.some(({ kind }) => kind === "u")
        ? []
        : [known.support]),
    ],
  }));
}

function readChoice(
  s: Settings,
  word: string,
  what: string,
  choices: readonly string[],
): string | undefined {
  const forms = Object.fromEntries(choices.map((choice) => [choice, []]));
  return s.one(
    word,
    (line) =>
      s.form(s.argument(line, `${word} ${choices[0]}`), what, forms).name,
  );
}

export async function checkBody(
  library: Library,
  plain: Settings,
  span: Span,
  host: Host,
): Promise<SetUp<BodyStudy>> {
  const { c, c: { size }, statements } = plain;

  hideShapes(plain);
  const stage = await readStage(plain, span, host);
  const s = withPosition(withTime(plain), stage);
  // The study's own `let` and `fn` lines can read these too.
  for (const name of ["x", "t"]) {
    plain.scope.builtIn.set(
      name,
      s.scope.find((scope) => scope.builtIn, name)!,
    );
  }
  // Those that read a shape parameter only have a value in `morph` lines.
  if (ofKind(statements, "shape").length === 0) {
    forceValues(c, plain.scope, statements);
  }

  const { space, hypothesis } = stage;
  const { phases, materials } = readPhases(library, s, stage, span);
  const kinematics = commonKinematics(materials, span);
  const fieldScale = commonFieldScale(materials, span);
  const periodic = c.problems.each(
    s.all("periodic"),
    (line) => readPair(s, stage, line),
  );
  const known = readExact(s, stage, materials);
  const solved = known ? widened(s, new Map([["exact", () => known.u]])) : s;
  const mechanics = { kinematics, size, space, fieldScale };
  const failures = c.problems.failures;
  const loads = completed(
    await checkLoads(
      solved,
      (
        inner,
        line,
      ) => [checkBodyLoad(inner, stage, mechanics, periodic.length > 0, line)],
    ),
    known,
    span,
    periodic.length > 0,
  );
  if (
    loads.length === 0 && c.problems.failures === failures &&
    ofKind(statements, "broken").length === 0
  ) {
    fail(
      span,
      "a body needs a 'load' that holds it, as in: load { u = 0 on \"xmin\" }",
    );
  }
  const refinements = s.one(
    "refine",
    (line) =>
      c.integer(
        s.value(line, "refine 2"),
        "the number of refinements",
        0,
        20,
      ),
  ) ?? 0;
  const adapts = loads.some(({ adapt }) => adapt);
  if (adapts && refinements > 0) {
    fail(
      s.all("refine")[0].span,
      "a study cannot have both 'refine' and 'adapt'",
    );
  }
  const family = s.one(
    "element",
    (line) => readFamily(s, line, stage, materials, hypothesis),
  ) ?? defaultFamily(stage, materials, hypothesis);
  const { measures, measures: { estimates }, columns: measured } = readMeasures(
    s,
    { family, materials, loads },
  );
  const [needsMechanics] = [
    ...s.all("exact", "measure", "plane"),
    ...(adapts ? s.all("load") : []),
  ];
  if (kinematics === "none" && needsMechanics) {
    fail(
      needsMechanics.span,
      "this needs mechanics, and the material reads neither eps nor F",
    );
  }

  const stressUnit = stressUnitOf(c, materials, span);
  const { columns: local, reported } = historyColumns(
    materials,
    kinematics,
    size,
    stressUnit,
  );
  const total = stressUnit && unitOf(integrated(stage, PRESSURE, false));
  const errors = [
    ...(known ? ["error_l2", "error_h1", "error_stress"] : []),
    ...(estimates ? ["estimate"] : []),
  ];
  const columns: Column[] = [
    ...local.map(({ name, unit }) => ({
      name,
      unit: ["energy", "dissipated"].includes(name) ? total : unit,
    })),
    ...[
      ...(loads.some(({ arc }) => arc) ? ["load_factor"] : []),
      ...errors,
      ...(estimates ? ["unknowns"] : []),
    ]
      .map((name) => ({ name, unit: "" })),
    ...measured,
  ];
  const probing = withQuantities(solved, stage, {
    columns: local.slice(2),
    reported,
  });
  const probes = c.problems.each(s.all("probe"), (line) => {
    const { probe, columns: own } = readProbe(probing, stage, line);
    columns.push(...own);
    const twice = columns.find(({ name }, k) =>
      columns.findIndex((one) => one.name === name) < k
    );
    if (twice) {
      columns.length -= own.length;
      fail(
        line.span,
        `the history already has a column '${twice.name}'`,
        "choose another name",
      );
    }
    return probe;
  });
  const shaping = readShaping(s, plain.scope, stage, {
    materials,
    family,
    kinematics,
    loads,
    columns,
  });
  return {
    kind: "body",
    mesh: stage.mesh,
    meshSpan: s.all("mesh")[0].span,
    map: s.one(
      "map",
      (line) =>
        asLength(
          c,
          stage,
          s.value(line, "map (x + [1, 0])"),
          [space],
          "a position",
        ).data.map((node) => compileFormula(c.g, node)),
    ),
    shaping,
    space,
    hypothesis,
    family,
    phases,
    materials,
    orientations: await readOrientations(s, stage, host),
    periodic,
    kinematics,
    fieldScale,
    loads,
    probes,
    exact: known?.exact,
    refinements,
    ...measures,
    start:
      materials.some(({ fields }) => fields.some(({ name }) => name === "u"))
        ? undefined
        : readStart(s, stage),
    solver: readChoice(s, "solver", "a solver", [
      "direct",
      "suitesparse",
      "multigrid",
      "flow",
    ]) as BodyStudy["solver"],
    measures: new Set(),
    columns,
    reported,
    pointwise: local.length - 2,
    rates: adapts || refinements > 0
      ? errors.map((name) => `rate_${name.replace("error_", "")}`)
      : [],
    stressUnit,
    lengthUnit: stage.inMetres ? "m" : "",
  };
}
