import type { Material } from "../../dsl/material.ts";
import { CompileError } from "../../dsl/syntax/diagnostic.ts";
import type { Backend } from "../../runtime/native/backend.ts";
import { loadModel } from "../../runtime/run/load_model.ts";
import { type Driver, driverOf } from "./driver.ts";
import { oracleOf } from "./judge/oracle.ts";
import type { Step } from "./judge/step.ts";
import { tangentFault } from "./judge/tangent.ts";
import type { Law } from "./laws/law.ts";
import { restOf } from "./laws/path.ts";

export interface Verdict {
  readonly step: Step;
  /** Why the step is wrong, if it is. */
  readonly fault?: string;
  readonly tangentFault?: string;
}

/** What became of a law. */
export interface Trial {
  /** Why it did not compile. */
  readonly refusal?: string;
  /** Of the steps that the kernel answered. */
  readonly verdicts: readonly Verdict[];
  /** Whether it then had no answer. */
  readonly stopped: boolean;
}

export async function materialOf(
  text: string,
  set: readonly string[] = [],
): Promise<Material> {
  return (await loadModel({ file: "law.mat", text }, { set })).materials[0];
}

function judgePath(law: Law, material: Material, driver: Driver): Trial {
  const oracle = oracleOf(material);
  const { length } = material.states;
  const verdicts: Verdict[] = [];
  let memory = driver.initial;
  let strainBefore = restOf(material.kinematics === "finite");
  for (const [k, station] of law.path.entries()) {
    const response = driver.respond(memory, station);
    if (response.stopped) return { verdicts, stopped: true };
    const step = {
      ...station,
      position: law.position,
      rotation: law.rotation,
      strainBefore,
      statesBefore: memory.slice(0, length),
      states: response.memory.slice(0, length),
      stress: response.stress,
    };
    const fault = oracle(step);
    verdicts.push(
      fault ? { step, fault } : {
        step,
        tangentFault: tangentFault(step, response.tangent, (strain) => {
          const near = driver.respond(memory, { ...station, strain });
          return near.stopped ? strain.map(() => NaN) : near.stress;
        }, k),
      },
    );
    [memory, strainBefore] = [response.memory, station.strain];
  }
  return { verdicts, stopped: false };
}

/** Compiles a law, drives it along its path, and judges every step. */
export async function tryLaw(law: Law, backend: Backend): Promise<Trial> {
  let material: Material, driver: Driver;
  try {
    const compiled = await materialOf(law.text);
    material = law.changes.length > 0
      ? await materialOf(law.text, law.changes)
      : compiled;
    driver = await driverOf(backend, compiled, material.parameterValues, law);
  } catch (error) {
    const refusal = error instanceof CompileError
      ? error.diagnostics[0].message
      : `the compiler crashed: ${String(error).split("\n")[0]}`;
    return { refusal, verdicts: [], stopped: false };
  }
  return judgePath(law, material, driver);
}
