import { Argument, Command } from "commander";
import { formatDuration } from "./cli/progress.ts";
import type { Case, Row } from "./reproduce/case.ts";
import { CRYSTALS } from "./reproduce/crystals.ts";
import { PATTERNS } from "./reproduce/patterns.ts";
import { PHASE_FIELDS } from "./reproduce/phase_fields.ts";
import { BODIES } from "./reproduce/bodies.ts";
import { FAMILIES } from "./reproduce/families.ts";
import { RELAXATION } from "./reproduce/relaxation.ts";

const CASES: readonly Case[] = [
  ...CRYSTALS,
  ...PATTERNS,
  ...PHASE_FIELDS,
  ...BODIES,
  ...RELAXATION,
  ...FAMILIES,
];

async function reproduce(names: readonly string[]): Promise<void> {
  const verdicts: boolean[] = [];
  const print = ({ quantity, source, lamina, passed, differs }: Row): void => {
    verdicts.push(passed);
    const verdict = !passed ? "FAIL" : differs ? "differs" : "pass";
    console.log(`| ${quantity} | ${source} | ${lamina} | ${verdict} |`);
  };
  for (
    const { name, citation, rows } of CASES.filter(({ name }) =>
      names.length === 0 || names.includes(name)
    )
  ) {
    const began = performance.now();
    console.log(
      `### ${name} (${citation})\n\n| quantity | source | Lamina | |\n| --- | --- | --- | --- |`,
    );
    try {
      for await (const row of rows()) print(row);
    } catch (error) {
      print({
        quantity: "the run",
        source: "",
        lamina: (error as Error).message,
        passed: false,
      });
    }
    console.log(`\n${formatDuration((performance.now() - began) / 1000)}\n`);
  }
  const failed = verdicts.filter((passed) => !passed).length;
  console.log(`${verdicts.length - failed} passed, ${failed} failed`);
  Deno.exitCode = Number(failed > 0);
}

await new Command("reproduce")
  .description(
    "Runs published cases, and prints each source's value beside Lamina's. Results go to out/reproduce.",
  )
  .addArgument(
    new Argument("[names...]", "the cases to run; all by default").choices(
      CASES.map(({ name }) => name),
    ),
  )
  .action(reproduce)
  .parseAsync(Deno.args, { from: "user" });
