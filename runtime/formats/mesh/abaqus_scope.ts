import { excerpt } from "../excerpt.ts";
import { isLabel, type Row, unquoted } from "./abaqus_row.ts";
import type { DraftGroup } from "./draft.ts";
import { Numbering } from "./numbering.ts";

export type Kind = "node" | "element";

/** The node set, element set and surface of one name. */
export interface Named {
  /** As first spelt. */
  readonly name: string;
  node?: Set<number>;
  element?: Set<number>;
  surface?: DraftGroup;
}

/** The model and each of its instances have numbers and names of their own. */
export class Scope {
  readonly numbers: Record<Kind, Numbering> = {
    node: new Numbering(),
    element: new Numbering(),
  };
  /** These two by their names in capitals. */
  readonly named = new Map<string, Named>();
  readonly instances = new Map<string, Scope>();

  constructor(readonly name: string) {}

  entry(name: string): Named {
    const key = name.toUpperCase();
    if (!this.named.has(key)) this.named.set(key, { name });
    return this.named.get(key)!;
  }

  /** A set that is defined again grows. */
  set(kind: Kind, name: string): Set<number> {
    return this.entry(name)[kind] ??= new Set();
  }

  /** What a field refers to: a number or a set, perhaps after "Instance.". */
  members(kind: Kind, field: string, row: Row): Iterable<number> {
    const found = this.#find(kind, unquoted(field));
    if (found !== undefined) return found;
    const place = this.name === "" ? "" : ` in ${excerpt(this.name)}`;
    if (isLabel(field)) {
      const fix = this.instances.size > 0
        ? "name its instance, as in INSTANCE=Part-1 or Part-1.7"
        : "define it, or take it out";
      row.fail(`${kind} ${Number(field)} is not defined${place}; ${fix}`);
    }
    return row.fail(
      `there is no ${kind} or ${kind} set ${
        excerpt(unquoted(field))
      }${place}; ` +
        "define it before this line, and separate entries with commas",
    );
  }

  #find(kind: Kind, name: string): Iterable<number> | undefined {
    if (isLabel(name)) {
      const index = this.numbers[kind].get(Number(name));
      return index === undefined ? undefined : [index];
    }
    const key = name.toUpperCase();
    const own = this.named.get(key)?.[kind];
    if (own !== undefined) return own;
    const dot = key.indexOf(".");
    const instance = this.instances.get(key.slice(0, Math.max(dot, 0)));
    return instance && instance.#find(kind, key.slice(dot + 1));
  }
}
