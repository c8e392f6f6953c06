import { loadModel, type LoadOptions } from "../../runtime/run/load_model.ts";
import { DONE } from "./exit.ts";
import { count, printWarnings } from "./running.ts";

export async function check(
  path: string,
  flags: LoadOptions & { quiet?: boolean },
): Promise<number> {
  const model = await loadModel(path, flags);
  const { checkCell } = await import("../../runtime/spectral/cell.ts");
  const { doubtsAbout } = await import("../../dsl/update/doubts/mod.ts");
  for (const study of model.studies) {
    if (study.kind === "envelope") {
      (await import("../../runtime/relax/envelope.ts")).checkEnvelope(study);
    }
    if (study.kind === "fit") {
      const { rotationOfPoint } = await import("../../runtime/point/point.ts");
      study.curves.forEach((curve) => rotationOfPoint(curve.study));
    }
    if (study.kind !== "body") continue;
    const { iterates } = await import("../../runtime/fem/solve/choice.ts");
    iterates((await import("../../runtime/fem/setup.ts")).setUp(study).space);
  }
  const warnings = [
    ...model.warnings,
    ...model.studies.flatMap((study) =>
      study.kind === "cell" ? checkCell(study) : []
    ),
    ...doubtsAbout(model.materials),
  ];
  printWarnings(warnings);
  const materials = new Set(model.materials.map(({ span }) => span)).size;
  if (!flags.quiet) {
    console.log(
      `${path}: ${count(materials, "material", "materials")}, ${
        count(model.studies.length, "study", "studies")
      }: compiles${
        warnings.length > 0
          ? `, with ${count(warnings.length, "warning", "warnings")}`
          : ""
      }`,
    );
  }
  return DONE;
}
