import { inOrder, type Node, reads } from "../../dsl/graph/node.ts";
import { evaluate } from "../../dsl/graph/rewrite.ts";
import {
  previousOf,
  restingStrain,
  strainFactors,
  strainPairs,
} from "../../dsl/kinematics.ts";
import { type StateRows, UNIFORM, workRows } from "../../dsl/layout.ts";
import type { Material } from "../../dsl/material.ts";
import { inCrystalFrame } from "../../dsl/update/frame.ts";
import { componentName } from "../../dsl/voigt.ts";
import { type Culprit, formatValue, Interpretation } from "./culprit.ts";
import { determinantOf } from "./inversion.ts";
import { StepFailure } from "./medium.ts";

/** A copy of what a kernel had and left at one point, laid out as `dsl/layout.ts` says. */
export interface Site {
  /** The one that the kernel was made from. */
  readonly material: Material;
  readonly stateRows: StateRows;
  readonly uniforms: ArrayLike<number>;
  /** Up to the rows of the fields. */
  readonly work: readonly number[];
  readonly old: ArrayLike<number>;
  readonly next: ArrayLike<number>;
}

/** The values of a kernel's inputs, with the states at `states`. */
function inputsAt(
  { material, stateRows, uniforms, work, old }: Site,
  states: ArrayLike<number>,
): (input: Node) => number {
  const { graph: g, strain, driven } = material;
  const rows = workRows(strain.length, driven?.count);
  const dt = uniforms[UNIFORM.dt] || 1;
  return (node) => {
    const { role, value: k } = node;
    if (strain.includes(node)) return work[rows.strain + strain.indexOf(node)];
    switch (role) {
      case "time":
      case "fieldScale":
      case "rotation":
        return uniforms[UNIFORM[role] + k];
      case "parameter":
        return uniforms[UNIFORM.parameters + k];
      case "dt":
        return dt;
      case "pace":
        return 1;
      case "position":
      case "field":
        return work[rows[role] + k];
      case "gradient":
        return driven?.spatial ? work[rows.field + driven.count + k] : 0;
      case "state":
        return states[k];
      case "old":
        return old[k];
      case "rate":
        return (states[k] - old[k]) / dt;
      case "previous":
        return old[
          stateRows.previous! +
          strain.findIndex((one) => previousOf(g, one) === node)
        ];
      default:
        return 0;
    }
  };
}

/** The material as it was written, whose inputs a solver may have renamed, turned or computed from others. */
function interpret(site: Site, states: ArrayLike<number>): Interpretation {
  const { material, material: { origin } } = site;
  const inputs = inOrder([
    ...[origin.initial, origin.conditions, origin.results].flat(),
    ...origin.frozen,
  ]).filter(({ role }) => role && role !== "frozen");
  const now = origin.changes.reduce((nodes, change) => change(nodes), inputs);
  const values = evaluate(
    inCrystalFrame(material, now),
    inputsAt(site, states),
  );
  const known = new Map(inputs.map((input, k) => [input, values[k]]));
  return new Interpretation(origin, (input) => known.get(input)!);
}

/** "t = 1, eps_11 = 0.01", with those components that are not at rest. */
function circumstances({ material, uniforms, work }: Site): string[] {
  const { kinematics, size } = material;
  const [factors, rest] = [strainFactors, restingStrain].map((of) =>
    of(kinematics, size)
  );
  const name = kinematics === "finite" ? "F" : "eps";
  const moved = rest.map((value, k) => Math.abs(work[k] - value));
  const strains = strainPairs(kinematics, size).flatMap((pair, k) =>
    moved[k] <= 1e-12 * Math.max(...moved)
      ? []
      : `${componentName(name, pair)} = ${formatValue(work[k] / factors[k])}`
  );
  return [
    `t = ${formatValue(uniforms[UNIFORM.time])}`,
    ...strains.length > 0 || kinematics === "none"
      ? strains
      : [kinematics === "finite" ? "F = I" : "eps = 0"],
  ];
}

/** A culprit, with the scalar states and the position if it reads them. */
function located(site: Site, at: Interpretation, culprit: Culprit): string {
  const { origin, strain, size } = site.material;
  const read = new Set(inOrder([culprit.node]));
  const { position } = workRows(strain.length);
  const x = site.work.slice(position, position + size).map(formatValue);
  return `${culprit.text}, at ${
    [
      ...circumstances(site),
      ...reads([culprit.node], "position") ? [`x = [${x.join(", ")}]`] : [],
      ...[...origin.names].filter(([node]) => read.has(node)).map((
        [node, name],
      ) => `${name} = ${formatValue(at.valueOf(node))}`),
    ].join(", ")
  }`;
}

/** Why a point has no finite answer. */
export interface Reason {
  readonly cause: string;
  readonly advice: string;
}

/** The states are tried as the step found them, and then as the local solver left them. */
function undefinedExpression(site: Site): string | undefined {
  const { initial, conditions } = site.material.origin;
  for (const states of [site.old, site.next]) {
    const at = interpret(site, states);
    const culprit = at.culprit(conditions) ??
      (Array.from(site.old).every(Number.isFinite)
        ? undefined
        : at.culprit(initial));
    if (culprit) return located(site, at, culprit);
  }
  return undefined;
}

export function reasonAt(site: Site): Reason {
  const { material, work, next } = site;
  const { kinematics, size, strain, states, origin, fields, driven } = material;
  const where = circumstances(site).join(", ");
  if (!work.slice(0, strain.length).every(Number.isFinite)) {
    return {
      cause: "the iteration has led to a strain that is not finite",
      advice: "check that the energy has a finite, positive stiffness",
    };
  }
  const expression = undefinedExpression(site);
  const determinant = kinematics === "finite" ? determinantOf(work, size) : 1;
  if (determinant <= 0) {
    return {
      cause: `det F is ${formatValue(determinant)}${
        expression ? `, and ${expression}` : ` at ${where}`
      }`,
      advice: "keep the load short of turning the material inside out",
    };
  }
  if (expression) {
    return {
      cause: expression,
      advice: "keep the step inside that expression's domain, or extend it",
    };
  }
  const solved = states.length === 0 ||
    Number.isFinite(work[workRows(strain.length).energy]);
  const at = interpret(site, next);
  const steep = solved && at.steep(origin.conditions[0]);
  if (steep) {
    return {
      cause: located(site, at, steep),
      advice: "smooth it, as by adding a small number to its argument",
    };
  }
  const energy = evaluate([material.energy], inputsAt(site, site.old))[0];
  if ((driven || fields.length > 0) && !Number.isFinite(energy)) {
    return {
      cause: `a conserved field is outside its range, at ${where}`,
      advice: "start it inside, with an energy that keeps it there",
    };
  }
  return solved
    ? {
      cause:
        `its expressions are finite at ${where}, but not their derivatives`,
      advice: "check that the energy is smooth there",
    }
    : {
      cause:
        `no states were found that satisfy the conditions of the step, at ${where}`,
      advice:
        "check that the energy and the dissipation have a minimum, and that the 'require' and 'evolve' lines can be met",
    };
}

/** The first of some points that has no finite energy and stress; or else no finite stiffness, as far as can be seen. */
export function worstSite(sites: readonly Site[]): Site | undefined {
  return sites.find(({ material, work }) =>
    !work.slice(0, workRows(material.strain.length).energy + 1)
      .every(Number.isFinite)
  ) ??
    sites.find((site) =>
      interpret(site, site.next).steep(site.material.origin.conditions[0])
    );
}

/** The expression that makes the energy, the dissipated energy or an output of a solved step not finite. */
export function oddResultAt(site: Site): string | undefined {
  const at = interpret(site, site.next);
  const culprit = at.culprit(site.material.origin.results);
  return culprit && located(site, at, culprit);
}

/** A material has no finite answer at a point. The reason takes time to find, so it waits until the failure is final. */
export class NoAnswer extends StepFailure {
  /** `place` is as in " in voxel (1, 2)". */
  constructor(
    place: string,
    private readonly site: () => Site | undefined,
    lacking: string = "energy and stress",
  ) {
    super(
      `the material has no finite ${lacking}${place}`,
      "check that the load stays inside the energy's domain",
    );
  }

  override explained(): StepFailure {
    const site = this.site();
    if (!site) return this;
    const { cause, advice } = reasonAt(site);
    return new StepFailure(`${this.message}: ${cause}`, advice);
  }
}
