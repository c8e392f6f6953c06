import { moments } from "./moments.ts";

/** What each operation of the graph computes. Truth values are 0 and 1. */
export const OPERATIONS = {
  add: (a: number, b: number): number => a + b,
  sub: (a: number, b: number): number => a - b,
  mul: (a: number, b: number): number => a * b,
  div: (a: number, b: number): number => a / b,
  neg: (a: number): number => -a,
  pow: Math.pow,
  sqrt: Math.sqrt,
  cbrt: Math.cbrt,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  atan2: Math.atan2,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  abs: Math.abs,
  min: Math.min,
  max: Math.max,
  lt: (a: number, b: number): number => Number(a < b),
  le: (a: number, b: number): number => Number(a <= b),
  eq: (a: number, b: number): number => Number(a === b),
  and: (a: number, b: number): number => a && b,
  or: (a: number, b: number): number => a || b,
  not: (a: number): number => 1 - a,
  select: (test: number, yes: number, no: number): number => test ? yes : no,
  expMoment: (...args: number[]): number => moments().expMoment(...args),
  resolventMoment: (...args: number[]): number =>
    moments().resolventMoment(...args),

  // The rest only steer differentiation; `settle` removes them afterwards.
  /** The value of its argument, with a zero derivative. */
  hold: (a: number): number => a,
  /** Zero, with the derivative of its argument. */
  delta: (_a: number): number => 0,
  /** Eigenvalues, the change of the matrix in its eigenframe, and the matrix: see `spectrum.ts`. */
  spectrum: (..._entries: number[]): number => 0,
  /** Of a spectrum: its position there, and its value. */
  eigenvalue: (_spectrum: number, _index: number, value: number): number =>
    value,
} as const;

export type Operation = keyof typeof OPERATIONS;

const CONDITIONS: readonly string[] = ["lt", "le", "eq", "and", "or", "not"];

export function isCondition(op: string): boolean {
  return CONDITIONS.includes(op);
}

export function apply(op: Operation, args: readonly number[]): number {
  return (OPERATIONS[op] as (...args: number[]) => number)(...args);
}
