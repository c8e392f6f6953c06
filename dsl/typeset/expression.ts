import type {
  Argument,
  Expression,
  ExpressionOf,
  Interval,
  Loop,
} from "../syntax/tree.ts";
import { texOfName, texOfText } from "./names.ts";

/** How tightly a piece holds together, from the loosest. */
const [OR, AND, NOT, RELATION, RANGE, SUM, REDUCTION, PRODUCT, POWER, ATOM] =
  Array(10).keys();

interface Piece {
  readonly tex: string;
  readonly level: number;
}

const INFIX = new Map<string, readonly [string, number]>([
  ["or", ["\\lor", OR]],
  ["and", ["\\land", AND]],
  ["<", ["<", RELATION]],
  [">", [">", RELATION]],
  ["<=", ["\\le", RELATION]],
  [">=", ["\\ge", RELATION]],
  ["==", ["=", RELATION]],
  ["!=", ["\\ne", RELATION]],
  ["..", [",\\dots,", RANGE]],
  ["+", ["+", SUM]],
  ["-", ["-", SUM]],
]);

const FENCES = new Map([
  ["sqrt", ["\\sqrt{", "}"]],
  ["abs", ["\\left\\lvert ", "\\right\\rvert"]],
  ["norm", ["\\left\\lVert ", "\\right\\rVert"]],
  ["pos", ["\\left\\langle ", "\\right\\rangle"]],
]);

const REDUCTIONS = new Set(["sum", "min", "max"]);

/** Browsers stretch brackets too eagerly, so only those around something tall may. */
function bracketed(tex: string): string {
  return /\\(frac|begin|sum|min|max)/.test(tex)
    ? `\\left(${tex}\\right)`
    : `(${tex})`;
}

function atom(tex: string): Piece {
  return { tex, level: ATOM };
}

function number({ value, unit = [] }: ExpressionOf<"number">): Piece {
  const [digits, exponent] = String(value).split("e");
  const power = exponent && `10^{${Number(exponent)}}`;
  const factors = [
    !power ? digits : digits === "1" ? power : `${digits}\\times ${power}`,
    ...unit.map(({ unit, power }) =>
      texOfText(unit.text) + (power === 1 ? "" : `^{${power}}`)
    ),
  ];
  const plain = !power && unit.length === 0;
  return { tex: factors.join("\\,"), level: plain ? ATOM : PRODUCT };
}

/** Turns expressions into TeX, with brackets wherever the tree needs them. */
export class Typesetter {
  /** `own` are the model's functions, which hide built-in ones and their notation. */
  constructor(readonly own: ReadonlySet<string> = new Set()) {}

  tex(e: Expression): string {
    return this.#piece(e).tex;
  }

  /** As one term of a sum. */
  term(e: Expression): string {
    return this.#atLeast(REDUCTION, e);
  }

  interval({ lower, upper, lowerOpen, upperOpen }: Interval): string {
    return `\\left${lowerOpen ? "(" : "["}${this.tex(lower)}, ${
      this.tex(upper)
    }\\right${upperOpen ? ")" : "]"}`;
  }

  arguments(args: readonly Argument[]): string {
    return args.map(({ name, value }) =>
      (name ? `${texOfName(name.text)} = ` : "") + this.tex(value)
    ).join(",\\, ");
  }

  #atLeast(level: number, e: Expression): string {
    const piece = this.#piece(e);
    return piece.level < level ? bracketed(piece.tex) : piece.tex;
  }

  #loops(loops: readonly Loop[]): string {
    return loops.map(({ name, over }) =>
      `${texOfName(name.text)} ${
        over.kind === "binary" && over.operator === ".." ? "=" : "\\in"
      } ${this.tex(over)}`
    ).join(";\\; ");
  }

  #piece(e: Expression): Piece {
    switch (e.kind) {
      case "number":
        return number(e);
      case "text":
        return atom(texOfText(`“${e.value}”`));
      case "name":
        return atom(texOfName(e.name));
      case "unary":
        return e.operator === "'"
          ? this.#raised(e.operand, "\\mathsf{T}")
          : e.operator === "-"
          ? { tex: `-${this.term(e.operand)}`, level: SUM }
          : { tex: `\\lnot ${this.#atLeast(ATOM, e.operand)}`, level: NOT };
      case "binary":
        return this.#binary(e);
      case "if":
        return {
          tex: `\\begin{cases}${this.tex(e.yes)} & \\text{if } ${
            this.tex(e.test)
          } \\\\ {}${this.tex(e.no)} & \\text{otherwise}\\end{cases}`,
          level: OR,
        };
      case "index": {
        const indices = e.indices.map((index) => this.tex(index));
        return atom(`{{${this.#atLeast(ATOM, e.target)}}_{${indices}}}`);
      }
      case "member":
        return atom(`{${texOfName(e.entry.text)}_{${this.tex(e.target)}}}`);
      case "call":
        return this.#call(e);
      case "list":
        return atom(this.#list(e.items));
      case "each":
        return {
          tex: `${this.tex(e.body)} \\;\\text{for}\\; ${this.#loops(e.loops)}`,
          level: OR,
        };
    }
  }

  #raised(base: Expression, exponent: string): Piece {
    return {
      tex: `{${this.#atLeast(ATOM, base)}}^{${exponent}}`,
      level: POWER,
    };
  }

  #binary({ operator, left, right }: ExpressionOf<"binary">): Piece {
    if (operator === "^") return this.#raised(left, this.tex(right));
    if (operator === "/") {
      const tex = `\\frac{${this.tex(left)}}{${this.tex(right)}}`;
      return { tex, level: POWER };
    }
    if (operator === "*" || operator === ":") {
      // A leading minus may stand for the whole product; that of a sum may not.
      const isSum = left.kind === "binary" && INFIX.has(left.operator);
      const { tex, level } = this.#piece(left);
      const head = level >= PRODUCT ||
          level === SUM && !isSum && !/\\(sum|min|max)_/.test(tex)
        ? tex
        : bracketed(tex);
      const second = this.#atLeast(POWER, right);
      // Side by side, 2 and 3 would read as 23, and 2 and a fraction as their sum.
      const numeric = /^(\\frac)?\{*\d/.test(second);
      const sign = operator === ":"
        ? "\\mathbin{:}"
        : numeric
        ? "\\cdot"
        : "\\,";
      return {
        tex: `${head} ${sign} ${second}`,
        level: head.startsWith("-") ? SUM : PRODUCT,
      };
    }
    const [sign, level] = INFIX.get(operator)!;
    return {
      tex: `${this.#atLeast(level, left)} ${sign} ${
        this.#atLeast(level + 1, right)
      }`,
      level,
    };
  }

  #call({ callee: { text: name }, args }: ExpressionOf<"call">): Piece {
    const only = args.length === 1 && !this.own.has(name) && args[0].value;
    if (only) {
      const fence = FENCES.get(name);
      if (fence) return atom(`{${fence[0]}${this.tex(only)}${fence[1]}}`);
      if (name === "inv") return this.#raised(only, "-1");
      if (name === "rate" && only.kind === "name") {
        return atom(`{\\dot${texOfName(only.name)}}`);
      }
      if (REDUCTIONS.has(name) && only.kind === "each") {
        return {
          tex: `\\${name}_{${this.#loops(only.loops)}} ${this.term(only.body)}`,
          level: REDUCTION,
        };
      }
    }
    return atom(`{${texOfText(name)}${bracketed(this.arguments(args))}}`);
  }

  #list(items: readonly Expression[]): string {
    const rows = items.map((item) => item.kind === "list" ? item.items : []);
    const isMatrix = rows.length > 1 &&
      rows.every(({ length }) => length > 1 && length === rows[0].length);
    if (!isMatrix) {
      return `\\left[${
        items.map((e) => `{${this.tex(e)}}`).join(",\\, ")
      }\\right]`;
    }
    const lines = rows.map((row) =>
      row.map((e) => `{${this.tex(e)}}`).join(" & ")
    );
    return `\\begin{bmatrix}${lines.join(" \\\\ ")}\\end{bmatrix}`;
  }
}
