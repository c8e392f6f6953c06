import { deepEqual, rejects } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { loadModel } from "../../../runtime/run/load_model.ts";
import { assertClose } from "../../support/models.ts";
import { scratch } from "../../support/scratch.ts";

const MATERIAL = "material M { param E = 2 MPa; energy E / 2 * eps : eps }";
const DEGREE = Math.PI / 180;

/** Each use of a table: a clean one, a study that reads it, and the numbers in SI. */
const USES = {
  load: {
    names: ["t", "eps_11", "sig_22"],
    units: ["ms", "%", "MPa"],
    study: (columns) =>
      `point { material M; load { table "a.csv" ${columns}; others free } }`,
    numbers: ({ loads }) =>
      loads.map(({ duration, strains, stresses }) => [
        duration,
        strains[0].value(0),
        stresses.map(({ value }) => value(0)).find((target) => target !== 0),
      ]),
    expected: [[5e-4, 0.015, -2e8], [1e-3, 0.0225, 3.05e7]],
  },
  orientation: {
    names: ["phi1", "Phi", "phi2"],
    units: ["deg", "deg", "deg"],
    study: (columns) =>
      `cell { grid 4, 4, 4; grains voronoi(2); phase M
        orientation table("a.csv") ${columns}; measure stiffness }`,
    numbers: ({ orientations }) => [...orientations[0].spec.attitudes.values()],
    expected: [[0.5, 1.5, -200], [1.5, 2.25, 30.5]]
      .map((row) => row.map((angle) => angle * DEGREE)),
  },
  measurement: {
    names: ["eps_11", "sig_11", "sig_22"],
    units: ["%", "kPa", "MPa"],
    study: (columns) =>
      `fit { material M; vary E; curve c { table "a.csv" ${columns}
        control eps_11; measured sig_11; measured sig_22; others fixed } }`,
    numbers: ({ curves: [{ study, series }] }) =>
      study.loads.map(({ strains }, row) => [
        strains[0].value(0),
        ...series.map(({ points }) => points[row].value),
      ]),
    expected: [[0.005, 1500, -2e8], [0.015, 2250, 3.05e7]],
  },
};

const ROWS = "0.5,1.5,-200\n1.5,2.25,30.5\n";

async function read(use, content, columns = "") {
  using folder = scratch();
  Deno.writeFileSync(folder.at("a.csv"), Buffer.from(content));
  const text = `${MATERIAL}\nstudy s: ${use.study(columns)}`;
  const { studies } = await loadModel({ file: folder.at("m.mat"), text });
  return use.numbers(studies[0]);
}

/** By name: the file's content, and the `columns` clause if it needs one. */
function formsOf({ names, units }) {
  const header = names.map((name, k) => `${name} [${units[k]}]`).join();
  const clean = `${header}\n${ROWS}`;
  const columns = `columns ${names.join(", ")}`;
  const eachRow = (edit) => clean.trimEnd().split("\n").map(edit).join("\n");
  const commas = (separator) =>
    clean.replaceAll(",", separator).replaceAll(".", ",");
  return {
    "nothing odd": [clean],
    "semicolons and decimal commas": [commas(";")],
    "tabs and decimal commas": [commas("\t")],
    "spaces and decimal commas": [commas("  ")],
    "spaces": [clean.replaceAll(",", " ")],
    "a title": [`Specimen 3, 20 mm\n\n${clean}`],
    "a units row": [`${names}\n${units}\n${ROWS}`],
    "a units row in a comment": [`${names}\n# ${units}\n${ROWS}`],
    "a title over a commented header": [`Test\n# ${clean}`, columns],
    "a commented header with other separators": [
      `# ${header}\n${ROWS.replaceAll(",", "\t")}`,
      columns,
    ],
    "units and no names": [`[${units.join("],[")}]\n${ROWS}`, columns],
    "empty rows": [clean.replaceAll("\n", "\n,,\n\n")],
    "rows of NaN": [`${header}\n${ROWS.replaceAll("\n", "\nNaN,NaN,NaN\n")}`],
    "NaN padding beside a longer column": [
      `${eachRow((row, r) => `${row},${r || "other"}`)}\nNaN,NaN,NaN,7`,
      columns,
    ],
    "the row numbers of pandas": [
      eachRow((row, r) => `${r ? r - 1 : ""},${row}`),
    ],
    "Fortran exponents": [
      `${header}\n5.0D-01,1.5d0,-0.2+003\n1.5E+00,225.D-2,3.05D1`,
    ],
    "UTF-16 and CRLF": [
      Buffer.from(`\ufeff${clean.replaceAll("\n", "\r\n")}`, "utf16le"),
    ],
    "Windows-1252": [Buffer.from(`Prüfung\n${clean}`, "latin1")],
  };
}

for (const [name, use] of Object.entries(USES)) {
  Deno.test(`a table of ${name}s is the same however it is saved`, async (t) => {
    for (const [form, [content, columns]] of Object.entries(formsOf(use))) {
      await t.step(form, async () => {
        const found = (await read(use, content, columns)).flat();
        use.expected.flat().forEach((x, k) => assertClose(found[k], x, 1e-14));
        deepEqual(found.length, 6);
      });
    }
  });

  Deno.test(`a faulty table of ${name}s is refused with its line`, async () => {
    const [clean] = formsOf(use)["nothing odd"];
    await rejects(
      read(use, clean.replace("\n1.5", "\nNaN,NaN,NaN\nNaN")),
      new RegExp(`a.csv:4: there is no number for '${use.names[0]}'`),
    );
    await rejects(
      read(use, clean.replace("2.25", "2.2s")),
      /a.csv:3: "2.2s" is not a finite number/,
    );
    await rejects(read(use, ROWS), /a.csv has 3 columns and no header/);
  });
}

Deno.test("a table with no header is in SI", async () => {
  deepEqual(await read(USES.load, ROWS, "columns t, eps_11, sig_22"), [
    [0.5, 1.5, -200],
    [1, 2.25, 30.5],
  ]);
});

Deno.test("units are read as test rigs spell them", async () => {
  for (const stress of ["N/mm2", "N/mm²", "N/(mm^2)", "N·mm-2"]) {
    for (const strain of ["µε", "µm/m"]) {
      const [row] = await read(
        USES.load,
        `t [sec],eps_11 [${strain}],sig_22 [${stress}]\n${ROWS}`,
      );
      [0.5, 1.5e-6, -2e8].forEach((x, k) => assertClose(row[k], x, 1e-14));
    }
  }
});

Deno.test("orientations follow their ids, whatever else the table holds", async () => {
  const byId = {
    ...USES.orientation,
    numbers: ({ orientations }) => orientations[0].spec.attitudes.get(1),
  };
  for (const id of ["id", "Grain ID", "grain_id", "FeatureIds"]) {
    const header = `${id},phase,size [px],φ1 [rad],Φ [rad],φ2 [rad]`;
    const table = `${header}\n2,alpha,9,1,2,3\n1,beta,,0.5,1,1.5`;
    deepEqual(await read(byId, table), [0.5, 1, 1.5]);
  }
  await rejects(
    read(byId, `phi1 [mm],Phi [deg],phi2 [deg]\n${ROWS}`),
    /'phi1' is not that of an angle/,
  );
});
