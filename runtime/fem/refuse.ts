import { CompileError } from "../../dsl/syntax/diagnostic.ts";
import type { Span } from "../../dsl/syntax/source.ts";

/** Reports a fault of the model that only its mesh can show. */
export function refuse(span: Span, message: string, hint?: string): never {
  throw new CompileError([{ severity: "error", span, message, hint }]);
}

/** A position, for a message. */
export function describePoint(point: ArrayLike<number>, space: number): string {
  const numbers = Array.from(point).slice(0, space);
  const size = Math.hypot(...numbers);
  return `[${
    numbers.map((x) =>
      Math.abs(x) < 1e-12 * size ? 0 : Number(x.toPrecision(4))
    ).join(", ")
  }]`;
}
