import type { Node } from "../graph/node.ts";
import type { Material } from "../material.ts";
import { roundApexes } from "./apexes.ts";
import { branchesAsKinks, hasTies } from "./branches.ts";
import { type ExplicitStep, solveInClosedForm } from "./closed_form.ts";
import { simplifyConstraints } from "./constraints.ts";
import { inCrystalFrame } from "./frame.ts";
import { poseProblem } from "./increments.ts";
import { forSolver, type IterativeStep } from "./iterative.ts";
import { liftKinks } from "./kinks.ts";
import { usePrincipalAxes } from "./principal_axes.ts";
import { reduceRadially } from "./radial.ts";

/** Derives a material's return map: in closed form where there is one. */
export function deriveStep(
  material: Material,
  oriented: boolean,
): ExplicitStep | IterativeStep {
  const turn = (nodes: readonly Node[]): Node[] =>
    oriented ? inCrystalFrame(material, nodes) : [...nodes];
  const problem = poseProblem(material);
  branchesAsKinks(problem);
  simplifyConstraints(problem, false);
  usePrincipalAxes(problem);
  liftKinks(problem);
  problem.rough = roundApexes(problem) || hasTies(problem);
  simplifyConstraints(problem, true);
  reduceRadially(problem);
  problem.transform(turn);
  const volumeChange = turn(
    material.volumeChange ? [material.volumeChange] : [],
  );
  return solveInClosedForm(problem, volumeChange) ??
    forSolver(problem, volumeChange);
}
