import type { Backend } from "../../runtime/native/backend.ts";
import { generateLaw } from "./laws/law.ts";
import { tallyOf } from "./tally.ts";
import { tryLaw } from "./trial.ts";

export interface Job {
  readonly seed: number;
  readonly index: number;
  readonly backend: Backend;
}

const port = self as unknown as Worker;

port.onmessage = async ({ data }: MessageEvent<Job>): Promise<void> => {
  const law = generateLaw(data.seed, data.index);
  port.postMessage(tallyOf(data.index, law, await tryLaw(law, data.backend)));
};
