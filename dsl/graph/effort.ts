// Counts the work done on graphs. Their size does not tell it: a result that is
// shared or folded to a constant adds no node, and neither does a walk.

/** A graph, or the work on it, has outgrown any real material. */
export class GraphTooLarge extends Error {
  constructor() {
    super("the model's expressions and their derivatives are too large");
  }
}

let [spent, allowed] = [0, Infinity];

/** The work so far, which only grows. */
export function effort(): number {
  return spent;
}

export function exert(work: number): void {
  spent += work;
  if (spent > allowed) throw new GraphTooLarge();
}

/** Ends a synchronous task with `GraphTooLarge` once it has done `most` work. */
export function withinEffort<T>(most: number, task: () => T): T {
  const outer = allowed;
  allowed = Math.min(outer, spent + most);
  try {
    return task();
  } finally {
    allowed = outer;
  }
}
