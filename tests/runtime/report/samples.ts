// Made-up results that look like real ones.
import type { Cut, ReportData } from "../../../runtime/report/report_data.ts";

export const EMPTY: ReportData = {
  study: "empty",
  kind: "point",
  description: "",
  facts: [],
  parameters: [],
  columns: [],
  rows: [],
  curves: [],
  expectations: [],
  cuts: [],
  poleFigures: [],
  source: { file: "empty.mat", text: "" },
};

export const HOSTILE =
  `</script></style></title></pre><!--<script>"'><b id="injected">&amp;`;

export function cubic(c11: number, c12: number, c44: number) {
  const indices = [0, 1, 2, 3, 4, 5];
  return indices.map((i) =>
    indices.map((j) =>
      i < 3 && j < 3 ? (i === j ? c11 : c12) : i === j ? c44 : 0
    )
  );
}

export function inPlaneOnly(matrix: number[][]) {
  return matrix.map((row, i) =>
    row.map((entry, j) => [i, j].some((k) => k >= 2 && k <= 4) ? 0 : entry)
  );
}

/** Repeatable numbers in (0, 1), by Park and Miller's generator. */
export function randomNumbers(seed: number) {
  return () => (seed = seed * 48271 % 2147483647) / 2147483647;
}

/** Three cycles of a bar that hardens. */
export function loop(steps = 260): ReportData {
  const random = randomNumbers(5);
  let [plastic, back, p] = [0, 0, 0];
  const rows = Array.from({ length: steps + 1 }, (_, step) => {
    const t = 3.25 * step / steps;
    const strain = 0.02 / Math.PI * Math.asin(Math.sin(2 * Math.PI * t));
    const trial = 200e9 * (strain - plastic) - back;
    const radius = 250e6 + 120e6 * (1 - Math.exp(-20 * p));
    const flow = Math.max(0, Math.abs(trial) - radius) / 230e9;
    plastic += Math.sign(trial) * flow;
    back += (30e9 * Math.sign(trial) - 250 * back) * flow;
    p += flow;
    const stress = 200e9 * (strain - plastic);
    const lateral = -0.3 * stress / 200e9 - plastic / 2;
    const noise = 1e-7 * (random() - 0.5);
    return [step, t, strain, lateral, stress, noise, stress ** 2 / 400e9, p];
  });
  return {
    ...EMPTY,
    study: "cycles",
    description:
      "Strain-controlled cycling of a steel with combined hardening.",
    facts: [
      ["Material", "Chaboche"],
      ["Backend", "js"],
      ["Steps", `${steps}`],
      ["Time", "0.21 s"],
    ],
    parameters: [
      { owner: "Chaboche", name: "E", unit: "Pa", values: [200e9] },
      { owner: "Chaboche", name: "nu", unit: "", values: [0.3] },
      { owner: "Chaboche", name: "C", unit: "Pa", values: [30e9, 2.5e9] },
    ],
    columns: Object.entries({
      step: "",
      t: "s",
      eps_11: "",
      eps_22: "",
      sig_11: "Pa",
      sig_22: "Pa",
      energy: "J/m^3",
      p: "",
    }).map(([name, unit]) => ({ name, unit })),
    rows,
    curves: [{ x: "eps_11", y: ["sig_11"] }, {
      x: "t",
      y: ["eps_11", "eps_22"],
    }],
    expectations: [{
      text: "expect sig_11 = 470 MPa within 1 %",
      expected: 470e6,
      actual: 471.3e6,
      passed: true,
      unit: "Pa",
    }],
    source: {
      file: "cycles.mat",
      text:
        "## Strain-controlled cycling.\nstudy cycles: point {\n  material Chaboche(E = 200 GPa)\n\n  load { steps 20; eps_11 -> 0.01; others free }  # first pull\n}\n",
    },
  };
}

/** Voronoi grains around a pore. */
export function polycrystal(cells = 24, grains = 60): ReportData {
  const random = randomNumbers(77777);
  const seeds = Array.from(
    { length: grains },
    () => [random(), random(), random(), random()],
  );
  const cut = (a: number, b: number): Cut => {
    const voxels = Array.from({ length: cells ** 2 }, (_, k) => {
      const x = [0.5, 0.5, 0.5];
      x[a] = (k % cells + 0.5) / cells;
      x[b] = (Math.floor(k / cells) + 0.5) / cells;
      const distances = seeds.map((seed) =>
        Math.hypot(...x.map((v, i) => v - seed[i] - Math.round(v - seed[i])))
      );
      const nearest = Math.min(...distances);
      const grain = distances.indexOf(nearest);
      const pore = Math.hypot(...x.map((v) => v - 0.5)) < 0.08;
      const level = seeds[grain][3] - 0.5 +
        0.25 * Math.sin(9 * x[0] + 7 * x[1] + 25 * nearest);
      return pore ? { grain: NaN, level: NaN } : { grain, level };
    });
    const slice = (
      name: string,
      unit: string,
      value: (voxel: typeof voxels[0]) => number,
    ) => ({
      quantity: { name, unit },
      categorical: name === "grain",
      values: Float32Array.from(voxels, value),
    });
    return {
      axes: [`x${a + 1}`, `x${b + 1}`],
      cells: [cells, cells],
      size: [1, 1],
      frames: [1, 2, 3].map((k) => ({
        step: 10 * k,
        time: k / 3,
        slices: [
          slice(
            "sig_11",
            "Pa",
            ({ level }) => 60e6 * (k + Math.tanh(k * level)),
          ),
          slice("sig_12", "Pa", ({ level }) => 20e6 * k * level),
          slice("grain", "", ({ grain }) => grain),
        ],
      })),
    };
  };
  const poleFigure = (title: string, count: number) => ({
    title,
    poles: Array.from({ length: count * grains }, () => {
      const [z, angle] = [2 * random() - 1, 2 * Math.PI * random()];
      const r = Math.sqrt(1 - z * z);
      return {
        direction: [r * Math.cos(angle), r * Math.sin(angle), z],
        weight: random() / grains,
      };
    }),
  });
  return {
    ...loop(),
    study: "polycrystal",
    kind: "cell",
    cuts: [cut(0, 1), cut(0, 2), cut(1, 2)],
    stiffness: { matrix: cubic(168.4e9, 121.4e9, 75.4e9), unit: "Pa" },
    poleFigures: [
      poleFigure("{100}", 3),
      poleFigure("{110}", 6),
      poleFigure("{111}", 4),
    ],
  };
}
