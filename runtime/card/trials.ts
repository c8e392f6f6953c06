import type { Material } from "../../dsl/material.ts";
import type { Study } from "../../dsl/study.ts";
import { CompileError } from "../../dsl/syntax/diagnostic.ts";
import { textOf } from "../../dsl/syntax/source.ts";
import { InputError } from "../input_error.ts";
import type { ReportData } from "../report/report_data.ts";
import {
  compileModel,
  type LoadedModel,
  type OpenedModel,
} from "../run/load_model.ts";
import { reportData } from "../run/report_data.ts";
import { runStudy } from "../run/run_study.ts";

/** A point study that was run for its curves. */
export interface Trial {
  readonly title: string;
  readonly material: Material;
  /** Whether the card chose it, and not the file. */
  readonly standard: boolean;
  /** Its lines. */
  readonly text: string;
  readonly failure?: string;
  /** Absent if it could not start. */
  readonly data?: ReportData;
}

export function sameDeclaration(a: Material, b: Material): boolean {
  return a.span.source === b.span.source && a.span.start === b.span.start;
}

/** One use of each material. */
export function distinctMaterials({ materials }: LoadedModel): Material[] {
  return materials.filter((one, k) =>
    materials.findIndex((other) => sameDeclaration(one, other)) === k
  );
}

async function run(
  model: LoadedModel,
  study: Study,
): Promise<Pick<Trial, "data" | "failure">> {
  const outcome = await runStudy(model, study, { backend: "js" });
  const missed = outcome.expectations.find(({ passed }) => !passed);
  return {
    data: reportData(model, study, outcome, { cuts: [], poleFigures: [] }),
    failure: outcome.failure ??
      (missed && `${missed.text} does not hold: it is ${missed.actual}`),
  };
}

/** Titles and loads. A material with states is also unloaded, to show its hysteresis. */
function standardLoads(
  { kinematics, states, wells }: Material,
): [string, string[]][] {
  if (kinematics === "none") return [];
  const inelastic = states.length > 0;
  const small = kinematics === "small";
  const strain = small ? 0.01 : inelastic || wells.length > 0 ? 0.05 : 0.5;
  const path = (component: string, rest: number): string[] =>
    [rest + strain, ...inelastic ? [rest] : []].map((target) =>
      `load { steps 40; ${component} -> ${target}; others free }`
    );
  return [
    ["uniaxial tension", small ? path("eps_11", 0) : path("F_11", 1)],
    ["shear", path(small ? "eps_12" : "F_12", 0)],
  ];
}

async function standardTrials(
  model: LoadedModel,
  opened: OpenedModel,
  material: Material,
): Promise<Trial[]> {
  let study = "standard";
  while (model.studyNames.includes(study)) study += "_";
  const trials: Trial[] = [];
  for (const [test, loads] of standardLoads(material)) {
    const text = [
      `study ${study}: point {`,
      ...material.size === 2 ? ["  dimension 2"] : [],
      ...[`material ${material.name}`, ...loads].map((line) => `  ${line}`),
      "}",
    ].join("\n");
    const title = `${material.name} in ${test}`;
    const about = { title, material, standard: true, text };
    const { file, text: own } = opened.source;
    const source = { file, text: `${own}\n${text}\n` };
    try {
      const extended = await compileModel({ ...opened, source }, { study });
      trials.push({ ...about, ...await run(extended, extended.studies[0]) });
    } catch (error) {
      const cause = error instanceof CompileError
        ? error.diagnostics.find(({ severity }) => severity === "error")!
          .message
        : error instanceof InputError
        ? error.reason
        : undefined;
      if (cause === undefined) throw error;
      trials.push({ ...about, failure: `the test does not apply: ${cause}` });
    }
  }
  return trials;
}

/** Runs the file's point studies, and standard tests of each material that has none. */
export async function runTrials(
  model: LoadedModel,
  opened: OpenedModel,
): Promise<Trial[]> {
  const trials: Trial[] = [];
  const lines = model.modules.at(-1)!.statements;
  for (const study of model.studies.filter(({ kind }) => kind === "point")) {
    const { span } = lines.find((line) =>
      line.kind === "study" && line.name.text === study.name
    )!;
    trials.push({
      title: `study '${study.name}'`,
      material: study.materials[0],
      standard: false,
      text: textOf(span),
      ...await run(model, study),
    });
  }
  for (const material of distinctMaterials(model)) {
    if (trials.some((one) => sameDeclaration(one.material, material))) continue;
    trials.push(...await standardTrials(model, opened, material));
  }
  return trials;
}
