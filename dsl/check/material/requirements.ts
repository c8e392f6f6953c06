import { barrier } from "../../graph/domain.ts";
import { type Node, reads } from "../../graph/node.ts";
import { substitute } from "../../graph/rewrite.ts";
import type { StateComponent } from "../../material.ts";
import type { Span } from "../../syntax/source.ts";
import type { Context } from "../context.ts";
import { conditionOfEquality } from "../identities.ts";
import { fail } from "../problems.ts";
import { describe, type Found } from "../value.ts";

/** Sorts the conditions of `require` lines by what it takes to keep them. */
export class Requirements {
  readonly inequalities: Node[] = [];
  readonly equalities: Node[] = [];
  /** Conditions on the strain alone: outside them there is no energy. */
  readonly #domain: Node[] = [];
  volumeChange?: Node;

  constructor(
    private readonly c: Context,
    private readonly states: readonly StateComponent[],
  ) {}

  add({ value, span }: Found): void {
    if (value.kind !== "condition") {
      fail(span, `'require' needs a condition, but this is ${describe(value)}`);
    }
    for (const condition of value.data) this.#sort(condition, span);
  }

  /** An energy that is NaN outside its domain, and where a premise fails. */
  restrict(energy: Node): Node {
    const { g, premises } = this.c;
    const met = [...premises].filter(({ uniform }) => uniform)
      .reduce((all, one) => g.make("and", all, one), g.one);
    const varying = [...premises].filter(({ uniform }) => !uniform);
    return [...this.#domain, ...varying].reduce(
      (w, inside) => g.select(inside, w, NaN),
      g.add(energy, barrier(g, met)),
    );
  }

  #sort(condition: Node, span: Span): void {
    const { c, c: { g } } = this;
    const [holds] = c.valuesOf([condition]) ?? [];
    if (holds === 0) fail(span, "the parameters do not meet this requirement");
    if (holds === 1) return void c.premises.add(condition);
    const { op, args } = condition;
    if (op === "and") return args.forEach((part) => this.#sort(part, span));
    const ofStates = reads([condition], "state", "rate");
    if (op === "eq") return this.#equality(g.sub(args[0], args[1]), span);
    if (!ofStates) this.#domain.push(condition);
    else if (op === "le" || op === "lt") {
      this.inequalities.push(g.sub(args[1], args[0]));
    } else fail(span, "states can only be required to meet <=, >= or ==");
  }

  #equality(residual: Node, span: Span): void {
    const { c, c: { g } } = this;
    if (!reads([residual], "strain", "deformation")) {
      if (!reads([residual], "state", "rate")) {
        fail(
          span,
          "this equation has neither a strain nor a state to solve for",
        );
      }
      this.equalities.push(residual);
      return;
    }
    // tr(eps − ep) is a function of the strain alone if ep is deviatoric.
    const [ofStrain] = substitute(
      g,
      [residual],
      g.inputs("state", this.states.length),
      this.states.map(({ initial }) => initial),
    );
    const alike = !reads([residual], "rate", "old") &&
      conditionOfEquality(c, [ofStrain], [residual], { optional: true });
    if (!alike) return void this.equalities.push(residual);
    if (this.volumeChange) {
      fail(span, "a material can have only one equation on its strain");
    }
    this.volumeChange = ofStrain;
    c.premises.add(alike);
  }
}
