import { hasSymmetricTangent } from "../../dsl/emit/kernel.ts";
import type { PointStudy } from "../../dsl/study.ts";
import { CompileError } from "../../dsl/syntax/diagnostic.ts";
import { buildKernels } from "../build_kernel.ts";
import {
  outputRows,
  type Specimen,
  type SpecimenOptions,
} from "../loading/specimen.ts";
import { chooseBackend } from "../native/backend.ts";
import { keepsPlane, orientationOf } from "../orientation/orientations.ts";
import { MaterialPoint } from "./material_point.ts";
import { PointMedium } from "./point_medium.ts";
import type { Rotation } from "../numerics/rotation.ts";

export const TOLERANCE = 1e-13;
export const MOST_CUTS = 16;

/** The orientation of a study of one point, which is grain 1. */
export function rotationOfPoint(
  { orientation, size, span }: Pick<
    PointStudy,
    "orientation" | "size" | "span"
  >,
): Rotation | undefined {
  const rotation = orientation && orientationOf(orientation, 1);
  if (orientation && (!rotation || size === 2 && !keepsPlane(rotation))) {
    const message = rotation
      ? "in dimension 2 a crystal can only turn in the plane"
      : "a point is grain 1, and the table has no such row";
    throw new CompileError([{ severity: "error", span, message }]);
  }
  return rotation;
}

export async function openPoint(
  study: PointStudy,
  options: SpecimenOptions,
): Promise<Specimen> {
  const [[material], rotation] = [study.materials, rotationOfPoint(study)];
  // One point is done before a C compiler has started.
  const backend = await chooseBackend(
    options.backend === "auto" ? "js" : options.backend,
    false,
  );
  const symmetric = hasSymmetricTangent(material);
  const [kernel] = await buildKernels(backend, [material], () => ({
    entries: ["start", "tangent", "finish"],
    oriented: rotation !== undefined,
    fieldScale: study.fieldScale,
    symmetric,
  }));
  const point = new MaterialPoint(
    kernel,
    material.strain.length,
    symmetric,
    rotation,
  );
  return {
    medium: new PointMedium(study, point, outputRows(study, material)),
    backend,
    threads: 1,
    tolerance: study.tolerance ?? (material.relaxation ? 1e-9 : TOLERANCE),
    mostCuts: MOST_CUTS,
    warnings: [],
    [Symbol.dispose]: () => {},
  };
}
