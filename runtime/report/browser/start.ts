import { startLaminate } from "../laminate/start_laminate.ts";
import { startMesh } from "../mesh/start_mesh.ts";
import type { Payload } from "../payload.ts";
import { startCurves } from "./curves.ts";
import { type Canvas, find, findAll, type Parent } from "./dom.ts";
import { startFields } from "./fields.ts";
import { paintPoles } from "./poles.ts";
import { startSurface } from "./surface.ts";

/** Brings the page to life, and marks its body `data-ready` once all is drawn. */
export async function startReport(page: Parent): Promise<void> {
  const { history, fields, mesh, mode, relaxation, surface, poleFigures = [] }:
    Payload = JSON.parse(find(page, "#payload").textContent);
  if (surface) startSurface(find(page, "#surface"), surface);
  const discs = findAll<Canvas>(page, "#poles canvas");
  await Promise.all([
    history && startCurves(find(page, "#curves"), history),
    fields && startFields(find(page, "#fields"), fields),
    mesh && startMesh(find(page, "#mesh"), mesh),
    mode && startMesh(find(page, "#mode"), mode),
    relaxation && startLaminate(find(page, "#relaxation"), relaxation),
    ...poleFigures.map((markers, i) => paintPoles(discs[i], markers)),
  ]);
  find(page, "body").setAttribute("data-ready", "");
}
