import { hasSymmetricTangent } from "../../dsl/emit/kernel.ts";
import { UNIFORM } from "../../dsl/layout.ts";
import type { Curve, FitStudy } from "../../dsl/fit.ts";
import { barriersIn } from "../../dsl/graph/domain.ts";
import { reads } from "../../dsl/graph/node.ts";
import { evaluate } from "../../dsl/graph/rewrite.ts";
import { strainFactors, strainIndex } from "../../dsl/kinematics.ts";
import { sensitiveSize } from "../../dsl/update/sensitivity.ts";
import { buildKernels } from "../build_kernel.ts";
import { linearisedCauchy } from "../loading/cauchy.ts";
import type { Means } from "../loading/controls.ts";
import { Newton } from "../loading/newton.ts";
import { LoadPath, RunFailure } from "../loading/path.ts";
import { outputRows } from "../loading/specimen.ts";
import type { Backend } from "../native/backend.ts";
import { dot } from "../numerics/dense.ts";
import { MaterialPoint } from "../point/material_point.ts";
import { MOST_CUTS, rotationOfPoint, TOLERANCE } from "../point/point.ts";
import { PointMedium } from "../point/point_medium.ts";
import { historyRow } from "../loading/history_row.ts";
import { Sensitivities } from "./sensitivities.ts";

const UNTURNED = [1, 0, 0, 0, 1, 0, 0, 0, 1];

const BROKEN_PREMISE =
  "the next values break a 'require' line, change a count or an index, or part variants of a well that coincide at the start";

/** What the model says of one curve. */
export interface Prediction {
  /** The history of its point study. */
  readonly rows: number[][];
  /** For each series and step, the derivatives by the varied parameters. */
  readonly slopes: number[][][];
}

/** The change of a strain or stress component, as a function of the change of the state `at`. */
function differential(
  { kinematics, size }: FitStudy,
  column: string,
  at: Means,
): (change: Means) => number {
  const [quantity, [i, j]] = column.split("_");
  const pair = [Number(i) - 1, Number(j) - 1] as const;
  if (quantity === "sig" && kinematics === "finite") {
    const { byStrain, byStress } = linearisedCauchy(
      at.strain,
      at.stress,
      strainIndex("small", size, ...pair),
    );
    return ({ strain, stress }) =>
      dot(byStrain, strain) + dot(byStress, stress);
  }
  const k = strainIndex(kinematics, size, ...pair);
  return quantity === "eps" || quantity === "F"
    ? ({ strain }) => strain[k] / strainFactors(kinematics, size)[k]
    : ({ stress }) => stress[k];
}

/** Runs the curves of a fit for any values of its varied parameters. */
export class Predictor {
  newtonIterations = 0;
  cuts = 0;

  private constructor(
    private readonly study: FitStudy,
    private readonly point: MaterialPoint,
    private readonly sensitive: MaterialPoint,
  ) {}

  static async open(study: FitStudy, backend: Backend): Promise<Predictor> {
    const varied = study.varied.map(({ index }) => index);
    const [material] = study.materials;
    const symmetric = hasSymmetricTangent(material);
    const oriented = study.curves.map(({ study }) => rotationOfPoint(study))
      .some((rotation) => rotation);
    const [plain, sensitive] = await buildKernels(
      backend,
      [material, material],
      (k) =>
        k === 0
          ? { entries: ["start", "tangent", "finish"], oriented, symmetric }
          : {
            entries: ["start", "tangent"],
            oriented,
            symmetric: false,
            varied,
          },
    );
    return new Predictor(
      study,
      new MaterialPoint(plain, material.strain.length, symmetric),
      new MaterialPoint(
        sensitive,
        sensitiveSize(material, varied.length),
        false,
      ),
    );
  }

  /** Throws a `RunFailure` if the material cannot follow a curve. */
  predict(values: readonly number[]): Prediction[] {
    for (const { uniforms } of [this.point, this.sensitive]) {
      this.study.varied.forEach(({ index }, j) =>
        uniforms[UNIFORM.parameters + index] = values[j]
      );
    }
    return this.study.curves.map((curve) => {
      try {
        return this.#follow(curve);
      } catch (error) {
        if (!(error instanceof RunFailure)) throw error;
        if (this.#breaksPremise()) throw new RunFailure(BROKEN_PREMISE);
        throw new RunFailure(`in the curve '${curve.name}', ${error.message}`);
      }
    });
  }

  #breaksPremise(): boolean {
    const { uniforms } = this.point;
    const conditions = barriersIn(this.study.materials[0].energy)
      .filter((condition) => !reads([condition], "time", "dt"));
    return evaluate(
      conditions,
      ({ value }) => uniforms[UNIFORM.parameters + value],
    ).includes(0);
  }

  #follow({ study: test, series }: Curve): Prediction {
    const { study, study: { materials: [material] }, point, sensitive } = this;
    for (const { uniforms } of [point, sensitive]) {
      uniforms.set(rotationOfPoint(test) ?? UNTURNED, UNIFORM.rotation);
    }
    point.restart();
    const medium = new PointMedium(test, point, outputRows(test, material));
    const newton = new Newton(
      medium,
      study.tolerance ?? TOLERANCE,
      study.residual,
    );
    const follower = new Sensitivities(
      material,
      study.varied.map(({ index }) => index),
      point,
      sensitive,
    );
    const path = new LoadPath(test, medium, newton, MOST_CUTS, follower);
    const { rows, slopes }: Prediction = {
      rows: [],
      slopes: series.map(() => []),
    };
    for (const reached of path.follow(() => false)) {
      rows.push(historyRow(test, rows.length, reached, medium));
      series.forEach(({ name }, k) =>
        slopes[k].push(follower.rates.map(differential(study, name, reached)))
      );
    }
    this.newtonIterations += newton.iterations;
    this.cuts += path.cuts;
    return { rows, slopes };
  }
}
