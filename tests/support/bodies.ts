import { match, ok } from "node:assert/strict";
import { ELASTIC, RUBBER } from "./elasticity.ts";
import { outcomeOf, run } from "./models.ts";

/** A body study with these lines, after the materials that body tests share and any `more`. */
export const bodyText = (lines, more = "") =>
  `${ELASTIC}${RUBBER}
  material Gel { param mu = 1; require tr(eps) == 0; energy mu * eps : eps }
  material Gum { param mu = 1; require det(F) == 1; energy mu / 2 * (F : F - tr(I)) }
  material Plastic {
    param sy = 0.01; param H = 0
    state ep: deviatoric; state p: scalar
    evolve rate(p) = sqrt(2/3) * norm(rate(ep))
    energy (eps - ep) : isotropic(1, 0.3) : (eps - ep) / 2 + H / 2 * p^2
    dissipation sy * rate(p)
  }
  ${more}
  study s: body { ${lines} }`;

export const body = (lines, options = {}) =>
  run(bodyText(lines, options.more), options);

/** The order of an error over the meshes of a run. */
export const rateOf = ({ convergence }, name) =>
  convergence.series.find((one) => one.name === name).rate;

/** The study must be refused as bad input, with a place and this message. */
export async function assertRefused(lines, message, options = {}) {
  const error = await outcomeOf(bodyText(lines, options.more), options).then(
    () => undefined,
    (error) => error,
  );
  ok(error, `not refused: ${lines}`);
  match(error.message, /\.\w+:\d+/);
  match(error.message, message);
}
