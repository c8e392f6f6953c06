import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import project from "../../../deno.json" with { type: "json" };
import { InputError } from "../../input_error.ts";
import { type Keeper, Misfit } from "../../loading/keeper.ts";
import { fromFirst, gather, type Ranks } from "../../parallel/ranks.ts";
import { changedSince, type LoadedModel } from "../load_model.ts";
import { Damage, readCheckpoint, restorerOf } from "./read.ts";
import { writeCheckpoint } from "./write.ts";

export const CHECKPOINTS = "checkpoints";
const NAME = /^step_(\d+)(\.draft)?$/;
/** Left to themselves, checkpoints are at least so many seconds apart, and take at most this share of the time. */
const [SHORTEST_PAUSE, MOST_SHARE] = [2, 0.02];
const AFRESH = "run without --resume to start again";

/** The checkpoints in the folder of a study: the latest, and the one before in case that is damaged. */
export class Checkpoints {
  readonly #path: string;
  #pause: number;
  #since = performance.now();

  /** `seconds` is the least time between two. */
  constructor(
    folder: string,
    private readonly model: LoadedModel,
    private readonly study: string,
    private readonly ranks: Ranks,
    private readonly seconds?: number,
  ) {
    this.#path = join(folder, CHECKPOINTS);
    this.#pause = seconds ?? SHORTEST_PAUSE;
  }

  /** Latest first. */
  #list(): { path: string; step: number; whole: boolean }[] {
    return (existsSync(this.#path) ? [...Deno.readDirSync(this.#path)] : [])
      .flatMap(({ name }) => {
        const [, step, draft] = NAME.exec(name) ?? [];
        return step
          ? [{
            path: join(this.#path, name),
            step: Number(step),
            whole: !draft,
          }]
          : [];
      }).sort((a, b) => b.step - a.step);
  }

  /** Removes all but the latest `count` up to `step`. */
  #prune(step: number, count: number): void {
    if (this.ranks.rank > 0) return;
    for (const one of this.#list()) {
      if (one.whole && one.step <= step && count-- > 0) continue;
      // A kill part of the way through must not leave what looks like a damaged checkpoint.
      const draft = one.whole ? `${one.path}.draft` : one.path;
      rmSync(draft, { recursive: true, force: true });
      if (!one.whole) continue;
      Deno.renameSync(one.path, draft);
      Deno.removeSync(draft, { recursive: true });
    }
  }

  /** Writes one of the step that has just been reached, if it is time. */
  offer(step: number, keep: (keeper: Keeper) => void): void {
    const { ranks, model, study } = this;
    const began = performance.now();
    const due = began - this.#since >= 1000 * this.#pause;
    if (ranks.size > 1 ? !gather(ranks, [Number(due)])[0][0] : !due) return;
    writeCheckpoint(
      join(this.#path, `step_${String(step).padStart(4, "0")}`),
      ranks,
      { lamina: project.version, study, step, inputs: model.inputs() },
      keep,
    );
    this.#prune(step, 2);
    this.#since = performance.now();
    this.#pause = this.seconds ??
      Math.max(SHORTEST_PAUSE, (this.#since - began) / 1000 / MOST_SHARE);
  }

  /** Restores the latest that is whole, and returns its step; or nothing, if none was written. */
  restore(
    keep: ((keeper: Keeper) => void) | undefined,
    warn: (text: string) => void,
  ): number | undefined {
    const { ranks, model } = this;
    const damages: string[] = [];
    for (const { path, step, whole } of fromFirst(ranks, () => this.#list())) {
      if (!whole) continue;
      try {
        const content = readCheckpoint(path, ranks);
        const changed = changedSince(model, content.inputs);
        if (changed.length > 0) {
          throw new Misfit(
            `${changed.join(" and ")} changed since it was written`,
          );
        }
        if (!keep || content.study !== this.study) {
          throw new Misfit(`it is of the study '${content.study}'`);
        }
        keep(restorerOf(path, content));
      } catch (error) {
        if (error instanceof Misfit) {
          throw new InputError(
            `cannot resume from this checkpoint: ${error.message}; undo that, or ${AFRESH}`,
            path,
          );
        }
        if (!(error instanceof Damage)) throw error;
        damages.push(error.message);
        continue;
      }
      for (const damage of damages) {
        warn(`${damage}; going back to step ${step}`);
      }
      gather(ranks, []);
      this.#prune(step, 2);
      return step;
    }
    if (damages.length === 0) return undefined;
    throw new InputError(
      `every checkpoint is damaged (${damages.join("; ")}); ${AFRESH}`,
      this.#path,
    );
  }

  /** For a run that has come to its end. */
  clear(): void {
    this.#prune(Infinity, 0);
    if (
      this.ranks.rank === 0 && existsSync(this.#path) &&
      [...Deno.readDirSync(this.#path)].length === 0
    ) {
      Deno.removeSync(this.#path);
    }
  }
}
