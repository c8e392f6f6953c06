import { SAMPLED } from "../../../dsl/body.ts";
import type { CellShape } from "../../../dsl/mesh.ts";
import { inParaViewOrder } from "../../formats/paraview.ts";
import type { VtiArray } from "../../formats/vti_writer.ts";
import { vtkLattice, type VtuGrid } from "../../formats/vtu_writer.ts";
import type { Discretisation } from "../discretisation.ts";
import type { Derived } from "../measure/derived.ts";
import type { Reader } from "../measure/reader.ts";
import { interpolate } from "../mesh/domain.ts";
import { ARGUMENT, Frame } from "../mesh/frame.ts";
import { Numbering } from "../numbering.ts";
import { type Element, pointsOf, tabulate } from "../reference/element.ts";
import { nodal } from "../reference/families.ts";
import { memo } from "../reference/memo.ts";
import { middleOf, type Shape } from "../reference/shapes.ts";
import { quantitiesOf, vonMises } from "./quantities.ts";

/** VTK's cell. If `mirrored`, its first two axes are swapped, which turns a clockwise cell round. */
const vtkElement = memo((
  shape: Shape,
  degree: number,
  mirrored: boolean,
): Element =>
  nodal(
    shape,
    degree,
    vtkLattice(shape.name as CellShape, degree).map(([a, b, ...rest]) =>
      mirrored ? [b, a, ...rest] : [a, b, ...rest]
    ),
  )
);
const middle = memo((shape: Shape) => [middleOf(shape.corners)]);

/** A body's mesh as VTK wants it, in cells of the displacement's degree. */
export class Grid {
  readonly #points: Float64Array;
  readonly #blocks: VtuGrid["blocks"];
  /** In the order of the file. */
  readonly #cells: { cell: number; element: Element; nodes: Int32Array }[] = [];

  constructor(readonly space: Discretisation) {
    const { domain, highestDegree: degree } = space;
    const [numbering, frame] = [new Numbering(domain), new Frame(domain)];
    const inFileOrder = [...domain.origin.keys()].sort((a, b) =>
      domain.origin[a] - domain.origin[b]
    );
    this.#blocks = [...Map.groupBy(inFileOrder, (cell) => domain.shapeOf(cell))]
      .map(([shape, cells]) => {
        const { length } = vtkElement(shape, degree, false).unknowns;
        const nodes = new Int32Array(length * cells.length);
        cells.forEach((cell, k) => {
          frame.move(cell, tabulate(domain.maps[cell], middle(shape)), 0);
          const element = vtkElement(shape, degree, frame.determinant < 0);
          numbering.number(cell, element, nodes, k * length);
          this.#cells.push({
            cell,
            element,
            nodes: nodes.subarray(k * length, (k + 1) * length),
          });
        });
        return { shape: shape.name as CellShape, degree, nodes };
      });
    this.#points = new Float64Array(3 * numbering.count);
    for (const { cell, element, nodes } of this.#cells) {
      const table = tabulate(domain.maps[cell], pointsOf(element));
      nodes.forEach((node, a) =>
        interpolate(
          table,
          a,
          domain.points,
          domain.pointsAt[cell],
          domain.space,
          this.#points,
          3 * node,
        )
      );
    }
  }

  /** Only the displacement, under another name. */
  withMotion(reader: Reader, name: string, time: number): VtuGrid {
    const values = new Float64Array(this.#points.length);
    for (const { cell, element, nodes } of this.#cells) {
      nodes.forEach((node, a) => {
        reader.read(cell, pointsOf(element), a, []);
        values.set(reader.u, 3 * node);
      });
    }
    return {
      points: this.#points,
      blocks: this.#blocks,
      time,
      arrays: [{ name, components: ["1", "2", "3"], on: "points", values }],
    };
  }

  /** The displacement and the stress at the points, and the mean of each quantity on the cells. */
  withFields(
    reader: Reader,
    time: number,
    indicators?: Float64Array,
    { projected, postprocessed }: Derived = {},
  ): VtuGrid {
    const { study, domain, painting } = this.space;
    const quantities = quantitiesOf(study).map((one) => ({
      ...one,
      columns: inParaViewOrder(one.name, one.columns),
    }));
    const all = [...reader.columns.keys()];
    const stresses = study.kinematics === "none"
      ? []
      : quantities[0].columns.map(({ column }) => column);
    const array = (
      name: string,
      components: readonly string[],
      on: VtiArray["on"],
    ): VtiArray => ({
      name,
      components,
      on,
      values: new Float64Array(
        components.length *
          (on === "cells" ? domain.count : this.#points.length / 3),
      ),
    });
    const means = quantities.map(({ name, columns }) =>
      array(
        name,
        columns.map((one) => one.name.slice(name.length + 1) || name),
        "cells",
      )
    );
    const [u, stress] = [
      array("u", ["1", "2", "3"], "points"),
      array("sig", stresses.length > 0 ? means[0].components : [], "points"),
    ];
    const [mises, voltage, shares] = ["von_mises", "voltage", ""].map((name) =>
      array(name, [name], "points")
    );

    const inVoigtOrder = stresses.toSorted((a, b) => a - b);
    // The domain's own order reads each batch of cells once.
    for (
      const k of [...this.#cells.keys()].sort((a, b) =>
        this.#cells[a].cell - this.#cells[b].cell
      )
    ) {
      const { cell, element, nodes } = this.#cells[k];
      const sums = new Float64Array(all.length + 1);
      reader.frame.overCell(
        cell,
        this.space.partOf[cell].formulation.order,
        ({ points }, q, volume) => {
          reader.read(cell, points, q, all);
          for (let c = 0; c < all.length; c++) {
            sums[c] += volume * reader.columns[c];
          }
          sums[all.length] += volume;
        },
      );
      quantities.forEach(({ columns }, n) =>
        columns.forEach(({ column }, c) =>
          means[n].values[k * columns.length + c] = sums[column] /
            sums[all.length]
        )
      );
      nodes.forEach((node, a) => {
        reader.read(cell, pointsOf(element), a, stresses);
        // The cells that meet at a point may disagree. This is their running mean, which keeps a common value exactly.
        reader.u.forEach((value, j) =>
          u.values[3 * node + j] += (value - u.values[3 * node + j]) /
            (shares.values[node] + 1)
        );
        projected?.at(cell, pointsOf(element), a).forEach((value, k) =>
          reader.columns[inVoigtOrder[k]] = value
        );
        voltage.values[node] =
          reader.frame.at[ARGUMENT.sampled + SAMPLED.voltage];
        stresses.forEach((column, c) =>
          stress.values[node * stresses.length + c] += reader.columns[column]
        );
        shares.values[node]++;
      });
    }
    shares.values.forEach((count, node) => {
      stresses.forEach((column, c) =>
        reader.columns[column] = stress.values[node * stresses.length + c] /=
          count
      );
      if (stresses.length > 0) {
        mises.values[node] = vonMises(
          inVoigtOrder.map((column) => reader.columns[column]),
          study.size,
        );
      }
    });
    const byCell = (
      name: string,
      values: Int32Array | Float64Array,
    ): VtiArray => ({ name, components: [name], on: "cells", values });
    const arrays = [
      ...(stresses.length > 0 ? [u, stress, mises] : []),
      ...(study.fieldScale ? [voltage] : []),
      ...means,
      byCell(
        "phase",
        Int32Array.from(
          this.#cells,
          ({ cell }) => painting.phaseOf[domain.origin[cell]] + 1,
        ),
      ),
      ...(painting.degreeOf
        ? [
          byCell(
            "degree",
            Int32Array.from(
              this.#cells,
              ({ cell }) => this.space.degreeOf(cell),
            ),
          ),
        ]
        : []),
      ...(postprocessed
        ? [{
          ...array("u_postprocessed", u.components, "cells"),
          values: Float64Array.from(this.#cells.flatMap(({ cell }) =>
            [
              ...postprocessed.at(cell, middle(domain.shapeOf(cell)), 0).value,
              0,
            ].slice(0, 3)
          )),
        }]
        : []),
      ...(indicators
        ? [
          byCell(
            "estimate",
            Float64Array.from(this.#cells, ({ cell }) => indicators[cell]),
          ),
        ]
        : []),
    ];
    return {
      points: this.#points,
      blocks: this.#blocks,
      time,
      arrays: arrays.filter(({ name, on }, k) =>
        arrays.findIndex((other) => other.name === name && other.on === on) ===
          k
      ),
    };
  }
}
