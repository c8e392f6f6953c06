import { doesNotMatch, equal, match } from "node:assert/strict";
import fc from "fast-check";
import { emitKernel } from "../../../dsl/emit/kernel.ts";
import { tangentRow, workRows } from "../../../dsl/layout.ts";
import { restingStrain } from "../../../dsl/kinematics.ts";
import { buildKernels } from "../../../runtime/build_kernel.ts";
import { loadKernel } from "../../../runtime/kernel.ts";
import { chooseBackend } from "../../../runtime/native/backend.ts";
import {
  assertClose,
  hasNative,
  lawOf,
  onBothBackends,
} from "../../support/models.ts";
import { checked, material } from "../check/helpers.ts";
import {
  energies,
  gradients,
  materialWith,
  strainOf,
} from "../graph/random_energies.ts";

const OPTIONS = {
  entries: ["energy", "stress", "tangent", "product"],
  oriented: false,
  symmetric: true,
};
const NEO_HOOKE =
  "param mu = 2\nenergy mu * F : F / det(F)^(2/3) + log(det(F))^2";
const LONG = "energy sum(1 / (k + eps[1, 1]) for k in 1..320)";

const materialOf = async (body) => (await checked(material(body))).materials[0];
const programOf = async (body) => emitKernel(await materialOf(body), OPTIONS);
const upTo = (n) => [...new Array(n).keys()];

/** Runs every entry on a batch that is no multiple of any block. Gives each point's strain and energy. */
async function assertEntriesAgree(body, backend) {
  const m = await materialOf(body);
  const [built] = await buildKernels(
    await chooseBackend(backend, false),
    [m],
    () => OPTIONS,
  );
  const kernel = loadKernel(built);
  const [n, count, stride] = [m.strain.length, 77, 80];
  const rows = workRows(n);
  const u = Float64Array.from(built.uniforms);
  const [states, tangent] = [
    new Float64Array(1),
    new Float64Array(n * n * stride),
  ];
  const strain = (i) =>
    restingStrain(m.kinematics, 3).map((v, k) => v + 0.1 * Math.sin(i + k * k));
  const direction = (i) => upTo(n).map((k) => Math.cos(3 * i + k));
  kernel.prepare(u, 0);
  const [energy, stress, full, product] = OPTIONS.entries.map((entry) => {
    const work = new Float64Array((rows.extra + n) * stride);
    for (const i of upTo(count)) {
      strain(i).forEach((v, k) => work[(rows.strain + k) * stride + i] = v);
      direction(i).forEach((v, k) => work[(rows.extra + k) * stride + i] = v);
    }
    kernel[entry](
      count,
      u,
      0,
      work,
      0,
      stride,
      states,
      states,
      0,
      tangent,
      0,
      stride,
    );
    equal(work[rows.energy * stride + count], 0);
    return upTo(count).map((i) => ({
      energy: work[rows.energy * stride + i],
      stress: upTo(n).map((k) => work[(rows.stress + k) * stride + i]),
    }));
  });
  return upTo(count).map((i) => {
    assertClose([stress[i].energy, full[i].energy], [
      energy[i].energy,
      energy[i].energy,
    ], 1e-13);
    assertClose(full[i].stress, stress[i].stress, 1e-13);
    const times = (a) =>
      direction(i).reduce(
        (sum, v, b) =>
          sum + v * tangent[tangentRow(n, true, a, b) * stride + i],
        0,
      );
    assertClose(product[i].stress, upTo(n).map(times), 1e-11);
    return { strain: strain(i), ...full[i] };
  });
}

onBothBackends(
  "the entries of a kernel agree with each other",
  async (backend) => {
    await assertEntriesAgree(NEO_HOOKE, backend);
    await assertEntriesAgree(
      "energy sum(pos(eigvals(eps))^2) + tr(eps)^2",
      backend,
    );
  },
);

onBothBackends(
  "a kernel that is split gives the closed form",
  async (backend) => {
    match((await programOf(LONG)).code, /static APART/);
    for (
      const { strain: [e], energy, stress } of await assertEntriesAgree(
        LONG,
        backend,
      )
    ) {
      const total = (power) =>
        upTo(320).reduce((sum, k) => sum + (k + 1 + e) ** power, 0);
      assertClose([energy, stress[0]], [total(-1), -total(-2)], 1e-13);
    }
  },
);

Deno.test(
  "JavaScript and C agree on random energies",
  { ignore: !hasNative },
  async () => {
    for (const [seed, name] of ["eps", "F"].entries()) {
      const sum = fc.sample(energies(2), { seed: seed + 10, numRuns: 4 }).join(
        " + ",
      );
      const [js, native] = await Promise.all(
        ["js", "native"].map((backend) =>
          lawOf(materialWith(sum, name), "M", { backend })
        ),
      );
      fc.assert(
        fc.property(gradients, (h) => {
          const [a, b] = [js, native].map((law) =>
            law.evaluate(strainOf(h, name))
          );
          for (const part of ["energy", "stress", "tangent"]) {
            assertClose(b[part], a[part], 1e-10);
          }
        }),
        { seed, numRuns: 30 },
      );
    }
  },
);

Deno.test("generated code holds no text of the model, and no value of a parameter", async () => {
  const code = async (value) => {
    const { materials } = await checked(`## zebra
      fn zebra_f(zebra_a) = zebra_a^2
      material Zebra {
        param zebra_p = ${value}
        state zebra_s: scalar
        well Zebra_w: zebra_u = I, note = "zebra"
        energy zebra_p * min(zebra_f(tr(eps - w.zebra_u) - zebra_s) for w in wells)
        dissipation rate(zebra_s)^2
        output zebra_o = zebra_s
      }`);
    return emitKernel(materials[0], {
      ...OPTIONS,
      entries: ["start", "tangent", "finish"],
    }).code;
  };
  doesNotMatch(await code(3), /zebra/i);
  equal(await code(3), await code(4.5));
});

Deno.test("only a quadratic energy is recognised as linear", async () => {
  const rows = [
    ["eps : isotropic(2, 0.3) : eps", true],
    ["norm(dev(eps))^2", true],
    ["pos(tr(eps))^2", false],
    ["tr(eps)^3", false],
  ];
  for (const [energy, linear] of rows) {
    equal((await programOf(`energy ${energy}`)).linear, linear, energy);
  }
});
