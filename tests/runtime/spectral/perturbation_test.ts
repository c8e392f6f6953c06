import { deepEqual, rejects } from "node:assert/strict";
import { savedArray } from "../../../scripts/reproduce/saved_array.ts";
import {
  assertClose,
  modelOf,
  onBothBackends,
  run,
} from "../../support/models.ts";
import { scratch } from "../../support/scratch.ts";

const CONVEX =
  "material M { let J = det(F); energy (F : F - 3) / 2 - log(J) + log(J)^2 }";

Deno.test("a perturbation that would turn voxels inside out is shortened", async () => {
  for (const seed of ["random(3)", "nucleus(diag(9, 0.1, 1), 0.2)"]) {
    const { last } = await run(`${CONVEX}
    study s: cell { grid 9, 9; phase M; perturb ${seed}; load { F_12 -> 0.2; others fixed } }`);
    // The energy is polyconvex, so the uniform shear is its minimum.
    assertClose(last("energy"), 0.2 ** 2 / 2, 1e-10);
  }
});

// A residual this large accepts the first iterate, so the fields show the nucleus itself.
onBothBackends(
  "a nucleus has its strain as the mean of a ball, which may cross the cell's faces",
  async (backend) => {
    const [cells, lengths, centre, radius] = [[9, 7, 11], [1, 1, 2], [
      0.1,
      0.5,
      1.9,
    ], 0.35];
    for (const scheme of ["willot", "hex8", "fourier", "regularised(4)"]) {
      using folder = scratch();
      await run(
        `material M { energy eps : eps + (eps : eps)^2 }
        study s: cell {
          grid ${cells}; size ${lengths}; scheme ${scheme}; phase M; tolerance 1e3 absolute
          perturb nucleus([[0.01, 0, 0.05], [0, 0, 0], [0.05, 0, 0]], ${radius}, centre = [${centre}])
          load { eps_11 -> 0.01; others fixed }
        }`,
        { backend, threads: 2, out: folder.path },
      );
      const shear = savedArray(folder.at("s"), 1, "eps").filter((_, k) =>
        k % 6 === 5
      );
      const ball = shear.filter((_, k) =>
        Math.hypot(
          ...[k % 9, Math.floor(k / 9) % 7, Math.floor(k / 63)].map(
            (i, axis) => {
              const gap = Math.abs(
                (i + 0.5) * lengths[axis] / cells[axis] - centre[axis],
              );
              return Math.min(gap, lengths[axis] - gap);
            },
          ),
        ) <= radius
      );
      const mean = (values) => values.reduce((a, b) => a + b) / values.length;
      assertClose([mean(ball), mean(shear)], [0.05, 0], 1e-10);
    }
  },
);

Deno.test("a nucleus takes a metastable cell to a lower energy", async () => {
  const lowered = async (seed) =>
    (await run(
      `material W { energy softmin(1e-3, norm(eps - s * [[0, 0.1, 0], [0.1, 0, 0], [0, 0, 0]])^2 for s in [0, 1]) }
      study s: cell { grid 24, 24; scheme regularised(4); phase W; perturb ${seed}
        tolerance 1e-6 absolute; load { eps_12 -> 0.035; others fixed } }`,
    )).last("energy") < 0.5 * 2 * 0.035 ** 2;
  const strain = "[[0, 0.1, 0], [0.1, 0, 0], [0, 0, 0]]";
  deepEqual(
    [await lowered("random(1e-4)"), await lowered(`nucleus(${strain}, 0.25)`)],
    [false, true],
  );
});

Deno.test("a nucleus that cannot be placed is refused", async () => {
  for (
    const [lines, message] of [
      ["nucleus(I, 0.01)", /larger than a voxel/],
      ["nucleus(I, 0.5)", /smaller than the cell/],
      ["nucleus(0.1, 0.2)", /the F of a nucleus must be/],
      ["nucleus(diag(-1, 1, 1), 0.2)", /positive determinant/],
      ["nucleus(I, 0.2, [0, 0, 0])", /a centre must be/],
      ["random(1); perturb random(2)", /given twice/],
    ]
  ) {
    await rejects(
      modelOf(
        `${CONVEX}\nstudy s: cell { grid 9, 9; phase M; perturb ${lines} }`,
      ),
      message,
    );
  }
});
