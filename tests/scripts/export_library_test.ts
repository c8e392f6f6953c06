import { equal, ok, rejects } from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { exportMaterial } from "../../dsl/export/mod.ts";
import { openLaw } from "../../runtime/point/law.ts";
import { readSource } from "../../runtime/files/host.ts";
import { loadModel } from "../../runtime/run/load_model.ts";
import {
  cauchyOf,
  isInstalled,
  matrixOf,
  PAIRS,
  tool,
} from "../support/exports.ts";
import { assertClose, inProject } from "../support/models.ts";
import { scratch } from "../support/scratch.ts";

const ELECTRIC = ["BaTiO3", "PZT"];
const PLANAR = { TwoPhase: /2×2 tensors/, PolyconvexCubic: /not symmetric/ };
const DIRECTION = [[1, 0.45, -0.2], [0.15, -0.35, 0.3], [0.1, -0.55, -0.5]];
const AMPLITUDES = [1e-4, 2e-3, 5e-3, 1e-2, 2e-2, 1.2e-2];
const DT = 0.25;
const hasCc = isInstalled("cc");
const doubles = (values) => Float64Array.from([values].flat(Infinity));

/** The built-in kernel's answers along a path that loads, turns and unloads. */
async function builtIn(material) {
  const law = await openLaw(material, {});
  const finite = law.kinematics === "finite";
  let state;
  return AMPLITUDES.map((amplitude, k) => {
    const H = (i, j) => amplitude * DIRECTION[i][j] * (i === j ? 1 : 1 + k / 4);
    const strain = matrixOf(
      (i, j) => finite ? Number(i === j) + H(i, j) : (H(i, j) + H(j, i)) / 2,
      material.size,
    );
    const time = DT * (k + 1);
    const answer = law.evaluate(strain, { state, dt: DT, time });
    state = answer.state;
    return { ...answer, strain, time };
  });
}

async function checkJs(folder, { name }, path) {
  const { evaluate } = await import(
    pathToFileURL(folder.at(`${name}.js`)).href
  );
  let state;
  for (const { strain, time, ...expected } of path) {
    const found = evaluate(strain, { state, dt: DT, time });
    state = found.state;
    for (const key of ["stress", "tangent", "energy", "state"]) {
      assertClose(found[key], expected[key], 1e-12);
    }
    equal(
      Object.keys(found.outputs).join(),
      Object.keys(expected.outputs).join(),
    );
    assertClose(
      Object.values(found.outputs),
      Object.values(expected.outputs),
      1e-12,
    );
  }
}

function checkC(folder, { name, size }, path) {
  const buffers = (count) => new Array(count).fill("buffer");
  const library = Deno.dlopen(folder.at("all.so"), {
    start: {
      name: `lamina_${name}_start`,
      parameters: buffers(3),
      result: "i32",
    },
    update: {
      name: `lamina_${name}_update`,
      parameters: [...buffers(2), "f64", "f64", ...buffers(6)],
      result: "i32",
    },
  });
  try {
    const { start, update } = library.symbols;
    const [state, stress, tangent] = [
      path[0].state.length,
      size ** 2,
      size ** 4,
    ]
      .map((length) => new Float64Array(length));
    equal(start(null, null, state), 0);
    for (const { strain, time, ...expected } of path) {
      equal(
        update(
          null,
          null,
          time,
          DT,
          doubles(strain),
          state,
          state,
          stress,
          tangent,
          null,
        ),
        0,
      );
      assertClose([...stress], expected.stress, 1e-12);
      assertClose([...tangent], expected.tangent, 1e-12);
    }
  } finally {
    library.close();
  }
}

function checkUmat(folder, { kinematics, parameterValues }, path, nstatv) {
  const library = Deno.dlopen(folder.at("all.so"), {
    umat_: {
      parameters: [...new Array(37).fill("buffer"), "usize"],
      result: "void",
    },
  });
  try {
    const [stress, statev, ddsdde, sse] = [6, nstatv, 36, 1].map((n) =>
      new Float64Array(n)
    );
    const unused = (count) =>
      Array.from({ length: count }, () => new Float64Array(10));
    const whole = (...all) => all.map((n) => Int32Array.of(n));
    for (const { strain, time, ...expected } of path) {
      const pnewdt = doubles(1);
      library.symbols.umat_(
        ...[stress, statev, ddsdde, sse, ...unused(7)],
        doubles(PAIRS.map(([i, j]) => strain[i][j] * (i === j ? 1 : 2))),
        ...[doubles([0, time - DT]), doubles(DT), ...unused(5)],
        ...[...whole(3, 3, 6, nstatv), doubles(parameterValues)],
        ...[
          ...whole(parameterValues.length),
          ...unused(2),
          pnewdt,
          ...unused(2),
        ],
        ...[doubles(matrixOf((i, j) => strain[j][i])), ...unused(6), 80n],
      );
      equal(pnewdt[0], 1);
      if (kinematics === "finite") {
        assertClose([...stress], cauchyOf(expected.stress, strain), 1e-12);
        continue;
      }
      assertClose(
        [...stress],
        PAIRS.map(([i, j]) => expected.stress[i][j]),
        1e-12,
      );
      assertClose(
        [...ddsdde],
        PAIRS.map(([k, l]) =>
          PAIRS.map(([i, j]) => expected.tangent[i][j][k][l])
        ),
        1e-12,
      );
    }
  } finally {
    library.close();
  }
}

for (const file of Deno.readDirSync(inProject("models/materials"))) {
  if (!file.name.endsWith(".mat")) continue;
  const source = readSource(inProject(`models/materials/${file.name}`));
  for (const [, name] of source.text.matchAll(/^material (\w+)/gm)) {
    Deno.test(`the exports of ${name} match its built-in kernel, or are refused`, async () => {
      const model = await loadModel(source, {});
      const to = (target) => exportMaterial(name, model, target);
      if (ELECTRIC.includes(name)) {
        return await rejects(to("c"), /reads efield/);
      }
      const planar = PLANAR[name];
      if (planar) await rejects(to("umat"), planar);
      const targets = ["js", ...hasCc ? planar ? ["c"] : ["c", "umat"] : []];
      const all = await Promise.all(targets.map(to));
      ok(all.every(({ fixed }) => fixed.length === 0));
      using folder = scratch(
        Object.fromEntries(all.flatMap(({ files }) => [...files])),
      );
      const material = model.material(name, name === "TwoPhase" ? 2 : 3);
      const path = await builtIn(material);
      await checkJs(folder, material, path);
      if (!hasCc) return;
      const sources = folder.list().filter((one) => one.endsWith(".c"));
      await tool(folder, [
        "cc",
        "-fPIC",
        "-shared",
        ...sources,
        "-o",
        "all.so",
        "-lm",
      ]);
      checkC(folder, material, path);
      if (!planar) checkUmat(folder, material, path, all[2].stateCount);
    });
  }
}
