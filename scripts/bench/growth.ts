import { join } from "node:path";
import { inProject } from "../project.ts";
import type { Figure } from "./figure.ts";
import { measureCommand, type Measurement } from "./measure.ts";

/** Ten times the job may cost ten times as much, and a little more for noise. */
const AT_MOST = 12;
const LOAD = "load { eps_11 -> 0.01; others fixed }";

function lines(count: number, line: (k: number) => string): string {
  return Array.from({ length: count }, (_, k) => line(k)).join("\n");
}

function model(material: string, study: string, studies: number = 1): string {
  return `material M {\nenergy eps : eps\n${material}\n}\n${
    lines(studies, (k) => `study s${k}: point {\nmaterial M\n${study}\n}`)
  }`;
}

/** The usual size, the command, and the model of a size. Each is already large, or starting would be all of its cost. */
const JOBS: Readonly<
  Record<string, readonly [number, string, (size: number) => string]>
> = {
  parameters: [
    500,
    "simulate",
    (n) =>
      model(lines(n, (k) => `param p${k} = 1\nenergy p${k} * tr(eps)^2`), LOAD),
  ],
  "values in one line": [
    2000,
    "simulate",
    (n) =>
      model(lines(n, (k) => `let a${k} = ${k}`).replaceAll("\n", ";"), LOAD),
  ],
  outputs: [
    300,
    "simulate",
    (n) => model(lines(n, (k) => `output v${k} = ${k} * tr(eps)`), LOAD),
  ],
  studies: [
    100,
    "check",
    (n) =>
      model("state p: scalar\nenergy 1 Pa * (p - tr(eps))^2", LOAD, n)
        .replace("eps : eps", "1 Pa * eps : eps"),
  ],
  "load blocks": [300, "simulate", (n) => model("", lines(n, () => LOAD))],
  "table rows": [
    2000,
    "simulate",
    () => model("", 'load { table "rows.csv"; others fixed }'),
  ],
  steps: [
    3000,
    "simulate",
    (n) => model("", LOAD.replace("{", `{ steps ${n};`)),
  ],
  expects: [
    1000,
    "simulate",
    (n) => model("", `${LOAD}\n${lines(n, () => "expect sig_11 = 0.02")}`),
  ],
  "lines of a card": [
    300,
    "doc",
    (n) => model(lines(n, (k) => `param p${k} = 1\nlet a${k} = p${k}^2`), LOAD),
  ],
  "lines to format": [2000, "fmt", (n) => lines(n, (k) => `let a${k}=${k}+1`)],
};

async function cost(
  verb: string,
  text: string,
  rows: number,
): Promise<Measurement> {
  const folder = await Deno.makeTempDir({ prefix: "lamina-bench-" });
  try {
    const file = join(folder, "model.mat");
    await Deno.writeTextFile(file, text);
    await Deno.writeTextFile(
      join(folder, "rows.csv"),
      `eps_11\n${lines(rows, (k) => `${(k + 1) / rows / 100}`)}`,
    );
    const flags = {
      simulate: ["--backend", "js", "--out", folder],
      doc: ["--out", join(folder, "card.html")],
    }[verb] ?? [];
    return await measureCommand(Deno.execPath(), [
      ...["task", "-q", "--config", inProject("deno.json")],
      ...["lamina", verb, file, ...flags],
    ]);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** Time and peak memory of the whole process, at ten times a size over that size. */
export async function* growth(): AsyncGenerator<Figure> {
  for (const [name, [size, verb, text]] of Object.entries(JOBS)) {
    const usual = await cost(verb, text(size), size);
    const large = await cost(verb, text(10 * size), 10 * size);
    const measures = [["seconds", "time", "s"], [
      "megabytes",
      "memory",
      "MB",
    ]] as const;
    for (const [key, what, unit] of measures) {
      // Memory is not known without GNU time.
      if (Number.isNaN(usual[key])) continue;
      yield {
        name: `${10 * size} / ${size} ${name}: ${what}`,
        ratio: large[key] / usual[key],
        atMost: AT_MOST,
        detail: `${verb}, ${large[key].toPrecision(3)} / ${
          usual[key].toPrecision(3)
        } ${unit}`,
      };
    }
  }
}
