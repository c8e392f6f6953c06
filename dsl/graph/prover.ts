import { Definitions } from "./definitions.ts";
import { effort } from "./effort.ts";
import { DISTINCT } from "./fingerprint.ts";
import type { Node } from "./node.ts";
import {
  Polynomial,
  type Term,
  term,
  times,
  type Variable,
} from "./polynomial.ts";

/** The truth values that one case of a proof assumes. */
type Case = ReadonlyMap<Variable, number>;

/** Proofs inside proofs, as for the arguments of atoms. */
const MAX_DEPTH = 200;

/**
 * Proves that a polynomial in nodes is zero by backward rewriting: the youngest
 * node gives way to its definition until all terms have cancelled. What both
 * sides of an identity share cancels before it is ever expanded.
 */
export class Prover {
  readonly #definitions: Definitions = new Definitions((a, b) =>
    this.equal(a, b)
  );
  readonly #verdicts = new Map<string, boolean>();
  readonly #deadline: number;
  #depth = 0;

  /** Once it has spent `budget` of effort, it proves nothing more. */
  constructor(budget: number) {
    this.#deadline = effort() + budget;
  }

  /** Whether a = b is proved, or without b, a = 0. */
  equal(a: Node, b?: Node): boolean {
    const key = `${a.id} ${b?.id}`;
    if (!this.#verdicts.has(key)) {
      const terms = [this.#definitions.multiple(1, a)];
      if (b) terms.push(this.#definitions.multiple(-1, b));
      this.#verdicts.set(key, false);
      this.#verdicts.set(key, this.#vanishes(terms, new Map()));
    }
    return this.#verdicts.get(key)!;
  }

  /** A node as a polynomial in atoms, which here include the reciprocals of sums. */
  expanded(node: Node): Term[] | undefined {
    const sum = new Polynomial([this.#definitions.multiple(1, node)]);
    for (let leading; (leading = sum.takeLeading()).length > 0;) {
      if (!this.#replace(leading, sum)) return undefined;
    }
    return sum.terms();
  }

  get #exhausted(): boolean {
    return effort() > this.#deadline || this.#depth > MAX_DEPTH;
  }

  #vanishes(terms: readonly Term[], assumed: Case): boolean {
    this.#depth++;
    const proved = !this.#exhausted && this.#rewrite(terms, assumed);
    this.#depth--;
    return proved;
  }

  #rewrite(terms: readonly Term[], assumed: Case): boolean {
    const sum = new Polynomial(terms);
    let factorise = true;
    for (let leading; (leading = sum.takeLeading()).length > 0;) {
      const [variable] = leading[0].factors[0];
      if (factorise && leading.length > 1 && cancelsAtSample(leading)) {
        // x (a − b) needs no look at x.
        if (this.#vanishes(leading.map(cofactor), assumed)) continue;
        factorise = false;
      }
      const divided = leading.filter((one) => one.factors[0][1] < 0);
      if (divided.length > 0 && !this.#isProduct(variable)) {
        const all = [...leading, ...sum.terms()];
        return this.#vanishesWhenCleared(all, divided, assumed);
      }
      if (!this.#replace(leading, sum, assumed)) return false;
    }
    return sum.terms().length === 0;
  }

  /**
   * Multiplies by the denominator that leads the terms `divided`. It may be zero
   * in a branch that does not divide by it, so branches are taken one by one.
   */
  #vanishesWhenCleared(
    terms: readonly Term[],
    divided: readonly Term[],
    assumed: Case,
  ): boolean {
    const test = divided.flatMap((one) => one.factors)
      .find(([variable]) => variable.truth)?.[0];
    if (test) {
      return [0, 1].every((value) => {
        const branch = new Map(assumed).set(test, value);
        return this.#vanishes(terms.map((one) => given(one, branch)), branch);
      });
    }
    const power = divided.reduce(
      (n, one) => Math.max(n, -one.factors[0][1]),
      0,
    );
    const denominator = term(1, [divided[0].factors[0][0], power]);
    return this.#vanishes(terms.map((one) => times(one, denominator)), assumed);
  }

  #isProduct({ node }: Variable): boolean {
    const terms = this.#definitions.of(node!);
    return terms.length === 1 && terms[0].coefficient !== 0 &&
      !terms[0].factors.some(([variable]) => variable.truth);
  }

  /** Adds terms to `sum`, with the definition in place of their leading variable. */
  #replace(leading: readonly Term[], sum: Polynomial, assumed?: Case): boolean {
    const [variable] = leading[0].factors[0];
    const powers = new Map<number, readonly Term[]>();
    for (const one of leading) {
      const n = one.factors[0][1];
      if (!powers.has(n)) powers.set(n, this.#power(variable, n));
      const rest = cofactor(one);
      for (const part of powers.get(n)!) {
        const product = times(rest, part);
        sum.add(assumed?.size ? given(product, assumed) : product);
      }
      if (this.#exhausted) return false;
    }
    return true;
  }

  /** The definition of a variable, to the power n. */
  #power(variable: Variable, n: number): readonly Term[] {
    let base = this.#definitions.of(variable.node!);
    if (n < 0) {
      const [{ coefficient, factors }] = base;
      base = [
        this.#isProduct(variable)
          ? term(1 / coefficient, ...factors.map(([x, k]) => [x, -k] as const))
          : term(1, [this.#definitions.reciprocal(variable.node!), 1]),
      ];
    }
    let result = base;
    for (let k = 1; k < Math.abs(n) && !this.#exhausted; k++) {
      const products = result.flatMap((a) => base.map((b) => times(a, b)));
      result = new Polynomial(products).terms();
    }
    return result;
  }
}

function cofactor({ factors, coefficient, magnitude }: Term): Term {
  return { factors: factors.slice(1), coefficient, magnitude };
}

function given(one: Term, assumed: Case): Term {
  return one.factors.some(([variable]) => assumed.get(variable) === 0)
    ? term(0)
    : { ...one, factors: one.factors.filter(([x]) => !assumed.has(x)) };
}

/** Whether terms have one power of their leading variable, whose cofactor looks like zero. */
function cancelsAtSample(terms: readonly Term[]): boolean {
  let [sum, size] = [0, 0];
  for (const { coefficient, factors } of terms) {
    if (factors[0][1] !== terms[0].factors[0][1]) return false;
    let value = coefficient;
    for (let k = 1; k < factors.length; k++) {
      value *= factors[k][0].sample ** factors[k][1];
    }
    sum += value;
    size += Math.abs(value);
  }
  return Math.abs(sum) < DISTINCT * size;
}
