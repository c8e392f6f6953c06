import type { Span } from "../syntax/source.ts";
import type { Statement, Word } from "../syntax/tree.ts";
import { fail, Problem, type Problems } from "./problems.ts";
import type { Value } from "./value.ts";

/** A declaration, with the scope that it was written in. */
export interface Closure<K extends Statement["kind"]> {
  readonly declaration: Extract<Statement, { kind: K }>;
  readonly scope: Scope;
}

/** Gives a value to the name used at `use`. */
export type Binding = (use: Span) => Value;

/** Values, functions and materials have a namespace each, so `let tr = tr(eps)` works. */
export class Scope {
  readonly values = new Map<string, Binding>();
  readonly functions = new Map<string, Closure<"fn">>();
  readonly materials = new Map<string, Closure<"material">>();
  /** Built-in names such as `eps` and `t`. Any name of the user's hides them. */
  readonly builtIn = new Map<string, Binding>();
  /** Names whose declarations have a syntax error. */
  readonly broken = new Set<string>();
  /** Values now being worked out: `param E = E` means the outer `E`. */
  readonly #pending = new Set<string>();

  constructor(readonly parent?: Scope) {}

  /** This scope, and then those around it. */
  chain(): Scope[] {
    const scopes: Scope[] = [this];
    for (let at = this.parent; at; at = at.parent) scopes.push(at);
    return scopes;
  }

  find<T>(
    table: (scope: Scope) => Map<string, T>,
    name: string,
  ): T | undefined {
    for (const scope of this.chain()) {
      const found = table(scope).get(name);
      if (found) return found;
      if (scope.broken.has(name)) throw new Problem();
    }
    return undefined;
  }

  names<T>(table: (scope: Scope) => Map<string, T>): string[] {
    return this.chain().flatMap((scope) => [...table(scope).keys()]);
  }

  /** Whether this very scope declares a value of that name, or tried to. */
  has(name: string): boolean {
    return [this.values, this.builtIn, this.broken].some((one) =>
      one.has(name)
    );
  }

  value(name: string): Binding | undefined {
    return this.find((scope) => scope.values, name) ??
      this.find((scope) => scope.builtIn, name);
  }

  /** Declares a value that is worked out on first use, so that order is free. */
  define(name: Word, problems: Problems, compute: () => Value): void {
    let known: { value?: Value } | undefined;
    this.values.set(name.text, (use) => {
      if (this.#pending.has(name.text)) return this.#outer(name.text, use);
      if (!known) {
        this.#pending.add(name.text);
        known = { value: problems.attempt(name.span, compute) };
        this.#pending.delete(name.text);
      }
      if (!known.value) throw new Problem();
      return known.value;
    });
  }

  #outer(name: string, use: Span): Value {
    const direct = [...this.#pending].at(-1) === name;
    const outer = this.parent?.value(name) ?? this.builtIn.get(name);
    if (direct && outer) return outer(use);
    return fail(use, `'${name}' is defined in terms of itself`);
  }

  /** A scope inside this one, with some names bound. */
  with(bindings: Iterable<readonly [string, Value]>): Scope {
    const inner = new Scope(this);
    for (const [name, value] of bindings) inner.values.set(name, () => value);
    return inner;
  }
}
