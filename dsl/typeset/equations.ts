import { ofKind } from "../check/statements.ts";
import { textOf } from "../syntax/source.ts";
import type { Statement } from "../syntax/tree.ts";
import type { Typesetter } from "./expression.ts";
import { texOfName, texOfText } from "./names.ts";

export interface Equation {
  readonly label: string;
  readonly tex: string;
  /** The lines as they were written. */
  readonly text: string;
  readonly doc: string;
}

/** The lines of one potential add up to one equation. */
function potential(
  set: Typesetter,
  body: readonly Statement[],
  kind: "energy" | "dissipation",
): Equation[] {
  const lines = ofKind(body, kind);
  if (lines.length === 0) return [];
  const terms = lines.map(({ value }, k) => {
    const tex = set.tex(value);
    const bare = lines.length === 1 ||
      value.kind === "binary" && (k === 0 || !tex.startsWith("-"));
    return bare ? tex : set.term(value);
  });
  return [{
    label: kind,
    tex: terms.join(" + "),
    text: lines.map(({ span }) => textOf(span)).join("\n"),
    doc: lines.map(({ doc }) => doc).filter(Boolean).join("\n"),
  }];
}

function labelled(
  set: Typesetter,
  line: Statement,
): readonly [label: string, tex: string] | undefined {
  switch (line.kind) {
    case "evolve":
      return ["evolution", `${set.tex(line.target)} = ${set.tex(line.value)}`];
    case "require":
      return ["constraint", set.tex(line.value)];
    case "let":
    case "output":
      return [
        line.kind === "let" ? "where" : "output",
        `${texOfName(line.name.text)} = ${set.tex(line.value)}`,
      ];
    case "fn": {
      const params = line.params.map(({ text }) => texOfName(text));
      const head = `${texOfText(line.name.text)}(${params.join(",\\, ")})`;
      return ["where", `${head} = ${set.tex(line.body)}`];
    }
    case "well": {
      const under = line.under ? texOfText(`, under ${line.under.text}`) : "";
      const name = texOfText(`${line.name.text}: `);
      return ["well", name + set.arguments(line.entries) + under];
    }
    default:
      return undefined;
  }
}

const ORDER = ["evolution", "constraint", "well", "where", "output"];

/** The equations among a material's lines: its potentials, and then the rest. */
export function equationsOf(
  set: Typesetter,
  body: readonly Statement[],
): Equation[] {
  const rest = body.flatMap((line) => {
    const found = labelled(set, line);
    if (!found) return [];
    const [label, tex] = found;
    return { label, tex, text: textOf(line.span), doc: line.doc };
  });
  return [
    ...potential(set, body, "energy"),
    ...potential(set, body, "dissipation"),
    ...rest.sort((a, b) => ORDER.indexOf(a.label) - ORDER.indexOf(b.label)),
  ];
}
