import type { HpAdaptivity, HpStrategy } from "../../../adaptivity.ts";
import { type BodyLoad, type Condition, SAMPLED } from "../../../body.ts";
import { compileFormula } from "../../../emit/formula.ts";
import { reads } from "../../../graph/node.ts";
import { suggestOrList } from "../../../syntax/diagnostic.ts";
import type { Expression, Setting } from "../../../syntax/tree.ts";
import {
  ELECTRIC_FIELD,
  LENGTH,
  NONE,
  PRESSURE,
  times,
} from "../../dimension.ts";
import { fail, Problem } from "../../problems.ts";
import { type Found, vector } from "../../value.ts";
import { type Mechanics, resolveControls } from "../controls.ts";
import { openLoad, readGiven, readOthers } from "../loads.ts";
import {
  clause,
  onlyClauses,
  plainArguments,
  type Settings,
} from "../settings.ts";
import { asLength, readPlace, type Stage, widened } from "./places.ts";

const WORDS = ["steps", "duration", "others", "arclength", "adapt"];
const MEANS = /^(eps|sig|F|P|efield|dfield)(_\d+)?$/;

/** For each kind of condition: whether it is a vector, its dimension, and how it is placed. */
const KINDS = {
  u: [true, LENGTH, ["on", "in", "where", "at"]],
  voltage: [false, times(ELECTRIC_FIELD, LENGTH), ["on", "in", "where", "at"]],
  traction: [true, PRESSURE, ["on", "where"]],
  pressure: [false, PRESSURE, ["on", "where"]],
  force: [true, times(PRESSURE, LENGTH, -1), ["in", "where"]],
} as const;

/** The same lines, with the outward `normal` of the body at rest in scope. */
export function withNormal(s: Settings, { space }: Stage): Settings {
  const { c } = s;
  return widened(
    s,
    new Map([["normal", (use) =>
      vector(
        c.g.inputs("sampled", space, SAMPLED.normal),
        c.seenFrom(use, NONE),
      )]]),
  );
}

function readCondition(
  s: Settings,
  stage: Stage,
  line: Setting,
  { kinematics, fieldScale }: Mechanics,
): Condition {
  const { c } = s;
  const { word: { text, span }, assigned } = line;
  const [, name, index] = /^(.*?)(?:_(\d))?$/.exec(text)!;
  const kind = name as Condition["kind"];
  if (!Object.hasOwn(KINDS, name) || index && !KINDS[kind][0]) {
    fail(
      span,
      `'${text}' cannot be loaded in a body`,
      suggestOrList(name, [...Object.keys(KINDS), ...WORDS]),
    );
  }
  if (kind !== "voltage" && kinematics === "none") {
    fail(
      span,
      "the material reads neither eps nor F, so it has no mechanics to load",
    );
  }
  if (kind === "voltage" && !fieldScale) {
    fail(span, "'voltage' cannot be loaded: the material does not read efield");
  }
  const [isVector, dimension, clauses] = KINDS[kind];
  const component = Number(index) - 1;
  if (component < 0 || component >= stage.space) {
    fail(span, `indices run from 1 to ${stage.space}`);
  }
  if (!assigned || line.args.length > 0 || line.body) {
    fail(line.span, `expected '${text} -> value' or '${text} = value'`);
  }
  if (
    kind === "force" &&
    line.clauses.some(({ word }) => ["on", "at"].includes(word.text))
  ) {
    fail(
      line.span,
      "'force' is per volume",
      "a load on a surface is a 'traction'",
    );
  }
  onlyClauses(line, clauses);
  if (kind !== "force" && line.clauses.length === 0) {
    fail(line.span, `say where '${text}' acts, as in: on "boundary"`);
  }
  const onSurface = kind === "traction" || kind === "pressure";
  const found = (onSurface ? withNormal(s, stage) : s).check(assigned.value);
  const shape = isVector && !index ? [stage.space] : [];
  const { data } = kind === "u"
    ? asLength(c, stage, found, shape, `'${text}'`)
    : c.quantity(found, shape, c.seenFrom(line.span, dimension), `'${text}'`);
  if (c.valuesOf(data)?.some((value) => !Number.isFinite(value))) {
    fail(found.span, "a load must be finite");
  }
  const readsTime = reads(data, "time");
  if (readsTime && assigned.ramp) {
    fail(
      found.span,
      "the end of a ramp cannot depend on t",
      "to follow t, write '='",
    );
  }
  const values = data.map((node) => compileFormula(c.g, node));
  return {
    kind,
    ramp: assigned.ramp,
    values: index
      ? Array.from(
        { length: stage.space },
        (_, k) => k === component ? values[0] : undefined,
      )
      : values,
    readsTime,
    place: readPlace(s, stage, line),
  };
}

function readArc(s: Settings, stage: Stage, line: Setting): BodyLoad["arc"] {
  const [e] = plainArguments(line, "arclength 0.01", [0, 1]);
  if (!e) return {};
  const what = "an arc length";
  const [length] = s.c.numbers(
    asLength(s.c, stage, s.check(e), [], what),
    e.span,
    what,
  );
  return length > 0 && length < Infinity
    ? { length }
    : fail(e.span, `${what} must be positive`);
}

/** The options of `hp`, and what they are if they are not given. */
const SHARES = { refine: 0.25, coarsen: 0.1, decay: 0.2 };
/** By dimension: the usual cap on the degree, and the limit that an `element` line has too. */
const CAPS = { 2: [8, 20], 3: [4, 8] };

/** The argument of `adapt`: a number of cycles, alone or as in `hp(10, highest = 6)`. */
function readCycles(
  s: Settings,
  { space }: Stage,
  e: Expression,
): { cycles: Found; hp?: HpStrategy } {
  if (e.kind !== "call" || e.callee.text !== "hp") {
    return { cycles: s.check(e) };
  }
  const { args: [cycles, cap, ...shares] } = s.form(e, "a way to adapt", {
    hp: [
      "cycles",
      "highest?",
      ...Object.keys(SHARES).map((word) => `${word}?`),
    ],
  });
  const [refine, coarsen, decay] = Object.entries(SHARES).map(
    ([word, usual], k) => {
      const given = shares[k];
      if (!given) return usual;
      const value = s.c.number(given, NONE, `'${word}'`);
      return value >= 0 && value <= 1
        ? value
        : fail(given.span, `'${word}' must lie between 0 and 1`);
    },
  );
  if (refine === 0 || refine + coarsen > 1) {
    fail(
      e.span,
      `'refine' must be positive and 'refine' + 'coarsen' at most 1, and they are ${refine} and ${coarsen}`,
    );
  }
  const [usual, most] = CAPS[space];
  const highest = cap ? s.c.integer(cap, "the highest degree", 1, most) : usual;
  return { cycles: cycles!, hp: { highest, refine, coarsen, decay } };
}

function readAdapt(
  s: Settings,
  stage: Stage,
  line: Setting,
  periodic: boolean,
): HpAdaptivity {
  const { c } = s;
  const { cycles, hp } = readCycles(
    s,
    stage,
    s.argument(line, "adapt 10 below 0.01 unknowns 50000", "below", "unknowns"),
  );
  if (
    !hp && stage.shapes.some((shape) => shape === "quad" || shape === "hexa")
  ) {
    fail(
      line.span,
      "only triangles and tetrahedra can be refined adaptively without hanging nodes",
      "use such a mesh; or a discontinuous element and 'adapt hp(10)'",
    );
  }
  if (periodic) {
    fail(
      line.span,
      "a periodic body cannot be refined adaptively",
      "use 'refine' to halve all cells",
    );
  }
  const [below, unknowns] = ["below", "unknowns"].map((word) =>
    clause(line, word)?.[0]
  );
  return {
    cycles: c.integer(cycles, "the number of refinements", 1, 1000),
    below: below ? c.number(s.check(below), undefined, "an estimate") : 0,
    unknowns: unknowns
      ? c.integer(s.check(unknowns), "the number of unknowns", 1)
      : Infinity,
    hp,
    span: line.span,
  };
}

/** The mean strains of a periodic body, which are written as for a cell. */
function readMeans(
  s: Settings,
  mechanics: Mechanics,
  periodic: boolean,
  load: Setting,
): BodyLoad["strains"] {
  const lines = s.lines.filter(({ word }) => MEANS.test(word.text));
  const [first] = [...lines, ...s.all("others")];
  if (!first) return [];
  if (!periodic) {
    fail(
      first.word.span,
      `only a periodic body takes '${first.word.text}'`,
      "load a body by u, traction, pressure and force",
    );
  }
  const given = s.c.problems.each(
    lines,
    (line) => readGiven(s, line, mechanics),
  ).flat();
  const { strains, stresses } = resolveControls(
    mechanics,
    given,
    readOthers(s),
    load.word.span,
  );
  if (stresses.length > 0) {
    fail(
      first.span,
      "a periodic body takes mean strains only",
      "write 'others fixed', or control the stress in a cell study",
    );
  }
  return strains;
}

/** `s` must have the position and the time in scope. */
export function checkBodyLoad(
  outer: Settings,
  stage: Stage,
  mechanics: Mechanics,
  periodic: boolean,
  line: Setting,
): BodyLoad {
  const { c } = outer;
  const failures = c.problems.failures;
  const { s, steps, duration = 1 } = openLoad(outer, line, WORDS);
  const arc = s.one("arclength", (one) => readArc(s, stage, one));
  const adapt = s.one("adapt", (one) => readAdapt(s, stage, one, periodic));
  const conditions = c.problems.each(
    s.lines.filter(({ word }) =>
      !WORDS.includes(word.text) && !MEANS.test(word.text)
    ),
    (one) => readCondition(s, stage, one, mechanics),
  );
  const strains = readMeans(s, mechanics, periodic, line);
  if (c.problems.failures > failures || s.lines.length < s.statements.length) {
    throw new Problem();
  }
  if (arc && ![...conditions, ...strains].some(({ ramp }) => ramp)) {
    fail(
      s.all("arclength")[0].span,
      "'arclength' scales the ramps of a load, and this one has no '->'",
    );
  }
  if (arc && adapt) {
    fail(
      s.all("adapt")[0].span,
      "one load cannot have both 'arclength' and 'adapt'",
    );
  }
  return {
    steps,
    duration,
    strains,
    stresses: [],
    conditions,
    arc,
    adapt,
    span: line.word.span,
  };
}
