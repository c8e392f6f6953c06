import { adaptivitiesOf } from "../../dsl/adaptivity.ts";
import type { Body } from "./body.ts";
import type { Discretisation } from "./discretisation.ts";
import { marked } from "./hp/mark.ts";
import { type Change, remeshed } from "./hp/remesh.ts";
import { bisect, refine } from "./mesh/refine.ts";
import { requireRoom } from "./mesh/source.ts";
import { Setup } from "./setup.ts";
import { Transfer } from "./transfer.ts";

/** Without `hp`, a cell is refined if its indicator is this share of the largest. */
const MARKED = 0.5;

/** The next mesh of an adaptive run, and the way there. */
export interface Adapted {
  readonly setup: Setup;
  readonly transfer: Transfer;
}

function bisected(space: Discretisation, indicators: Float64Array): Adapted {
  const { study, mesh, domain, painting } = space;
  const least = MARKED * indicators.reduce((a, b) => Math.max(a, b));
  const chosen = new Set(
    domain.origin.filter((_, cell) => indicators[cell] >= least),
  );
  const { mesh: finer, parents } = refine(mesh, bisect(mesh, chosen));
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

export function adapted(body: Body, indicators: Float64Array): Adapted {
  const [{ hp }] = adaptivitiesOf(body.space.study);
  return hp
    ? changed(body.space, marked(body, indicators, hp))
    : bisected(body.space, indicators);
}
