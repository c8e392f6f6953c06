import { tangentPairs } from "../../../dsl/layout.ts";
import type { Backend } from "../../native/backend.ts";
import {
  buildVectorCode,
  type VectorBinary,
  vectorDoubles,
  vectorFloats,
  type VectorUnit,
  vectorUnit,
} from "../../native/vector_unit.ts";
import { canPlan } from "../../numerics/hartley/plan.ts";
import { WIDEST } from "../../../dsl/vector/vector_c.ts";
import type { Grid } from "../grid.ts";
import { type CellShape, pointsOf } from "../setup.ts";
import type { Stack } from "../slab/pencil.ts";
import { elementCode } from "./element_code.ts";
import { greenCode } from "./green_code.ts";
import { layoutOf } from "./layout.ts";

/** On a smaller grid, compiling the loops takes longer than they save. */
export const FEWEST_VOXELS = 24 ** 3;

/** The fields of conjugate gradients in single precision, and their loops. */
export interface SingleSetup {
  readonly unit: VectorUnit;
  readonly binary: VectorBinary;
  /** The cell's `VECTOR.residual`. Where they fit, `residual` and `image` take its place while they are needed. */
  readonly host: Float64Array;
  readonly residual: Stack<Float32Array>;
  readonly image: Stack<Float32Array>;
  readonly search: Stack<Float32Array>;
  readonly halos: readonly Float32Array[];
}

/** Whether these loops can serve a cell at all. */
export function suitsSingle(
  { scheme, symmetric, components, displacements }: CellShape,
  { nx, ny, nz }: Grid,
): boolean {
  return scheme.kind === "element" && symmetric && components === 3 &&
    displacements === 3 && Math.min(nx, ny) >= WIDEST / 2 &&
    [nx, ny, nz].every(canPlan);
}

/** For `planes` planes and so many halos. Nothing, if WebAssembly cannot hold them. */
export async function setUpSingle(
  backend: Backend,
  shape: CellShape,
  grid: Grid,
  planes: number,
  halos: number,
): Promise<SingleSetup | undefined> {
  const layout = layoutOf(grid);
  const [size, room] = [3 * layout.area, 3 * grid.area];
  const entries = shape.linear
    ? 0
    : pointsOf(shape).length * tangentPairs(shape.strain.length, true).length;
  const unit = vectorUnit(
    backend,
    4 * planes * (2 * room + 5 * size + entries * layout.area),
  );
  if (!unit) return undefined;
  const host = vectorDoubles(unit, planes * room + WIDEST);
  const own = (stride: number): Stack<Float32Array> => ({
    data: vectorFloats(unit, planes * stride),
    stride,
  });
  const lodged = (half: number): Stack<Float32Array> =>
    size > room || room % WIDEST !== 0 ? own(size) : {
      data: new Float32Array(
        host.buffer,
        host.byteOffset + 4 * half * room,
        (2 * planes - half) * room,
      ),
      stride: 2 * room,
    };
  const aspect = grid.spacing.map((h) => Math.fround(grid.spacing[0] / h));
  const code = elementCode(shape, layout, aspect, unit.width) +
    greenCode(layout, unit.width);
  return {
    unit,
    binary: await buildVectorCode(backend, unit, code),
    host,
    residual: lodged(0),
    image: lodged(1),
    search: own(3 * layout.nodeArea),
    halos: Array.from({ length: halos }, () => vectorFloats(unit, size)),
  };
}
