import { voigtPairs } from "../../../dsl/voigt.ts";
import {
  loadVectorCode,
  vectorFloats,
  vectorInts,
} from "../../native/vector_unit.ts";
import { axisSymbols, factorsOf } from "../schemes.ts";
import { type CellSetup, VECTOR } from "../setup.ts";
import { Pencil } from "../slab/pencil.ts";
import type { Points } from "../slab/points.ts";
import type { Slab } from "../slab/slab.ts";
import { modalRows } from "./element_code.ts";
import { transformTables } from "./transform_tables.ts";
import { GIVEN, type Layout, layoutOf } from "./layout.ts";

/**
 * Conjugate gradients in single precision: r is the residual, p the search
 * direction and q its image. These have no units, so that no model can leave
 * their range; arguments and results have those of the passes in double precision.
 */
export interface SingleMethods {
  /** Takes the tangents of the last response, over a typical modulus. */
  narrowTangents(modulus: number): void;
  /** Takes r from `VECTOR.residual`, which it may spoil, over a typical stress. */
  narrowResidual(stress: number): void;
  /** r −= alpha q, and q becomes r transformed in its planes. */
  singleForward(alpha: number): void;
  /** Applies G to that. Returns r·G r. */
  singleGreen(lambda: number, mu: number): number[];
  /** x += alpha p, for the vector x in double precision. */
  singleAdvance(x: number, alpha: number): void;
  /** The same, and then p = G r + beta p. */
  singleTurn(x: number, alpha: number, beta: number): void;
  /** q = K p, at a mean strain. Returns strain·stress and the stress. */
  singleOperate(...strain: number[]): number[];
}

/** The factors of the symbol of ∇ᵀ∇, for a gradient that is `length` times the true one. */
function symbolTables(
  { grid: { spacing }, scheme }: CellSetup,
  { nx, ny, nz, modePitch }: Layout,
  length: number,
  [planar, axial]: Float32Array[],
): void {
  const symbols = [nx, ny, nz].map((n, axis) =>
    axisSymbols(scheme, n, spacing[axis] / length)
  );
  voigtPairs(3).forEach(([i, j], k) => {
    const [x, y, z] = factorsOf(symbols, i, j);
    for (let m = 0; m < nz; m++) axial[6 * m + k] = z[m];
    for (let m = 0; m < nx; m++) {
      planar.set(y.map((value) => value * x[m]), (k * nx + m) * modePitch);
    }
  });
}

export function singleMethods(slab: Slab, points: Points): SingleMethods {
  const { setup, planes, loops: doubles, setup: { grid, linear, regions } } =
    slab;
  const { unit, binary, residual, image, search, halos } = setup.single!;
  const layout = layoutOf(grid);
  const { nx, ny, nz, pitch, modePitch, area, nodePitch, block } = layout;
  const loops = loadVectorCode(unit, binary);
  const floats = (count: number): Float32Array => vectorFloats(unit, count);
  const [r, q, p] = [residual, image, search].map(({ data, stride }, k) => {
    const views: Float32Array[] = [];
    const size = 3 * (k < 2 ? area : layout.nodeArea);
    return (z: number): Float32Array =>
      views[z] ??= data.subarray(
        slab.indexOf(z) * stride,
        slab.indexOf(z) * stride + size,
      );
  });
  const length = 4 * grid.spacing[0];
  const [planar, axial] = [floats(6 * nx * modePitch), floats(6 * nz)];
  symbolTables(setup, layout, length, [planar, axial]);
  const given = floats(GIVEN.strain + setup.strain.length);
  const tables = transformTables(layout, unit.width);
  const tools = [
    floats(tables.room),
    vectorInts(unit, tables.rows),
    floats(tables.factors.length),
    given,
  ];
  tools[2].set(tables.factors);
  const sums = floats((1 + setup.strain.length) * unit.width);
  const modal = floats(modalRows(layout).count * modalRows(layout).pitch);
  const mask = floats(2 * unit.width).fill(1, 0, unit.width);
  const pencil = new Pencil(
    { planes: nz, area, block },
    slab.seat,
    slab.ranks,
    floats,
  );
  const entries = points.coordinates.length * points.entries;
  const tangentSize = linear
    ? regions.length * points.entries
    : ny * pitch * entries;
  const allTangents = floats(tangentSize * (linear ? 1 : planes.length));
  const tangents = planes.map((_, k) =>
    allTangents.subarray(linear ? 0 : k * tangentSize)
  );
  const runs = planes.map((z) =>
    vectorInts(unit, linear ? points.runs[z] : [])
  );
  const spare = floats(3 * area);
  let [modulus, stress, earlierStress] = [1, 1, 1];

  /** Adds the vectors of `sums` to some totals, while their rounding errors are still few. */
  const drain = (totals: number[]): void => {
    for (let k = 0; k < totals.length * unit.width; k++) {
      totals[Math.floor(k / unit.width)] += sums[k];
    }
    sums.fill(0);
  };
  const advance = (x: number, alpha: number, z: number): void => {
    if (alpha === 0) return;
    // Both have the first number of each row again at its end.
    doubles.widenRows(
      3 * ny,
      nx + 1,
      slab.plane(x, z),
      grid.pitch,
      p(z),
      nodePitch,
      alpha * length * stress / grid.voxels,
    );
  };
  return {
    narrowTangents(typical): void {
      modulus = typical;
      if (linear) {
        return allTangents.set(
          points.tangents[planes[0]].map((entry) => entry / modulus),
        );
      }
      planes.forEach((z, k) =>
        doubles.narrowTangents(
          ny,
          nx,
          entries,
          tangents[k],
          pitch,
          points.tangents[z],
          1 / modulus / points.coordinates.length,
        )
      );
    },
    narrowResidual(typical): void {
      stress = typical;
      for (const z of planes) {
        for (let c = 0; c < 3; c++) {
          doubles.narrowRows(
            ny,
            nx,
            spare,
            c * area,
            pitch,
            slab.plane(VECTOR.residual, z),
            c * grid.area,
            grid.pitch,
            length / stress,
          );
        }
        r(z).set(spare);
      }
    },
    singleForward(alpha): void {
      given[GIVEN.multiple] = alpha * modulus / grid.voxels;
      if (alpha !== 0) loops.addPlane(q(planes[0]), slab.haloBelow(halos));
      for (const z of planes) {
        loops.forward(r(z), q(z), Number(alpha !== 0), ...tools);
      }
    },
    singleGreen(lambda, mu): number[] {
      given.set([lambda + mu, mu], GIVEN.bulk);
      const parts = [0, 1, 2];
      const { data, stride, origin } = pencil.open(image, parts, true);
      const [total, last] = [[0], Math.min(pencil.last, nx * modePitch)];
      for (let first = pencil.first; first < last; first += block) {
        loops.green(
          Math.min(block, last - first),
          data.subarray(origin(0) + first),
          stride,
          origin(1) - origin(0),
          planar.subarray(first),
          axial,
          sums,
          ...tools,
        );
        drain(total);
      }
      pencil.close(image, parts);
      return [total[0] * (stress / grid.voxels) ** 2];
    },
    singleAdvance(x, alpha): void {
      for (const z of planes) advance(x, alpha, z);
    },
    singleTurn(x, alpha, beta): void {
      given[GIVEN.multiple] = beta * earlierStress / stress;
      earlierStress = stress;
      for (const z of planes) {
        advance(x, alpha, z);
        loops.turn(p(z), q(z), Number(beta !== 0), ...tools);
      }
    },
    singleOperate(...strain): number[] {
      // The transforms are not normalised, so p has the number of voxels in it.
      const unitStrain = stress / grid.voxels;
      given.set(strain.map((value) => value / unitStrain), GIVEN.strain);
      slab.fetchAbove(p);
      const totals = new Array<number>(1 + strain.length).fill(0);
      q(planes[0]).fill(0);
      planes.forEach((z, k) => {
        const above = k + 1 < planes.length ? q(z + 1) : slab.ownHalo(halos);
        loops.sweep(
          p(z),
          p(z + 1),
          q(z),
          above,
          tangents[k],
          runs[k],
          given,
          mask,
          modal,
          sums,
        );
        drain(totals);
      });
      return totals.map((sum, k) =>
        sum * modulus * unitStrain * (k === 0 ? unitStrain : 1) / grid.voxels
      );
    },
  };
}
