import { strainFactors, strainPairs } from "../../kinematics.ts";
import type { Kinematics } from "../../material.ts";
import type { CellStudy, Nucleus } from "../../study.ts";
import type { Found } from "../value.ts";
import { type Dimension, NONE } from "../dimension.ts";
import { Graph } from "../../graph/graph.ts";
import { determinant, split } from "../../graph/matrix.ts";
import { fail } from "../problems.ts";
import { seedOf } from "./orientations.ts";
import type { Settings } from "./settings.ts";

/** The cell that is perturbed. `length` is the dimension of its edges. */
interface Perturbed extends Pick<CellStudy, "cells" | "lengths"> {
  readonly kinematics: Kinematics;
  readonly length: Dimension;
}

/** The variables of the strain or of F. */
function readStrain(
  { c }: Settings,
  found: Found,
  kinematics: Kinematics,
): number[] {
  const [{ size }, { span }] = [c, found];
  const what = `the ${kinematics === "small" ? "strain" : "F"} of a nucleus`;
  const tensor = c.quantity(found, [size, size], NONE, what);
  const entries = c.numbers(tensor, span, what);
  if (!entries.every(Number.isFinite)) fail(span, `${what} must be finite`);
  const rows = split(entries, size);
  const g = new Graph();
  const constants = rows.map((row) => row.map((entry) => g.constant(entry)));
  if (kinematics === "finite" && !(determinant(g, constants).value > 0)) {
    fail(span, `${what} must have a positive determinant`);
  }
  const factors = strainFactors(kinematics, size);
  return strainPairs(kinematics, size).map(([i, j], k) =>
    factors[k] === 2 ? rows[i][j] + rows[j][i] : rows[i][j]
  );
}

function readNucleus(
  s: Settings,
  [strain, extent, place]: readonly (Found | undefined)[],
  { kinematics, cells, lengths, length }: Perturbed,
): Nucleus {
  const { c } = s;
  const radius = c.number(extent!, length, "a radius");
  const least = Math.hypot(...lengths.map((edge, k) => edge / cells[k])) / 2;
  if (!(radius >= least && 2 * radius < Math.max(...lengths))) {
    fail(
      extent!.span,
      "a nucleus must be larger than a voxel, and smaller than the cell",
      `its radius can be from ${least.toPrecision(3)} to ${
        (Math.max(...lengths) / 2).toPrecision(3)
      }`,
    );
  }
  const centre = place
    ? c.numbers(
      c.quantity(place, [cells.length], length, "a centre"),
      place.span,
      "a centre",
    )
    : lengths.map((edge) => edge / 2);
  if (!centre.every(Number.isFinite)) {
    fail(place!.span, "a centre must be finite");
  }
  return { strain: readStrain(s, strain!, kinematics), radius, centre };
}

/** The `perturb` lines: any number of nuclei, and noise once. */
export function readPerturbations(
  s: Settings,
  cell: Perturbed,
): Pick<CellStudy, "perturbation" | "nuclei"> {
  const { c } = s;
  const nuclei: Nucleus[] = [];
  let perturbation: CellStudy["perturbation"];
  c.problems.each(s.all("perturb"), (line) => {
    const e = s.argument(line, "perturb random(1e-3, seed = 1)");
    const { name, args } = s.form(e, "a perturbation", {
      random: ["amplitude", "seed?"],
      nucleus: ["strain", "radius", "centre?"],
    });
    if (cell.kinematics === "none") {
      fail(line.span, "there is no mechanics to perturb");
    }
    if (name === "nucleus") return nuclei.push(readNucleus(s, args, cell));
    if (perturbation) fail(line.span, "'perturb random' is given twice");
    return perturbation = {
      amplitude: c.number(args[0]!, NONE, "an amplitude"),
      seed: seedOf(c, args[1]),
    };
  });
  return { perturbation, nuclei };
}
