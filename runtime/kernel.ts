import type { KernelProgram } from "../dsl/emit/kernel.ts";
import { type Entry, UNIFORM } from "../dsl/layout.ts";
import type { PortableFunction } from "../dsl/portable.ts";
import { type Binary, loadBinary } from "./native/binary.ts";
import type { Rotation } from "./numerics/rotation.ts";

/** A compiled material. Plain data, so that a worker can load it too. */
export interface BuiltKernel extends Omit<KernelProgram, "code"> {
  readonly binary: Binary;
}

/** The entries of a kernel, as `dsl/layout.ts` describes them. */
export type Kernel = Readonly<Record<Entry | "prepare", PortableFunction>>;

export function loadKernel({ binary }: BuiltKernel): Kernel {
  const routines = loadBinary(binary);
  return {
    prepare: routines.prepare,
    start: routines.startEntry,
    energy: routines.energyEntry,
    stress: routines.stressEntry,
    tangent: routines.tangentEntry,
    product: routines.productEntry,
    finish: routines.finishEntry,
    drive: routines.driveEntry,
    kinetics: routines.kineticsEntry,
    bounds: routines.boundsEntry,
  };
}

/** A kernel's uniforms, before `prepare`. */
export function uniformsOf(
  { uniforms }: Pick<KernelProgram, "uniforms">,
  rotation?: Rotation,
): number[] {
  return rotation
    ? uniforms.toSpliced(UNIFORM.rotation, 9, ...rotation)
    : [...uniforms];
}
