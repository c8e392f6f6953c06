import type { Context } from "../check/context.ts";
import { unitOf } from "../check/dimension.ts";
import type { Host } from "../check/host.ts";
import { checkModel } from "../check/model.ts";
import { OBSERVERS } from "../check/observer.ts";
import { describe, type Value } from "../check/value.ts";
import { CompileError, type Diagnostic } from "../syntax/diagnostic.ts";
import type { Source, Span } from "../syntax/source.ts";
import type { Expression } from "../syntax/tree.ts";
import { doubtsAbout } from "../update/doubts/mod.ts";

/** What a check found out about a file. */
export interface Analysis {
  readonly diagnostics: readonly Diagnostic[];
  /** The shapes and units of the expression at a span. In a function, each call may give another. */
  typesAt(span: Span): string[];
}

interface Sighting {
  readonly c: Context;
  readonly value: Value;
}

function keyOf({ start, end }: Span): string {
  return `${start}-${end}`;
}

function typeOf({ c, value }: Sighting): string {
  if (value.kind !== "tensor" || !value.dimension) return describe(value);
  // The unit of a state is known only once all of its material has been read.
  const dimension = c.inference.resolve(value.dimension)!;
  const unit = unitOf(dimension);
  if (unit) return `${describe(value)}, in ${unit}`;
  const plain = dimension.every((power) => power === 0);
  return `${describe(value)}${plain ? ", dimensionless" : ""}`;
}

/** Checks a file, and keeps what its expressions turned out to be. */
export async function analyse(source: Source, host: Host): Promise<Analysis> {
  const seen = new Map<string, Sighting[]>();
  OBSERVERS.set(source, (c: Context, e: Expression, value: Value): void => {
    const known = seen.get(keyOf(e.span)) ?? [];
    const kind = (one: Value): string =>
      describe(one) + (one.kind === "tensor" ? one.dimension : "");
    if (known.some((one) => one.c === c && kind(one.value) === kind(value))) {
      return;
    }
    seen.set(keyOf(e.span), [...known, { c, value }]);
  });
  let diagnostics: readonly Diagnostic[];
  try {
    const { warnings, materials } = await checkModel(source, host);
    diagnostics = [...warnings, ...doubtsAbout(materials)];
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    diagnostics = error.diagnostics;
  } finally {
    OBSERVERS.delete(source);
  }
  return {
    diagnostics,
    typesAt(span): string[] {
      // The checker tries one size of tensor after another, until one works.
      const all = seen.get(keyOf(span)) ?? [];
      const good = all.filter(({ c }) => c.problems.failures === 0);
      const kept = good.length > 0
        ? good
        : all.filter(({ c }) => c.shared === all[0].c.shared);
      return [...new Set(kept.map(typeOf))];
    },
  };
}
