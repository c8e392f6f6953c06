import { deepEqual, equal, ok, throws } from "node:assert/strict";
import fc from "fast-check";
import { format } from "../../../dsl/format/format.ts";
import {
  CompileError,
  type Diagnostic,
} from "../../../dsl/syntax/diagnostic.ts";
import { parse } from "../../../dsl/syntax/parse.ts";
import { modelsIn } from "../../../scripts/cli/verify.ts";
import { inProject } from "../../support/models.ts";
import { sharedFile } from "../../support/shared_data.ts";

const formatted = (text: string): string => format({ file: "a.mat", text });

/** The tree with its documentation and without its places, if the text parses. */
function treeOf(text: string): string | undefined {
  const errors: Diagnostic[] = [];
  const { tree } = parse({ file: "a.mat", text }, errors);
  if (errors.length > 0) return undefined;
  return JSON.stringify(tree, (key, value) => key === "span" ? 0 : value);
}

function assertFaithful(text: string): void {
  const once = formatted(text);
  const comments = (all: string) =>
    all.match(/"[^"\n]*"|#.*/g)?.map((c) => c.trimEnd());
  ok(treeOf(text));
  equal(treeOf(once), treeOf(text));
  equal(once.replace(/\s/g, ""), text.replace(/\s/g, ""));
  deepEqual(comments(once), comments(text));
  equal(formatted(once), once);
}

const textsIn = (folder?: string): string[] =>
  folder ? modelsIn(folder).map((file) => Deno.readTextFileSync(file)) : [];

// The design's examples include lines that the grammar does not have yet.
const MODELS = [
  ...textsIn(inProject("models")),
  ...textsIn(sharedFile("examples")).filter(treeOf),
];

Deno.test("spaces follow the part that a token plays", () => {
  for (
    const [given, wanted] of [
      ["param  E=210GPa in( 0 ,inf )", "param E = 210 GPa in (0, inf)"],
      ["energy- a-b*- c ^ - 2", "energy -a - b * -c^-2"],
      ["state g :scalar [ 12 ]in[0,1]", "state g: scalar[12] in [0, 1]"],
      ["fn f (A,b)=A ' :A [1,2]+w . U", "fn f(A, b) = A' : A[1, 2] + w.U"],
      ["let a=2/3*x/2+x^2/2", "let a = 2/3 * x / 2 + x^2 / 2"],
      ["let a=1[ C / m ^ -2 ]+1%+30 °", "let a = 1 [C/m^-2] + 1 % + 30°"],
      ["let a=[k for k in 1 .. 3]", "let a = [k for k in 1..3]"],
      ["let a = 1. .. 3", "let a = 1. ..3"],
      ["load{steps 2 ;F_11->-1}", "load { steps 2; F_11 -> -1 }"],
      ['author"A  #B"#  c ', 'author "A  #B" #  c'],
      ["let a=1      # lined up", "let a = 1    # lined up"],
    ]
  ) equal(formatted(given), `${wanted}\n`);
});

Deno.test("blocks, brackets and continued lines are indented, and blank lines thinned", () => {
  equal(
    formatted(
      "\n\nmaterial M {\n\n## doc\n\tlet a = [\n1,\n# two\n2\n]\n\n\n\nenergy a\n# more\n+ b\n# end\n\n   }\n\n",
    ),
    "material M {\n  ## doc\n  let a = [\n    1,\n    # two\n    2\n  ]\n\n  energy a\n    # more\n    + b\n  # end\n}\n",
  );
});

Deno.test("a byte-order mark and the kind of line ending are kept", () => {
  equal(
    formatted("\ufeffmat  1\r\n# a\r\nlet a=1"),
    "\ufeffmat 1\r\n# a\r\nlet a = 1\r\n",
  );
  equal(formatted(""), "");
});

Deno.test("a file that does not parse is refused", () => {
  for (const text of ["let a = ", "material M {", "let a = 1 $", "}"]) {
    throws(() => formatted(text), CompileError);
  }
});

Deno.test("every model keeps its tree, its comments and its characters", () => {
  ok(MODELS.length > 50);
  MODELS.forEach(assertFaithful);
});

Deno.test("a model with its indentation lost and its spaces widened gets them back", () => {
  for (const text of MODELS) {
    const spoilt = text.replace(
      /#.*|"[^"\n]*"|^ +| +(?![ #])/gm,
      (found, at) =>
        found[0] !== " " ? found : text[at - 1] === "\n" ? "" : " \t ",
    );
    equal(formatted(spoilt), formatted(text));
  }
});

Deno.test("any text that parses keeps its meaning, and is formatted at the first go", () => {
  const one = (...all: string[]) => fc.constantFrom(...all);
  const row = (...parts: (string | fc.Arbitrary<string[]>)[]) =>
    fc.tuple(
      ...parts.map((p) =>
        typeof p === "string" ? fc.constant(p.split(" ")) : p
      ),
    ).map((all) => all.flat());
  const any = (text: string) => one(...text.split(" ")).map((word) => [word]);
  const { lines } = fc.letrec<Record<string, string[]>>((tie) => {
    const e = tie("e");
    return {
      e: fc.oneof(
        { maxDepth: 3 },
        any("a μ e in 1 1. .5 2e3"),
        row(any("1 2."), any("% ° °C GPa e")),
        row("2 [ 1 / m ^ - 2 s ]"),
        row(e, any("+ - − * / : ^ .. < == and"), e),
        row(any("- +"), e),
        row("(", e, ")"),
        row(e, "'"),
        row(e, ". U"),
        row("f ( k =", e, ",", e, "for k in", e, ")"),
        row(any("a ["), "[", e, ",", e, "]"),
        row("if", e, "then", e, "else", e),
      ),
      line: fc.oneof(
        { maxDepth: 2 },
        row(any("let param output"), "a =", e),
        row(any("energy steps citation"), e),
        row("state p : scalar [", e, "] in (", e, ",", e, "]"),
        row("u ->", e, 'on "a#b"'),
        row("fn f ( a , b ) =", e),
        row("study s : fit {", tie("lines"), "}"),
        row("load {", tie("lines"), "}"),
      ),
      lines: fc.array(row(tie("line"), any("\n ; \n\n\n")), { maxLength: 3 })
        .map((all) => all.flat()),
    };
  });
  const gap = fc.oneof(
    { weight: 20, arbitrary: one("", " ", " ", " ", "  ", "\t") },
    { weight: 1, arbitrary: one("\n", "  # a\n", "\n## b \n ", "\n\n") },
  );
  let parsed = 0;
  fc.assert(
    fc.property(lines, fc.infiniteStream(gap), (tokens, gaps) => {
      const text = tokens.map((token) => gaps.next().value + token).join("");
      if (tokens.length === 0 || !treeOf(text)) return;
      parsed++;
      assertFaithful(text);
    }),
    { seed: 8, numRuns: 4000 },
  );
  ok(parsed > 500, `only ${parsed} texts parsed`);
});
