import { GraphTooLarge, withinEffort } from "../graph/effort.ts";
import { jacobian } from "../graph/forward.ts";
import { dependents, type Node, reads } from "../graph/node.ts";
import { settle } from "../graph/rewrite.ts";
import { MOMENTS } from "../graph/moments.ts";
import { MOST } from "../limits.ts";
import type { Material } from "../material.ts";
import type { PortableC } from "../portable.ts";
import { CompileError } from "../syntax/diagnostic.ts";
import type { ExplicitStep } from "../update/closed_form.ts";
import { typicalModulus } from "../update/modulus.ts";
import { withSensitivities } from "../update/sensitivity.ts";
import { deriveStep } from "../update/step.ts";
import {
  boundsStores,
  emitEntry,
  explicitStores,
  finishStores,
  kineticsStores,
  startStores,
} from "./entries.ts";
import { emitIterative, guessCount } from "./iterative.ts";
import { type Entry, type StateRows, UNIFORM } from "../layout.ts";
import { Places } from "./places.ts";
import { emitRoutine, type Store } from "./routine.ts";
import { gradient } from "../graph/reverse.ts";
import { expressionsOf } from "../update/restate.ts";
import { emitRelaxed, treeRows } from "../update/laminate/mod.ts";

export interface KernelOptions {
  /** Each one takes time to compile, so ask only for those that are needed. */
  readonly entries: readonly Entry[];
  /** More that are needed only if the energy turns out to be quadratic. */
  readonly ifLinear?: readonly Entry[];
  /** Whether the material is turned by the rotation among the uniforms. */
  readonly oriented: boolean;
  /** Whether to store the tangent's upper triangle only. */
  readonly symmetric: boolean;
  /** The unit of the electric variables; 1 by default. */
  readonly fieldScale?: number;
  /** Parameters, by index, that the tangent is to hold derivatives by: see `update/sensitivity.ts`. */
  readonly varied?: readonly number[];
}

/** A material as code for either backend, with what a caller must know. Plain data. */
export interface KernelProgram {
  readonly code: PortableC;
  /** The initial contents of `u`. */
  readonly uniforms: readonly number[];
  readonly stateRows: StateRows;
  /** The number of `extra` rows that `finish` writes. */
  readonly outputCount: number;
  /** Whether the energy is quadratic: one tangent then serves all points and strains. */
  readonly linear: boolean;
  /** If so, row by row, the entries of the tangent that no parameter or orientation makes other than zero. */
  readonly vanishing?: readonly boolean[];
  readonly readsPosition: boolean;
  /** Whether a step is a formula, and needs no local solver. */
  readonly explicit: boolean;
}

/** `frozen` values make a tangent unsymmetric, and so does a strain that is coupled to the electric field. */
export function hasSymmetricTangent(material: Material): boolean {
  const {
    graph: g,
    energy,
    strain,
    frozen,
    electric,
    kinematics,
    states,
    fields,
  } = material;
  if (frozen.length > 0) return false;
  if (!electric || kinematics === "none") return true;
  const [mechanical, charged] = [false, true].map((is) =>
    strain.filter(({ role }) => (role === "efield") === is)
  );
  return states.length + fields.length === 0 &&
    jacobian(g, gradient(g, energy, mechanical), charged).flat().every((
      entry,
    ) => entry === g.zero);
}

const WITHOUT_SOLVE: Partial<Record<Entry, typeof finishStores>> = {
  start: startStores,
  finish: finishStores,
  kinetics: kineticsStores,
  bounds: boundsStores,
};

function stateRowsOf(material: Material, guesses: number): StateRows {
  let count = material.states.length;
  const rows = (needed: number | boolean): number | undefined =>
    needed ? (count += Number(needed)) - Number(needed) : undefined;
  const dissipated = rows(material.lossRate !== material.graph.zero);
  const pressure = rows(material.volumeChange !== undefined);
  const previous = rows(
    reads(expressionsOf(material), "previous") && material.strain.length,
  );
  const guess = rows(guesses);
  return { count, dissipated, pressure, previous, guess };
}

/** The tangent, if it is the same at every point and strain. */
function constantTangent(
  { graph: g, strain }: Material,
  step: ExplicitStep,
): Node[] | undefined {
  const moving = dependents(step.stress, (node) => strain.includes(node));
  const plain = ({ op, args }: Node): boolean =>
    ["input", "add", "sub", "neg"].includes(op) ||
    op === "mul" && args.some((arg) => arg.uniform) ||
    op === "div" && args[1].uniform;
  // The quick look spares most materials the derivative.
  if (![...moving].every(plain)) return undefined;
  const tangent = settle(g, jacobian(g, step.stress, strain).flat());
  return tangent.every((node) => node.uniform) ? tangent : undefined;
}

function emitLaminate(
  material: Material,
  options: KernelOptions,
): KernelProgram {
  const phase = emitKernel({ ...material, relaxation: undefined }, {
    ...options,
    entries: ["start", "energy", "tangent", "finish"],
    ifLinear: [],
    symmetric: true,
  });
  const { stateRows, stateRows: { count: states }, explicit } = phase;
  return {
    ...phase,
    code: emitRelaxed(
      material,
      { ...phase, states, vectorised: explicit },
      options.entries,
      options.symmetric,
    ),
    stateRows: { ...stateRows, count: states + treeRows(material) },
    linear: false,
    explicit: false,
  };
}

function tooLarge({ name, span }: Material, cause: string): never {
  const message = `'${name}' is too large: ${cause}`;
  throw new CompileError([{ severity: "error", span, message }]);
}

/** Compiles a material to a kernel. `layout.ts` says how to call it. */
export function emitKernel(
  material: Material,
  options: KernelOptions,
): KernelProgram {
  const emit = material.relaxation ? emitLaminate : emitPlain;
  try {
    const program = withinEffort(
      MOST.kernelEffort,
      () => emit(material, options),
    );
    if (program.code.length <= MOST.code) return program;
  } catch (error) {
    if (!(error instanceof GraphTooLarge)) throw error;
    tooLarge(material, "its derivatives take millions of operations");
  }
  return tooLarge(material, `its code has over ${MOST.code / 2 ** 20} MiB`);
}

function emitPlain(declared: Material, options: KernelOptions): KernelProgram {
  const { oriented, symmetric, varied, ifLinear = [] } = options;
  const derived = deriveStep(declared, oriented);
  const { material, step } = varied
    ? withSensitivities(declared, derived, varied)
    : { material: declared, step: derived };
  const { parameterValues } = material;
  const explicit = "stress" in step;
  if (!explicit && step.unknownCount > MOST.unknowns) {
    tooLarge(
      declared,
      `a step has ${step.unknownCount} unknowns, and the local solver takes at most ${MOST.unknowns}`,
    );
  }
  const constant = explicit && !varied
    ? constantTangent(material, step)
    : undefined;
  const linear = constant !== undefined;
  const entries = [...options.entries, ...(linear ? ifLinear : [])];
  const stateRows = stateRowsOf(declared, explicit ? 0 : guessCount(step));
  const places = new Places(material, stateRows);
  const solving = entries.filter((entry) => !(entry in WITHOUT_SOLVE));
  const parts = entries.flatMap((entry) => {
    const stores = WITHOUT_SOLVE[entry]?.(material, places, oriented);
    if (stores) return emitEntry(material, places, entry, stores);
    if (!explicit) return [];
    const storesOf = (one: ExplicitStep): Store[] =>
      explicitStores(material, one, places, entry, symmetric);
    const shortcut = step.elastic &&
      { when: step.elastic.when, stores: storesOf(step.elastic.step) };
    return emitEntry(material, places, entry, storesOf(step), shortcut);
  });
  if (!explicit) {
    parts.push(emitIterative(material, step, places, solving, symmetric));
  }
  const code = [
    emitRoutine({
      name: "prepare",
      rare: true,
      exported: true,
      parameters: "double *u, int uAt",
      place: places.input,
      stores: places.derived,
    }),
    ...parts,
  ].join("\n");
  const uniforms = new Array<number>(places.uniforms.size).fill(0);
  uniforms[UNIFORM.modulus] = typicalModulus(declared);
  uniforms[UNIFORM.fieldScale] = options.fieldScale ?? 1;
  for (const k of [0, 4, 8]) uniforms[UNIFORM.rotation + k] = 1;
  parameterValues.forEach((value, k) =>
    uniforms[UNIFORM.parameters + k] = value
  );
  return {
    code: (code.includes("Moment(") ? MOMENTS : "") + code,
    uniforms,
    stateRows,
    outputCount: 2 +
      material.outputs.reduce((n, { data }) => n + data.length, 0),
    linear,
    vanishing: constant?.map((entry) => entry === material.graph.zero),
    explicit,
    readsPosition: reads(expressionsOf(material), "position"),
  };
}
