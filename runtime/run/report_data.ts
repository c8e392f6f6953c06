import { basename } from "node:path";
import { type Family, traitsOf } from "../../dsl/family.ts";
import type { Study } from "../../dsl/study.ts";
import { largest } from "../numerics/dense.ts";
import type { ReportData } from "../report/report_data.ts";
import type { LoadedModel } from "./load_model.ts";
import type { Outcome } from "./outcome.ts";
import { parametersOf } from "./parameters.ts";
import type { Experiment, Pictures } from "../loading/experiment.ts";
import type { BodyStudy } from "../../dsl/body.ts";

const MOST_CURVES_OF_OUTPUTS = 4;

/** A force or load factor against the first other probe; then each probe in time. */
function probeCurves(
  { probes, columns }: BodyStudy,
  swing: (name: string) => number,
): ReportData["curves"] {
  const names = columns.map(({ name }) => name);
  let next = names.length -
    probes.reduce((count, { values }) => count + values.length, 0);
  const probed = probes.map(({ how, values }) => ({
    how,
    y: names.slice(next, next += values.length).sort((a, b) =>
      swing(b) - swing(a)
    ),
  }));
  const force = names.includes("load_factor")
    ? "load_factor"
    : probed.find(({ how }) => how === "support")?.y[0];
  const motion = probed.find(({ how }) => how !== "support")?.y[0];
  return [
    ...(force && motion ? [{ x: motion, y: [force] }] : []),
    ...probed.slice(0, MOST_CURVES_OF_OUTPUTS).map(({ y }) => ({ x: "t", y })),
  ];
}

/**
 * Stress against the strain that is driven furthest, then the strains and scalar
 * outputs in time. The report's own plot starts with the stored energy.
 */
function curvesOf(
  study: Study,
  { columns, rows }: Outcome,
): ReportData["curves"] {
  const { kinematics, reported, loads } = study;
  if (rows.length < 2) return [];
  if (study.kind === "fit") return [{ x: "step", y: ["misfit"] }];
  const swing = (name: string): number => {
    const k = columns.indexOf(name);
    return largest(rows.map((row) => row[k] - rows[0][k]));
  };
  const moving = (prefix: string): string[] => {
    const names = columns.filter((name) =>
      new RegExp(`^${prefix}_\\d\\d$`).test(name)
    );
    const most = largest(names.map(swing));
    return names.filter((name) => swing(name) > 1e-3 * most).sort((a, b) =>
      swing(b) - swing(a)
    );
  };
  const [strains, stresses] =
    (kinematics === "small" ? ["eps", "sig"] : ["F", "P"]).map(moving);
  const scalars = reported.filter(({ shape }) => shape.length === 0);
  const byUnit = Map.groupBy(
    scalars,
    ({ name, unit }) =>
      name.startsWith("fraction_") ? "fraction" : `${name} ${unit}`,
  );
  const timed = loads.length > 1 || strains.length > 1;
  const isConjugate = (name: string): number =>
    Number(name.slice(-2) === strains[0]?.slice(-2));
  stresses.sort((a, b) => isConjugate(b) - isConjugate(a));
  const own = study.kind === "body" ? probeCurves(study, swing) : [];
  return [
    ...own,
    { x: strains[0] ?? "t", y: own.length > 0 ? [] : stresses },
    { x: "t", y: timed && own.length === 0 ? strains : [] },
    { x: "t", y: swing("dissipated") > 0 ? ["energy", "dissipated"] : [] },
    ...[...byUnit.values()].slice(0, MOST_CURVES_OF_OUTPUTS)
      .map((group) => ({ x: "t", y: group.map(({ name }) => name) })),
  ].filter(({ y }) => y.length > 0);
}

/** For a message: "native, FFTW, 2 threads". */
export function describeBackend(
  { backend, transforms, threads, ranks }: Experiment["how"],
): string {
  const parts = [
    backend,
    ...(transforms ? [transforms === "fftw" ? "FFTW" : transforms] : []),
  ];
  return [
    ...parts,
    ...(ranks
      ? [`${ranks} ranks`]
      : transforms || threads > 1
      ? [`${threads} thread${threads > 1 ? "s" : ""}`]
      : []),
  ].join(", ");
}

function measuredFacts(
  study: BodyStudy,
  { results, failure }: Outcome,
): ReportData["facts"] {
  const shown = (name: string): string | undefined =>
    results[name] && String(Number(results[name][0][0].toPrecision(6)));
  const [infSup, factor] = ["infsup", "critical_load_factor"].map(shown);
  const critical = factor
    ? `load factor ${factor}, t = ${shown("critical_t")}`
    : `none: every step ${failure ? "that was reached " : ""}is stable`;
  return [
    ...(infSup ? [["Inf-sup constant", infSup] as const] : []),
    ...(study.stability ? [["Critical point", critical] as const] : []),
  ];
}

function describeElement(family: Family): string {
  const { name, degree, pair } = family;
  return traitsOf(family).form.some((one) => one.startsWith("degree"))
    ? `${name}(${degree}${pair ? `, pair = ${pair}` : ""})`
    : name;
}

function factsOf(study: Study, outcome: Outcome): ReportData["facts"] {
  if (study.kind === "cell") {
    const { name, order } = study.scheme;
    const modulus = outcome.regularisationModulus?.toPrecision(6);
    const rest = modulus
      ? `, modulus = ${Number(modulus)} ${study.stressUnit}`.trimEnd()
      : "";
    return [["Grid", study.cells.join(" × ")], [
      "Scheme",
      order ? `${name}(${order}${rest})` : name,
    ]];
  }
  if (study.kind !== "body") return [];
  const [{ family, hypothesis }, { mesh }] = [study, outcome];
  return [
    [
      "Mesh",
      [
        `${mesh!.cells} cells`,
        `${mesh!.unknowns} unknowns`,
        ...(hypothesis ? [hypothesis] : []),
      ].join(", "),
    ],
    ["Element", describeElement(family)],
    ["Solver", mesh!.solver],
    ...measuredFacts(study, outcome),
  ];
}

export function reportData(
  model: LoadedModel,
  study: Study,
  outcome: Outcome,
  pictures: Pictures,
): ReportData {
  const { file, text } = model.sources.at(-1)!;
  const { stiffness } = outcome.results;

  return {
    ...pictures,
    study: study.name,
    kind: study.kind,
    description: study.description,
    failure: outcome.failure,
    facts: [
      ...factsOf(study, outcome),
      ["Steps", String(Math.max(0, outcome.rows.length - 1))],
      ["Iterations", String(outcome.iterations)],
      ["Backend", describeBackend(outcome)],
      ["Time", `${outcome.seconds.toPrecision(2)} s`],
      ["Model hash", model.hash.slice(0, 12)],
    ],
    parameters: parametersOf(model, study),
    columns: study.columns,
    rows: outcome.rows,
    curves: curvesOf(study, outcome),
    expectations: outcome.expectations,
    convergence: outcome.convergence,
    stiffness: stiffness && { matrix: stiffness, unit: study.stressUnit },
    source: { file: basename(file), text },
  };
}
