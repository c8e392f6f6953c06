import type { BodyStudy } from "../../../dsl/body.ts";
import {
  emitKernel,
  hasSymmetricTangent,
  type KernelProgram,
} from "../../../dsl/emit/kernel.ts";
import { UNIFORM } from "../../../dsl/layout.ts";
import type { Routines } from "../../../dsl/portable.ts";
import { typicalModulus } from "../../../dsl/update/modulus.ts";
import { type Backend, build } from "../../native/backend.ts";
import { loadBinary } from "../../native/binary.ts";
import type { Pool, SharedRoutine } from "../../parallel/pool.ts";
import type { Integral } from "../formulation.ts";
import { type Plan, planOf } from "./plan.ts";
import { printProgram } from "./print_program.ts";

/** The compiled passes over one kind of cell of one material. */
export interface Program {
  readonly plan: Plan;
  readonly kernel: KernelProgram;
  /** On all threads, and on this one alone. */
  readonly shared: Readonly<Record<string, SharedRoutine>>;
  readonly own: Routines;
}

/** Compiles the programs of a study, each once, however many meshes it is run on. */
export class Workbench {
  readonly #programs = new Map<string, Promise<Program>>();
  readonly #binaries = new Map<
    string,
    Promise<Pick<Program, "shared" | "own">>
  >();

  constructor(
    readonly study: BodyStudy,
    readonly backend: Backend,
    readonly pool: Pool,
  ) {}

  programOf(part: Integral, block: number): Promise<Program> {
    const key = [
      part.material,
      part.rotation !== undefined,
      part.formulation.key,
      block,
    ].join();
    if (!this.#programs.has(key)) {
      this.#programs.set(key, this.#compile(part, block));
    }
    return this.#programs.get(key)!;
  }

  async #compile(
    { formulation, material, rotation }: Integral,
    block: number,
  ): Promise<Program> {
    const { study, backend, pool } = this;
    const declared = study.materials[material];
    const symmetric = hasSymmetricTangent(declared) &&
      !formulation.fields.some(({ supplied }) => supplied?.tested);
    const emitted = emitKernel(formulation.material, {
      entries: formulation.map
        ? ["start", "stress", "tangent", "finish"]
        : ["stress", "tangent"],
      oriented: rotation !== undefined,
      fieldScale: study.fieldScale,
      symmetric,
    });
    const kernel = {
      ...emitted,
      uniforms: emitted.uniforms.with(
        UNIFORM.modulus,
        typicalModulus(declared),
      ),
    };
    const plan = planOf(formulation, {
      space: study.space,
      axisymmetric: study.hypothesis === "axisymmetric",
      block,
      symmetric,
      native: backend.compiler !== undefined,
    });
    const code = printProgram(plan, kernel, study, declared);
    if (!this.#binaries.has(code)) {
      this.#binaries.set(
        code,
        build(backend, code).then((binary) => ({
          shared: pool.share(binary),
          own: loadBinary(binary),
        })),
      );
    }
    return { plan, kernel, ...await this.#binaries.get(code)! };
  }
}
