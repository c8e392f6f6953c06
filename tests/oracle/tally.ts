import type { Law } from "./laws/law.ts";
import type { Trial } from "./trial.ts";

/** The share of the convex laws that must not be reached by those that stop. */
const MAX_STOPPED = 0.01;

const NOTHING = {
  laws: 0,
  refused: 0,
  steps: 0,
  wrongSteps: 0,
  wrongTangents: 0,
  convex: 0,
  convexStopped: 0,
  others: 0,
  othersStopped: 0,
};

export type Counts = typeof NOTHING;

/** Of one law or of many. */
export interface Tally {
  readonly counts: Counts;
  /** One line for each kind of fault of each law. */
  readonly faults: readonly string[];
}

export function tallyOf(index: number, law: Law, trial: Trial): Tally {
  const { refusal, verdicts, stopped } = trial;
  const [wrong, tangents] = (["fault", "tangentFault"] as const).map((kind) =>
    verdicts.flatMap((verdict, k) =>
      verdict[kind] ? `step ${k + 1}: ${verdict[kind]}` : []
    )
  );
  const kind = law.convex ? "convex" : "others";
  const reasons = [
    refusal && `REFUSED ${refusal}`,
    wrong[0] && `WRONG ${wrong[0]}`,
    tangents[0] && `TANGENT ${tangents[0]}`,
    stopped &&
    `${law.convex ? "STOPPED" : "stopped (not convex)"} at step ${
      verdicts.length + 1
    }`,
  ];
  return {
    counts: {
      ...NOTHING,
      laws: 1,
      [refusal ? "refused" : kind]: 1,
      [`${kind}Stopped`]: Number(stopped),
      steps: verdicts.length,
      wrongSteps: wrong.length,
      wrongTangents: tangents.length,
    },
    faults: reasons.filter(Boolean).map((reason) =>
      `law ${index} [${law.parts.join(" ")}] ${reason}`
    ),
  };
}

export function total(tallies: readonly Tally[]): Tally {
  const counts = { ...NOTHING };
  for (const name of Object.keys(counts) as (keyof Counts)[]) {
    for (const tally of tallies) counts[name] += tally.counts[name];
  }
  return { counts, faults: tallies.flatMap(({ faults }) => faults) };
}

export function passes({ wrongSteps, convex, convexStopped }: Counts): boolean {
  return wrongSteps === 0 &&
    (convexStopped === 0 || convexStopped < MAX_STOPPED * convex);
}

export function summary(counts: Counts): string {
  const share = (part: number, whole: number): string =>
    `${part} of ${whole} (${(100 * part / whole || 0).toFixed(2)} %)`;
  return Object.entries({
    "laws": counts.laws,
    "refused at compile time": counts.refused,
    "steps": counts.steps,
    "wrong steps": counts.wrongSteps,
    "wrong tangents": counts.wrongTangents,
    "convex laws that stop": share(counts.convexStopped, counts.convex),
    "other laws that stop": share(counts.othersStopped, counts.others),
  }).map(([name, value]) => `${name.padEnd(25)}${value}`).join("\n");
}
