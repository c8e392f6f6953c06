import { historyColumns } from "../../dsl/check/study/columns.ts";
import { hasSymmetricTangent } from "../../dsl/emit/kernel.ts";
import { tabulate } from "../../dsl/graph/matrix.ts";
import { strainIndex, strainPairs } from "../../dsl/kinematics.ts";
import type { Kinematics, Material } from "../../dsl/material.ts";
import { buildKernels } from "../build_kernel.ts";
import { InputError } from "../input_error.ts";
import { oddResultAt, reasonAt } from "../loading/no_answer.ts";
import { outputRows } from "../loading/specimen.ts";
import { type BackendChoice, chooseBackend } from "../native/backend.ts";
import { MaterialPoint } from "./material_point.ts";
import { atOnePoint } from "../../dsl/update/restate.ts";

export interface LawOptions {
  /** The number of rows of a tensor; 3 by default. */
  readonly dimension?: 2 | 3;
  /** "js" by default. */
  readonly backend?: BackendChoice;
}

/** Where a step starts from. */
export interface Step {
  /** The `state` of the last answer; by default the initial state. */
  readonly state?: readonly number[];
  /** 1 by default. */
  readonly dt?: number;
  /** At the end of the step; `dt` by default. */
  readonly time?: number;
}

/** A material at the end of one step, in SI. */
export interface Answer {
  /** The stored energy. */
  readonly energy: number;
  /** energy + dt × dissipation, which `stress` is the derivative of. */
  readonly potential: number;
  /** σ, or P at finite strain. An incompressible material's lacks the pressure. */
  readonly stress: number[][];
  /** The derivative of stress[i][j] by strain[k][l]. */
  readonly tangent: number[][][][];
  /** To be passed to the next step. Its layout is the compiler's own. */
  readonly state: number[];
  /** `dissipated`, the states and the outputs, named as in `history.csv`. */
  readonly outputs: Record<string, number>;
}

export interface Law {
  readonly kinematics: Kinematics;
  /** Takes ε or F. Throws a `RangeError` where the material has no finite answer. */
  evaluate(strain: readonly (readonly number[])[], step?: Step): Answer;
}

export async function openLaw(
  declared: Material,
  options: LawOptions,
): Promise<Law> {
  const material = atOnePoint(declared);
  if (material.electric) {
    throw new InputError(
      `'${material.name}' reads efield, so it can only be run in a study`,
    );
  }
  const { kinematics, size, strain: { length: count } } = material;
  const symmetric = hasSymmetricTangent(material);
  const backend = await chooseBackend(options.backend ?? "js", false);
  const [kernel] = await buildKernels(backend, [material], () => ({
    entries: ["start", "tangent", "finish"],
    oriented: false,
    symmetric,
  }));
  const point = new MaterialPoint(kernel, count, symmetric);
  const initial = [...point.old];
  const { reported } = historyColumns([material], kinematics, size, "");
  const names = ["dissipated", ...reported.flatMap(({ columns }) => columns)];
  const rows = outputRows({ reported }, material).slice(1);
  const n = kinematics === "none" ? 0 : size;
  const index = (i: number, j: number): number =>
    strainIndex(kinematics, size, i, j);
  return {
    kinematics,
    evaluate(strain, { state = initial, dt = 1, time = dt } = {}): Answer {
      if (strain.length !== n || strain.some((row) => row.length !== n)) {
        throw new InputError(`the strain must have ${n} rows of ${n}`);
      }
      if (state.length !== initial.length || !(dt > 0)) {
        throw new InputError(
          "a step needs a positive dt, and a state that this material returned",
        );
      }
      const variables = strainPairs(kinematics, size).map(([i, j]) =>
        strain[i][j] + (kinematics === "small" && i !== j ? strain[j][i] : 0)
      );
      point.old.set(state);
      point.begin(time, dt);
      point.run("tangent", variables);
      const { potential, stress, tangent } = point;
      if (![potential, ...stress, ...tangent.flat()].every(Number.isFinite)) {
        throw new RangeError(
          `${material.name} has no finite answer at this strain: ${
            reasonAt(point.siteOf(material)).cause
          }`,
        );
      }
      point.run("finish", variables);
      const { outputs } = point;
      const odd = names.find((_, k) => !Number.isFinite(outputs[rows[k]]));
      if (odd) {
        const cause = oddResultAt(point.siteOf(material));
        throw new RangeError(
          `${material.name} has no finite '${odd}' at this strain${
            cause ? `: ${cause}` : ""
          }`,
        );
      }
      return {
        energy: outputs[0],
        potential,
        stress: tabulate(n, (i, j) => stress[index(i, j)]),
        tangent: tabulate(
          n,
          (i, j) => tabulate(n, (k, l) => tangent[index(i, j)][index(k, l)]),
        ),
        state: [...point.next],
        outputs: Object.fromEntries(
          names.map((name, k) => [name, outputs[rows[k]]]),
        ),
      };
    },
  };
}
