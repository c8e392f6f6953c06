import { compile, type RunOptions } from "../../../mod.ts";
import { digits, type Row } from "../case.ts";

/** An element on a smooth manufactured solution. */
export interface Trial {
  readonly element: string;
  /** Of the displacement's gradient and of the stress. That of the displacement is one more. */
  readonly order: number;
  readonly cells: "tri" | "quad" | "tet" | "hex";
  /** Along each side of the coarser mesh, at the least. */
  readonly count: number;
  readonly material: keyof typeof MATERIALS;
}

const MATERIALS = {
  elastic: "energy eps : isotropic(1, 0.3) : eps / 2",
  "ν = 0.499999": "energy eps : isotropic(1, 0.499999) : eps / 2",
  incompressible: "require tr(eps) == 0; energy eps : eps",
  "stiff neo-Hooke":
    "let J = det(F); energy (F : F - 3) / 2 - log(J) + 1e5 / 4 * (J^2 - 1 - 2 * log(J))",
  "incompressible neo-Hooke": "require det(F) == 1; energy (F : F - 3) / 2",
};

function trials(
  element: string,
  order: number,
  counts: Partial<Record<Trial["cells"], number>>,
  ...materials: Trial["material"][]
): Trial[] {
  return Object.entries(counts).map(([cells, count], k) => ({
    element,
    order,
    cells: cells as Trial["cells"],
    count,
    material: materials[k % materials.length],
  }));
}

export const ELEMENTS: readonly Trial[] = [
  ...trials("lagrange(1)", 1, { tri: 16, quad: 8, tet: 6, hex: 4 }, "elastic"),
  ...trials("lagrange(2)", 2, { tri: 4, quad: 4, tet: 3, hex: 2 }, "elastic"),
  ...trials("lagrange(3)", 3, { tri: 4, quad: 4, tet: 2, hex: 2 }, "elastic"),
  ...trials("lagrange(5)", 5, { tri: 4, quad: 3 }, "elastic"),
  ...trials(
    "taylor_hood(2)",
    2,
    { tri: 8, quad: 4, tet: 3, hex: 2 },
    "incompressible",
    "ν = 0.499999",
    "stiff neo-Hooke",
    "incompressible neo-Hooke",
  ),
  ...trials(
    "taylor_hood(3)",
    3,
    { tri: 4, quad: 4 },
    "stiff neo-Hooke",
    "incompressible",
  ),
  ...trials("mini", 1, { tri: 16, tet: 4 }, "incompressible", "ν = 0.499999"),
  ...trials(
    "discontinuous_pressure(1)",
    1,
    { quad: 8, hex: 4 },
    "ν = 0.499999",
    "stiff neo-Hooke",
  ),
  ...trials(
    "discontinuous_pressure(2)",
    2,
    { tri: 8, quad: 4, hex: 2 },
    "ν = 0.499999",
    "incompressible neo-Hooke",
    "stiff neo-Hooke",
  ),
  ...trials(
    "discontinuous_pressure(3)",
    3,
    { tri: 4, quad: 4 },
    "incompressible",
    "stiff neo-Hooke",
  ),
];

/** One shear after another keeps the volume exactly, and so does the sum of their displacements at small strain. */
function textOf(
  { element, cells, count, material }: Trial,
  finer: number,
): string {
  const space = cells === "tet" || cells === "hex" ? 3 : 2;
  const list = (each: string | number): string =>
    new Array(space).fill(each).join(", ");
  const depth = space === 3 ? " + x[3]" : "";
  return `material M { ${MATERIALS[material]} }
    study s: body {
      mesh box(${list(1)}) cells ${list(count * 2 ** finer)} ${cells}
      map (x + 0.04 * sin(pi * x[1]) * sin(pi * x[2]) * [${list(1)}])
      element ${element}
      phase M
      let first = 0.1 * sin(2 * x[2]${depth})
      let second = 0.1 * cos(2 * x[1]${depth}${
    material.includes("Hooke") ? " + 2 * first" : ""
  })
      exact u = [first, second${space === 3 ? ", 0" : ""}]
      ${
    material.startsWith("incompressible")
      ? "exact p = 1 + 0.2 * sin(x[1] - x[2])"
      : ""
  }
      load { u = exact on "xmin", "ymin", "ymax" }
      refine 1
      tolerance 1e-12
    }`;
}

/** Theory gives a least order; an element may do better on a smooth mesh. `finer` halves both meshes so often. */
export async function rateRows(
  trial: Trial,
  finer: number,
  backend: RunOptions["backend"],
): Promise<Row[]> {
  const model = await compile("rates.mat", { text: textOf(trial, finer) });
  const { convergence, failure } = await model.run("s", { backend });
  if (failure) {
    throw new Error(`${trial.element} on ${trial.cells}: ${failure}`);
  }
  const [rates, orders] = [convergence!.series.map(({ rate }) => rate), [
    trial.order + 1,
    trial.order,
    trial.order,
  ]];
  return [{
    quantity: `\`${trial.element}\`, ${trial.cells}, ${trial.material}`,
    source: `${orders.join(", ")}, less 0.2`,
    lamina: rates.map((rate) => digits(rate, 3)).join(", "),
    passed: rates.every((rate, k) => rate >= orders[k] - 0.2),
  }];
}
