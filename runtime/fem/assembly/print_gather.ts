import type { PortableC } from "../../../dsl/portable.ts";
import {
  featureAt,
  inLanes,
  laned,
  type Placed,
  type Plan,
  repeat,
  workAt,
} from "./plan.ts";

/** Copies a batch's nodes and unknowns. Lanes past the last cell repeat it. */
function load(plan: Plan): string {
  const { lanes, functions, fields, map, space, supplied } = plan;
  const ofField = (
    { table: { count }, variables: { length }, firstFunction, firstUnknown }:
      Placed,
  ): string => `
    for (int a = 0; a < ${count}; a++) {
      for (int c = 0; c < ${length}; c++) {
        const int k = ${firstUnknown} + ${length} * a + c, from = indices[row + ${firstFunction} + a] + c;
        ${laned(plan, "cellAt", "k")} = from;
        ${laned(plan, "cellUnknowns", "k")} = state[from];
      }
    }`;
  return `
  for (int l = 0; l < ${lanes}; l++) {
    const int cell = batch * ${lanes} + l < cells ? batch * ${lanes} + l : cells - 1, row = cell * ${functions};
    ${
    map
      ? `for (int k = 0; k < ${map.count * space}; k++) ${
        laned(plan, "cellNodes", "k")
      } = nodes[nodesAt[cell] + k];`
      : ""
  }
    ${supplied ? `cellSheets[l] = cell * ${supplied};` : ""}
    ${fields.map(ofField).join("")}
  }`;
}

/** At point q: the position, the weight, and the inverse of the Jacobian. */
function geometry(plan: Plan): string {
  const { space, map, rows, axisymmetric } = plan;
  if (!map) {
    const given = (k: number): string =>
      `supplied[cellSheets[l] + 4 * q + ${k}]`;
    return inLanes(
      plan,
      `${laned(plan, "cellWeights", "q")} = ${given(0)};
      ${
        repeat(
          space,
          (i) => `${workAt(plan, rows.position + i)} = ${given(1 + i)};`,
        )
      }`,
    );
  }
  const pairs = (line: (i: number, j: number) => string): string =>
    repeat(space * space, (k) => line(Math.floor(k / space), k % space));
  const at = (i: number, j: number): string => `j${i % 3}${j % 3}`;
  const cofactor = (i: number, j: number): string =>
    space === 2
      ? `${(i + j) % 2 ? "-" : ""}${at(1 - i, 1 - j)}`
      : `${at(i + 1, j + 1)} * ${at(i + 2, j + 2)} - ${at(i + 1, j + 2)} * ${
        at(i + 2, j + 1)
      }`;
  return inLanes(
    plan,
    `
      ${pairs((i, j) => `double ${at(i, j)} = 0.0;`)}
      ${repeat(space, (i) => `double x${i} = 0.0;`)}
      for (int a = 0; a < ${map.count}; a++) {
        const int row = q * ${map.count} + a;
        ${
      repeat(space, (j) =>
        `const double s${j} = tables[${map.slopesAt + j} + 3 * row], n${j} = ${
          laned(plan, "cellNodes", `${space} * a + ${j}`)
        };`)
    }
        ${
      repeat(space, (i) => `x${i} += tables[${map.valuesAt} + row] * n${i};`)
    }
        ${pairs((i, j) => `${at(i, j)} += n${i} * s${j};`)}
      }
      ${pairs((i, j) => `const double c${i}${j} = ${cofactor(i, j)};`)}
      const double volume = ${
      repeat(space, (j) => `${at(0, j)} * c0${j}`, " + ")
    }, scale = 1.0 / volume;
      ${
      pairs((i, j) =>
        `${laned(plan, "cellInverse", space * j + i)} = scale * c${i}${j};`
      )
    }
      ${repeat(space, (i) => `${workAt(plan, rows.position + i)} = x${i};`)}
      ${laned(plan, "cellWeights", "q")} = tables[q] * fabs(volume)${
      axisymmetric ? ` * ${2 * Math.PI} * x0` : ""
    };`,
  );
}

/** At point q: the features of a field's basis, and what the field adds to the material's variables. */
function features(plan: Plan, field: Placed): string {
  const { space, rows } = plan;
  const { table: { count }, valuesAt, slopesAt, variables, firstUnknown } =
    field;
  const { supplied, suppliedAt, width } = field;
  const given = (row: number): string =>
    `supplied[cellSheets[l] + ${
      suppliedAt + row
    } + ${width} * (a * ${plan.points} + q)]`;
  const sloped = !supplied &&
    field.features.some((feature) => typeof feature === "number");
  const used = [...new Set(variables.flat())].filter((k) => k >= 0);
  const value = `tables[${valuesAt} + row]`;
  return inLanes(
    plan,
    `
      ${
      sloped
        ? repeat(
          space * space,
          (k) => `const double i${k} = ${laned(plan, "cellInverse", k)};`,
        )
        : ""
    }
      ${used.map((k) => `double v${k} = 0.0;`).join(" ")}
      for (int a = 0; a < ${count}; a++) {
        const int row = q * ${count} + a;
        ${
      sloped
        ? repeat(
          space,
          (j) => `const double s${j} = tables[${slopesAt + j} + 3 * row];`,
        )
        : ""
    }
        ${
      field.features.map((feature, k) => {
        const formula = feature === "value"
          ? value
          : feature === "hoop"
          ? `${value} / ${workAt(plan, rows.position)}`
          : supplied
          ? given(feature)
          : repeat(space, (j) => `s${j} * i${space * j + feature}`, " + ");
        const test = supplied?.tested
          ? ` ${featureAt(plan, field, "a", k, true)} = ${
            given(supplied.rows + Number(feature))
          };`
          : "";
        return `const double f${k} = ${formula}; ${
          featureAt(plan, field, "a", k)
        } = f${k};${test}`;
      }).join("\n")
    }
        ${
      variables.map((targets, c) =>
        `const double u${c} = ${
          laned(
            plan,
            "cellUnknowns",
            `${firstUnknown + c} + ${variables.length} * a`,
          )
        }; ` +
        repeat(
          targets.length,
          (k) => targets[k] < 0 ? "" : `v${targets[k]} += u${c} * f${k};`,
          " ",
        )
      ).join("\n")
    }
      }
      ${
      used.map((k) => `${workAt(plan, rows.strain + k)} += v${k};`).join("\n")
    }`,
  );
}

export const GATHER_PARAMETERS =
  "int cells, const double *tables, const double *nodes, const int *nodesAt, const double *supplied, const int *indices, const double *state";
export const GATHER_ARGUMENTS =
  "cells, tables, nodes, nodesAt, supplied, indices, state";

/** `gatherBatch` puts the material's variables at all points of a batch into `cellWork`. */
export function printGather(plan: Plan): PortableC {
  const { lanes, points, pitch, fields, unknowns, map, space, rest, rows } =
    plan;
  return `
LOCAL int cellAt[${unknowns * lanes}];
LOCAL double cellUnknowns[${unknowns * lanes}];
LOCAL double cellNodes[${(map?.count ?? 1) * space * lanes}];
LOCAL int cellSheets[${lanes}];
LOCAL double cellInverse[${space * space * lanes}];
LOCAL double cellWeights[${pitch}];
${
    fields.flatMap(({ id, table, features, supplied }) =>
      (supplied?.tested ? ["Features", "Tests"] : ["Features"]).map((name) =>
        `LOCAL double cell${name}${id}[${
          table.count * features.length * pitch
        }];`
      )
    ).join("\n")
  }

static void gatherBatch(int batch, ${GATHER_PARAMETERS}) {${load(plan)}
  for (int q = 0; q < ${points}; q++) {
    ${
    inLanes(
      plan,
      repeat(
        rest.length,
        (k) => `${workAt(plan, rows.strain + k)} = ${rest[k]}.0;`,
      ),
    )
  }
    ${geometry(plan)}
    ${fields.map((field) => features(plan, field)).join("\n")}
  }
}
`;
}
