import type { BodyLoad, Condition } from "../../../dsl/body.ts";
import {
  restingStrain,
  strainFactors,
  strainPairs,
} from "../../../dsl/kinematics.ts";
import type { Formula } from "../../../dsl/study.ts";
import type { Keeper } from "../../loading/keeper.ts";
import { type Moment, valueAt } from "../../loading/moment.ts";
import type { Discretisation } from "../discretisation.ts";
import { NodalValues } from "./nodal_values.ts";
import { nodeCount, nodesAt } from "./nodes.ts";
import type { RigidMotions } from "./rigid.ts";

/** Where a body is. */
export interface Configuration {
  readonly unknowns: Float64Array;
  /** Of a periodic body: the mean of each of the material's strain variables. */
  readonly means: readonly number[];
  readonly time: number;
}

/** Its unknowns are the array of that name, and the rest is the value. `present` has as many, and is left as it is. */
export function keepConfiguration<C extends Configuration>(
  keeper: Keeper,
  name: string,
  present: C,
): C {
  const { unknowns: own, ...rest } = present;
  const unknowns = keeper.restoring ? new Float64Array(own.length) : own;
  keeper.array(name, unknowns);
  return { ...present, ...keeper.value(name, rest), unknowns };
}

interface Support {
  readonly node: number;
  readonly ramp: boolean;
  readonly value: Formula;
  /** From the value to the unknown. */
  readonly factor: number;
}

/** The means of a body at rest. */
export function restingMeans(
  { study: { kinematics, size, fieldScale } }: Discretisation,
): number[] {
  return [
    ...restingStrain(kinematics, size),
    ...new Array<number>(fieldScale ? size : 0).fill(0),
  ];
}

/** The unknowns that a load block prescribes. Later lines overwrite earlier ones. */
export class Supports {
  /** With those that are merely pinned, to stop a drift that costs no energy. */
  readonly fixed: number[];
  readonly #supports = new Map<number, Support>();
  readonly #values: NodalValues;

  constructor(
    private readonly space: Discretisation,
    private readonly equationOf: Int32Array,
    readonly load: BodyLoad,
    rigid: RigidMotions,
  ) {
    const {
      domain: { space: d },
      study: { hypothesis, fieldScale, kinematics },
      ranges,
      positions,
    } = space;
    this.#values = new NodalValues(space);
    // Without the hoop strain to hold it, a point of the axis could leave it.
    for (
      let index = 0;
      hypothesis === "axisymmetric" && index < positions.length;
      index += d
    ) {
      if (positions[index] === 0) {
        this.#supports.set(index, {
          node: index / d,
          ramp: false,
          value: () => 0,
          factor: 1,
        });
      }
    }
    const held = (wanted: Condition["kind"]): number[] =>
      load.conditions.filter(({ kind }) => kind === wanted).flatMap((
        { place, values, ramp },
      ) =>
        nodesAt(space, place).map((node) => {
          values.forEach((value, c) => {
            const [index, factor] = wanted === "u"
              ? [d * node + c, 1]
              : [ranges[1].start + node, -1 / fieldScale!];
            if (value) this.#supports.set(index, { node, ramp, value, factor });
          });
          return node;
        })
      );
    held("u");
    const pins = kinematics === "none"
      ? [...positions.keys()]
      : rigid.check([...this.#supports.keys()], load);
    if (fieldScale) {
      const earthed = new Set(
        held("voltage").map((node) => rigid.pieces.first(node)),
      );
      pins.push(
        ...rigid.firstNodes.filter((node) => !earthed.has(node)).map((node) =>
          ranges[1].start + node
        ),
      );
    }
    this.fixed = [...this.#supports.keys(), ...pins];
  }

  holds(index: number): boolean {
    return this.#supports.has(index);
  }

  meansAt(moment: Moment, entry: Configuration): number[] {
    const means = [...entry.means];
    for (const { variable, ramp, value } of this.load.strains) {
      means[variable] = valueAt(
        moment,
        entry.time,
        entry.means[variable],
        ramp,
        value,
      );
    }
    return means;
  }

  /** The motion from `now` that meets the conditions at a moment of the block, which began at `entry`. */
  push(
    moment: Moment,
    entry: Configuration,
    now: Omit<Configuration, "time">,
  ): Float64Array {
    const { equationOf } = this;
    const push = this.#affine(
      this.meansAt(moment, entry).map((mean, k) => mean - now.means[k]),
    );
    const gaps = new Float64Array(push.length);

    for (const [index, { node, ramp, value, factor }] of this.#supports) {
      const follow = (time: number): number =>
        factor * this.#values.of(value, index, node, time);
      gaps[equationOf[index]] =
        valueAt(moment, entry.time, entry.unknowns[index], ramp, follow) -
        now.unknowns[index] - push[index];
    }
    for (let index = 0; index < push.length; index++) {
      push[index] += gaps[equationOf[index]];
    }
    return push;
  }

  /** The uniform change that goes with one of the means. */
  #affine(change: readonly number[]): Float64Array {
    const {
      positions,
      ranges,
      count,
      domain: { space: d },
      study: { kinematics, size },
    } = this.space;
    const [pairs, factors] = [
      strainPairs(kinematics, size),
      strainFactors(kinematics, size),
    ];
    const motion = new Float64Array(count);
    change.forEach((amount, k) => {
      for (let node = 0; amount !== 0 && node < nodeCount(this.space); node++) {
        if (k >= pairs.length) {
          motion[ranges[1].start + node] += amount *
            positions[d * node + k - pairs.length];
          continue;
        }
        const [i, j] = pairs[k];
        motion[d * node + i] += amount / factors[k] * positions[d * node + j];
        if (factors[k] === 2) {
          motion[d * node + j] += amount / 2 * positions[d * node + i];
        }
      }
    });
    return motion;
  }
}
