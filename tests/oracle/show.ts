import type { Vector } from "./judge/algebra.ts";
import type { Law } from "./laws/law.ts";
import type { Trial } from "./trial.ts";

const list = (values: Vector): string => `[${values.join(", ")}]`;

/** A law's text, then its path with the verdict on each step, in full precision. */
export function show(law: Law, { refusal, verdicts, stopped }: Trial): string {
  const steps = law.path.flatMap(({ time, dt, strain }, k) => {
    const lines = [
      `step ${k + 1}: t = ${time}, dt = ${dt}`,
      `  strain ${list(strain)}`,
    ];
    if (stopped && k === verdicts.length) lines.push("  STOPPED");
    if (k >= verdicts.length) return lines;
    const { step, fault, tangentFault } = verdicts[k];
    return [
      ...lines,
      `  stress ${list(step.stress)}`,
      `  states ${list(step.states)}`,
      fault ? `  WRONG ${fault}` : `  ${tangentFault ?? "right"}`,
    ];
  });
  return [
    `# ${law.parts.join(" ")}; ${law.convex ? "convex" : "not convex"}`,
    law.text,
    ...law.changes.map((change) => `at run time ${change}`),
    `x = ${list(law.position)}`,
    ...(law.rotation ? [`rotation = ${list(law.rotation)}`] : []),
    ...(refusal ? [`REFUSED ${refusal}`] : []),
    ...steps,
  ].join("\n");
}
