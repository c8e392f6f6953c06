import project from "../../deno.json" with { type: "json" };
import { changingColumns } from "./chart.ts";
import { renderPage } from "./page.ts";
import { FORMAT, formatJson, type Store } from "./store.ts";
import { formatCsv, headerOf, type SweepTable } from "./table.ts";

/** Writes the table and its page. `plotted` names columns; by default, those that change. */
export function publish(
  store: Store,
  table: SweepTable,
  plotted?: readonly string[],
): void {
  const { study, fingerprint, fixed, axes } = table.plan;
  const shown =
    plotted?.flatMap((name) =>
      table.columns.filter((column) => column.name === name)
    ) ?? changingColumns(table);
  store.claim(["sweep.json", "table.csv", "sweep.html"]);
  store.write(
    "sweep.json",
    formatJson({
      format: FORMAT,
      lamina: project.version,
      study,
      fingerprint,
      set: fixed,
      axes: axes.map(({ name, values }) => ({
        name,
        values: values.map(({ si }) => si),
      })),
      columns: headerOf(table),
    }),
  );
  store.write("table.csv", formatCsv(table));
  store.write("sweep.html", renderPage(table, shown));
}
