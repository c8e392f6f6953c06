import { type Markup, markup } from "../drawing/markup.ts";
import { formatQuantity } from "../drawing/notation.ts";
import { packMesh } from "../pack_mesh.ts";
import type { PackedMesh } from "../payload.ts";
import type { MeshFrame, ReportData } from "../report_data.ts";
import { frameCaption, frameControls } from "./frame_controls.ts";
import type { Section } from "./section.ts";

const HINTS = {
  2: "Drag or use the arrow keys to move; Ctrl + wheel to zoom",
  3: "Drag or use the arrow keys to turn, with Shift to move; Ctrl + wheel to zoom",
};

export function meshSection(data: ReportData): Section | undefined {
  if (data.mesh === undefined) return undefined;
  const frames = data.mesh.frames.filter(({ triangles }) =>
    triangles.length > 0
  );
  if (frames.length === 0) return undefined;
  const mesh = packMesh(
    { ...data.mesh, frames },
    ({ step, time }) => frameCaption(data, step, time),
  );
  return {
    id: "mesh",
    title: "Body",
    body: figureOf(mesh, frames),
    payload: { mesh },
  };
}

export function modeSection(
  { mode: picture, columns }: ReportData,
): Section | undefined {
  if (picture === undefined) return undefined;
  const unit = columns.find(({ name }) => name === "t")?.unit ?? "";
  const mode = packMesh(
    picture,
    ({ time }) => `t = ${formatQuantity(time, unit, 5)}`,
  );
  const body =
    markup`<p class="quiet note">The motion that first costs no energy, drawn on the body at rest. Its size and sign are arbitrary.</p>
    ${figureOf(mode, picture.frames)}`;
  return { id: "mode", title: "Critical mode", body, payload: { mode } };
}

function figureOf(mesh: PackedMesh, frames: readonly MeshFrame[]): Markup {
  const names = frames[0].fields.map(({ quantity }) => quantity.name);
  const moves = frames.some(({ displacement }) => displacement.some(Boolean));
  const hint = HINTS[mesh.space];
  return markup`${frameControls(names, frames.length)}
    ${drawingControls(mesh, moves)}
    <p class="clipped quiet note scripted"><label><input name="full" type="checkbox"> Full range</label> <span></span></p>
    <figure class="body scripted">
      <div class="stage" style="aspect-ratio:${aspectRatio(mesh).toFixed(3)}">
        <canvas tabindex="0" role="img" aria-label="The deformed body. ${hint}"></canvas>
        <div class="overlay"></div>
      </div>
      <div class="key"></div>
      <figcaption><b${!moves && " hidden"}></b><span>${hint}</span></figcaption>
      <output></output>
    </figure>
    <noscript>The picture of the body needs JavaScript.</noscript>`;
}

function drawingControls(mesh: PackedMesh, moves: boolean): Markup {
  const still = !moves && " hidden";
  return markup`<div class="controls scripted">
    <label${still}>Displacement × <input name="magnification" type="number" min="0" step="any" required value="${mesh.magnification}"></label>
    <label><input name="edges" type="checkbox" checked> Cell edges</label>
    <label${still}><input name="outline" type="checkbox"${
    moves && " checked"
  }> Undeformed outline</label>
    <span class="buttons">
      <button name="out" aria-label="Zoom out">−</button>
      <button name="in" aria-label="Zoom in">+</button>
      <button name="reset">Reset view</button>
    </span>
  </div>`;
}

/** A slender plane body gets a low picture; the style sheet bounds its height. */
function aspectRatio({ space, swept }: PackedMesh): number {
  const [width, height] = swept.map(([low, high]) => high - low);
  return space === 2 ? Math.min(4, Math.max(1, 0.8 * width / height || 1)) : 1;
}
