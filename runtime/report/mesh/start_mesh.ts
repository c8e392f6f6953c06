import { type Control, type Element, find } from "../browser/dom.ts";
import { colourLabels, colourMagnitudes } from "../browser/field_colours.ts";
import { formatNumber } from "../drawing/notation.ts";
import type { PackedMesh, PackedSlice } from "../payload.ts";
import { type Body, bodyLoader } from "./body.ts";
import { describeExtremes, withoutExtremes } from "./extremes.ts";
import { followButtons, followKeys, followPointer } from "./gestures.ts";
import { meshCanvas } from "./mesh_canvas.ts";
import type { Paint } from "./paint_faces.ts";
import { describeProbe } from "./probe.ts";
import { oncePerFrame, onResize } from "./redrawing.ts";

export interface Loaded {
  readonly body: Body;
  readonly paint: Paint;
  readonly field?: PackedSlice;
}

/** Runs the controls of the body's picture. */
export function startMesh(section: Element, mesh: PackedMesh): Promise<void> {
  const control = (name: string): Control => find(section, `[name=${name}]`);
  const canvas = find(section, "canvas");
  const reading = find(section, ".body output");
  const load = chosenBody(section, mesh);
  let loaded: Loaded;
  let magnification = mesh.magnification;

  const redraw = async (draft: boolean): Promise<void> => {
    loaded = await load();
    // A number that is only half typed leaves the picture as it was.
    const typed = parseFloat(control("magnification").value);
    if (typed >= 0) magnification = typed;
    picture.paint({
      ...loaded,
      magnification,
      showEdges: control("edges").checked,
      showRest: control("outline").checked,
    }, draft);
    find(section, "figcaption b").textContent = describeMagnification(
      magnification,
    );
    reading.textContent = "";
  };
  const changed = oncePerFrame(section, redraw);
  const picture = meshCanvas(find(section, ".stage"), mesh, changed);
  section.addEventListener("input", changed);
  followPointer(canvas, picture);
  followKeys(canvas, picture);
  followButtons(section, picture);
  onResize(canvas, changed);
  canvas.addEventListener("pointermove", (event) => {
    const probe = picture.probe(event);
    reading.textContent = probe
      ? describeProbe(probe, loaded.field, mesh.lengthUnit)
      : "";
  });
  canvas.addEventListener("pointerleave", () => reading.textContent = "");
  return changed();
}

/** Unpacks the chosen field and frame if they have changed, and shows their key. */
export function chosenBody(
  section: Element,
  mesh: PackedMesh,
): () => Promise<Loaded> {
  const control = (name: string): Control => find(section, `[name=${name}]`);
  const load = bodyLoader(mesh);
  let latest: Loaded & { choice: string } | undefined;
  return async () => {
    const [frame, index] = ["frame", "field"].map((name) =>
      +control(name).value
    );
    const common = control("common").checked;
    const full = control("full").checked;
    const choice = [frame, index, common, full].join();
    if (latest?.choice === choice) return latest;

    const body = await load(frame, index);
    const { fields, caption } = mesh.frames[frame];
    const field = fields.at(index);
    const compared = common
      ? mesh.frames.flatMap(({ fields }) => fields)
      : fields;
    const colouring = field?.categorical
      ? colourLabels(field, [body.values])
      : field &&
        colourMagnitudes(
          field,
          full ? compared : compared.map(withoutExtremes),
        );
    find(section, ".clipped span").textContent = field
      ? describeExtremes(field, compared)
      : "";
    find(section, ".key").innerHTML = colouring?.key.html ?? "";
    find(section, ".controls output").textContent = caption;
    const paint = {
      colour: colouring?.colour,
      categorical: !!field?.categorical,
    };
    return latest = { choice, body, field, paint };
  };
}

export function describeMagnification(factor: number): string {
  if (factor === 0) return "Undeformed";
  if (factor === 1) return "Displacement at true scale";
  return `Displacement drawn ${formatNumber(factor)} times its size`;
}
