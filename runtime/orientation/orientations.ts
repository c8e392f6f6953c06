import type { Attitude, GrainImage, Orientation } from "../../dsl/study.ts";
import {
  fromBunge,
  fromQuaternion,
  type Rotation,
} from "../numerics/rotation.ts";
import {
  fibreOrientation,
  randomOrientation,
  scatteredOrientation,
} from "./textures.ts";

function rotationOf(attitude: Attitude): Rotation {
  const [a, b, c, d] = attitude;
  return attitude.length === 3
    ? fromBunge(a, b, c)
    : fromQuaternion(a, b, c, d);
}

/** A grain's orientation, or nothing if a table or image lacks that grain. */
export function orientationOf(
  spec: Orientation,
  grain: number,
  image?: GrainImage,
): Rotation | undefined {
  switch (spec.kind) {
    case "fixed":
      return rotationOf(spec.attitude);
    case "random":
      return randomOrientation(spec.seed, grain);
    case "texture":
      return scatteredOrientation(
        rotationOf(spec.attitude),
        spec.spread,
        spec.seed,
        grain,
      );
    case "fibre":
      return fibreOrientation(
        spec.crystal,
        spec.sample,
        spec.spread,
        spec.seed,
        grain,
      );
    case "table":
      return spec.attitudes.has(grain)
        ? rotationOf(spec.attitudes.get(grain)!)
        : undefined;
    case "image":
      return image?.orientations?.get(grain);
  }
}

/** Whether a rotation turns about the third axis only, as one in two dimensions must. */
export function keepsPlane(rotation: Rotation): boolean {
  return Math.abs(Math.abs(rotation[8]) - 1) < 1e-12;
}
