import type { FitStudy, Varied } from "../../fit.ts";
import { evaluate } from "../../graph/rewrite.ts";
import type { Material } from "../../material.ts";
import type { Span } from "../../syntax/source.ts";
import type { Expression, Setting, Statement } from "../../syntax/tree.ts";
import { atOnePoint } from "../../update/restate.ts";
import { unitOf } from "../dimension.ts";
import type { Library } from "../library.ts";
import { fail, Problem } from "../problems.ts";
import { ofKind } from "../statements.ts";
import { reportOf } from "./columns.ts";
import { instantiate } from "./instances.ts";
import { clause, onlyClauses, type Settings } from "./settings.ts";

const USAGE = "vary E, mu[2], or: vary sy between 100 MPa, 400 MPa";

/** An output whose name no file can have. It shows what an expression means inside the material. */
function probe(text: string, value: Expression): Statement {
  const { span } = value;
  return { kind: "output", name: { text, span }, value, span, doc: "" };
}

function requireFittable(material: Material, span: Span): void {
  const reason = material.kinematics === "none"
    ? "reads neither eps nor F"
    : material.electric
    ? "reads efield"
    : material.relaxation && "is relaxed";
  if (reason) fail(span, `'${material.name}' cannot be fitted: it ${reason}`);
}

function readBetween(s: Settings, line: Setting, unit: string): number[] {
  const ends = clause(line, "between");
  if (!ends) return [-Infinity, Infinity];
  if (ends.length !== 2) {
    fail(line.span, `this line should read like: ${USAGE}`);
  }
  const [lower, upper] = ends.map((e) => {
    const value = s.c.shaped(s.check(e), [], "a bound");
    const [number] = s.c.numbers(value, e.span, "a bound");
    if (value.dimension && number !== 0 && unitOf(value.dimension) !== unit) {
      fail(
        e.span,
        `units do not match: this bound must be ${
          unit ? `in ${unit}` : "a plain number"
        }`,
      );
    }
    return number;
  });
  if (!(lower < upper)) fail(line.span, "the lower bound must come first");
  return [lower, upper];
}

/** Reads the `material` and `vary` lines of a fit. */
export function checkVaried(
  library: Library,
  s: Settings,
  span: Span,
): Pick<FitStudy, "materials" | "varied" | "places"> {
  for (const word of ["material", "vary"]) {
    if (s.all(word).length > 0) continue;
    if (ofKind(s.statements, "broken").length > 0) throw new Problem();
    fail(span, `this study needs a '${word}' line`);
  }
  const chosen = s.all("vary").flatMap((line) => {
    if (line.assigned || line.body || line.args.length === 0) {
      fail(line.span, `this line should read like: ${USAGE}`);
    }
    onlyClauses(line, ["between"]);
    return line.args.map((e) => ({ line, e }));
  });
  let declared: (Statement & { kind: "param" })[] = [];
  const probes = (body: readonly Statement[]): Statement[] => {
    declared = ofKind(body, "param");
    return [
      ...chosen.map(({ e }, k) => probe(`vary ${k}`, e)),
      ...declared.flatMap(({ name: { text, span }, range }) => [
        probe(`value ${text}`, { kind: "name", name: text, span }),
        ...range ? [probe(`lower ${text}`, range.lower)] : [],
        ...range ? [probe(`upper ${text}`, range.upper)] : [],
      ]),
    ];
  };
  const probed = s.one("material", (line) => {
    const e = s.argument(line, "material Steel");
    const material = instantiate(library, s, e, s.c.size, probes);
    requireFittable(material, e.span);
    return material;
  });
  if (!probed) throw new Problem();
  const { outputs, parameters, parameterValues } = probed;
  const output = (name: string): Material["outputs"][number] =>
    outputs.find((one) => one.name === name)!;
  const places = parameters.map(({ name }) =>
    output(`value ${name}`).data.map(({ value }) => value)
  );
  const varied: Varied[] = [];
  chosen.forEach(({ line, e }, k) => {
    for (const { role, value: index } of output(`vary ${k}`).data) {
      if (role !== "parameter") {
        fail(
          e.span,
          `this is not a parameter of '${probed.name}'`,
          "only a 'param' inside the material, or an entry of one, can be varied",
        );
      }
      const owner = places.findIndex((own) => own.includes(index));
      const [{ name: whole, unit }, { range }] = [
        parameters[owner],
        declared[owner],
      ];
      const name = reportOf([
        { ...output(`value ${whole}`), name: whole, symmetric: false },
      ]).columns[places[owner].indexOf(index)];
      const [least, most] = range
        ? evaluate(
          ["lower", "upper"].map((end) => output(`${end} ${whole}`).data[0]),
          ({ value }) => parameterValues[value],
        )
        : [-Infinity, Infinity];
      const [lower, upper] = readBetween(s, line, unit);
      const start = parameterValues[index];
      if (varied.some((other) => other.index === index)) {
        fail(e.span, `'${name}' is varied twice`);
      }
      const hint =
        `give it a start, as in: material ${probed.name}(${whole} = ...)`;
      if (start === 0 || !Number.isFinite(start)) {
        fail(
          e.span,
          `'${name}' starts at ${start}, which does not tell its order of magnitude`,
          hint,
        );
      }
      if (start < lower || start > upper) {
        fail(
          e.span,
          `'${name}' starts at ${start}, outside these bounds`,
          hint,
        );
      }
      varied.push({
        name,
        unit,
        index,
        lower: Math.max(least, lower),
        upper: Math.min(most, upper),
        lowerOpen: least >= lower && range?.lowerOpen === true,
        upperOpen: most <= upper && range?.upperOpen === true,
      });
    }
  });
  const own = outputs.filter(({ name }) => !name.includes(" "));
  return {
    materials: [atOnePoint({ ...probed, outputs: own })],
    varied,
    places,
  };
}
