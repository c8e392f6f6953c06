import { match, throws } from "node:assert/strict";
import { Newton } from "../../../runtime/loading/newton.ts";
import { bodyText } from "../../support/bodies.ts";
import { outcomeOf } from "../../support/models.ts";

const failureOf = async (text) => (await outcomeOf(text)).failure;

Deno.test("a point that fails names the stress that it cannot reach", async () => {
  const soft = (e) => `material M { let e = ${e}; energy sqrt(1 + e : e) }`;
  for (
    const [strain, load, name] of [
      ["eps", "sig_11 -> 0.1; sig_23 -> 3; others fixed", "sig_23"],
      ["F - I", "P_11 -> 0.1; P_22 -> 3; others fixed", "P_22"],
      ["F - I", "sig_33 -> 3; others fixed", "sig_33"],
    ]
  ) {
    match(
      await failureOf(
        `${soft(strain)}\nstudy s: point { material M; load { ${load} } }`,
      ),
      new RegExp(
        `^step 1 .*residual, which is largest in ${name}, .*control the strain`,
      ),
    );
  }
});

Deno.test("a point that collapses names the stress that crushed it", async () => {
  match(
    await failureOf(`material M { let e = F' * F - I; energy e : e / 8 }
      study s: point { material M; load { P_11 -> 0.1; P_22 -> -0.3; others fixed } }`),
    /collapses under P_22 /,
  );
});

Deno.test("a medium is asked for its worst place at the iterate that failed, and not at a trial", () => {
  let [x, judged] = [0, NaN];
  const medium = {
    moduli: [1, 1],
    respond: () => ({
      potential: 0,
      stress: [1],
      stressNorm: 1,
      volumeError: 0,
    }),
    imbalance: () => 2 + (judged = x),
    direction: () => ({ amplitudes: [], slope: -1, truncated: false }),
    move: (length) => x = length,
    worstPlace: () => `at ${judged}`,
  };
  throws(
    () => new Newton(medium, 1e-8).solve([0], [], []),
    /which is largest at 0, is still 1.0e\+0 and no step lowers it/,
  );
});

/** Only the last cell of the rod can give way, and only its corner at [4, 1] is free. */
const rod = (lines, load) =>
  bodyText(
    `mesh box(4, 1) cells 4, 1; element lagrange(1); phase Weak; ${lines}
    load { u = 0 where x[1] < 3.5; u = 0 on "ymin"; u_1 = 0 on "boundary"; ${load} }`,
    "material Weak { energy sqrt(1 + eps : eps) }",
  );

Deno.test("a body that fails names the step, the node and what to try", async () => {
  for (
    const [lines, message] of [
      [
        "",
        /residual, which is largest in u_2 at the node \[4, 1\], .*arclength/,
      ],
      [
        "solver flow",
        /largest in u_2 at the node \[4, 1\].*control a displacement/,
      ],
    ]
  ) {
    const failure = await failureOf(rod(lines, 'traction_2 -> 30 on "xmax"'));
    match(failure, /^step 1 did not converge/);
    match(failure, message);
  }
});

Deno.test("an arc that fails names a place", async () => {
  // Nothing resists the shear that the load asks for.
  const { failure } = await outcomeOf(
    rod("", 'arclength; traction_2 -> 1 on "xmax"').replace(
      "sqrt(1 + eps : eps)",
      "eps[1, 1]^2 + (eps : eps)^2",
    ),
  );
  match(
    failure,
    /^step 1 .*singular in u_2 at the node \[4, 1\]; take a shorter/,
  );
});

Deno.test("a cell that fails names the stress that it cannot reach, or the voxel that does not settle", async () => {
  match(
    await failureOf(`material M { energy sqrt(1 + eps : eps) }
      study s: cell { grid 2, 2, 2; phase M; load { sig_23 -> 3; others fixed } }`),
    /^step 1 .*largest in sig_23, /,
  );
  // A stress that jumps has no root between its two sides. The jump's nodes belong to voxels 5 and 6.
  match(
    await failureOf(`material M { energy eps : eps }
      material Jump { energy eps : eps + 10 * abs(eps[1, 1] - 0.01) }
      study s: cell { grid 8, 1, 1; phase M; phase Jump where abs(x[1] - 0.56) < 0.05; }`),
    /^step 0 .*largest in voxel \([56], 1, 1\), of \w+, .*take more steps/,
  );
});
