import * as m from "../../graph/matrix.ts";
import { reads } from "../../graph/node.ts";
import { substitute } from "../../graph/rewrite.ts";
import type { Evolution } from "../../material.ts";
import { suggestOrList } from "../../syntax/diagnostic.ts";
import type { Expression, Statement } from "../../syntax/tree.ts";
import type { Context } from "../context.ts";
import { check } from "../expression.ts";
import { alwaysEqual } from "../identities.ts";
import { fail } from "../problems.ts";
import type { Scope } from "../scope.ts";
import { rowsOf, type Tensor } from "../value.ts";
import { split } from "../../graph/matrix.ts";
import { decompose, type State } from "./states.ts";

/** The state of `rate(z)`, or the one item of `rate(z[k])`. */
function targetOf(
  c: Context,
  scope: Scope,
  target: Expression,
  states: readonly State[],
): Omit<State, "value"> {
  const isRate = target.kind === "call" && target.callee.text === "rate" &&
    target.args.length === 1;
  const inner = isRate ? target.args[0].value : undefined;
  const whole = inner?.kind === "index" ? inner.target : inner;
  if (whole?.kind !== "name") {
    fail(target.span, "an evolve line reads: evolve rate(state) = expression");
  }
  const state = states.find(({ line }) => line.name.text === whole.name) ??
    fail(
      whole.span,
      `'${whole.name}' is not a state`,
      suggestOrList(whole.name, states.map(({ line }) => line.name.text)),
    );
  if (inner?.kind !== "index") return state;
  if (!state.line.count || inner.indices.length > 1) {
    fail(inner.span, "only a whole state, or one item of a list, can evolve");
  }
  const [count] = state.value.shape;
  const k =
    c.integer(check(c, scope, inner.indices[0]), "this index", 1, count) - 1;
  const basis = split(state.basis, count)[k].map((one) => split(one, count)[k]);
  return { line: state.line, basis, first: state.first + k * basis.length };
}

/** L, if the rate of the tensor state Z is L Z. */
function generatorOf(
  c: Context,
  scope: Scope,
  written: Expression,
  rate: Tensor,
  z: m.Matrix,
): m.Matrix | undefined {
  const unit = m.identity(c.g, z.length).flat();
  const candidates = [
    split(substitute(c.g, rate.data, z.flat(), unit), z.length),
  ];
  // Where L itself depends on Z, only the way it is written tells them apart.
  if (written.kind === "binary" && written.operator === "*") {
    const { value } = check(c, scope, written.left);
    if (value.kind === "tensor" && value.shape.join() === rate.shape.join()) {
      candidates.unshift(rowsOf(value));
    }
  }
  return candidates.find((l) =>
    alwaysEqual(c, m.product(c.g, l, z).flat(), rate.data)
  );
}

export function checkEvolve(
  c: Context,
  scope: Scope,
  { target, value }: Extract<Statement, { kind: "evolve" }>,
  states: readonly State[],
  earlier: readonly Evolution[],
): Evolution {
  const state = targetOf(c, scope, target, states);
  const left = c.tensor(check(c, scope, target), "a rate");
  const found = check(c, scope, value);
  const rate = c.quantity(found, left.shape, left.dimension, "this rate");
  const components = state.basis.map((_, k) => state.first + k);
  if (
    earlier.some((other) =>
      other.components.some((k) => components.includes(k))
    )
  ) {
    fail(target.span, `'${state.line.name.text}' already has an evolve line`);
  }
  const isTensor = state.line.type.text === "tensor" && left.shape.length === 2;
  if (isTensor && reads(rate.data, "state")) {
    const z = split(components.map((k) => c.g.input("state", k)), c.size);
    const generator = generatorOf(c, scope, value, rate, z);
    if (generator) return { components, generator };
  }
  return { components, rates: decompose(c, state, rate, found) };
}
