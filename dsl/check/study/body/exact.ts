import { type Condition, type Exact, SAMPLED } from "../../../body.ts";
import { compileFormula } from "../../../emit/formula.ts";
import { derivative, jacobian } from "../../../graph/forward.ts";
import { tabulate } from "../../../graph/matrix.ts";
import { type Node, reads } from "../../../graph/node.ts";
import { gradient } from "../../../graph/reverse.ts";
import { substitute } from "../../../graph/rewrite.ts";
import { strainIndex, strainPairs } from "../../../kinematics.ts";
import type { Material } from "../../../material.ts";
import type { Formula } from "../../../study.ts";
import type { Setting } from "../../../syntax/tree.ts";
import { volumeConstraint } from "../../../update/volumetric.ts";
import { PRESSURE } from "../../dimension.ts";
import { fail } from "../../problems.ts";
import type { Found, Tensor } from "../../value.ts";
import { onlyClauses, type Settings } from "../settings.ts";
import { asLength, type Stage } from "./places.ts";

/** An exact solution, with what it takes to make it one. */
export interface Manufactured {
  readonly exact: Exact;
  readonly u: Tensor;
  /** The body forces and tractions. */
  readonly loads: readonly Condition[];
  /** The displacement on the whole boundary. */
  readonly support: Condition;
}

/** The stress variables of a material at the displacement `u`. */
function stressOf(
  material: Material,
  { space, hypothesis }: Stage,
  u: readonly Node[],
  pressure?: Node,
): Node[] {
  const { graph: g, kinematics, size, strain, parameterValues } = material;
  const x = g.inputs("position", space);
  const slopes = jacobian(g, u, x);
  const h = tabulate(
    size,
    (i, j) =>
      slopes[i]?.[j] ??
        (hypothesis === "axisymmetric" && i === j ? g.div(u[0], x[0]) : g.zero),
  );
  const variables = strainPairs(kinematics, size).map(([i, j]) =>
    i === j
      ? g.add(h[i][i], Number(kinematics === "finite"))
      : kinematics === "small"
      ? g.add(h[i][j], h[j][i])
      : h[i][j]
  );
  const held = material.volumeChange
    ? gradient(g, volumeConstraint(material), strain)
    : undefined;
  return substitute(
    g,
    gradient(g, material.energy, strain).map((stress, k) =>
      held ? g.sub(stress, g.mul(pressure!, held[k])) : stress
    ),
    [...strain, ...g.inputs("parameter", parameterValues.length)],
    [...variables, ...parameterValues.map((value) => g.constant(value))],
  );
}

/** The body force −div P and the traction P N. */
function loadsOf(
  { graph: g, kinematics, size }: Material,
  { space, hypothesis }: Stage,
  stress: readonly Node[],
): Node[][] {
  const x = g.inputs("position", space);
  const P = tabulate(
    size,
    (i, j) => stress[strainIndex(kinematics, size, i, j)],
  );
  const bending = hypothesis === "axisymmetric"
    ? [g.sub(P[0][0], P[2][2]), P[1][0]].map((one) => g.div(one, x[0]))
    : [];
  return [
    x.map((_, i) =>
      g.neg(
        g.sum([
          ...x.map((along, j) => derivative(g, P[i][j], along)),
          bending[i] ?? g.zero,
        ]),
      )
    ),
    x.map((_, i) => g.dot(g.inputs("sampled", space, SAMPLED.normal), P[i])),
  ];
}

function readLines(s: Settings): Map<string, Found & { line: Setting }> {
  const found = new Map<string, Found & { line: Setting }>();
  for (const line of s.all("exact")) {
    const [target] = line.args;
    const name = line.args.length === 1 && target.kind === "name"
      ? target.name
      : "";
    if (!["u", "p"].includes(name) || !line.assigned || line.assigned.ramp) {
      fail(
        line.span,
        "this line should read like: exact u = [x[2]^2, 0], or: exact p = x[1]",
      );
    }
    onlyClauses(line, []);
    if (found.has(name)) fail(line.span, `'exact ${name}' is given twice`);
    found.set(name, { ...s.check(line.assigned.value), line });
  }
  return found;
}

/** Reads the `exact` lines, if any. `s` must have the position and the time in scope. */
export function readExact(
  s: Settings,
  stage: Stage,
  materials: readonly Material[],
): Manufactured | undefined {
  const { c, c: { g } } = s;
  const [first] = s.all("exact");
  if (!first) return undefined;
  const { span } = first;
  const lines = readLines(s);
  const u = asLength(
    c,
    stage,
    lines.get("u") ?? fail(span, "'exact p' needs an 'exact u'"),
    [stage.space],
    "a displacement",
  );
  const odd = materials.find((material) =>
    material.states.length > 0 || material.electric ||
    material.frozen.length > 0 ||
    material.dissipation !== g.zero || reads([material.energy], "previous")
  );
  if (odd) {
    fail(
      span,
      `loads can only be derived for a purely elastic material, and '${odd.name}' is not one`,
    );
  }
  if (stage.hypothesis === "plane stress" || s.all("orientation").length > 0) {
    fail(
      span,
      "loads cannot be derived in plane stress or with an 'orientation'",
    );
  }
  const given = lines.get("p");
  const rigid = materials.find(({ volumeChange }) => volumeChange);
  if (rigid && !given) {
    fail(
      span,
      `'${rigid.name}' is incompressible, so its pressure is needed too`,
      "add: exact p = ...",
    );
  }
  if (given && !rigid) {
    fail(
      given.line.span,
      "only an incompressible material has a pressure of its own",
    );
  }
  const pressure = given &&
    c.quantity(given, [], c.seenFrom(given.span, PRESSURE), "a pressure")
      .data[0];
  const compiled = (nodes: readonly Node[]): Formula[] =>
    nodes.map((node) => compileFormula(g, node));
  const condition = (
    kind: Condition["kind"],
    nodes: readonly Node[],
  ): Condition => ({
    kind,
    ramp: false,
    values: compiled(nodes),
    readsTime: reads(nodes, "time"),
    place: { span },
  });
  const stresses = materials.map((material) =>
    stressOf(material, stage, u.data, pressure)
  );
  return {
    exact: {
      u: compiled(u.data),
      gradient: compiled(
        jacobian(g, u.data, g.inputs("position", stage.space)).flat(),
      ),
      pressure: pressure && compileFormula(g, pressure),
      stress: stresses.map(compiled),
    },
    u,
    loads: stresses.flatMap((stress, material) => {
      const [force, traction] = loadsOf(materials[material], stage, stress);
      return [{ ...condition("force", force), material }, {
        ...condition("traction", traction),
        material,
      }];
    }),
    support: {
      ...condition("u", u.data),
      place: { span, groups: ["boundary"] },
    },
  };
}
