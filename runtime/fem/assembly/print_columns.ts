import type { BodyStudy } from "../../../dsl/body.ts";
import { storeAll } from "../../../dsl/emit/places.ts";
import { emitRoutine } from "../../../dsl/emit/routine.ts";
import { Graph } from "../../../dsl/graph/graph.ts";
import { determinant, tabulate } from "../../../dsl/graph/matrix.ts";
import type { Node } from "../../../dsl/graph/node.ts";
import { strainFactors } from "../../../dsl/kinematics.ts";
import type { Material } from "../../../dsl/material.ts";
import type { PortableC } from "../../../dsl/portable.ts";
import { cauchyOf } from "../../loading/cauchy.ts";
import { outputRows } from "../../loading/specimen.ts";
import type { Plan } from "./plan.ts";

/** `showColumns` writes a row for each pointwise column of the history, and then one for det F. */
export function printColumns(
  { rows, pitch }: Plan,
  study: BodyStudy,
  material: Material,
): PortableC {
  const { kinematics, size, fieldScale } = study;
  const g = new Graph();
  const row = (k: number): Node => g.input("scratch", k);
  const factors = strainFactors(kinematics, size);
  const [F, P] = [rows.strain, rows.stress].map((first) =>
    tabulate(size, (i, j) => row(first + i * size + j))
  );
  const electric = (first: number, scale: number): Node[] =>
    g.inputs("scratch", fieldScale ? size : 0, first + factors.length).map((
      node,
    ) => g.mul(scale, node));
  const values = [
    ...factors.map((factor, k) => g.div(row(rows.strain + k), factor)),
    ...g.inputs("scratch", factors.length, rows.stress),
    ...(kinematics === "finite" ? cauchyOf(g, F, P) : []),
    ...electric(rows.strain, fieldScale!),
    ...electric(rows.stress, 1 / fieldScale!),
    ...outputRows(study, material).map((k) =>
      k < 0 ? g.zero : row(rows.extra + k)
    ),
    kinematics === "finite" ? determinant(g, F) : g.one,
  ];
  return emitRoutine({
    name: "showColumns",
    parameters: "double *shown, int at",
    count: String(pitch),
    place: ({ role, value }) => role && `cellWork[${value * pitch} + i]`,
    stores: storeAll(values, (k) => `shown[at + ${k * pitch} + i]`),
  });
}
