import { axisSymbols, isRegularised } from "../schemes.ts";
import { VECTOR } from "../setup.ts";
import { Regulariser } from "./regulariser.ts";
import type { Slab } from "./slab.ts";
import type { Stencil } from "./stencil.ts";

/** A derivative at the voxels' centres. It is skew, so its transpose is its negative. */
interface Derivative {
  /** Of the planes in `from` along z: into `to`, or with `transposed` added to it. */
  across(from: number, to: number, transposed: boolean): void;
  /** Of one plane along x and then y, into `planar`. */
  gradient(plane: Float64Array, planar: Float64Array): void;
  /** The transpose of that. It may spoil `planar`. */
  divergence(planar: Float64Array, plane: Float64Array): void;
}

function byTransforms(slab: Slab): Derivative {
  const { loops, block, planeSize, setup: { grid, scheme, components } } = slab;
  const { nx, ny, nz, pitch, area, width, spacing } = grid;
  const [x, y, z] = [nx, ny, nz].map((n, k) =>
    axisSymbols(scheme, n, spacing[k]).first
  );
  const multiply = (
    to: Float64Array,
    toAt: number,
    from: Float64Array,
    fromAt: number,
    axis: number,
    sign: number,
    keep: number,
  ): void => {
    for (let at = 0; at < planeSize; at += area) {
      loops.multiplyBySymbol(
        ny,
        pitch / 2,
        to,
        toAt + at,
        from,
        fromAt + at,
        pitch,
        [x, y][axis],
        axis,
        sign / (nx * ny),
        keep,
      );
    }
  };
  return {
    // The derivative is real, so two real columns can go as one complex one.
    across(from, to, transposed): void {
      slab.throughColumns(from, to, transposed, (_first, count) => {
        for (let c = 0, at = 0; c < components; c++, at += 2 * nz * width) {
          loops.multiplyBySymbol(
            nz,
            count,
            block,
            at,
            block,
            at,
            2 * width,
            z,
            1,
            (transposed ? -1 : 1) / nz,
            0,
          );
        }
      });
    },
    gradient(plane, planar): void {
      planar.set(plane);
      slab.transformPlane("forwardPlane", planar);
      for (const axis of ny > 1 ? [1, 0] : [0]) {
        multiply(planar, axis * planeSize, planar, 0, axis, 1, 0);
        slab.transformPlane("inversePlane", planar, axis * planeSize);
      }
      if (ny === 1) planar.fill(0, planeSize);
    },
    divergence(planar, plane): void {
      for (const axis of ny > 1 ? [0, 1] : [0]) {
        slab.transformPlane("forwardPlane", planar, axis * planeSize);
        multiply(plane, 0, planar, axis * planeSize, axis, -1, axis);
      }
      slab.transformPlane("inversePlane", plane);
    },
  };
}

function byDifferences(
  slab: Slab,
  coefficients: readonly number[],
): Derivative {
  const { loops, planes, planeSize, setup: { grid, components, vectors } } =
    slab;
  const { nx, ny, nz, pitch, spacing } = grid;
  const weights = Float64Array.from(coefficients, (c) => c / 2);
  const reach = weights.length;
  const sizes = Int32Array.of(nx, ny, pitch);
  const line = new Float64Array(nx + 2 * reach);
  const [x, y, z] = spacing.map((h) => 1 / h);
  return {
    across(from, to, transposed): void {
      for (const at of planes) {
        const plane = slab.plane(to, at);
        if (!transposed) plane.fill(0);
        weights.forEach((weight, j) => {
          const [ahead, behind] = [at + j + 1, at + reach * nz - j - 1].map((
            k,
          ) => k % nz * planeSize);
          loops.addDifference(
            planeSize,
            plane,
            0,
            vectors[from],
            ahead,
            behind,
            (transposed ? -z : z) * weight,
          );
        });
      }
    },
    gradient(plane, planar): void {
      loops.addPlanarDifferences(
        components,
        planar.fill(0),
        0,
        planeSize,
        plane,
        0,
        0,
        sizes,
        weights,
        reach,
        x,
        y,
        line,
      );
    },
    divergence(planar, plane): void {
      loops.addPlanarDifferences(
        components,
        plane.fill(0),
        0,
        0,
        planar,
        0,
        planeSize,
        sizes,
        weights,
        reach,
        -x,
        -y,
        line,
      );
    },
  };
}

/** Displacements at the centres. Only the derivative along z needs a field of its own. */
export function centredStencil(slab: Slab): Stencil {
  const { scheme } = slab.setup;
  const derivative = scheme.kind === "central"
    ? byDifferences(slab, scheme.weights)
    : byTransforms(slab);
  // A difference may reach past a rank's neighbours, so ranks apply its symbol.
  const { across } = slab.ranks.size > 1 ? byTransforms(slab) : derivative;
  const planar = new Float64Array(2 * slab.planeSize);
  const regulariser = isRegularised(scheme) ? new Regulariser(slab) : undefined;
  return {
    regulariser,
    before(from): void {
      across(from, VECTOR.across, false);
      regulariser?.across(from);
    },
    sweep(from, to, visit): void {
      for (const z of slab.planes) {
        const pair = [planar, slab.plane(VECTOR.across, z)] as const;
        derivative.gradient(slab.plane(from, z), planar);
        visit(z, pair, pair);
        if (to === undefined) continue;
        derivative.divergence(planar, slab.plane(to, z));
        regulariser?.addTo(to, from, z);
        slab.pad(slab.plane(to, z), true);
        slab.pad(pair[1], true);
      }
    },
    after: (to) => across(VECTOR.across, to, true),
  };
}
