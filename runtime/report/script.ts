import * as curves from "./browser/curves.ts";
import * as cutView from "./browser/cut_view.ts";
import * as dom from "./browser/dom.ts";
import * as fieldColours from "./browser/field_colours.ts";
import * as fields from "./browser/fields.ts";
import * as poles from "./browser/poles.ts";
import * as rasterise from "./browser/rasterise.ts";
import * as start from "./browser/start.ts";
import * as surface from "./browser/surface.ts";
import * as surfaceMesh from "./browser/surface_mesh.ts";
import * as unpack from "./browser/unpack.ts";
import * as axis from "./drawing/axis.ts";
import * as colour from "./drawing/colour.ts";
import * as colourScale from "./drawing/colour_scale.ts";
import * as curvePath from "./drawing/curve_path.ts";
import * as directionalModulus from "./drawing/directional_modulus.ts";
import * as markup from "./drawing/markup.ts";
import * as notation from "./drawing/notation.ts";
import * as plot from "./drawing/plot.ts";
import * as plotLayout from "./drawing/plot_layout.ts";
import * as range from "./drawing/range.ts";
import * as roundNumber from "./drawing/round_number.ts";
import * as block from "./laminate/block.ts";
import * as leafColours from "./laminate/leaf_colours.ts";
import * as startLaminate from "./laminate/start_laminate.ts";
import * as stripes from "./laminate/stripes.ts";
import * as tree from "./laminate/tree.ts";
import * as body from "./mesh/body.ts";
import * as extremes from "./mesh/extremes.ts";
import * as gestures from "./mesh/gestures.ts";
import * as lines from "./mesh/lines.ts";
import * as meshCanvas from "./mesh/mesh_canvas.ts";
import * as outline from "./mesh/outline.ts";
import * as overlay from "./mesh/overlay.ts";
import * as paintBody from "./mesh/paint_body.ts";
import * as paintFaces from "./mesh/paint_faces.ts";
import * as probe from "./mesh/probe.ts";
import * as redrawing from "./mesh/redrawing.ts";
import * as startMesh from "./mesh/start_mesh.ts";
import * as view from "./mesh/view.ts";

type Module = Record<string, (...values: never[]) => unknown>;

const MODULES: readonly Module[] = [
  curves,
  cutView,
  dom,
  fieldColours,
  fields,
  poles,
  rasterise,
  start,
  surface,
  surfaceMesh,
  unpack,
  axis,
  colour,
  colourScale,
  curvePath,
  directionalModulus,
  markup,
  notation,
  plot,
  plotLayout,
  range,
  roundNumber,
];

const MESH_MODULES: readonly Module[] = [
  body,
  extremes,
  gestures,
  lines,
  meshCanvas,
  outline,
  overlay,
  paintBody,
  paintFaces,
  probe,
  redrawing,
  startMesh,
  view,
];

const LAMINATE_MODULES: readonly Module[] = [
  block,
  leafColours,
  startLaminate,
  stripes,
  tree,
];

/**
 * The page's script: every function in `browser/`, in `drawing/` and, if they
 * are needed, in `mesh/` and `laminate/`, as the engine prints it, in one scope.
 * That needs no build step and survives bundling, at the price of two rules for
 * those folders, which a test holds them to: the only top-level values are
 * exported functions with unique names, and they import values only from each
 * other, without renaming.
 */
export function pageScript(withMesh: boolean, withLaminate: boolean): string {
  const modules = [
    ...MODULES,
    ...withMesh ? MESH_MODULES : [],
    ...withLaminate ? LAMINATE_MODULES : [],
  ];
  const functions = modules.flatMap(Object.values).join("\n");
  return `(() => {"use strict";\n${functions}\n${start.startReport.name}(document);\n})();`;
}
