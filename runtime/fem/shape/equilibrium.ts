import { StepFailure } from "../../loading/medium.ts";
import { runFailure } from "../../loading/path.ts";
import { stepsAfter } from "../../loading/steps.ts";
import type { Body } from "../body.ts";
import type { Configuration } from "../conditions/supports.ts";
import { Leg } from "../leg.ts";
import type { Convergence } from "../solve/convergence.ts";
import { findEquilibrium } from "../solve/newton.ts";
import { Stepper } from "../stepper.ts";

/** Takes a body from rest to the end of its loads. Throws a `RunFailure`. */
export async function solveFromRest(
  body: Body,
  judge: Convergence,
): Promise<Configuration> {
  const stepper = new Stepper(body, judge);
  let step = 0;
  try {
    await stepper.settle();
    for (const next of stepsAfter(body.space.study.loads, 0)) {
      step = next.step;
      if (next.position === 1) stepper.enter(next.block);
      await stepper.advance(next.position);
    }
  } catch (error) {
    throw error instanceof StepFailure
      ? runFailure(step, stepper.reached.time, error)
      : error;
  }
  return stepper.reached;
}

/** Goes straight to the end of the loads from a guess of it, which an elastic body can. Throws a `StepFailure`. */
export async function solveFromGuess(
  body: Body,
  judge: Convergence,
  guess: Configuration,
): Promise<Configuration> {
  const { balance, assembler, setup, space } = body;
  const load = space.study.loads.at(-1)!;
  const entry = { ...guess, time: guess.time - load.duration };
  const leg = new Leg(load, body, entry, [], setup.supports.get(load)!);
  const moment = { share: 1, early: 0, time: guess.time };
  balance.begin(moment.time, load.duration / load.steps);
  balance.state.set(guess.unknowns);
  balance.applied = leg.applied(moment);
  const push = leg.push(moment, guess);
  await findEquilibrium(
    balance,
    judge,
    push.some((x) => x !== 0) ? push : undefined,
  );
  assembler.requireUpright(balance.state);
  assembler.observe();
  return { ...guess, unknowns: new Float64Array(balance.state) };
}
