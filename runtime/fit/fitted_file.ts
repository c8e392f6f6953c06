import { basename, relative, resolve } from "node:path";
import type { ParameterLine } from "../../dsl/check/parameters.ts";
import { CompileError } from "../../dsl/syntax/diagnostic.ts";
import { RunFailure } from "../loading/path.ts";
import { ofKind } from "../../dsl/check/statements.ts";
import { split } from "../../dsl/graph/matrix.ts";
import type { FitStudy } from "../../dsl/fit.ts";
import type { Parameter } from "../../dsl/material.ts";
import { parse } from "../../dsl/syntax/parse.ts";
import type { Span } from "../../dsl/syntax/source.ts";
import type { FitPicture } from "../report/report_data.ts";
import { usedFile } from "../files/host.ts";
import { libraryFile, libraryNameIn } from "../files/library.ts";
import type { LoadedModel } from "../run/load_model.ts";

type Edit = Pick<Span, "start" | "end"> & { readonly text: string };

function literal({ values, shape, unit }: Omit<Parameter, "name">): string {
  if (shape.length > 0) {
    const items = split(values, shape[0]).map((values) =>
      literal({ values, shape: shape.slice(1), unit })
    );
    return `[${items.join(", ")}]`;
  }
  const [value] = values;
  if (!Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
  return unit
    ? `${value} ${/^\w+$/.test(unit) ? unit : `[${unit}]`}`
    : `${value}`;
}

/** Every parameter of the material, with the varied numbers at `values`. */
function parametersAt(
  { materials: [material], varied, places, withUnits }: FitStudy,
  values: readonly number[],
): Parameter[] {
  const numbers = [...material.parameterValues];
  varied.forEach(({ index }, j) => numbers[index] = values[j]);
  return material.parameters.map((parameter, k) => ({
    ...parameter,
    unit: withUnits ? parameter.unit : "",
    values: places[k].map((at) => numbers[at]),
  }));
}

/** A range that reads another parameter may have moved with it. Throws a `RunFailure` then. */
export function requireAdmissible(
  model: LoadedModel,
  study: FitStudy,
  values: readonly number[],
): void {
  const given = parametersAt(study, values).map((one) =>
    `${one.name} = ${literal(one)}`
  );
  try {
    model.material(
      `${study.materials[0].name}(${given.join(", ")})`,
      study.size,
    );
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    const { message } = error.diagnostics.find(({ severity }) =>
      severity === "error"
    )!;
    throw new RunFailure(
      `the material refuses the values that fit best: ${message}; narrow them with 'between'`,
    );
  }
}

/** Takes out a statement with the comment lines above it, and the gap after it. */
function removal({ source: { text }, start, end }: Span): Edit {
  const above = /(?<=^|\n)([ \t]*#.*\r?\n)*[ \t]*$/.exec(text.slice(0, start));
  const after = /^[ \t]*;?\s*/.exec(text.slice(end))!;
  return { start: above?.index ?? start, end: end + after[0].length, text: "" };
}

/**
 * The file that declares the material, without its studies, and with the values
 * that the fit ended at as defaults. It is to stand in `folder`.
 */
export function formatFitted(
  model: LoadedModel,
  study: FitStudy,
  fit: FitPicture,
  folder: string,
): string {
  const { materials: [material], withUnits } = study;
  const { source } = material.span;
  const statements = parse(source, []).tree ?? [];
  const fitted = parametersAt(study, fit.values.map(({ value }) => value));
  const setTo = (
    { name, range, span }: ParameterLine,
    to: Parameter,
  ): Edit => ({
    start: name.span.end,
    end: range?.span.start ?? span.end,
    text: ` = ${literal({ ...to, unit: withUnits ? to.unit : "" })}${
      range ? " in " : ""
    }`,
  });
  const { body } = ofKind(statements, "material")
    .find(({ name }) => name.span.start === material.span.start)!;
  const edits: Edit[] = [
    ...ofKind(body, "param").map((line, k) => setTo(line, fitted[k])),
    // `--set` may have changed these. A name that several files declare is left alone.
    ...ofKind(statements, "param").flatMap((line) => {
      const found = model.parameters.filter(({ name }) =>
        name === line.name.text
      );
      const distinct = new Set(found.map(literal)).size;
      return distinct === 1 ? setTo(line, found[0]) : [];
    }),
    ...ofKind(statements, "study").map(({ span }) => removal(span)),
    ...ofKind(statements, "use").flatMap(({ path }) => {
      // What a bundle uses has no place on disk to point to.
      if (model.bundle) return [];
      const [file, name] = [
        usedFile(source, path.text),
        libraryNameIn(path.text),
      ];
      if (name !== undefined && libraryFile(name) === file) return [];
      const beside = libraryFile(basename(file));
      const moved = beside === file
        ? `std/${basename(file)}`
        : relative(Deno.realPathSync(folder), Deno.realPathSync(resolve(file)));
      return { ...path.span, text: `"${moved.replaceAll("\\", "/")}"` };
    }),
  ];
  let [text, done] = ["", 0];
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    text += source.text.slice(done, Math.max(done, edit.start)) + edit.text;
    done = edit.end;
  }
  const notes = [
    `The defaults of ${material.name} were fitted by the study '${study.name}' (model ${
      model.hash.slice(0, 12)
    }).`,
    ...fit.values.filter(({ error }) => Number.isFinite(error)).map((
      { name, error, unit },
    ) =>
      `Standard error of ${name}: ${Number(error.toPrecision(3))} ${unit}`
        .trimEnd()
    ),
    ...fit.warnings.map((warning) => `Warning: ${warning}`),
  ];
  return `${notes.map((note) => `# ${note}\n`).join("")}\n${
    (text + source.text.slice(done)).trimEnd()
  }\n`;
}
