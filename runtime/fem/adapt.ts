import type { Body } from "./body.ts";
import { bisect, refine } from "./mesh/refine.ts";
import { requireRoom } from "./mesh/source.ts";
import { Setup } from "./setup.ts";
import { Transfer } from "./transfer.ts";

/** A cell is refined if its indicator is this share of the largest. */
const MARKED = 0.5;

/** The next mesh of an adaptive run, and the way there. */
export function adapted(
  { space }: Body,
  indicators: Float64Array,
): { setup: Setup; transfer: Transfer } {
  const { study, mesh, domain, painting } = space;
  const least = MARKED * indicators.reduce((a, b) => Math.max(a, b));
  const marked = new Set(
    domain.origin.filter((_, cell) => indicators[cell] >= least),
  );
  const { mesh: finer, parents } = refine(mesh, bisect(mesh, marked));
  requireRoom(study, parents.length);
  // A cell keeps its parent's material, whose states it takes.
  const [phaseOf, turnOf] = [painting.phaseOf, painting.turnOf].map((lines) =>
    Int32Array.from(parents, ({ cell }) => lines[cell])
  );
  const setup = new Setup(study, finer, { phaseOf, turnOf });
  return { setup, transfer: new Transfer(space, setup.space, parents) };
}
