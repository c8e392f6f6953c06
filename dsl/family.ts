import type { CellShape } from "./mesh.ts";

/** What a family of elements is, as far as a study must know. */
export interface Traits {
  /** The arguments of its `element` line. */
  readonly form: readonly string[];
  readonly shapes: readonly CellShape[];
  /** How far the displacement is continuous: wholly, in one value on each facet, or not at all. */
  readonly continuity: "whole" | "weak" | "none";
  readonly pressure: "never" | "always" | "optional";
  /** If its line does not give the degree. */
  readonly degree: number;
}

const SIMPLICES: readonly CellShape[] = ["triangle", "tetra"];
const BOXES: readonly CellShape[] = ["quad", "hexa"];

function traits(
  continuity: Traits["continuity"],
  pressure: Traits["pressure"],
  form: string,
  degree: number,
  shapes: readonly CellShape[] = [...SIMPLICES, ...BOXES],
): Traits {
  const names = form.split(" ").filter((name) => name !== "");
  return { continuity, pressure, form: names, degree, shapes };
}

const PENALISED = "degree? penalty? integration? pressure? stabilisation?";

export const FAMILIES = {
  lagrange: traits("whole", "never", "degree", 2),
  taylor_hood: traits("whole", "always", "degree?", 2),
  mini: traits("whole", "always", "", 1, SIMPLICES),
  discontinuous_pressure: traits("whole", "always", "degree?", 2, [
    "triangle",
    ...BOXES,
  ]),
  hierarchical: traits("whole", "always", "degree? pair?", 2, BOXES),
  q2p1: traits("whole", "always", "", 2, BOXES),
  qme: traits("whole", "always", "", 1, ["quad"]),
  qe1: traits("whole", "never", "", 1, BOXES),
  qe2: traits("whole", "never", "", 1, BOXES),
  crouzeix_raviart: traits("weak", "never", "penalty?", 1, SIMPLICES),
  box18: traits("weak", "never", "penalty?", 1, ["hexa"]),
  box21: traits("weak", "never", "penalty?", 1, ["hexa"]),
  rotated_trilinear: traits("weak", "never", "unknowns? penalty?", 1, BOXES),
  sipg: traits("none", "optional", PENALISED, 2),
  nipg: traits("none", "optional", PENALISED, 2),
  iipg: traits("none", "optional", PENALISED, 2),
  mixed_dg: traits("none", "always", PENALISED.replace("integration?", ""), 2),
  ldg: traits(
    "none",
    "always",
    "degree? penalty? stabilisation?",
    2,
    SIMPLICES,
  ),
} as const satisfies Record<string, Traits>;

/** An `element` line. */
export interface Family {
  readonly name: keyof typeof FAMILIES;
  readonly degree: number;
  /** Factors on the terms that hold down the jumps of the displacement, and of the pressure. */
  readonly penalty?: number;
  readonly stabilisation?: number;
  /** Of the facet terms that carry λ. */
  readonly integration?: "selective" | "full";
  /** Of a discontinuous element, if it has one. */
  readonly pressure?: "discontinuous" | "continuous";
  /** What a rotated element shares on a facet. */
  readonly unknowns?: "means" | "centres";
  /** Which of the hierarchical pairs, from 1 to 6. */
  readonly pair?: number;
}

export function traitsOf({ name }: Pick<Family, "name">): Traits {
  return FAMILIES[name];
}
