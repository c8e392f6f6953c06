import type { Keeper } from "../../loading/keeper.ts";
import { StepFailure } from "../../loading/medium.ts";
import { plus } from "../../numerics/dense.ts";
import type { Assembler } from "../assembly/assembler.ts";
import type { Mode } from "../output/mode.ts";
import type { Station, Stepper } from "../stepper.ts";
import { Inertia } from "./inertia.ts";

/** Bisection ends at this share of the way along the load block. */
const PRECISION = 1e-6;
const MOST_BISECTIONS = 40;
/** The ends of the last bracket are the same state if they are within this share of the whole step's motion. */
const APART = 1e-3;
/** Where to cut the bracket. Newton's method can fail very near the critical point, and the next is tried then. */
const CUTS = [0.5, 0.3, 0.7];

/** Where a path first becomes unstable. */
export interface Critical {
  /** In the order of `criticalResults`. */
  readonly values: readonly number[];
  readonly mode?: Mode;
  /** The end of the step that it lies in. */
  readonly before: number;
}

function brokenPath({ leg }: Stepper): StepFailure {
  return new StepFailure(
    "stability is lost within this step, but no path of equilibria joins its ends",
    leg?.load.arc
      ? "the path may branch: take shorter steps"
      : "the body may snap through: use 'arclength', or take more steps",
  );
}

/** The largest displacement between two stations, over the body's diameter. */
function distance({ body }: Stepper, a: Station, b: Station): number {
  return body.balance.scales.strain(
    a.unknowns.map((value, k) => value - b.unknowns[k]),
  );
}

/** Solves the last step again as far as a point between two stations. Starting between them keeps it on their branch. */
async function solveBetween(
  stepper: Stepper,
  low: Station,
  high: Station,
): Promise<Inertia> {
  for (const cut of CUTS) {
    try {
      await stepper.retry(low.position + cut * (high.position - low.position), {
        unknowns: low.unknowns.map((value, k) =>
          value + cut * (high.unknowns[k] - value)
        ),
        means: plus(low.means, cut, plus(high.means, -1, low.means)),
      });
      return await Inertia.of(stepper.body);
    } catch (error) {
      if (!(error instanceof StepFailure)) throw error;
    }
  }
  throw brokenPath(stepper);
}

/** Counts the unstable modes along a path, and finds its first critical point. */
export class Stability {
  /** At the last equilibrium. */
  unstable = 0;
  critical?: Critical;

  /** `probe` reads the probes at the station that the stepper has reached. */
  constructor(private readonly probe: () => number[]) {}

  /** For a `Stepper` to call. */
  readonly watch = async (stepper: Stepper): Promise<void> => {
    const { body, reached: end } = stepper;
    body.balance.system.iterates = false;
    // A step that is solved again, on a finer mesh, is searched again.
    if (this.critical && end.time <= this.critical.before) {
      this.critical = undefined;
    }
    const inertia = await Inertia.of(body);
    this.unstable = inertia.unstable;
    if (this.unstable === 0 || this.critical) return;
    if (!stepper.leg) return this.#note(stepper, inertia, end.time);
    const first = await this.#bisect(stepper);
    await stepper.retry(first.position, first);
    this.#note(stepper, await Inertia.of(body), end.time);
    await stepper.retry(end.position, end);
  };

  /** `assembler` is that of the mesh on which the mode was found, if there is one. */
  keep(keeper: Keeper, assembler?: Assembler): void {
    const { unstable, critical } = this;
    const kept = keeper.value("stability", {
      unstable,
      critical: critical &&
        {
          values: critical.values,
          before: critical.before,
          time: critical.mode?.time,
        },
    });
    this.unstable = kept.unstable;
    if (!kept.critical) return;
    const { values, before, time } = kept.critical;
    const mode = critical?.mode ?? (assembler &&
      {
        assembler,
        time: time!,
        shape: new Float64Array(assembler.state.length),
      });
    if (mode) keeper.array("criticalMode", mode.shape);
    this.critical = { values, before, mode };
  }

  /** Gives an unstable station that is hardly past a stable one. */
  async #bisect(stepper: Stepper): Promise<Station> {
    let [low, high] = [stepper.left, stepper.reached];
    const whole = distance(stepper, low, high);
    for (let count = 0; count < MOST_BISECTIONS; count++) {
      if (high.position - low.position <= PRECISION * high.position) break;
      const { unstable } = await solveBetween(stepper, low, high);
      if (unstable > 0) high = stepper.reached;
      else low = stepper.reached;
    }
    if (distance(stepper, low, high) <= APART * whole) return high;
    // Ends that stay apart are on different branches, unless the load itself jumps there.
    await stepper.retry(high.position, low);
    if ((await Inertia.of(stepper.body)).unstable === 0) {
      throw brokenPath(stepper);
    }
    return stepper.reached;
  }

  #note(
    { reached: { share, time }, body: { assembler } }: Stepper,
    inertia: Inertia,
    before: number,
  ): void {
    const shape = inertia.mode();
    this.critical = {
      values: [share, time, ...this.probe()],
      mode: shape && { assembler, time, shape },
      before,
    };
  }
}
