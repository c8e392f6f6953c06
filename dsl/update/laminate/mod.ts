import {
  type Entry,
  ENTRY_PARAMETERS,
  UNIFORM,
  workRows,
} from "../../layout.ts";
import type { Material } from "../../material.ts";
import type { PortableC } from "../../portable.ts";
import { DERIVATIVES } from "./derivatives.ts";
import { OPTIMISE } from "./optimise.ts";
import { SEARCH } from "./search.ts";
import { TREE } from "./tree.ts";

/** The gradients that the material is given at once. */
const BATCH = 64;
const ARGUMENTS = ENTRY_PARAMETERS.replace(/(const )?(double|int) \*?/g, "");

/** What a relaxed kernel needs to know of the material's own. */
export interface Phase {
  readonly code: PortableC;
  readonly states: number;
  readonly outputCount: number;
  /** Whether it takes no longer for a whole vector of points than for one. */
  readonly vectorised: boolean;
}

/** The numbers of one split: its fraction, its jump and its normal. */
export function recordSize(size: number): number {
  return 1 + 2 * size;
}

/** The rows that follow the material's states: the last round of search, and then the tree. */
export function treeRows({ relaxation, size }: Material): number {
  return 1 + (2 ** relaxation!.depth - 1) * recordSize(size);
}

/** Solves each point, from the tree in `next`. Its states move only while it is uniform. */
const POINTS: PortableC = `
static void loadPoint(int lanes, const double *work, int at, int stride, const double *old, const double *next, int stateAt, int pitch) {
  for (int v = 0; v < COUNT; v++) nodeStrain[v] = work[at + v * stride];
  for (int l = 0; l < lanes; l++) {
    for (int k = 0; k < STATES; k++) phaseOld[k * BATCH + l] = old[stateAt + k * pitch];
    for (int k = POSITION_ROW; k < POSITION_ROW + 3; k++) phaseWork[k * BATCH + l] = work[at + k * stride];
  }
  for (int k = 0; k < TREE_SIZE; k++) trees[CURRENT + k] = next[stateAt + (STATES + 1 + k) * pitch];
}

// The last tree may have no energy here, or more than the uniform state.
static double continueTree(const double *u, int uAt) {
  double uniform = INFINITY;
  if (trees[CURRENT] != 0.0) {
    for (int v = 0; v < COUNT; v++) phaseWork[v * BATCH] = nodeStrain[v];
    phaseEnergy(1, PHASE_ARGUMENTS);
    uniform = phaseWork[ENERGY_ROW * BATCH];
  }
  double energy = optimise(MOST_PASSES, 1e-14, HOLD_NONE, u, uAt);
  if (energy < uniform || (uniform != uniform && energy == energy)) return energy;
  clearBelow(CURRENT, 0);
  return optimise(0, 0.0, HOLD_NONE, u, uAt);
}

// The implicit function theorem: the layers give way, and so soften the mean tangent.
static void relaxTangent(int size) {
  for (int i = 0; i < size; i++) {
    for (int k = 0; k < i; k++) {
      UNROLLED for (int v = 0; v < COUNT; v++) reaction[i * COUNT + v] -= treeFactors[i * size + k] * reaction[k * COUNT + v];
    }
    UNROLLED for (int v = 0; v < COUNT; v++) {
      const double share = treeFactors[i * size + i] * reaction[i * COUNT + v];
      SIMD for (int k = 0; k < COUNT; k++) nodeTangent[v * COUNT + k] -= share * reaction[i * COUNT + k];
    }
  }
}

static void relaxPoints(${ENTRY_PARAMETERS}, bool wantsTangent) {
  const int round = u[uAt + ${UNIFORM.search}];
  phaseModulus[0] = u[uAt + ${UNIFORM.modulus}];
  for (int i = 0; i < count; i++) {
    const bool searches = next[stateAt + STATES * pitch + i] != round;
    loadPoint(searches ? BATCH : (SPLITS + LANES) & -LANES, work, at + i, stride, old, next, stateAt + i, pitch);
    double energy = continueTree(u, uAt);
    if (searches && energy == energy) {
      searchTrees(energy, round, STARTS, u, uAt);
      energy = continueTree(u, uAt);
      next[stateAt + STATES * pitch + i] = round;
    }
    work[at + ENERGY_ROW * stride + i] = energy;
    if (energy != energy) continue;
    // The last step is so short that its first order is exact to rounding.
    const int size = census[0] * PER_SPLIT;
    for (int p = 0; p < size; p++) {
      work[at + ENERGY_ROW * stride + i] += 0.5 * treeSlope[p] * treeStep[p];
      UNROLLED for (int v = 0; v < COUNT; v++) nodeStress[v] += reaction[p * COUNT + v] * treeStep[p];
    }
    stepTree(CURRENT);
    for (int v = 0; v < COUNT; v++) work[at + (COUNT + v) * stride + i] = nodeStress[v];
    for (int k = 0; k < STATES; k++) next[stateAt + k * pitch + i] = size == 0 ? phaseNext[k * BATCH] : phaseOld[k * BATCH];
    for (int k = 0; k < TREE_SIZE; k++) next[stateAt + (STATES + 1 + k) * pitch + i] = trees[CURRENT + k];
    if (!wantsTangent) continue;
    relaxTangent(size);
    for (int v = 0, entry = 0; v < COUNT; v++) {
      for (int k = SYMMETRIC_TANGENT ? v : 0; k < COUNT; k++, entry++) tangent[tangentAt + entry * pitch + i] = nodeTangent[v * COUNT + k];
    }
  }
}

// The outputs are means over the leaves. The last two are the order, and the share of the lesser of the coarsest layers.
static void finishPoints(${ENTRY_PARAMETERS}) {
  for (int i = 0; i < count; i++) {
    loadPoint((SPLITS + LANES) & -LANES, work, at + i, stride, old, next, stateAt + i, pitch);
    weighTree(CURRENT, u, uAt);
    phaseFinish(census[1], PHASE_ARGUMENTS);
    for (int k = EXTRA_ROW; k < EXTRA_ROW + OUTPUTS; k++) {
      double mean = 0.0;
      for (int l = 0; l < census[1]; l++) mean += nodeWeight[leafNode[l]] * phaseWork[k * BATCH + l];
      work[at + k * stride + i] = mean;
    }
    work[at + (EXTRA_ROW + OUTPUTS - 2) * stride + i] = orderOfTree();
    work[at + (EXTRA_ROW + OUTPUTS - 1) * stride + i] = least(trees[CURRENT], 1.0 - trees[CURRENT]);
    for (int k = 0; k < STATES && census[0] == 0; k++) next[stateAt + k * pitch + i] = phaseNext[k * BATCH];
  }
}
`;

const BODIES: Partial<Record<Entry, string>> = {
  start: `phaseStart(${ARGUMENTS});
  for (int k = STATES; k <= STATES + TREE_SIZE; k++) {
    for (int i = 0; i < count; i++) next[stateAt + k * pitch + i] = 0.0;
  }`,
  stress: `relaxPoints(${ARGUMENTS}, false);`,
  tangent: `relaxPoints(${ARGUMENTS}, true);`,
  finish: `finishPoints(${ARGUMENTS});`,
};

/**
 * A kernel whose energy is that of the best laminate of a material. Each call goes on from the
 * point's last tree; the first call after the uniform `search` has changed looks for others too.
 */
export function emitRelaxed(
  material: Material,
  phase: Phase,
  entries: readonly Entry[],
  symmetric: boolean,
): PortableC {
  const { size, kinematics, strain: { length: count }, relaxation } = material;
  const [splits, rows] = [2 ** relaxation!.depth - 1, workRows(count)];
  const constants = {
    DIMENSION: size,
    COUNT: count,
    FINITE: Number(kinematics === "finite"),
    SPLITS: splits,
    NODES: 2 * splits + 1,
    RECORD: recordSize(size),
    TREE_SIZE: treeRows(material) - 1,
    PER_SPLIT: 2 * size,
    MOST_UNKNOWNS: 2 * size * splits,
    MOST_PASSES: 300,
    STARTS: relaxation!.starts,
    BATCH,
    PADDED: Number(phase.vectorised),
    STATES: phase.states,
    OUTPUTS: phase.outputCount,
    ENERGY_ROW: rows.energy,
    POSITION_ROW: rows.position,
    EXTRA_ROW: rows.extra,
    SYMMETRIC_TANGENT: Number(symmetric),
  };
  const own = `${TREE}${DERIVATIVES}${OPTIMISE}${SEARCH}${POINTS}`
    .replaceAll(
      "PHASE_ARGUMENTS",
      "u, uAt, phaseWork, 0, BATCH, phaseOld, phaseNext, 0, phaseTangents, 0, BATCH",
    )
    .replaceAll("LEAST_DAMPING", "1e-11");
  return `${
    phase.code.replace(
      /^void (\w)(\w+)Entry\(/gm,
      (_, first: string, rest: string) =>
        `static void phase${first.toUpperCase()}${rest}(`,
    )
  }
enum { ${
    Object.entries(constants).map(([name, value]) => `${name} = ${value}`).join(
      ", ",
    )
  } };
LOCAL double phaseWork[(EXTRA_ROW + OUTPUTS) * BATCH];
LOCAL double phaseOld[STATES * BATCH + 1];
LOCAL double phaseNext[STATES * BATCH + 1];
LOCAL double phaseTangents[COUNT * COUNT * BATCH];
LOCAL double phaseModulus[1];
${own}
${
    entries.map((entry) =>
      `void ${entry}Entry(${ENTRY_PARAMETERS}) {\n  ${BODIES[entry]}\n}\n`
    ).join("")
  }`;
}
