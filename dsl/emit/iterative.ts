import { directional } from "../graph/forward.ts";
import { dependents, type Node, reads } from "../graph/node.ts";
import type { Material } from "../material.ts";
import type { PortableC } from "../portable.ts";
import type { IterativeStep } from "../update/iterative.ts";
import { SOLVER, solverArrays } from "../update/solver/mod.ts";
import { type Entry, ENTRY_PARAMETERS, UNIFORM } from "../layout.ts";
import { lower } from "./lower.ts";
import { type Places, storeAll } from "./places.ts";
import { emitRoutine, type Store } from "./routine.ts";
import { Tape } from "./tape.ts";

/** From this many unknowns on, starting from the last solution pays. */
const FEWEST_FOR_GUESS = 8;
const UNIFORMS = "const double *u, int uAt";
const ARGUMENTS = ENTRY_PARAMETERS.replace(/(const )?(double|int) \*?/g, "");

export function guessCount({ unknownCount }: IterativeStep): number {
  return unknownCount >= FEWEST_FOR_GUESS ? unknownCount : 0;
}

function element(array: string): (k: number) => string {
  return (k) => `${array}[${k}]`;
}

function valuesOf(...lists: readonly Store[][]): Node[] {
  return lists.flat().map(({ value }) => value);
}

/**
 * The functions that the solver calls. Each computes only what changes at its
 * level: `setUp` once a point, `evaluate` once an iteration, `curve` once a
 * direction, and `conclude` at the end. The tape carries values inwards.
 */
function callbacks(
  material: Material,
  step: IterativeStep,
  places: Places,
): PortableC {
  const { graph: g, strain } = material;
  const { variables, slopes, powers } = step;
  const column = (array: string) => (k: number): string =>
    `${array}[${k} * WIDTH + lane + i]`;
  const next = (k: number): string => places.next(k);
  const written: Store[][] = [[
    ...storeAll(strain, element("x"), variables.length - strain.length),
    ...storeAll(step.lower, element("lower")),
    ...storeAll(step.upper, element("upper")),
    ...storeAll(powers.map(({ exponent }) => exponent), element("exponent")),
    ...storeAll(powers.map(({ odd }) => odd), element("oddScale")),
    ...storeAll(powers.map(({ even }) => even), element("evenScale")),
  ], [
    ...storeAll([step.potential], element("potential")),
    ...storeAll(slopes, element("slope")),
    ...storeAll(
      powers.map(({ coefficient }) => coefficient),
      element("coefficient"),
    ),
  ], [
    ...storeAll(
      directional(g, slopes, variables)(
        g.inputs("direction", variables.length),
      ),
      column("response"),
    ),
  ], [
    ...storeAll(step.states, next),
    ...storeAll(step.forces, (k) => places.work(k), places.rows.force),
    ...storeAll(
      step.volumeChange,
      (k) => places.work(k),
      places.rows.volumeChange,
    ),
    ...storeAll([step.offset], element("tangentOffset")),
  ], storeAll(step.rounding, element("rounding"))];
  const lowered = lower(g, valuesOf(...written));
  places.hoist(lowered);
  const solved = new Map(
    variables.slice(0, variables.length - strain.length).map((
      node,
      k,
    ) => [node, `x[${k}]`]),
  ).set(g.input("stiffening"), "stiffening[0]").set(
    g.input("ceiling"),
    "ceiling[0]",
  );
  const perDirection = dependents(lowered, ({ role }) => role === "direction");
  const perIteration = dependents(lowered, (node) => solved.has(node));
  const [setUp, evaluate, curve, conclude, rounding] = written.map((stores) =>
    stores.map(({ into }) => ({ into, value: lowered.shift()! }))
  );

  const tape = new Tape(element("tape"));
  const perPoint = (node: Node): boolean =>
    !perDirection.has(node) && !perIteration.has(node);
  const onTape = (node: Node): boolean => !node.uniform && !solved.has(node);
  for (
    const store of tape.take(
      valuesOf(curve),
      (node) => !perDirection.has(node),
      onTape,
    )
  ) {
    (perPoint(store.value) ? setUp : evaluate).push(store);
  }
  setUp.push(
    ...tape.take(valuesOf(evaluate, conclude, rounding), perPoint, onTape),
  );

  const outer = (node: Node): string | undefined =>
    node.uniform ? places.any(node) : solved.get(node);
  const inner = (node: Node): string | undefined =>
    outer(node) ?? (perPoint(node) ? tape.place(node) : undefined);
  const atPoint = `${ENTRY_PARAMETERS}, int i`;
  return [
    `POOLED double tape[${tape.size + 1}];\nPOOLED double tangentOffset[1];\n`,
    emitRoutine({
      name: "setUp",
      parameters: atPoint,
      place: places.any,
      stores: setUp,
    }),
    emitRoutine({
      name: "evaluate",
      parameters: UNIFORMS,
      place: inner,
      stores: evaluate,
    }),
    emitRoutine({
      name: "measureRounding",
      parameters: UNIFORMS,
      place: inner,
      stores: rounding,
    }),
    emitRoutine({
      name: "curve",
      parameters: `${UNIFORMS}, int lane`,
      count: "LANES",
      place: (node) =>
        node.role === "direction"
          ? column("direction")(node.value)
          : outer(node) ?? tape.place(node),
      stores: curve,
    }),
    emitRoutine({
      name: "conclude",
      parameters: atPoint,
      place: inner,
      stores: conclude,
    }),
  ].join("");
}

const MODES: Partial<Record<Entry, number>> = {
  energy: 0,
  stress: 1,
  drive: 1,
  tangent: 2,
  product: 3,
};

/** The loop over points. `mode` is an entry's number in `MODES`. */
function driver(
  step: IterativeStep,
  places: Places,
  symmetric: boolean,
): PortableC {
  const { kinks, powers } = step;
  const { rows, stateRows: { guess } } = places;
  const tables = kinks.map((_, k) =>
    `  kinkStart[${k + 1}] = ${kinks.slice(0, k + 1).reduce((a, b) => a + b)};
  powerStart[${k + 1}] = ${powers.filter(({ kink }) => kink <= k).length};\n`
  );
  return `
enum { GUESS = ${guess ?? -1}, SYMMETRIC = ${Number(symmetric)} };
POOLED double exactStrain[STRAINS + 1];

// Returns as descend does.
static int solvePoint(${ENTRY_PARAMETERS}, int i, double modulus) {
  setUp(${ARGUMENTS}, i);
  int m = -1;
  for (int warm = GUESS >= 0 ? 1 : 0; warm >= 0 && m < 0; warm--) {
    for (int v = 0; v < UNKNOWNS; v++) x[v] = warm ? next[stateAt + (GUESS + v) * pitch + i] : 0.0;
    m = solveFast(modulus, u, uAt);
  }
  if (m < 0) m = solveGenerally(modulus, u, uAt);
  if (m >= 0) snap(m, modulus, u, uAt);
  return m;
}

// The same at a strain that is off by distance, in no special direction.
static COLD int solveNearby(${ENTRY_PARAMETERS}, int i, double modulus, double distance) {
  for (int k = 0; k < STRAINS; k++) {
    exactStrain[k] = work[at + k * stride + i];
    if (setsScale(k)) work[at + k * stride + i] += distance * sin(1.0 + 2.0 * k * k);
  }
  const int m = solvePoint(${ARGUMENTS}, i, modulus);
  for (int k = 0; k < STRAINS; k++) work[at + k * stride + i] = exactStrain[k];
  return m;
}

// A point that fails has NaN for its energy, and the states of its last iterate.
static void update(${ENTRY_PARAMETERS}, int mode) {
${tables.join("")}  const double modulus = u[uAt + ${UNIFORM.modulus}];
  for (int i = 0; i < count; i++) {
    int m = solvePoint(${ARGUMENTS}, i, modulus);
    ${places.work(rows.energy)} = m < 0 ? NAN : potential[0];
    if (mode == 0) continue;
    conclude(${ARGUMENTS}, i);
    if (m < 0) continue;
    for (int v = 0; v < UNKNOWNS && GUESS >= 0; v++) next[stateAt + (GUESS + v) * pitch + i] = x[v];
    for (int row = 0; row < STRAINS; row++) work[at + (${rows.stress} + row) * stride + i] = slope[FIRST_STRAIN + row];
    if (mode == 1) continue;
    if (restsIdly(modulus)) tangentOffset[0] = most(tangentOffset[0], 1e7 * accuracy[0] / sqrt(modulus));
    if (tangentOffset[0] > 0.0) m = solveNearby(${ARGUMENTS}, i, modulus, tangentOffset[0]);
    if (m < 0 || !linearise(m, u, uAt)) {
      ${places.work(rows.energy)} = NAN;
      continue;
    }
    int entry = 0;
    for (int row = 0; row < STRAINS; row++) {
      const int from = (OUTER + row) * GIVEN_SPAN + OUTER;
      double value = 0.0;
      for (int c = 0; c < STRAINS && mode == 3; c++) {
        value += total[from + c] * work[at + (${rows.extra} + c) * stride + i];
      }
      if (mode == 3) work[at + (${rows.stress} + row) * stride + i] = value;
      for (int c = SYMMETRIC ? row : 0; c < STRAINS && mode == 2; c++) {
        tangent[tangentAt + entry * pitch + i] = total[from + c];
        entry++;
      }
    }
  }
}
`;
}

/** The entries that solve a step, for a material that needs the local solver. */
export function emitIterative(
  material: Material,
  step: IterativeStep,
  places: Places,
  entries: readonly Entry[],
  symmetric: boolean,
): PortableC {
  // The solver judges rounding errors by the size of the strain.
  const unscaled = material.strain.flatMap(({ role }, k) =>
    role === "coupled" ? [k] : []
  );
  return [
    solverArrays({
      UNKNOWNS: step.unknownCount,
      KINKS: step.kinks.length,
      POWERS: step.powers.length,
      FROZEN: step.frozenCount,
      IMPLICIT: step.rounding.length,
      ROUGH: Number(step.rough),
      EXPONENTIALS: Number(reads(step.slopes, "ceiling")),
      OUTER: step.frozenCount + step.constraintCount,
      STRAINS: material.strain.length,
    }),
    callbacks(material, step, places),
    `static bool setsScale(int k) {\n  return ${
      ["true", ...unscaled.map((k) => `k != ${k}`)].join(" && ")
    };\n}\n`,
    SOLVER,
    driver(step, places, symmetric),
    ...entries.map((entry) =>
      `void ${entry}Entry(${ENTRY_PARAMETERS}) {\n  update(${ARGUMENTS}, ${
        MODES[entry]
      });\n}\n`
    ),
  ].join("");
}
