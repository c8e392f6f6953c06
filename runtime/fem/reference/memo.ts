/** Remembers a function's results by the identity of its arguments. */
export function memo<A extends unknown[], R>(
  compute: (...args: A) => R,
): (...args: A) => R {
  interface Branch {
    readonly next: Map<unknown, Branch>;
    result?: R;
  }
  const root: Branch = { next: new Map() };
  return (...args) => {
    let branch = root;
    for (const arg of args) {
      if (!branch.next.has(arg)) branch.next.set(arg, { next: new Map() });
      branch = branch.next.get(arg)!;
    }
    return branch.result ??= compute(...args);
  };
}

const identities = new WeakMap<object, number>();
let known = 0;

/** A number that only this object has. */
export function identityOf(object: object): number {
  if (!identities.has(object)) identities.set(object, known++);
  return identities.get(object)!;
}
