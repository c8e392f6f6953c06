import { deepEqual, equal } from "node:assert/strict";
import { findCholmod } from "../../../../runtime/native/cholmod.ts";
import { findUmfpack } from "../../../../runtime/native/umfpack.ts";
import { directSolvers } from "../../../../runtime/numerics/sparse/direct.ts";
import { Pool } from "../../../../runtime/parallel/pool.ts";
import { laplacian, matrixOf } from "./direct_matrices.ts";

const ignore = !findCholmod() || !findUmfpack();

Deno.test("the libraries are chosen where they suit, and only if allowed", {
  ignore,
}, async () => {
  using pool = await Pool.start(1, false);
  const namesWith = async (libraries) => {
    const matrix = matrixOf(100, laplacian(10, 2));
    using solver = (await directSolvers({}, pool, libraries))(matrix);
    return [
      [0, "positive"],
      [1, "positive"],
      [0, "positive"],
      [0, "positive"],
      [1, "general"],
    ].map(([shift, structure]) => {
      matrix.values.set(matrixOf(100, laplacian(10, 2, shift)).values);
      return solver.factor(structure).name;
    });
  };
  deepEqual(await namesWith(true), [
    "cholmod",
    "ldlt",
    "ldlt",
    "cholmod",
    "umfpack",
  ]);
  deepEqual(await namesWith(false), ["ldlt", "ldlt", "ldlt", "ldlt", "lu"]);
});

Deno.test(
  "the libraries print nothing, and the environment can turn them off",
  { ignore },
  async () => {
    const script = `
    import { directSolvers } from "${
      import.meta.resolve("../../../../runtime/numerics/sparse/direct.ts")
    }";
    import { laplacian, matrixOf } from "${
      import.meta.resolve("./direct_matrices.ts")
    }";
    import { Pool } from "${
      import.meta.resolve("../../../../runtime/parallel/pool.ts")
    }";
    using pool = await Pool.start(1, false);
    const solverOf = await directSolvers({}, pool, true);
    const nameOf = (shift, structure) => solverOf(matrixOf(9, laplacian(3, 2, shift))).factor(structure).name;
    console.log(nameOf(0, "positive"), nameOf(3, "positive"), nameOf(0, "general"));`;
    for (
      const [env, expected] of [
        [{}, "cholmod ldlt umfpack"],
        [{ LAMINA_CHOLMOD: "" }, "ldlt ldlt umfpack"],
        [
          { LAMINA_CHOLMOD: "libm.so.6", LAMINA_UMFPACK: "absent.so" },
          "ldlt ldlt lu",
        ],
      ]
    ) {
      const { stdout, stderr } = await new Deno.Command(Deno.execPath(), {
        args: ["eval", "--quiet", script],
        env,
      }).output();
      equal(new TextDecoder().decode(stderr), "");
      equal(new TextDecoder().decode(stdout), `${expected}\n`);
    }
  },
);
