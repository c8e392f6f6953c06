import { InputError } from "../input_error.ts";
import { evaluate, type Value } from "./value.ts";

/** One parameter, and the values that it takes. */
export interface Axis {
  readonly name: string;
  readonly values: readonly Value[];
  readonly logarithmic: boolean;
  /** Whether the values are samples to take the mean of. */
  readonly random: boolean;
}

/** One value for each axis. */
export type Point = readonly Value[];

const MOST_RUNS = 100_000;
/** Rounding to this many digits lets a finer range meet the values of a coarser one. */
const DIGITS = 12;
const NUMBER = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(.*)$/i;

type Fail = (reason: string) => never;

function failIn(flag: string, text: string): Fail {
  return (reason: string): never => {
    throw new InputError(`${flag} ${text}: ${reason}`);
  };
}

function checkCount(count: number, fail: Fail): void {
  if (count > MOST_RUNS) {
    fail(`that makes ${count} runs, and a sweep has at most ${MOST_RUNS}`);
  }
}

/** Splits at the commas outside brackets. */
function itemsOf(list: string): string[] {
  const items = [""];
  let depth = 0;
  for (const character of list) {
    if ("([".includes(character)) depth++;
    if (")]".includes(character)) depth--;
    if (character === "," && depth === 0) items.push("");
    else items[items.length - 1] += character;
  }
  return items.map((item) => item.trim());
}

function distinct(values: readonly Value[]): Value[] {
  return [...Map.groupBy(values, ({ si }) => si).values()].map(([one]) => one);
}

async function expandRange(item: string, fail: Fail): Promise<Value[]> {
  const [, from, to, number, log] =
    /^([^:]+?)\s*\.\.\s*([^:.][^:]*?)\s*:\s*(\d+)\s*(:\s*log)?$/.exec(item) ??
      fail("write a range as FROM..TO:COUNT or FROM..TO:COUNT:log");
  const count = Number(number);
  if (count < 2) fail("a range needs at least 2 values");
  checkCount(count, fail);
  const first = await evaluate(from, fail);
  const last = await evaluate(to, fail);
  if (first.si !== 0 && last.si !== 0 && first.unit !== last.unit) {
    fail(`'${from}' and '${to}' differ in dimension; give both a unit`);
  }
  if (log && Math.sign(first.si) * Math.sign(last.si) <= 0) {
    fail("the ends of a logarithmic range need the same sign, and cannot be 0");
  }
  const unit = NUMBER.exec(first.si === 0 ? to : from)?.[2];
  if (unit === undefined || !/^([\p{L}%°]*|\[.*\])$/u.test(unit)) {
    fail("the ends of a range are plain numbers, each with its unit");
  }
  const one = (await evaluate(`1${unit}`, fail)).si;
  const [a, b] = [first.si / one, last.si / one];
  const values = [first];
  for (let k = 1; k < count - 1; k++) {
    const share = k / (count - 1);
    const x = log ? a * (b / a) ** share : a + (b - a) * share;
    const isZero = !log && Math.abs(x) < 1e-14 * Math.abs(b - a);
    const rounded = isZero ? 0 : Number(x.toPrecision(DIGITS));
    values.push(await evaluate(`${rounded}${unit}`, fail));
  }
  return [...values, last];
}

/** Reads `NAME=ITEM,ITEM,…`, where an item is a value or a range. */
async function variedAxis(text: string): Promise<Axis> {
  const fail = failIn("--vary", text);
  const [, name, list] = /^([^=]+)=(.*)$/s.exec(text) ??
    fail("expected NAME=VALUES, as in J2.sy=200MPa,300MPa");
  const items = itemsOf(list);
  const values: Value[][] = [];
  for (const item of items) {
    if (item === "") fail("a value is missing");
    values.push(
      /\.\.|:/.test(item)
        ? await expandRange(item, fail)
        : [await evaluate(item, fail)],
    );
  }
  return {
    name: name.replace(/\s/g, ""),
    values: distinct(values.flat()),
    logarithmic: items.some((item) => /:\s*log$/.test(item)) &&
      values.flat().every(({ si }) => si > 0),
    random: false,
  };
}

/** Reads `1..8` or `3,7,11..14`. */
function seedAxis(text: string): Axis {
  const fail = failIn("--seeds", text);
  const values = itemsOf(text).flatMap((item) => {
    const [, from, to = from] = /^(\d{1,10})(?:\.\.(\d{1,10}))?$/.exec(item) ??
      fail("give whole numbers, as in 1..8 or 3,7,11");
    const length = Number(to) - Number(from) + 1;
    if (length < 1) fail("a range of seeds has to rise");
    checkCount(length, fail);
    return Array.from({ length }, (_, k) => Number(from) + k);
  }).map((si) => ({ text: String(si), si, unit: "" }));
  return {
    name: "seed",
    values: distinct(values),
    logarithmic: false,
    random: true,
  };
}

/** The axes that `--vary` and `--seeds` ask for. `fixed` are those of `--set`. */
export async function readAxes(
  varied: readonly string[],
  seeds: string | undefined,
  fixed: readonly string[],
): Promise<Axis[]> {
  const fail: Fail = (reason) => {
    throw new InputError(reason);
  };
  const axes: Axis[] = [];
  for (const text of varied) axes.push(await variedAxis(text));
  if (seeds !== undefined) axes.push(seedAxis(seeds));
  if (axes.length === 0) {
    fail("there is nothing to sweep; give --vary NAME=VALUES or --seeds 1..8");
  }
  const taken = new Set(fixed.map((one) => one.replace(/=.*|\s/gs, "")));
  for (const { name } of axes) {
    if (taken.has(name)) fail(`'${name}' is given twice; give it once`);
    taken.add(name);
  }
  checkCount(axes.reduce((n, { values }) => n * values.length, 1), fail);
  return axes;
}

/** Every combination; the last axis runs fastest. */
export function pointsOf(axes: readonly Axis[]): Point[] {
  return axes.reduce<Point[]>(
    (points, { values }) =>
      points.flatMap((point) => values.map((value) => [...point, value])),
    [[]],
  );
}

/** A point as `--set` would be given it. */
export function assignmentsOf(axes: readonly Axis[], point: Point): string[] {
  return axes.map(({ name }, k) => `${name}=${point[k].text}`);
}
