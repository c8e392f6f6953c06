import type { Source } from "../syntax/source.ts";
import type { Expression } from "../syntax/tree.ts";
import type { Context } from "./context.ts";
import type { Value } from "./value.ts";

export type Observer = (c: Context, e: Expression, value: Value) => void;

/** Who is told the value of each expression of a file, whenever one is checked. */
export const OBSERVERS = new WeakMap<Source, Observer>();
