import type { Node } from "../graph/node.ts";
import { type StateRows, UNIFORM, type WorkRows, workRows } from "../layout.ts";
import type { Store } from "./routine.ts";
import { Tape } from "./tape.ts";
import { previousOf } from "../kinematics.ts";
import type { Material } from "../material.ts";

/** Where an entry finds each input of point `i`, and puts each result. */
export class Places {
  /** Everything that is the same for all points, which `prepare` works out. */
  readonly uniforms: Tape;
  readonly derived: Store[] = [];

  readonly rows: WorkRows;

  constructor(
    private readonly material: Material,
    readonly stateRows: StateRows,
  ) {
    const parameterCount = material.parameterValues.length;
    this.rows = workRows(material.strain.length, material.driven?.count);
    this.uniforms = new Tape(
      (k) => `u[uAt + ${k}]`,
      UNIFORM.parameters + parameterCount,
    );
  }

  /** Moves the uniform parts of `roots` into `prepare`. */
  hoist(roots: readonly Node[]): void {
    this.derived.push(
      ...this.uniforms.take(
        roots,
        (node) => node.uniform,
        ({ args }) => args.length > 0,
      ),
    );
  }

  work(row: number): string {
    return `work[at + ${row} * stride + i]`;
  }

  old(row: number): string {
    return `old[stateAt + ${row} * pitch + i]`;
  }

  next(row: number): string {
    return `next[stateAt + ${row} * pitch + i]`;
  }

  tangent(row: number): string {
    return `tangent[tangentAt + ${row} * pitch + i]`;
  }

  readonly input = (node: Node): string | undefined => {
    const { role, value: k } = node;
    const { graph: g, strain, driven } = this.material;
    switch (role) {
      case "time":
      case "dt":
      case "modulus":
      case "penalty":
      case "fieldScale":
      case "rotation":
        return `u[uAt + ${UNIFORM[role] + k}]`;
      case "parameter":
        return `u[uAt + ${UNIFORM.parameters + k}]`;
      case "strain":
      case "deformation":
      case "efield":
      case "auxiliary":
      case "coupled":
        return this.work(this.rows.strain + strain.indexOf(node));
      case "field":
      case "force":
        return this.work(this.rows[role] + k);
      case "gradient":
        return this.work(this.rows.field + driven!.count + k);
      case "position":
        return this.work(this.rows.position + k);
      case "direction":
        return this.work(this.rows.extra + k);
      case "old":
        return this.old(k);
      case "state":
        return this.next(k);
      case "previous":
        return this.old(
          this.stateRows.previous! +
            strain.findIndex((one) => previousOf(g, one) === node),
        );
      case "pressure":
        return this.next(this.stateRows.pressure!);
      default:
        return undefined;
    }
  };

  readonly any = (node: Node): string | undefined =>
    this.uniforms.place(node) ?? this.input(node);
}

/** One store for each value, to places numbered from `first`. */
export function storeAll(
  values: readonly Node[],
  place: (k: number) => string,
  first: number = 0,
): Store[] {
  return values.map((value, k) => ({ into: `${place(first + k)} =`, value }));
}
