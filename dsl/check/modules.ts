import { MOST } from "../limits.ts";
import { parse } from "../syntax/parse.ts";
import { lostExponents } from "../syntax/slips.ts";
import { type Source, textOf } from "../syntax/source.ts";
import type { Setting, Statement, Word } from "../syntax/tree.ts";
import { blame, type Host } from "./host.ts";
import { fail, type Problems, refuse } from "./problems.ts";
import { hasUnits } from "./quantity.ts";
import { meantToDeclare, misplaced, ofKind } from "./statements.ts";

const FORMAT = 1;
const TOP_LEVEL = ["use", "param", "let", "fn", "material", "study"];

/** A parsed file, with the files that it uses. */
export interface Module {
  readonly source: Source;
  readonly statements: readonly Statement[];
  readonly uses: readonly Module[];
  readonly hasUnits: boolean;
  /** The names that misplaced lines were meant to declare. */
  readonly lost: readonly string[];
  /** Whether a `use` failed or a limit was passed, so that names may be missing through no fault of theirs. */
  readonly incomplete: boolean;
}

function checkFormat(line: Setting, first: boolean): void {
  const [version] = line.args;
  if (!first) fail(line.span, "'mat' must be the first line of the file");
  if (line.args.length !== 1 || version.kind !== "number") {
    fail(line.span, `expected a format version, as in 'mat ${FORMAT}'`);
  }
  if (version.value !== FORMAT) {
    fail(
      version.span,
      `this file is in format ${version.value}, but this Lamina reads format ${FORMAT}`,
    );
  }
}

function requireFew(statements: readonly Statement[]): void {
  const kinds = [["study", "studies"], ["material", "materials"]] as const;
  for (const [kind, many] of kinds) {
    const extra = ofKind(statements, kind).at(MOST[many]);
    if (!extra) continue;
    refuse(extra.name.span, `a file can have at most ${MOST[many]} ${many}`);
  }
}

/** Parses a file and all that it uses. The file itself comes last. */
export function loadModules(
  root: Source,
  host: Host,
  problems: Problems,
): Module[] {
  const loaded = new Map<Source, Module>();
  const open = new Set<Source>();
  let room: number = MOST.tokens;

  const use = ({ text, span }: Word): Module => {
    let source: Source;
    try {
      source = host.readModel(text, span.source);
    } catch (error) {
      return blame(span)(error);
    }
    if (open.has(source)) {
      const circle = [...open, source].map(({ file }) => file).join(" -> ");
      fail(span, `files use each other in a circle: ${circle}`);
    }
    if (loaded.has(source)) return loaded.get(source)!;
    if (open.size > MOST.useDepth) {
      refuse(span, `files use each other more than ${MOST.useDepth} deep`);
    }
    if (loaded.size + open.size >= MOST.files) {
      refuse(span, `a model can have at most ${MOST.files} files`);
    }
    return load(source);
  };

  const load = (source: Source): Module => {
    open.add(source);
    const { tree, units, tokens } = parse(source, problems.all, room);
    const statements = tree ?? [];
    room -= tokens;
    problems.refused ||= !tree;
    problems.attempt(
      { source, start: 0, end: 0 },
      () => requireFew(statements),
    );
    lostExponents(source).forEach((one) => problems.add(one));
    const uses: (Module | undefined)[] = [];
    const lost: string[] = [];
    statements.forEach((line, at) => {
      if (line.kind === "use") {
        uses.push(problems.attempt(line.span, () => use(line.path)));
      } else if (line.kind === "setting" && line.word.text === "mat") {
        problems.attempt(line.span, () => checkFormat(line, at === 0));
      } else if (line.kind === "broken") {
        if (/^use\b/.test(textOf(line.span))) uses.push(undefined);
      } else if (!TOP_LEVEL.includes(line.kind)) {
        misplaced(problems, line, "the top level of a file", TOP_LEVEL);
        const name = meantToDeclare(line);
        if (name) lost.push(name);
      }
    });
    open.delete(source);
    const module = {
      source,
      statements,
      uses: uses.filter((one) => one !== undefined),
      hasUnits: hasUnits(units),
      lost,
      incomplete: problems.closed || uses.some((one) => !one || one.incomplete),
    };
    loaded.set(source, module);
    return module;
  };

  load(root);
  return [...loaded.values()];
}
