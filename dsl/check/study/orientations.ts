import type { Attitude, Grains, Orientation } from "../../study.ts";
import type { Span } from "../../syntax/source.ts";
import type { Setting, Word } from "../../syntax/tree.ts";
import { doubtAngle, FULL_TURN } from "../angles.ts";
import type { Context } from "../context.ts";
import { isDimensionless, NONE } from "../dimension.ts";
import type { Host } from "../host.ts";
import { fail } from "../problems.ts";
import type { Found } from "../value.ts";
import { readColumns, type ReadTable } from "./tables.ts";
import type { Settings } from "./settings.ts";

const FORMS = {
  bunge: ["phi1", "Phi", "phi2"],
  quaternion: ["w", "x", "y", "z"],
  random: ["seed?"],
  texture: ["phi1", "Phi", "phi2", "spread", "seed?"],
  fibre: ["crystal", "sample", "spread?", "seed?"],
  table: ["file", "angles?"],
  image: [],
};

/** The largest Bunge angles, and the largest spread, that are plausible in radians. */
const BUNGE_LIMITS = [FULL_TURN, FULL_TURN / 2, FULL_TURN];
const SPREAD_LIMIT = 1;

const HEADINGS = [
  ["phi1", "phi", "phi2"],
  ["φ1", "φ", "φ2"],
  ["w", "x", "y", "z"],
  ["qw", "qx", "qy", "qz"],
  ["q0", "q1", "q2", "q3"],
];

export function seedOf(c: Context, found?: Found): number {
  return found ? c.integer(found, "a seed", 0, 2 ** 32 - 1) : 1;
}

export function directionOf(c: Context, found: Found): number[] {
  const value = c.shaped(found, [3], "a direction");
  const numbers = c.numbers(value, found.span, "a direction");
  if (!(Math.hypot(...numbers) > 0)) {
    fail(found.span, "a direction cannot be zero");
  }
  return numbers;
}

/** Rounded digits are fine, but other numbers are probably not a quaternion. */
function isUnit(quaternion: Attitude): boolean {
  return Math.abs(Math.hypot(...quaternion) - 1) < 0.01;
}

/** The grain of each row, for a table that has no column of ids. */
function idsInOrder(
  rows: number,
  grains: Grains | undefined,
  span: Span,
): number[] {
  let [least, most] = [1, grains?.kind === "voronoi" ? grains.count : 1];
  if (grains?.kind === "image") {
    least = grains.image.ids.reduce((a, b) => Math.min(a, b));
    most = grains.image.ids.reduce((a, b) => Math.max(a, b));
  }
  const first = most - rows + 1;
  if (first !== 1 && first !== least) {
    fail(
      span,
      `the table has ${rows} rows, but the grains run from ${least} to ${most}`,
      "give one row a grain, or add a column 'id'",
    );
  }
  return Array.from({ length: rows }, (_, row) => first + row);
}

/** The angles or the parts of a quaternion, and then the ids if there are any. */
function orientationColumns(names: readonly Word[], span: Span): Word[] {
  const find = (heading: string): Word | undefined =>
    names.find(({ text }) => text.normalize("NFKC").toLowerCase() === heading);
  const parts = HEADINGS.map((set) => set.map(find))
    .find((set): set is Word[] => set.every((one) => one)) ??
    fail(span, "the table needs the columns phi1, Phi, phi2 or w, x, y, z");
  const id = find("id") ?? find("grain") ?? names.find(isId);
  return id ? [...parts, id] : parts;
}

/** Passing over such a column would give the rows to the wrong grains. */
function isId({ text }: Word): boolean {
  return /^(id|grain|(grain|feature)[ _-]?ids?)$/i.test(text);
}

function attitudesOf(
  { columns, rows, failAt }: ReadTable,
  angles: string | undefined,
  grains: Grains | undefined,
  span: Span,
): Map<number, Attitude> {
  const parts = columns.filter(({ name }) => !isId(name));
  const factors = parts.map(({ name, dimension }) => {
    if (dimension && !isDimensionless(dimension)) {
      fail(span, `the unit of column '${name.text}' is not that of an angle`);
    }
    if (dimension || parts.length === 4 || angles === "rad") return 1;
    return angles === "deg" ? Math.PI / 180 : fail(
      span,
      "the table does not say whether its angles are in degrees or radians",
      'write phi1 [deg] in its header, or table("file", angles = "deg")',
    );
  });
  const column = columns.find(({ name }) => isId(name));
  // Under a looser heading, numbers that only count the rows may start anywhere.
  const decides = column && (/^(id|grain)$/i.test(column.name.text) ||
    column.values.some((id, row) => id !== column.values[0] + row));
  const ids = decides ? column.values : idsInOrder(rows, grains, span);
  const attitudes = new Map<number, Attitude>();
  ids.forEach((id, row) => {
    const attitude = parts.map(({ values }, k) => factors[k] * values[row]);
    if (!Number.isInteger(id) || attitudes.has(id)) {
      failAt(row, `the id ${id} is not a whole number, or is there twice`);
    }
    if (parts.length === 4 && !isUnit(attitude)) {
      failAt(row, "this is not a unit quaternion");
    }
    attitudes.set(id, attitude);
  });
  return attitudes;
}

/** Reads an `orientation` line, which may also have the clauses in `more`. */
export async function checkOrientation(
  s: Settings,
  line: Setting,
  host: Host,
  grains: Grains | undefined,
  ...more: string[]
): Promise<Orientation> {
  const { c } = s;
  const e = s.argument(
    line,
    "orientation bunge(30 deg, 0, 0)",
    "columns",
    ...more,
  );
  const { name, args } = s.form(e, "an orientation", FORMS);
  const number = (found?: Found): number =>
    found ? c.number(found, NONE, "this argument") : 0;
  const angle = (found: Found | undefined, limit: number): number => {
    const value = number(found);
    if (found) doubtAngle(c, value, found.span, limit);
    return value;
  };
  const bunge = (): number[] =>
    BUNGE_LIMITS.map((limit, k) => angle(args[k], limit));
  switch (name) {
    case "random":
      return { kind: name, seed: seedOf(c, args[0]) };
    case "texture":
      return {
        kind: name,
        attitude: bunge(),
        spread: angle(args[3], SPREAD_LIMIT),
        seed: seedOf(c, args[4]),
      };
    case "fibre":
      return {
        kind: name,
        crystal: directionOf(c, args[0]!),
        sample: directionOf(c, args[1]!),
        spread: angle(args[2], SPREAD_LIMIT),
        seed: seedOf(c, args[3]),
      };
    case "table": {
      const { span } = args[0]!;
      const table = await readColumns(
        host,
        line,
        c.text(args[0]!, "a file name"),
        span,
        { pick: (names) => orientationColumns(names, span) },
      );
      const angles = args[1] && c.text(args[1], "'angles'");
      return {
        kind: name,
        attitudes: attitudesOf(table, angles, grains, span),
      };
    }
    case "image":
      if (grains?.kind === "image" && grains.image.orientations) {
        return { kind: name };
      }
      return fail(
        e.span,
        "the grains do not come from an image that has orientations",
      );
    case "bunge":
      return { kind: "fixed", attitude: bunge() };
    default: {
      const attitude = args.map(number);
      if (!isUnit(attitude)) {
        fail(e.span, "this is not a unit quaternion");
      }
      return { kind: "fixed", attitude };
    }
  }
}
