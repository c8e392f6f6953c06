import { type Dice, short } from "./dice.ts";
import type { Station } from "./path.ts";

const PER_MEGAPASCAL = { Pa: 1e6, kPa: 1e3, MPa: 1, GPa: 1e-3 };

/** One way to write a part of a law, with how often it is chosen. */
export type Options<T> = Record<string, [weight: number, write: () => T]>;

/** A material that is being written, in one author's units and habits. */
export class Draft {
  readonly parts: string[] = [];
  /** Values that replace the parameters' defaults once the kernel is compiled, as for `--set`. */
  readonly changes: string[] = [];
  /** Whether every step is a convex or monotone problem that has a solution. */
  convex = true;
  readonly #lines: string[] = [];
  readonly #names = new Map<string, number>();
  readonly #unit: keyof typeof PER_MEGAPASCAL;
  readonly #suffixes: boolean;
  /** The share of constants that are parameters. */
  readonly #named: number;
  readonly #retuned: boolean;

  /** `duration` is that of a typical step of the path. */
  constructor(
    readonly dice: Dice,
    readonly path: readonly Station[],
    readonly duration: number,
  ) {
    this.#unit = dice.pick("Pa", "kPa", "MPa", "GPa");
    this.#suffixes = dice.chance(0.4);
    this.#named = dice.pick(0, 0.5, 1);
    this.#retuned = dice.chance(0.15);
    this.parts.push(this.#suffixes ? this.#unit : `bare-${this.#unit}`);
  }

  /** Writes one of the options, and notes its name unless that starts with `_`. */
  choose<T>(options: Options<T>): T {
    const name = this.dice.pick(
      ...Object.entries(options).flatMap(([name, [weight]]) =>
        new Array<string>(weight).fill(name)
      ),
    );
    if (!name.startsWith("_")) this.parts.push(name);
    return options[name][1]();
  }

  /** Marks the law as one that may have no solution, or several. */
  risky<T>(part: T): T {
    this.convex = false;
    return part;
  }

  line(...lines: string[]): void {
    this.#lines.push(...lines);
  }

  name(stem: string): string {
    const count = (this.#names.get(stem) ?? 0) + 1;
    this.#names.set(stem, count);
    return count === 1 ? stem : `${stem}_${count}`;
  }

  state(stem: string, type: string): string {
    const name = this.name(stem);
    this.line(`state ${name}: ${type}`);
    return name;
  }

  let(stem: string, value: string): string {
    const name = this.name(stem);
    this.line(`let ${name} = ${value}`);
    return name;
  }

  /** A literal or a parameter. A kernel may be compiled for the `special` value, and run with the other. */
  number(
    stem: string,
    value: number,
    special?: number,
    unit: string = "",
  ): string {
    const write = (v: number): string =>
      `${Number(v.toPrecision(12))}${unit && this.#suffixes ? ` ${unit}` : ""}`;
    const changed = this.#retuned && special !== undefined;
    if (!changed && !this.dice.chance(this.#named)) {
      return value < 0 ? `(${write(value)})` : write(value);
    }
    const name = this.name(stem);
    this.line(`param ${name} = ${write(changed ? special : value)}`);
    if (changed) this.changes.push(`M.${name}=${write(value)}`);
    return name;
  }

  /** The same, from values in MPa. */
  stress(stem: string, value: number, special?: number): string {
    const factor = PER_MEGAPASCAL[this.#unit];
    return this.number(
      stem,
      short(value) * factor,
      special && short(special) * factor,
      this.#unit,
    );
  }

  /** A relaxation time, within some decades of the steps. */
  time(stem: string): string {
    const value = short(this.duration * this.dice.decades(1e-2, 1e3));
    return this.number(stem, value, undefined, "s");
  }

  /** A reference strain rate, within some decades of the path's. */
  rate(stem: string): string {
    const value = short(this.dice.decades(1e-8, 1) / this.duration);
    return this.number(stem, value, undefined, "[1/s]");
  }

  /** A time that the path passes. */
  instant(): string {
    const { time, dt } = this.dice.pick(...this.path.slice(1, -1));
    return this.number("t0", short(time + dt / 2), undefined, "s");
  }

  /** Coordinate k of `x` over the size of the body, which the point's lies within. */
  place(k: number): string {
    return `x[${k}] / ${this.number("L", 100, undefined, "m")}`;
  }

  /** `z` as people read it when it is not to be minimised over. */
  lagged(z: string): string {
    return `${this.dice.pick("frozen", "frozen", "old")}(${z})`;
  }

  get text(): string {
    const order = ["param", "state", "let"];
    const rank = (line: string): number =>
      (order.indexOf(line.split(" ")[0]) + 4) % 4;
    const lines = this.#lines.toSorted((a, b) => rank(a) - rank(b));
    return `material M {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
  }
}
