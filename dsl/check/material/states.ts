import { isConstant, type Node, reads } from "../../graph/node.ts";
import { evaluate } from "../../graph/rewrite.ts";
import { MOST } from "../../limits.ts";
import type { StateComponent } from "../../material.ts";
import { suggestOrList } from "../../syntax/diagnostic.ts";
import type { Statement } from "../../syntax/tree.ts";
import { symmetricBasis } from "../../voigt.ts";
import type { Context } from "../context.ts";
import { check } from "../expression.ts";
import { conditionOfEquality, guarded } from "../identities.ts";
import { endsOf } from "../parameters.ts";
import { fail, refuse } from "../problems.ts";
import type { Scope } from "../scope.ts";
import { sameShape, type Tensor, tensor, type Value } from "../value.ts";

export type StateLine = Extract<Statement, { kind: "state" | "field" }>;

/** A declared state: its value, made of stored components in an orthonormal basis. */
export interface State {
  readonly line: StateLine;
  readonly value: Tensor;
  /** For each component, its weight in every entry of the value. */
  readonly basis: readonly (readonly number[])[];
  /** The index of the first component among all the material's. */
  readonly first: number;
}

const TYPES = ["scalar", "vector", "tensor", "symmetric", "deviatoric"];

function unitVectors(count: number): number[][] {
  const places = [...new Array(count).keys()];
  return places.map((k) => places.map((place) => Number(place === k)));
}

/** An orthonormal basis, so that a state's norm is that of its components. */
function basisOf(type: string, n: number): number[][] {
  if (type === "scalar") return [[1]];
  if (type === "vector") return unitVectors(n);
  if (type === "tensor") return unitVectors(n * n);
  return symmetricBasis(n, type === "deviatoric");
}

/** The shape and basis that a `state` or `field` line declares. */
export function layoutOf(
  c: Context,
  scope: Scope,
  { type, count }: StateLine,
): { shape: number[]; basis: number[][] } {
  if (!TYPES.includes(type.text)) {
    fail(
      type.span,
      `unknown type '${type.text}'`,
      suggestOrList(type.text, TYPES),
    );
  }
  const rank = Math.min(2, TYPES.indexOf(type.text));
  const shape = new Array<number>(rank).fill(c.size);
  const basis = basisOf(type.text, c.size);
  if (!count) return { shape, basis };
  const items = c.integer(check(c, scope, count), "a count", 1, MOST.items);
  return {
    shape: [items, ...shape],
    basis: Array.from({ length: items }).flatMap((_, item) =>
      basis.map((one) => {
        const weights = new Array<number>(items * one.length).fill(0);
        weights.splice(item * one.length, one.length, ...one);
        return weights;
      })
    ),
  };
}

/** In a list of states nearly all weights are 0. */
function weighted(
  { g }: Context,
  weights: readonly number[],
  nodes: readonly Node[],
): Node {
  return weights.reduce(
    (sum, weight, k) =>
      weight === 0 ? sum : g.add(sum, g.mul(weight, nodes[k])),
    g.zero,
  );
}

/** The entries of a value with these components. */
function compose(
  c: Context,
  basis: State["basis"],
  components: readonly Node[],
): Node[] {
  return basis[0].map((_, k) =>
    weighted(c, basis.map((one) => one[k]), components)
  );
}

/** The components of a value, unless it is seen not to have any. They are NaN wherever it has none. */
export function componentsOf(
  c: Context,
  basis: State["basis"],
  entries: readonly Node[],
): Node[] | undefined {
  const components = basis.map((one) => weighted(c, one, entries));
  if (basis.length === entries.length) return components;
  const fits = conditionOfEquality(c, compose(c, basis, components), entries);
  return fits && guarded(c, fits, components);
}

/** The components of a value, which must be of the state's type. */
export function decompose(
  c: Context,
  { basis, line }: Pick<State, "basis" | "line">,
  value: Tensor,
  { span }: Pick<StateLine, "span">,
): Node[] {
  return componentsOf(c, basis, value.data) ??
    fail(span, `'${line.name.text}' is ${line.type.text}, but this is not`);
}

/** Declares a state, and appends its components to `all`. */
export function declareState(
  c: Context,
  scope: Scope,
  line: StateLine,
  all: StateComponent[],
): State {
  const { shape, basis } = layoutOf(c, scope, line);
  if (all.length + basis.length > MOST.states) {
    refuse(
      line.name.span,
      `the states of a material can have at most ${MOST.states} components`,
    );
  }
  if (line.conserved && line.kind !== "field") {
    fail(line.span, "only a field can be conserved");
  }
  const zero = tensor([], [c.g.zero], undefined);
  const found = line.initial
    ? check(c, scope, line.initial)
    : { value: zero, span: line.span };
  const start = (line.count && spread(found.value, shape)) ??
    c.shaped(found, shape, `the start of '${line.name.text}'`);
  if (
    reads(start.data, "strain", "deformation", "efield", "state", "old", "time")
  ) {
    fail(found.span, "a state's start can only depend on parameters and x");
  }
  const dimension = start.dimension ??
    c.seenFrom(line.span, c.inference.unknown());
  const [lower, upper] = bounds(c, scope, line, { ...start, dimension });
  const first = all.length;
  const initials = decompose(c, { basis, line }, start, found);
  for (const initial of initials) {
    const [now, low, high] = evaluate(
      [initial, lower ?? initial, upper ?? initial],
      (input) => c.known.get(input) ?? 0,
    );
    if (now < low || now > high) {
      fail(
        found.span,
        `'${line.name.text}' starts at ${now}, outside its range`,
      );
    }
    c.known.set(c.g.input("state", all.length), now);
    c.known.set(c.g.input("old", all.length), now);
    if (line.kind === "field") {
      c.fields.set(c.g.input("state", all.length), line.conserved);
    }
    all.push({ initial, lower, upper });
  }
  const data = compose(c, basis, c.g.inputs("state", basis.length, first));
  return { line, basis, first, value: tensor(shape, data, dimension) };
}

/** One start for every item of a list of states. */
function spread(
  value: Value,
  [count, ...item]: readonly number[],
): Tensor | undefined {
  if (value.kind !== "tensor" || !sameShape(value.shape, item)) {
    return undefined;
  }
  const data = new Array(count).fill(value.data).flat();
  return tensor([count, ...item], data, value.dimension);
}

function bounds(
  c: Context,
  scope: Scope,
  { range, type }: StateLine,
  value: Tensor,
): (Node | undefined)[] {
  if (!range) return [];
  if (type.text === "symmetric" || type.text === "deviatoric") {
    fail(
      range.span,
      `a ${type.text} state has no range`,
      "use a 'require' line",
    );
  }
  return endsOf(c, scope, range, value).map((end) => {
    c.numbers(end, range.span, "a range");
    const [node] = end.data;
    return isConstant(node) && !Number.isFinite(node.value) ? undefined : node;
  });
}
