import { excerpt } from "../excerpt.ts";
import type { Fail } from "../fail.ts";

/** As in VTK's vtkXMLReaderVersion.h and vtkLegacyReaderVersion.h. */
const LATEST_MAJOR = { XML: 2, legacy: 5 };

/** A later major version may give the same words another meaning. */
export function checkVersion(
  format: keyof typeof LATEST_MAJOR,
  version: string | undefined,
  fail: Fail,
): void {
  const latest = LATEST_MAJOR[format];
  if (version !== undefined && parseInt(version, 10) > latest) {
    fail(
      `version ${
        excerpt(version)
      } of VTK's ${format} format is not supported; ` +
        `save the file as version ${latest}.x or earlier`,
    );
  }
}
