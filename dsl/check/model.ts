import { Graph } from "../graph/graph.ts";
import type { Material, Parameter } from "../material.ts";
import { type Provenance, readProvenance } from "../provenance.ts";
import type { GrainImage, Study } from "../study.ts";
import { CompileError, type Diagnostic } from "../syntax/diagnostic.ts";
import { parseAssignment } from "../syntax/parse.ts";
import type { Source, Span } from "../syntax/source.ts";
import type { Shared } from "./context.ts";
import type { Host } from "./host.ts";
import { Library } from "./library.ts";
import { checkMaterial } from "./material/material.ts";
import { loadModules, type Module } from "./modules.ts";
import { checkNames } from "./names.ts";
import { type Override, readOverrides } from "./overrides.ts";
import { Problems } from "./problems.ts";
import type { Scope } from "./scope.ts";
import { forceValues, ofKind } from "./statements.ts";
import { checkFolderNames } from "./study/folder_names.ts";
import { instantiate } from "./study/instances.ts";
import { Settings } from "./study/settings.ts";
import { checkStudy } from "./study/study.ts";
import { readsStudy } from "./study/earlier.ts";

export interface CheckOptions {
  /** Assignments such as `J2.sy=300MPa`. */
  readonly set?: readonly string[];
  /** Check this study alone, with those whose fields it reads. */
  readonly study?: string;
  /** Stands in for the grains of every cell study. */
  readonly grains?: GrainImage;
}

/** A file that has passed every check. */
export interface CheckedModel {
  /** The file itself comes last, after those that it uses. */
  readonly sources: readonly Source[];
  /** The same files, parsed. */
  readonly modules: readonly Module[];
  /** Of those files that state any. */
  readonly provenance: ReadonlyMap<Source, Provenance>;
  readonly studyNames: readonly string[];
  readonly studies: readonly Study[];
  /** The materials of the studies, and those of the file that no study uses. */
  readonly materials: readonly Material[];
  /** Those of the top level. */
  readonly parameters: readonly Parameter[];
  readonly warnings: readonly Diagnostic[];
  /** Checks `Name` or `Name(parameter = value)`, for tensors of `size` rows. */
  material(text: string, size: number): Material;
}

/** The sizes of tensors and positions that a material may be meant for. */
const SETTINGS = [[3, 3], [3, 2], [2, 2]];

/** One attempt at a model: a graph, and the problems found while building it. */
class Attempt {
  readonly problems = new Problems();
  readonly libraries = new Map<number, Library>();
  readonly #shared;

  constructor(
    readonly modules: readonly Module[],
    readonly overrides: readonly Override[],
    readonly spent: Shared["spent"] = { effort: 0 },
    alsoWithUnits: readonly Source[] = [],
  ) {
    const checked = [...modules, ...overrides].filter((one) => one.hasUnits);
    this.#shared = {
      graph: new Graph(),
      problems: this.problems,
      spent,
      withUnits: new Set([
        ...checked.map(({ source }) => source),
        ...alsoWithUnits,
      ]),
    };
  }

  readonly library = (size: number): Library => {
    if (!this.libraries.has(size)) {
      this.libraries.set(size, new Library(this.#shared, size, this.overrides));
    }
    return this.libraries.get(size)!;
  };

  readonly scope = (size: number): Scope =>
    this.library(size).scopeOf(this.modules.at(-1)!);

  /** Checks something that no study fixes the size of: it has to work for one. */
  inAnySetting<T>(
    span: Span,
    check: (attempt: Attempt, size: number, space: number) => T,
  ): T | undefined {
    if (this.problems.closed) return undefined;
    let first: Problems | undefined;
    for (const [size, space] of SETTINGS) {
      const trial = new Attempt(this.modules, this.overrides, this.spent);
      const result = trial.problems.attempt(
        span,
        () => check(trial, size, space),
      );
      if (trial.problems.failures === 0) {
        trial.problems.all.forEach((warning) => this.problems.add(warning));
        return result;
      }
      first ??= trial.problems;
      if (trial.problems.refused) break;
    }
    first!.all.forEach((diagnostic) => this.problems.add(diagnostic));
    this.problems.refused ||= first!.refused;
    return undefined;
  }
}

/** Throws every diagnostic, in the order of the text, if any is an error. */
function warningsOnly(all: readonly Diagnostic[]): Diagnostic[] {
  const sorted = all.toSorted(({ span: a }, { span: b }) =>
    a.source.file.localeCompare(b.source.file) || a.start - b.start
  );
  if (all.some(({ severity }) => severity === "error")) {
    throw new CompileError(sorted);
  }
  return sorted;
}

function namedMaterial(from: Attempt, text: string, size: number): Material {
  const source = { file: "material", text: `material = ${text}` };
  const checked = from.modules.at(-1)!.hasUnits ? [source] : [];
  const attempt = new Attempt(from.modules, from.overrides, undefined, checked);
  const { problems } = attempt;
  const e = parseAssignment(source, problems.all).tree?.[1];
  const library = attempt.library(size);
  const settings = new Settings(library.context, attempt.scope(size), []);
  const material = e &&
    problems.attempt(e.span, () => instantiate(library, settings, e, size));
  warningsOnly(problems.all);
  return material!;
}

/** Checks what the studies did not reach, and returns the materials among it. */
function checkRest(attempt: Attempt, used: readonly Material[]): Material[] {
  const { source, statements } = attempt.modules.at(-1)!;
  attempt.inAnySetting({ source, start: 0, end: 0 }, (trial, size) => {
    forceValues(trial.library(size).context, trial.scope(size), statements);
    for (const fn of trial.scope(size).functions.values()) {
      checkNames(trial.problems, fn);
    }
  });
  const reached = (span: Span): boolean =>
    attempt.problems.all.some(({ span: at }) =>
      at.source === source && at.start >= span.start && at.start < span.end
    );
  return ofKind(statements, "material")
    .filter(({ name, span }) =>
      !used.some((m) => m.span === name.span) && !reached(span)
    )
    .flatMap((declaration) =>
      attempt.inAnySetting(declaration.span, (trial, size, space) => {
        const closure = { declaration, scope: trial.scope(size) };
        return checkMaterial(trial.library(size), closure, new Map(), space);
      }) ?? []
    );
}

/** Checks a file and its studies. Throws a `CompileError` with all that is wrong. */
export async function checkModel(
  root: Source,
  host: Host,
  options: CheckOptions = {},
): Promise<CheckedModel> {
  const syntax = new Problems();
  const modules = loadModules(root, host, syntax);
  const { statements, incomplete } = modules.at(-1)!;
  const provenance = new Map<Source, Provenance>();
  for (const { source, statements } of modules) {
    const stated = readProvenance(statements, (one) => syntax.add(one));
    if (stated) provenance.set(source, stated);
  }
  if (incomplete) warningsOnly(syntax.all);
  const overrides = readOverrides(options.set ?? [], modules, syntax);
  const attempt = new Attempt(modules, overrides);
  const { problems, library, scope } = attempt;
  const lines = ofKind(statements, "study");
  checkFolderNames(problems, lines.map(({ name }) => name));
  const needed = lines.reduceRight<typeof lines>((later, line) => {
    const { text } = line.name;
    const wanted = (options.study ?? text) === text ||
      later.some(({ body }) => readsStudy(body, text));
    return wanted ? [line, ...later] : later;
  }, []);
  const earlier = new Map<string, Study | undefined>();
  for (const line of needed) {
    if (problems.closed) break;
    const study = await checkStudy(line, {
      host,
      library,
      scope,
      grains: options.grains,
      earlier,
    })
      .catch((error) => problems.record(line.name.span, error));
    earlier.set(line.name.text, study);
  }
  const studies = [...earlier.values()].filter((study) => study !== undefined);
  const used = studies.flatMap(({ materials }) => materials);
  const materials = [...used, ...checkRest(attempt, used)];
  const libraries = [...attempt.libraries.values()];
  for (const override of studies.length > 0 ? overrides : []) {
    if (libraries.some(({ applied }) => applied.has(override))) continue;
    problems.warn(
      override.value.span,
      "this has no effect: the studies give that parameter themselves, or do not use it",
    );
  }
  return {
    sources: modules.map(({ source }) => source),
    modules,
    provenance,
    studyNames: lines.map(({ name }) => name.text),
    studies,
    materials,
    parameters: libraries.flatMap(({ parameters }) => parameters),
    warnings: warningsOnly([...syntax.all, ...problems.all]),
    material: (text, size) => namedMaterial(attempt, text, size),
  };
}
