import type { BodyLoad } from "../../../body.ts";
import type { Family } from "../../../family.ts";
import type { BodyMeasures } from "../../../body_measures.ts";
import type { Material } from "../../../material.ts";
import type { Column } from "../../../study.ts";
import type { Settings } from "../settings.ts";

/** What a measure may need of its study. */
export interface Measured {
  readonly family: Family;
  readonly materials: readonly Material[];
  readonly loads: readonly BodyLoad[];
}

/** Reads the `measure` lines. Their `columns` come before those of the probes. */
export function readMeasures(
  s: Settings,
  { loads }: Measured,
): { measures: BodyMeasures; columns: Column[] } {
  const asked = s.one(
    "measure",
    (line) =>
      s.form(s.argument(line, "measure estimate"), "a measure of a body", {
        estimate: [],
      }),
  );
  return {
    measures: {
      estimates: asked !== undefined || loads.some(({ adapt }) => adapt),
    },
    columns: [],
  };
}
