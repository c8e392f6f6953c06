import type { MeshFrame, Slice } from "../../report/report_data.ts";
import type { Discretisation } from "../discretisation.ts";
import type { Reader } from "../measure/reader.ts";
import { FACETS } from "../mesh/domain.ts";
import { memo } from "../reference/memo.ts";
import type { Quadrature, Rule } from "../reference/quadrature.ts";
import { flatShape, indicesUpTo, type Shape } from "../reference/shapes.ts";
import { quantitiesOf, type Quantity, vonMises } from "./quantities.ts";

/** Cells are drawn in pieces while the picture has fewer vertices than this. */
const USUAL_VERTICES = 60_000;
/** A body with more vertices to show is left to ParaView. */
export const MOST_VERTICES = 1_000_000;
/** A larger frame keeps only its first fields. */
export const MOST_VALUES = 4_000_000;

/** A triangle or square cut into pieces, `count` along each edge. */
const piecesOf = memo(
  (
    shape: Shape,
    count: number,
  ): Rule & { triangles: number[]; edges: number[] } => {
    const indices = indicesUpTo(2, count, shape.simplex);
    const at = (i: number, j: number): number =>
      indices.findIndex(([a, b]) => a === i && b === j);
    const triangles = indices.flatMap((
      [i, j],
    ) => [[at(i, j), at(i + 1, j), at(i, j + 1)], [
      at(i + 1, j),
      at(i + 1, j + 1),
      at(i, j + 1),
    ]]);
    const edges = shape.edges.flatMap((ends) => {
      const [from, to] = ends.map((k) => shape.corners[k]);
      const along = (k: number): number =>
        at(
          from[0] * (count - k) + to[0] * k,
          from[1] * (count - k) + to[1] * k,
        );
      return Array.from({ length: count }, (_, k) => [along(k), along(k + 1)])
        .flat();
    });
    return {
      points: indices.map((index) => index.map((k) => k / count)),
      weights: indices.map(() => 1),
      triangles: triangles.filter((corners) => !corners.includes(-1)).flat(),
      edges,
    };
  },
);
const cutInto = memo((count: number): Quadrature => (shape: Shape) =>
  piecesOf(shape, count)
);

/** A field of the picture, and how to get it at the point that was last read. */
type Painter = Omit<Slice, "values"> & { value(cell: number): number };

function field(
  name: string,
  unit: string,
  value: Painter["value"],
  categorical: boolean = false,
): Painter {
  return { quantity: { name, unit }, categorical, value };
}

/** What can be seen of a body: its cells in two dimensions, and its boundary in three. */
export class Skin {
  readonly #items: number[];
  readonly #count: number;
  #geometry?: Pick<MeshFrame, "positions" | "triangles" | "edges">;

  constructor(readonly space: Discretisation) {
    const { domain, highestDegree: degree } = space;
    this.#items = domain.space === 2
      ? [...domain.origin.keys()]
      : domain.boundary();
    this.#count = Math.max(
      1,
      Math.min(
        degree > 1 ? 2 * degree : 1,
        Math.floor(Math.sqrt(USUAL_VERTICES / this.#items.length)) - 1,
      ),
    );
  }

  get vertices(): number {
    return this.#items.reduce(
      (sum, item) => sum + this.#pieces(item).points.length,
      0,
    );
  }

  #pieces(item: number): ReturnType<typeof piecesOf> {
    const { domain } = this.space;
    return piecesOf(
      domain.space === 2
        ? domain.shapeOf(item)
        : flatShape(domain.cornersOf(item).length),
      this.#count,
    );
  }

  frame(
    reader: Reader,
    step: number,
    time: number,
    indicators?: Float64Array,
  ): MeshFrame {
    const { study, domain, painting } = this.space;
    const { u, columns } = reader;
    const others = quantitiesOf(study);
    const stresses = others.splice(0, study.kinematics === "none" ? 0 : 1);
    const plain = (
      { unit, columns: own }: Quantity,
    ): Painter[] =>
      own.map(({ name, column }) => field(name, unit, () => columns[column]));
    const painters = [
      ...stresses.flatMap((
        stress,
      ) => [
        field("von Mises stress", stress.unit, () =>
          vonMises(
            stress.columns.map(({ column }) => columns[column]),
            study.size,
          )),
        field("|u|", study.lengthUnit, () => Math.hypot(...u)),
        ...[...u.keys()].map((j) =>
          field(`u_${j + 1}`, study.lengthUnit, () => u[j])
        ),
        ...plain(stress),
      ]),
      ...(indicators
        ? [field("estimate", "", (cell) => indicators[cell])]
        : []),
      ...(this.space.painting.degreeOf
        ? [field("degree", "", (cell) => this.space.degreeOf(cell), true)]
        : []),
      ...(study.phases.length > 1
        ? [
          field(
            "phase",
            "",
            (cell) => painting.phaseOf[domain.origin[cell]] + 1,
            true,
          ),
        ]
        : []),
      ...others.flatMap(plain),
    ];
    return { step, time, ...this.#draw(reader, painters, [...columns.keys()]) };
  }

  /** Only the displacement, under another name. */
  motion(reader: Reader, name: string): Omit<MeshFrame, "step" | "time"> {
    const { u } = reader;
    return this.#draw(reader, [
      field(`|${name}|`, "", () => Math.hypot(...u)),
      ...[...u.keys()].map((j) => field(`${name}_${j + 1}`, "", () => u[j])),
    ], []);
  }

  #draw(
    reader: Reader,
    painters: readonly Painter[],
    wanted: readonly number[],
  ): Omit<MeshFrame, "step" | "time"> {
    const [{ space: { domain }, vertices }, { frame, u }] = [this, reader];
    const fields = painters.slice(
      0,
      Math.max(2, Math.floor(MOST_VALUES / vertices)),
    ).map((one) => ({
      ...one,
      values: new Float32Array(vertices),
    }));
    const [positions, displacement] = [0, 1].map(() =>
      new Float32Array(3 * vertices)
    );
    const [triangles, edges]: number[][] = [[], []];
    let first = 0;
    for (const item of this.#items) {
      const cell = domain.space === 2 ? item : Math.floor(item / FACETS);
      const visit = ({ points }: Rule, q: number): void => {
        reader.read(cell, points, q, wanted);
        positions.set(frame.position, 3 * (first + q));
        displacement.set(u, 3 * (first + q));
        for (const { values, value } of fields) values[first + q] = value(cell);
      };
      if (domain.space === 2) frame.overCell(cell, cutInto(this.#count), visit);
      else frame.overFacet(item, cutInto(this.#count), visit);
      const pieces = this.#pieces(item);
      for (
        const k of frame.determinant > 0
          ? pieces.triangles
          : pieces.triangles.toReversed()
      ) triangles.push(first + k);
      for (const k of pieces.edges) edges.push(first + k);
      first += pieces.points.length;
    }
    this.#geometry ??= {
      positions,
      triangles: Uint32Array.from(triangles),
      edges: Uint32Array.from(edges),
    };
    return {
      ...this.#geometry,
      displacement,
      fields: fields.map(({ quantity, categorical, values }) => ({
        quantity,
        categorical,
        values,
      })),
    };
  }
}
