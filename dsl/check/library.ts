import { identity } from "../graph/matrix.ts";
import type { Parameter } from "../material.ts";
import { Context, type Shared } from "./context.ts";
import { NONE, unitOf } from "./dimension.ts";
import { check } from "./expression.ts";
import type { Module } from "./modules.ts";
import type { Override } from "./overrides.ts";
import { type ParameterLine, resolveParameter } from "./parameters.ts";
import { Scope } from "./scope.ts";
import { declareLocals, ofKind, requireDistinct } from "./statements.ts";
import { type Found, matrix, scalar } from "./value.ts";

/** The top-level names of a model's files, for tensors of one size. */
export class Library {
  readonly context: Context;
  /** The top-level parameters that have been needed so far. */
  readonly parameters: Parameter[] = [];
  /** The overrides that have had an effect so far. */
  readonly applied = new Set<Override>();
  readonly #constants = new Scope();
  readonly #scopes = new Map<Module, Scope>();

  constructor(
    shared: Shared,
    size: number,
    readonly overrides: readonly Override[],
  ) {
    const c = this.context = new Context(shared, size);
    const { builtIn } = this.#constants;
    builtIn.set(
      "I",
      (use) => matrix(identity(c.g, size), c.seenFrom(use, NONE)),
    );
    builtIn.set(
      "pi",
      (use) => scalar(c.g.constant(Math.PI), c.seenFrom(use, NONE)),
    );
    builtIn.set("π", builtIn.get("pi")!);
    builtIn.set("inf", () => scalar(c.g.constant(Infinity), undefined));
  }

  /** The value that `--set` gives a parameter, if any. */
  override(line: ParameterLine): Found | undefined {
    const found = this.overrides.findLast((one) => one.line === line);
    if (!found) return undefined;
    this.applied.add(found);
    return check(this.context, this.#constants, found.value);
  }

  /** A file's own names hide those that it uses, and a later `use` an earlier one. */
  scopeOf(module: Module): Scope {
    const known = this.#scopes.get(module);
    if (known) return known;
    const used = new Scope(this.#constants);
    const whole = { source: module.source, start: 0, end: 0 };
    this.context.spend(whole, module.statements.length);
    for (const other of [...new Set(module.uses.toReversed())].reverse()) {
      for (const from of this.scopeOf(other).chain().reverse()) {
        const tables = [from.values, from.functions, from.materials];
        const names = tables.reduce((count, { size }) => count + size, 0);
        this.context.spend(whole, names);
        from.values.forEach((value, name) => used.values.set(name, value));
        from.functions.forEach((fn, name) => used.functions.set(name, fn));
        from.materials.forEach((m, name) => used.materials.set(name, m));
        from.broken.forEach((name) => used.broken.add(name));
      }
    }
    const scope = new Scope(used);
    this.#declare(scope, module);
    this.#scopes.set(module, scope);
    return scope;
  }

  #declare(scope: Scope, { statements, lost }: Module): void {
    const c = this.context;
    for (const name of lost) scope.broken.add(name);
    declareLocals(c, scope, statements);
    for (const line of ofKind(statements, "param")) {
      scope.define(line.name, c.problems, () => {
        const { value, numbers } = resolveParameter(
          c,
          scope,
          line,
          this.override(line),
        );
        this.parameters.push({
          name: line.name.text,
          shape: value.shape,
          unit: unitOf(value.dimension),
          values: numbers,
        });
        return value;
      });
    }
    const materials = ofKind(statements, "material");
    requireDistinct(c.problems, materials.map(({ name }) => name));
    for (const declaration of materials) {
      scope.materials.set(declaration.name.text, { declaration, scope });
    }
  }
}
