import { type Curve, fitResults, type FitStudy } from "../../fit.ts";
import type { PointStudy } from "../../study.ts";
import type { Span } from "../../syntax/source.ts";
import type { Host } from "../host.ts";
import type { Library } from "../library.ts";
import { fail, Problem } from "../problems.ts";
import { ofKind } from "../statements.ts";
import { historyColumns, stressUnitOf } from "./columns.ts";
import { checkCurve } from "./curves.ts";
import type { Settings } from "./settings.ts";
import type { SetUp } from "./study.ts";
import { checkVaried } from "./varied.ts";

export const FIT_WORDS = [
  ...["material", "vary", "curve", "iterations", "dimension", "tolerance"],
  ...["expect", "let"],
];

const USUAL_ITERATIONS = 500;

export async function checkFit(
  library: Library,
  s: Settings,
  span: Span,
  host: Host,
): Promise<SetUp<FitStudy>> {
  const { c, c: { size } } = s;
  const failures = c.problems.failures;
  const { materials, varied, places } = checkVaried(library, s, span);
  const [{ kinematics, span: declared }] = materials;
  const stressUnit = stressUnitOf(c, materials, span);
  const common = {
    materials,
    kinematics,
    stressUnit,
    loads: [],
    measures: new Set<never>(),
  };
  const point: PointStudy = {
    ...common,
    ...historyColumns(materials, kinematics, size, stressUnit),
    kind: "point",
    name: "",
    description: "",
    span,
    size,
    expectations: [],
  };
  const curves: Curve[] = [];
  for (const line of s.all("curve")) {
    try {
      const curve = await checkCurve(s, line, point, host);
      // Each has a file, and some file systems ignore case.
      const folded = curve.name.toLowerCase();
      if (curves.some(({ name }) => name.toLowerCase() === folded)) {
        fail(curve.study.span, `there is already a curve '${curve.name}'`);
      }
      curves.push(curve);
    } catch (error) {
      c.problems.record(line.span, error);
    }
  }
  if (
    c.problems.failures > failures || ofKind(s.statements, "broken").length > 0
  ) throw new Problem();
  if (curves.length === 0) fail(span, "this study needs a 'curve' block");
  const count = curves.flatMap(({ series }) => series)
    .reduce((sum, { points }) => sum + points.length, 0);
  if (count <= varied.length) {
    fail(
      span,
      `a fit needs more measurements than varied numbers, but has ${count} for ${varied.length}`,
    );
  }
  const columns = [
    { name: "step", unit: "" },
    { name: "misfit", unit: "" },
    ...varied.map(({ name, unit }) => ({ name, unit })),
  ];
  const names = [...columns, ...fitResults({ varied })].map(({ name }) => name);
  const twice = [...names, "correlation"].find((name, k) =>
    names.slice(0, k).includes(name)
  );
  if (twice) {
    fail(span, `this fit has two results '${twice}'`, "rename that parameter");
  }
  return {
    ...common,
    kind: "fit",
    varied,
    places,
    curves,
    columns,
    reported: [],
    withUnits: c.shared.withUnits.has(declared.source),
    mostIterations: s.one(
      "iterations",
      (line) => c.integer(s.value(line, "iterations 100"), "'iterations'", 1),
    ) ?? USUAL_ITERATIONS,
  };
}
