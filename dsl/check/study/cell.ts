import { MOST } from "../../limits.ts";
import { compileFormula } from "../../emit/formula.ts";
import type { Material } from "../../material.ts";
import type { CellStudy, Grains, Painted, Scheme } from "../../study.ts";
import type { Span } from "../../syntax/source.ts";
import type { Expression, Setting } from "../../syntax/tree.ts";
import { isDimensionless, LENGTH, NONE, PRESSURE } from "../dimension.ts";
import { check } from "../expression.ts";
import { blame, type Host } from "../host.ts";
import type { Library } from "../library.ts";
import { fail, Problem } from "../problems.ts";
import { Scope } from "../scope.ts";
import { itemsOf, scalar, vector } from "../value.ts";
import { commonKinematics, instantiate } from "./instances.ts";
import { checkOrientation, directionOf, seedOf } from "./orientations.ts";
import { readPerturbations } from "./perturbations.ts";
import {
  clause,
  plainArguments,
  readFraction,
  type Settings,
} from "./settings.ts";
import { bindEarlier, readsStudy } from "./earlier.ts";
import { initialValues } from "./fields.ts";
import type { Surroundings } from "./study.ts";

export const CELL_WORDS = [
  "grid",
  "size",
  "scheme",
  "grains",
  "phase",
  "poles",
  "save",
  "accuracy",
  "perturb",
];

const ORDERS = [2, 4, 6, 8, 12];
/** Unless `save` says otherwise, a long run saves its fields about this often. */
const USUAL_SAVES = 50;

type Geometry = Pick<
  CellStudy,
  | "cells"
  | "lengths"
  | "scheme"
  | "grains"
  | "phases"
  | "orientations"
  | "poles"
  | "materials"
  | "sampled"
  | "initial"
  | "accuracy"
  | "perturbation"
  | "nuclei"
>;

async function readGrains(
  s: Settings,
  host: Host,
): Promise<Grains | undefined> {
  const { c } = s;
  const form = s.one(
    "grains",
    (line) =>
      s.form(
        s.argument(line, "grains voronoi(100, seed = 1)"),
        "a source of grains",
        {
          voronoi: ["count", "seed?"],
          image: ["file", "array?"],
        },
      ),
  );
  if (!form) return undefined;
  const [first, second] = form.args;
  if (form.name === "voronoi") {
    const count = c.integer(first!, "the number of grains", 1, MOST.grains);
    return { kind: "voronoi", count, seed: seedOf(c, second) };
  }
  const { span } = first!;
  const array = second && c.text(second, "an array's name");
  const image = await host.readImage(
    c.text(first!, "a file name"),
    span.source,
    array,
  )
    .catch(blame(span));
  return { kind: "image", image };
}

function readScheme(s: Settings, line: Setting): Scheme {
  const forms = {
    willot: [],
    hex8: [],
    fourier: [],
    central: ["order"],
    regularised: ["order", "modulus?"],
  };
  const { name, args: [given, stiffness] } = s.form(
    s.argument(line, "scheme willot"),
    "a scheme",
    forms,
  );
  const order = given && s.c.integer(given, "the order");
  if (given && !ORDERS.includes(order!)) {
    fail(
      given.span,
      `central differences have the orders ${ORDERS.join(", ")}`,
    );
  }
  const modulus = stiffness && s.c.number(stiffness, PRESSURE, "the modulus");
  if (stiffness && !(modulus! > 0)) {
    fail(
      stiffness.span,
      "the modulus must be positive",
      `without one, this is 'scheme central(${order})'`,
    );
  }
  return { name: name as Scheme["name"], order, modulus };
}

/** The cell's edges, and whether they are given as lengths. */
function readSize(
  s: Settings,
  line: Setting,
  space: number,
): [number[], boolean] {
  const { c } = s;
  const usage = `size ${new Array(space).fill("1 mm").join(", ")}`;
  const edges = plainArguments(line, usage, [space]).map((e) => s.check(e));
  const plain = edges.every((edge) =>
    isDimensionless(c.tensor(edge, "a size").dimension)
  );
  const lengths = edges.map((edge) => {
    const length = c.number(edge, plain ? NONE : LENGTH, "a size");
    return length > 0 ? length : fail(edge.span, "a size must be positive");
  });
  return [lengths, !plain];
}

function readPole(
  s: Settings,
  e: Expression,
  materials: readonly Material[],
): Geometry["poles"][number] {
  const output = e.kind === "name" &&
    materials.flatMap(({ outputs }) => outputs).find(({ name }) =>
      name === e.name
    );
  if (output) {
    const isVector = output.turns && output.shape.length === 1;
    return isVector
      ? output.name
      : fail(e.span, `'${output.name}' is not a vector`);
  }
  const { value, span } = s.check(e);
  const family = value.kind === "tensor" && value.shape.length === 2
    ? itemsOf(value)!
    : [value];
  return family.map((value) => directionOf(s.c, { value, span }));
}

export function readSave(s: Settings, steps: number): number {
  return s.one("save", (line) => {
    const usage = "save every 10, save last or save none";
    const every = line.args.length === 0 && clause(line, "every");
    if (every) return s.c.integer(s.check(every[0]), "the number of steps", 1);
    const { name } = s.form(s.argument(line, usage), "a choice of fields", {
      last: [],
      none: [],
    });
    return name === "last" ? Infinity : 0;
  }) ?? Math.max(1, Math.ceil(steps / USUAL_SAVES));
}

/** An image among the surroundings stands in for the `grains`, `grid` and `size` lines. */
export async function checkCell(
  library: Library,
  s: Settings,
  span: Span,
  { host, grains: replacement, earlier }: Surroundings,
): Promise<Geometry> {
  const { c } = s;
  const sampled = c.sampled = [];
  const source = [...earlier.values()].findLast((study): study is CellStudy =>
    study?.kind === "cell" && readsStudy(s.statements, study.name)
  );
  const failures = c.problems.failures;
  const own = replacement ? undefined : s;
  const grains: Grains | undefined = replacement
    ? { kind: "image", image: replacement }
    : await readGrains(s, host);
  const image = grains?.kind === "image" ? grains.image : undefined;
  const cells =
    own?.one("grid", (line) =>
      plainArguments(line, "grid 32, 32, 32", [2, 3])
        .map((e) => c.integer(s.check(e), "a number of voxels", 1))) ??
      image?.cells ?? source?.cells;
  if (c.problems.failures > failures) throw new Problem();
  if (!cells) fail(span, "a cell needs a 'grid' line, as in: grid 32, 32, 32");
  if (cells.length > c.size || image && image.cells.length > cells.length) {
    fail(
      span,
      `the grid must have ${
        cells.length > c.size ? "two" : "three"
      } numbers here`,
    );
  }
  const [lengths, inMetres] =
    own?.one("size", (line) => readSize(s, line, cells.length)) ??
      [
        cells.map((_, k) =>
          image?.spacing?.[k]
            ? image.spacing[k] * image.cells[k]
            : source?.lengths[k] ?? 1
        ),
        false,
      ];

  const scope = new Scope(s.scope);
  scope.builtIn.set(
    "x",
    (use) =>
      vector(
        c.g.inputs("position", cells.length),
        c.seenFrom(use, inMetres ? LENGTH : undefined),
      ),
  );
  if (grains) {
    scope.builtIn.set(
      "grain",
      (use) => scalar(c.g.input("grain"), c.seenFrom(use, NONE)),
    );
  }
  bindEarlier(c, scope, earlier, cells.length);
  const painted = (line: Setting): Painted => {
    const [condition, extra] = clause(line, "where") ?? [];
    if (extra) fail(extra.span, "join conditions with 'and' or 'or'");
    const where = condition &&
      compileFormula(c.g, c.condition(check(c, scope, condition)));
    return { where, span: line.span };
  };

  const materials: Material[] = [];
  const phases = s.all("phase").flatMap((line) => {
    const region = c.problems.attempt(line.span, () => painted(line));
    return c.problems.attempt(line.span, () => {
      const e = s.argument(line, "phase Steel where x[1] < 0.5", "where");
      const material = e.kind === "name" && e.name === "void"
        ? undefined
        : materials.push(instantiate(library, s, e, cells.length)) - 1;
      return region && { ...region, material };
    }) ?? [];
  });
  const orientations: Geometry["orientations"][number][] = [];
  for (const line of s.all("orientation")) {
    await checkOrientation(s, line, host, grains, "where")
      .then((spec) => orientations.push({ ...painted(line), spec }))
      .catch((error) => c.problems.record(line.span, error));
  }
  const poles = s.one(
    "poles",
    (line) =>
      plainArguments(line, "poles [1, 0, 0], [1, 1, 1]", [1, 2, 3, 4, 5, 6])
        .map((e) => readPole(s, e, materials)),
  ) ?? [[[0, 0, 1]], [[1, 0, 0]]];
  const scheme = s.one("scheme", (line) => readScheme(s, line)) ??
    { name: "willot" };
  if (materials.length === 0) {
    if (c.problems.failures > failures) throw new Problem();
    fail(span, "a cell needs a 'phase' line that names a material");
  }
  if (
    scheme.name === "regularised" &&
    materials.every(({ kinematics }) => kinematics === "none")
  ) {
    fail(
      s.all("scheme")[0].span,
      "'regularised' acts on the displacement, and this cell has no mechanics",
      `use 'scheme central(${scheme.order})'`,
    );
  }
  return {
    cells,
    lengths,
    scheme,
    grains,
    phases,
    orientations,
    poles,
    materials,
    sampled,
    initial: initialValues(
      s,
      scope,
      materials,
      phases.find(({ material }) => material === undefined)?.span,
    ),
    accuracy: readFraction(s, "accuracy"),
    ...readPerturbations(s, {
      cells,
      lengths,
      kinematics: commonKinematics(materials, span),
      length: inMetres ? LENGTH : NONE,
    }),
  };
}
