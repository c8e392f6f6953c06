import { csvFormatRows } from "d3-dsv";
import type { Column } from "../../dsl/study.ts";
import type { Point } from "./grid.ts";
import type { Plan } from "./plan.ts";
import type { RunRecord } from "./store.ts";

export interface Row {
  readonly id: string;
  readonly point: Point;
  readonly status: "done" | "failed" | "missing";
  readonly failure?: string;
  readonly seconds?: number;
  readonly values: ReadonlyMap<string, number>;
}

export interface SweepTable {
  readonly plan: Plan;
  /** One for each axis. */
  readonly parameters: readonly Column[];
  /** All that any run gave. */
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
}

/** Why a run counts as failed, if it does. */
export function failureOf(
  { failure, unmet }: RunRecord,
  expect: boolean,
): string | undefined {
  if (failure !== undefined || !expect || unmet.length === 0) return failure;
  return `not met: ${unmet.join("; ")}`;
}

/** One row for each run of the plan. `expect` is whether an unmet `expect` fails a run. */
export function gather(
  plan: Plan,
  records: ReadonlyMap<string, RunRecord | undefined>,
  expect: boolean,
): SweepTable {
  const units = new Map<string, string>();
  const rows = plan.runs.map(({ point, job: { id } }): Row => {
    const record = records.get(id);
    if (!record) return { id, point, status: "missing", values: new Map() };
    for (const { name, unit } of record.values) units.set(name, unit);
    const failure = failureOf(record, expect);
    return {
      id,
      point,
      status: failure === undefined ? "done" : "failed",
      failure,
      seconds: record.seconds,
      values: new Map(record.values.map(({ name, value }) => [name, value])),
    };
  });
  const parameters = plan.axes.map(({ name, values }) => ({
    name,
    unit: values.find(({ unit }) => unit !== "")?.unit ?? "",
  }));
  const columns = [...units].map(([name, unit]) => ({ name, unit }));
  return { plan, parameters, columns, rows };
}

/** The columns of `table.csv`. A name that is taken gets `#2`, as in `summary.json`. */
export function headerOf({ parameters, columns }: SweepTable): Column[] {
  const own = [
    { name: "run", unit: "" },
    { name: "status", unit: "" },
    { name: "seconds", unit: "s" },
    { name: "failure", unit: "" },
  ];
  const uses = new Map(own.map(({ name }) => [name, 1]));
  const named = [...parameters, ...columns].map(({ name, unit }) => {
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    return { name: use > 1 ? `${name}#${use}` : name, unit };
  });
  return [...own.slice(0, 2), ...named, ...own.slice(2)];
}

export function formatCsv(table: SweepTable): string {
  const rows = table.rows.map((row) =>
    [
      row.id,
      row.status,
      ...row.point.map(({ si }) => si),
      ...table.columns.map(({ name }) => row.values.get(name)),
      row.seconds,
      row.failure?.replace(/\s+/g, " "),
    ].map((cell) => String(cell ?? ""))
  );
  return `${
    csvFormatRows([headerOf(table).map(({ name }) => name), ...rows])
  }\n`;
}
