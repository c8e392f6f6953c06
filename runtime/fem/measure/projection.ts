import type { Exact } from "../../../dsl/body.ts";
import { strainFactors } from "../../../dsl/kinematics.ts";
import { dotOf, move } from "../../numerics/vectors.ts";
import { Numbering } from "../numbering.ts";
import { tabulate } from "../reference/element.ts";
import { lagrange } from "../reference/families.ts";
import type { Point } from "../reference/shapes.ts";
import type { Reader } from "./reader.ts";

/** Scaled by its diagonal, a mass matrix has a condition that does not grow with the mesh. */
const [MOST_ITERATIONS, RESIDUAL] = [2000, 1e-10];

/** One cell's nodes, and its mass matrix over them. */
interface Piece {
  readonly nodes: Int32Array;
  readonly mass: Float64Array;
}

/** Jacobi-preconditioned conjugate gradients. */
function solveMass(
  pieces: readonly Piece[],
  diagonal: Float64Array,
  rhs: Float64Array,
): Float64Array {
  const [x, r] = [new Float64Array(rhs.length), rhs.slice()];
  const p = r.map((entry, k) => entry / diagonal[k]);
  const first = dotOf(r, p);
  for (let [count, now] = [0, first]; now > RESIDUAL ** 2 * first; count++) {
    if (count === MOST_ITERATIONS) {
      throw new RangeError("the stress could not be projected");
    }
    const product = new Float64Array(x.length);
    for (const { nodes, nodes: { length }, mass } of pieces) {
      for (let a = 0; a < length; a++) {
        for (let b = 0; b < length; b++) {
          product[nodes[a]] += mass[a * length + b] * p[nodes[b]];
        }
      }
    }
    const step = now / dotOf(p, product);
    move(x, x, step, p);
    move(r, r, -step, product);
    const z = r.map((entry, k) => entry / diagonal[k]);
    const next = dotOf(r, z);
    move(p, z, next / now, p);
    now = next;
  }
  return x;
}

/** The L2 projection of the stress on the functions of the element's degree that are continuous within each phase. */
export class ProjectedStress {
  readonly #pieces: Piece[] = [];
  /** By component, in Voigt order. */
  readonly #values: Float64Array[];

  constructor(private readonly reader: Reader) {
    const {
      space: { domain, partOf, study: { kinematics, size, family } },
      frame,
    } = reader;
    const { length: components } = strainFactors(kinematics, size);
    const columns = Array.from(
      { length: components },
      (_, k) => components + k,
    );
    const [numbering, numbers] = [
      new Numbering(domain),
      new Map<string, number>(),
    ];
    const loads = columns.map((): number[] => []);
    const diagonal: number[] = [];
    for (let cell = 0; cell < domain.count; cell++) {
      const element = lagrange(domain.shapeOf(cell), family.degree);
      const { length } = element.unknowns;
      const [nodes, mass] = [
        new Int32Array(length),
        new Float64Array(length * length),
      ];
      numbering.number(cell, element, nodes, 0);
      nodes.forEach((node, a) => {
        const key = `${node} ${partOf[cell].material}`;
        nodes[a] = numbers.get(key) ?? numbers.set(key, numbers.size).get(key)!;
      });
      frame.overCell(cell, 2 * family.degree + 1, ({ points }, q, volume) => {
        const basis = tabulate(element, points).values.subarray(q * length);
        reader.read(cell, points, q, columns);
        nodes.forEach((node, a) => {
          for (let b = 0; b < length; b++) {
            mass[a * length + b] += volume * basis[a] * basis[b];
          }
          diagonal[node] = (diagonal[node] ?? 0) + volume * basis[a] ** 2;
          loads.forEach((load, k) =>
            load[node] = (load[node] ?? 0) +
              volume * basis[a] * reader.columns[columns[k]]
          );
        });
      });
      this.#pieces.push({ nodes, mass });
    }
    this.#values = loads.map((load) =>
      solveMass(
        this.#pieces,
        Float64Array.from(diagonal),
        Float64Array.from(load),
      )
    );
  }

  at(cell: number, points: readonly Point[], q: number): number[] {
    const { domain, study } = this.reader.space;
    const { count, values: basis } = tabulate(
      lagrange(domain.shapeOf(cell), study.family.degree),
      points,
    );
    return this.#values.map((values) =>
      this.#pieces[cell].nodes.reduce(
        (sum, node, a) => sum + basis[q * count + a] * values[node],
        0,
      )
    );
  }

  /** In the L2 norm. */
  error(exact: Exact): number {
    const { space, space: { study: { kinematics, size } }, frame } =
      this.reader;
    const factors = strainFactors(kinematics, size);
    let square = 0;
    space.partOf.forEach(({ material }, cell) =>
      frame.overCell(
        cell,
        space.fineOrder,
        ({ points }, q, volume) =>
          this.at(cell, points, q).forEach((value, k) =>
            square += volume * factors[k] *
              (value - exact.stress[material][k](frame.at)) ** 2
          ),
      )
    );
    return Math.sqrt(square);
  }
}
