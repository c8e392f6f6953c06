import { Command, InvalidArgumentError, Option } from "commander";
import { chooseBackend } from "../../runtime/native/backend.ts";
import { generateLaw } from "./laws/law.ts";
import { show } from "./show.ts";
import { passes, summary, type Tally, tallyOf, total } from "./tally.ts";
import { tryLaw } from "./trial.ts";
import type { Job } from "./worker.ts";

const from = (least: number) => (text: string): number => {
  if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from ${least}.`);
};

/** Prints each fault as it is found. */
async function work(jobs: Job[], done: Tally[]): Promise<void> {
  const worker = new Worker(import.meta.resolve("./worker.ts"), {
    type: "module",
  });
  for (let job: Job | undefined; (job = jobs.shift());) {
    const tally = await new Promise<Tally>((resolve, reject) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = ({ message }) =>
        reject(new Error(`law ${job!.index}: ${message}`));
      worker.postMessage(job);
    });
    for (const fault of tally.faults) console.log(fault);
    done.push(tally);
  }
  worker.terminate();
}

const options = new Command("deno task oracle")
  .description("Generates laws, runs their kernels, and judges every step.")
  .option("--laws <count>", "how many laws", from(1), 10000)
  .option("--seed <number>", "which series of laws", from(0), 1)
  .option("--first <law>", "the number of the first law", from(0), 0)
  .addOption(
    new Option("--backend <name>").choices(["js", "native"]).default("js"),
  )
  .option("--jobs <count>", "how many laws at a time", from(1), 2)
  .option("--show <law>", "print one law, its path and its verdicts", from(0))
  .exitOverride(({ exitCode }) => Deno.exit(exitCode && 2))
  .parse(Deno.args, { from: "user" }).opts();

const { seed } = options;
const backend = await chooseBackend(options.backend, false);
const done: Tally[] = [];
if (options.show === undefined) {
  const jobs = Array.from(
    { length: options.laws },
    (_, k) => ({ seed, index: options.first + k, backend }),
  );
  await Promise.all(
    Array.from({ length: options.jobs }, () => work(jobs, done)),
  );
  console.log(summary(total(done).counts));
} else {
  const law = generateLaw(seed, options.show);
  const trial = await tryLaw(law, backend);
  console.log(show(law, trial));
  done.push(tallyOf(options.show, law, trial));
}
Deno.exit(passes(total(done).counts) ? 0 : 1);
