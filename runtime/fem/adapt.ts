import { adaptivitiesOf } from "../../dsl/adaptivity.ts";
import type { Body } from "./body.ts";
import type { Discretisation } from "./discretisation.ts";
import { marked } from "./hp/mark.ts";
import { type Change, remeshed } from "./hp/remesh.ts";
import { bisect, refine } from "./mesh/refine.ts";
import { requireRoom } from "./room.ts";
import { Setup } from "./setup.ts";
import { Transfer } from "./transfer.ts";

/** Without `hp`, a cell is refined if its indicator is this share of the largest. */
const MARKED = 0.5;

/** The next mesh of an adaptive run, and the way there. */
export interface Adapted {
  readonly setup: Setup;
  readonly transfer: Transfer;
}

/** The cells that each change is asked of, as their mesh numbers them. Checkpoints store it. */
export type Marks = Partial<
  Record<"bisect" | Exclude<Change, "keep">, Int32Array>
>;

const CHANGES = ["halve", "merge", "raise", "lower"] as const;

function bisected(space: Discretisation, chosen: Int32Array): Adapted {
  const { study, mesh, painting } = space;
  const { mesh: finer, parents } = refine(mesh, bisect(mesh, new Set(chosen)));
  requireRoom(study, parents.length);
  // A cell keeps its parent's material, whose states it takes.
  const [phaseOf, turnOf] = [painting.phaseOf, painting.turnOf].map((lines) =>
    Int32Array.from(parents, ({ cell }) => lines[cell])
  );
  const setup = new Setup(study, finer, { phaseOf, turnOf });
  const sources = parents.map((parent) => [parent]);
  return { setup, transfer: new Transfer(space, setup.space, sources) };
}

/** A discontinuous body, with a change to each of its cells. */
export function changed(
  space: Discretisation,
  changes: readonly Change[],
): Adapted {
  const { study } = space;
  const { mesh, painting, painting: { degreeOf }, sources } = remeshed(
    space,
    changes,
  );
  // The one degree that would give the cells' matrices as many entries.
  const power = 2 * study.space;
  const mean = degreeOf.reduce((sum, k) => sum + (k + 1) ** power, 0) /
    degreeOf.length;
  const family = { ...study.family, degree: mean ** (1 / power) - 1 };
  requireRoom({ ...study, family }, degreeOf.length);
  const setup = new Setup(study, mesh, painting);
  return { setup, transfer: new Transfer(space, setup.space, sources) };
}

export function marksOf(body: Body, indicators: Float64Array): Marks {
  const { study, domain: { origin } } = body.space;
  const [{ hp }] = adaptivitiesOf(study);
  if (!hp) {
    const least = MARKED * indicators.reduce((a, b) => Math.max(a, b));
    return { bisect: origin.filter((_, cell) => indicators[cell] >= least) };
  }
  const changes = marked(body, indicators, hp);
  return Object.fromEntries(
    CHANGES.map((
      change,
    ) => [change, origin.filter((_, cell) => changes[cell] === change)]),
  );
}

export function refined(space: Discretisation, marks: Marks): Adapted {
  if (marks.bisect) return bisected(space, marks.bisect);
  const asked = new Map<number, Change>();
  for (const change of CHANGES) {
    for (const cell of marks[change] ?? []) asked.set(cell, change);
  }
  return changed(
    space,
    Array.from(space.domain.origin, (cell) => asked.get(cell) ?? "keep"),
  );
}

export function adapted(body: Body, indicators: Float64Array): Adapted {
  return refined(body.space, marksOf(body, indicators));
}
