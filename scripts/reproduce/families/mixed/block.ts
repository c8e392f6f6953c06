import { digits, type Row } from "../../case.ts";
import { type Backend, runText, valueOf } from "./run_text.ts";

/** The block of Auricchio, Beirão da Veiga, Lovadina and Reali (2005): a square, free on top, under a vertical force. */
export interface Block {
  readonly element: string;
  /** Of the displacement, along a side. */
  readonly nodes: number;
  /** Applies the force as the divergence of a stress, which then loads enhanced strains too and keeps them at rest. */
  readonly asStress?: boolean;
}

/** Squares cut into triangles, so that the diagonals meet in the middle of each 2 × 2 of them. In Abaqus's format. */
function unionJack(nodes: number): string {
  const [points, cells]: string[][] = [[], []];
  for (let j = 0; j < nodes; j++) {
    for (let i = 0; i < nodes; i++) {
      const a = points.length + 1;
      points.push(`${a}, ${2 * i / (nodes - 1)}, ${2 * j / (nodes - 1)}`);
      if (Math.max(i, j) === nodes - 1) continue;
      const [b, c, d] = [a + 1, a + nodes + 1, a + nodes];
      const halves = (i + j) % 2 === 0
        ? [[a, b, c], [a, c, d]]
        : [[a, b, d], [b, c, d]];
      for (const half of halves) {
        cells.push([cells.length + 1, ...half].join(", "));
      }
    }
  }
  return ["*NODE", ...points, "*ELEMENT, TYPE=CPE3", ...cells, ""].join("\n");
}

/** The force over μ at which it first is unstable or has no equilibrium, on the way to `most`; and how far it then is from rest. */
export async function limitOf(
  { element, nodes, asStress }: Block,
  most: number,
  backend: Backend,
): Promise<{ limit: number; moved: number; offPressure: number }> {
  const cells = (nodes - 1) / (element === "q2p1" ? 2 : 1);
  const pressure = `(${40 * most}) * t * (2 - x[2])`;
  const outcome = await runText(
    `material Rubber {
      require log(det(F)) == 0
      energy 40 * ((F : F - 3) / 2 - log(det(F)))
      ${asStress ? `energy -${pressure} * (F[1, 1] + F[2, 2])` : ""}
    }
    study s: body {
      mesh ${
      element === "mini" ? '"block.inp"' : `box(2, 2) cells ${cells}, ${cells}`
    }
      element ${element}; phase Rubber
      load {
        steps 10
        u = 0 where x[1] < 1e-9 or x[1] > 2 - 1e-9 or x[2] < 1e-9
        ${asStress ? "" : `force -> [0, ${40 * most}]`}
      }
      probe moved = maximum(norm(u))
      probe off = maximum(abs(sig[3, 3] - ${pressure})) 
      measure stability
    }`,
    backend,
    { files: { "block.inp": unionJack(nodes) }, mayStop: true },
  );
  // The paper counts the end of the path as a limit too.
  const [, end] = /past t = ([\d.]+)/.exec(outcome.failure ?? "") ?? [];
  const factor = outcome.results.critical_load_factor?.[0][0] ??
    (outcome.failure ? Number(end) : Infinity);
  return {
    limit: most * factor,
    moved: valueOf(outcome, "critical_moved"),
    offPressure: valueOf(outcome, "critical_off") / (40 * Math.abs(most)),
  };
}

/** `printed` is a limit, to be met in its last digit unless there is a relative tolerance. −Infinity is tested as far as −1e6. */
export async function limitRow(
  block: Block,
  printed: string,
  backend: Backend,
  within?: number,
): Promise<Row> {
  const source = Number(printed);
  const { limit } = await limitOf(
    block,
    Math.max(-1e6, 1.13 * source),
    backend,
  );
  const allowed = within === undefined
    ? 0.5 * 10 ** -(printed.split(".")[1]?.length ?? 0)
    : within * Math.abs(source);
  const shown = (value: string): string =>
    value.replace("-Infinity", "none down to -1e6");
  return {
    quantity: `critical γ/μ, \`${block.element}\`, ${block.nodes}² nodes${
      block.asStress ? ", held at rest" : ""
    }`,
    source: shown(printed) +
      (source === -Infinity
        ? ""
        : within
        ? ` within ${within}`
        : ", to the last digit"),
    lamina: shown(digits(limit)),
    passed: source === -Infinity
      ? limit === source
      : Math.abs(limit - source) <= allowed,
  };
}

/** Recomputed by a dense eigenproblem on the discrete kernel, at 5², 9² and 17² nodes: the lower and the upper limit. */
const RECOMPUTED = {
  mini: ["-Infinity 1.3048", "-Infinity 1.2267", "-Infinity 1.1951"],
  qme: ["-8.919 1.0812", "-14.76 1.0320", "-28.14 1.0142"],
  q2p1: ["-Infinity 2.7091", "-105.5 1.6083", "-178.8 1.3081"],
};

/** For the first `meshes` of those. */
export async function* recomputedRows(
  meshes: number,
  backend: Backend,
): AsyncGenerator<Row> {
  for (const [element, limits] of Object.entries(RECOMPUTED)) {
    for (const [k, both] of limits.slice(0, meshes).entries()) {
      const block = {
        element,
        nodes: 4 * 2 ** k + 1,
        asStress: element === "qme",
      };
      for (const printed of both.split(" ")) {
        yield await limitRow(block, printed, backend);
      }
    }
  }
}
