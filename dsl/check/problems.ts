import { GraphTooLarge } from "../graph/effort.ts";
import { MOST } from "../limits.ts";
import { type Diagnostic, TOO_MANY_ERRORS } from "../syntax/diagnostic.ts";
import type { Span } from "../syntax/source.ts";

/** Abandons the statement being checked. Without a diagnostic, its cause is already reported. */
export class Problem extends Error {
  constructor(readonly diagnostic?: Diagnostic) {
    super(diagnostic?.message);
  }
}

const SILENT = new Problem();

export function fail(span: Span, message: string, hint?: string): never {
  throw new Problem({ severity: "error", span, message, hint });
}

/** Abandons the whole model, which is past a limit: more checks would only meet it again. */
class PastLimit extends Problem {}

export function refuse(span: Span, message: string, hint?: string): never {
  throw new PastLimit({ severity: "error", span, message, hint });
}

/** Collects diagnostics, each once, so that one run reports several. */
export class Problems {
  readonly all: Diagnostic[] = [];
  /** Counts every failure, also of those that repeat an earlier one. */
  failures = 0;
  /** Whether a limit has been passed. */
  refused = false;

  #full = false;

  /** Once it is, every further attempt fails in silence. */
  get closed(): boolean {
    return this.refused || this.#full;
  }

  add(diagnostic: Diagnostic): void {
    const { severity, span: at } = diagnostic;
    if (severity === "error") this.failures++;
    if (this.closed) return;
    const repeats = this.all.some(({ span, message }) =>
      span.source === at.source && span.start === at.start &&
      message === diagnostic.message
    );
    if (repeats) return;
    const alike = this.all.filter((one) => one.severity === severity);
    if (alike.length < MOST.errors) this.all.push(diagnostic);
    else if (severity === "error") {
      this.all.push({ severity, span: at, message: TOO_MANY_ERRORS });
      this.#full = true;
    }
  }

  warn(span: Span, message: string, hint?: string): void {
    this.add({ severity: "warning", span, message, hint });
  }

  /** Records what a check of the text at `span` threw. */
  record(span: Span, error: unknown): undefined {
    if (error instanceof Problem) {
      if (error.diagnostic) this.add(error.diagnostic);
      else this.failures++;
      this.refused ||= error instanceof PastLimit;
    } else if (error instanceof GraphTooLarge || error instanceof RangeError) {
      const message = error instanceof GraphTooLarge
        ? "this expands too far: written out in scalars, it takes millions of operations"
        : "this is nested too deeply, in calls or in values that need each other";
      this.add({ severity: "error", span, message });
      this.refused = true;
    } else throw error;
    return undefined;
  }

  attempt<T>(span: Span, check: () => T): T | undefined {
    if (this.closed) return this.record(span, SILENT);
    try {
      return check();
    } catch (error) {
      return this.record(span, error);
    }
  }

  /** Checks every item even if some fail, and then fails if any did. */
  each<T extends { readonly span: Span }, R>(
    items: readonly T[],
    check: (item: T) => R,
  ): R[] {
    const results = items.map((item) =>
      this.attempt(item.span, () => ({ result: check(item) }))
    );
    return results.map((one) => {
      if (!one) throw new Problem();
      return one.result;
    });
  }
}
