import type { Figure, MeshSource } from "../../../body.ts";
import type { CellShape } from "../../../mesh.ts";
import type { Setting } from "../../../syntax/tree.ts";
import { isDimensionless, LENGTH, NONE } from "../../dimension.ts";
import { blame, type Host } from "../../host.ts";
import { fail } from "../../problems.ts";
import type { Found } from "../../value.ts";
import { clause, plainArguments, type Settings } from "../settings.ts";
import { readHoles } from "./holes.ts";

const USAGE = 'mesh "part.msh", or: mesh box(1, 1, 1) cells 8, 8, 8 hex';
const FIGURES = {
  box: ["width", "depth", "height?", "grading?", "holes?"],
  disc: ["radius", "height?", "grading?", "holes?"],
  annulus: ["inner", "outer", "angle?", "height?", "grading?", "stagger?"],
  lshape: ["width", "height?", "grading?"],
} as const;
const CELLS: Readonly<Record<string, CellShape>> = {
  quad: "quad",
  tri: "triangle",
  crossed: "triangle",
  hex: "hexa",
  tet: "tetra",
};

/** What the rest of a study needs to know of its mesh. */
export interface MeshFacts {
  readonly mesh: MeshSource;
  readonly space: 2 | 3;
  readonly shapes: readonly CellShape[];
  /** Each group's name, and whether it has cells. */
  readonly groups: ReadonlyMap<string, boolean>;
  readonly inMetres: boolean;
}

function groupsOf({ kind, turns, height, holes = [] }: Figure): string[] {
  const sides = ["xmin", "xmax", "ymin", "ymax"];
  return [
    ...{
      box: sides,
      lshape: [...sides, "notch"],
      disc: ["outer"],
      annulus: ["inner", "outer", ...(turns < 1 ? ["start", "end"] : [])],
    }[kind],
    ...holes.map((_, k) => `hole${k + 1}`),
    ...(height ? ["zmin", "zmax"] : []),
  ];
}

function readGrading(
  s: Settings,
  found: Found | undefined,
  count: number,
  everywhere: boolean,
): number[] {
  const { c } = s;
  if (!found) return new Array<number>(count).fill(1);
  const given = c.tensor(found, "a grading").shape.length === 0 ? [] : [count];
  const numbers = c.numbers(
    c.quantity(found, given, NONE, "a grading"),
    found.span,
    "a grading",
  );
  if (
    !numbers.every((power) => Math.abs(power) >= 1 && Math.abs(power) <= 10)
  ) {
    fail(
      found.span,
      "a grading is a power from 1 to 10, or its negative to grade towards the other side",
    );
  }
  return Array.from(
    { length: count },
    (_, k) => numbers[k] ?? (everywhere ? numbers[0] : 1),
  );
}

function readStagger({ c }: Settings, found: Found, turns: number): number {
  const share = c.number(found, NONE, "a stagger");
  if (turns < 1) fail(found.span, "only a whole ring can be staggered");
  return share >= 0 && share <= 1
    ? share
    : fail(found.span, "a stagger is a share of a cell, from 0 to 1");
}

function readFigure(s: Settings, line: Setting): MeshFacts {
  const { c } = s;
  const [e] = plainArguments(line, USAGE, [1], [
    "cells",
    ...Object.keys(CELLS),
  ]);
  const { name, args } = s.form(e, "a mesh", FIGURES);
  const kind = name as Figure["kind"];
  const named = (parameter: string): Found | undefined =>
    args[(FIGURES[kind] as readonly string[]).indexOf(`${parameter}?`)];
  const given = [
    ...args.slice(0, FIGURES[kind].findIndex((one) => one.endsWith("?"))),
    named("height"),
  ];
  const inMetres = given.some((found) =>
    found && !isDimensionless(c.tensor(found, "a size").dimension ?? NONE)
  );
  const sizes = given.map((found) => {
    const size = found && c.number(found, inMetres ? LENGTH : NONE, "a size");
    return size !== undefined && size <= 0
      ? fail(found!.span, "a size must be positive")
      : size;
  });
  const height = sizes.pop();
  if (kind === "annulus" && sizes[0]! >= sizes[1]!) {
    fail(e.span, "the inner radius must be less than the outer");
  }
  const angle = named("angle");
  const turns = angle
    ? Number((c.number(angle, NONE, "an angle") / 2 / Math.PI).toPrecision(14))
    : 1;
  if (!(turns > 0 && turns <= 1)) {
    fail(angle!.span, "the angle must lie between 0 and 360 deg");
  }

  const space = height ? 3 : 2;
  const count = (kind === "lshape" ? 1 : 2) + space - 2;
  const numbers = clause(line, "cells");
  if (numbers?.length !== count) {
    fail(
      line.span,
      `this mesh needs its numbers of cells, as in: cells ${
        new Array(count).fill(8).join(", ")
      }`,
    );
  }
  const cells = numbers.map((one) =>
    c.integer(s.check(one), "a number of cells", 1)
  );
  if (kind === "annulus" && cells[1] <= 2 * turns) {
    fail(numbers[1].span, "a cell must span less than half a turn");
  }
  const choices = space === 3 ? ["hex", "tet"] : ["quad", "tri", "crossed"];
  const words = line.clauses.filter(({ word }) => word.text !== "cells");
  const odd = words.find(({ word, args }, k) =>
    k > 0 || args.length > 0 || !choices.includes(word.text)
  );
  if (odd) {
    fail(odd.word.span, `the line must end in one of: ${choices.join(", ")}`);
  }
  const [holes, stagger] = [named("holes"), named("stagger")];
  const type = words[0]?.word.text ?? choices[holes ? 1 : 0];
  if (holes && type !== choices[1]) {
    fail(
      words[0].word.span,
      `a figure with holes is meshed with '${choices[1]}'`,
    );
  }
  if (holes && named("grading")) {
    fail(
      named("grading")!.span,
      "a figure with holes is graded towards them, and takes no 'grading'",
    );
  }
  const whole: Figure = {
    kind,
    sizes: sizes as number[],
    turns,
    height,
    cells,
    grading: readGrading(s, named("grading"), count, kind === "box"),
    cut: type === choices[0] ? "none" : type === "crossed" ? type : "diagonal",
    stagger: stagger && readStagger(s, stagger, turns),
  };
  const figure = holes
    ? { ...whole, holes: readHoles(s, holes, whole, inMetres ? LENGTH : NONE) }
    : whole;
  return {
    mesh: figure,
    space,
    shapes: [CELLS[type]],
    groups: new Map(groupsOf(figure).map((group) => [group, false])),
    inMetres,
  };
}

/** Reads the `mesh` line, and the file that it names. */
export async function readMesh(
  s: Settings,
  line: Setting,
  host: Host,
): Promise<MeshFacts> {
  const { c } = s;
  if (line.args[0]?.kind !== "text") return readFigure(s, line);
  const file = s.check(s.argument(line, 'mesh "part.msh" unit 1 mm', "unit"));
  const [unit] = clause(line, "unit") ?? [];
  const scale = unit ? c.number(s.check(unit), LENGTH, "a mesh's unit") : 1;
  if (scale <= 0) fail(unit.span, "a mesh's unit must be positive");
  const mesh = await host.readMesh(
    c.text(file, "a file name"),
    file.span.source,
  ).catch(blame(file.span));
  return {
    mesh: {
      kind: "file",
      mesh: { ...mesh, coordinates: mesh.coordinates.map((x) => x * scale) },
    },
    space: mesh.space,
    shapes: mesh.blocks.map(({ shape }) => shape),
    groups: new Map(
      [...mesh.groups].map(([name, { cells }]) => [name, cells.length > 0]),
    ),
    inMetres: unit !== undefined,
  };
}
