import type { EnvelopeStudy, LatticeMethod } from "../../dsl/envelope.ts";
import { CompileError } from "../../dsl/syntax/diagnostic.ts";
import type { Specimen, SpecimenOptions } from "../loading/specimen.ts";
import { type Backend, chooseBackend } from "../native/backend.ts";
import { gigabytes, machineBytes } from "../native/memory.ts";
import { Pool } from "../parallel/pool.ts";
import { rotationOfPoint } from "../point/point.ts";
import { Density } from "./density.ts";
import { EnvelopeMedium, type Relaxer } from "./envelope_medium.ts";
import { Laminator } from "./laminator.ts";
import { bytesOf, Lattice, type LatticeSpec, nodesOf } from "./lattice.ts";

/** With fewer nodes, a thread spends more time waiting than working. */
const NODES_PER_THREAD = 20_000;
const MOST_NODES = 2 ** 30;

function specOf(method: LatticeMethod, modulus: number): LatticeSpec {
  return {
    ...method,
    tolerance: method.tolerance ??
      1e-3 * modulus * Math.max(...method.step) ** 2,
  };
}

/** Refuses a lattice before it is allocated, if it cannot fit. */
export function checkEnvelope({ method, span }: EnvelopeStudy): void {
  if (method.kind !== "lattice") return;
  const spec = specOf(method, 1);
  const nodes = nodesOf(spec);
  if (nodes <= MOST_NODES && bytesOf(spec) <= machineBytes()) return;
  const message = nodes > MOST_NODES
    ? `a lattice can have at most ${MOST_NODES} nodes, and this one has ${
      nodes.toPrecision(2)
    }`
    : `a lattice of ${nodes} nodes needs about ${
      gigabytes(bytesOf(spec))
    } of memory, and this machine has ${gigabytes(machineBytes())}`;
  throw new CompileError([{
    severity: "error",
    span,
    message,
    hint: "take longer steps, or freeze entries with low = high",
  }]);
}

/** It is built again only when the density has changed with the time. */
async function latticeRelaxer(
  method: LatticeMethod,
  density: Density,
  backend: Backend,
  pool: Pool,
): Promise<Relaxer> {
  const { low, high, step } = method;
  const lattice = await Lattice.open(
    specOf(method, density.modulus),
    density,
    backend,
    pool,
  );
  const samples = Array.from({ length: 32 * low.length }, (_, k) => {
    const entry = k % low.length;
    return low[entry] + (high[entry] - low[entry]) * (k * k * 0.618034 % 1);
  });
  let known: Float64Array | undefined;
  return {
    begin(): void {
      const energies = new Float64Array(32);
      density.energies(samples, energies);
      if (
        known?.every((energy, k) =>
          Object.is(energy, energies[k]) ||
          Math.abs(energy - energies[k]) <= 1e-12 * Math.abs(energy)
        )
      ) return;
      known = energies;
      lattice.convexify();
    },
    at: (gradient) => lattice.at(gradient),
    trouble(gradient): string | undefined {
      const k = gradient.findIndex((value, k) =>
        value < low[k] ||
        value > high[k] - (high[k] - low[k] + 1e-9 * step[k]) % (step[k] || 1)
      );
      const name = `${density.finite ? "F" : "eps"}_${
        Math.floor(k / density.size) + 1
      }${k % density.size + 1}`;
      return k < 0
        ? undefined
        : ` outside the lattice, which has no ${name} = ${
          Number(gradient[k].toPrecision(4))
        }`;
    },
  };
}

export async function openEnvelope(
  study: EnvelopeStudy,
  options: SpecimenOptions,
): Promise<Specimen> {
  const { materials: [material], method, starts } = study;
  checkEnvelope(study);
  const rotation = rotationOfPoint(study);
  const backend = await chooseBackend(options.backend, false);
  const density = await Density.open(material, backend, rotation);
  const threads = method.kind === "laminate" ? 1 : options.threads ??
    Math.min(
      navigator.hardwareConcurrency,
      Math.ceil(nodesOf(specOf(method, 1)) / NODES_PER_THREAD),
    );
  const pool = await Pool.start(threads, backend.compiler !== undefined);
  try {
    const relaxer = await (method.kind === "laminate"
      ? Laminator.open(density, method, starts, backend, rotation)
      : latticeRelaxer(method, density, backend, pool));
    const medium = new EnvelopeMedium(study, density, relaxer);
    return {
      medium,
      backend,
      threads,
      tolerance: study.tolerance ?? 1e-9,
      mostCuts: 8,
      warnings: [],
      tree: () =>
        medium.tree!,
      [Symbol.dispose]: () => pool[Symbol.dispose](),
    };
  } catch (error) {
    pool[Symbol.dispose]();
    throw error;
  }
}
