import type { Condition } from "../../../dsl/body.ts";
import { traitsOf } from "../../../dsl/family.ts";
import type { Formula } from "../../../dsl/study.ts";
import type { Discretisation } from "../discretisation.ts";
import { orderOfSeam, sampleOf } from "../facets/sample.ts";
import { FACETS } from "../mesh/domain.ts";
import { ARGUMENT, type Frame } from "../mesh/frame.ts";
import { seamAt } from "../mesh/seams.ts";
import { componentOf, tabulate } from "../reference/element.ts";
import { memo } from "../reference/memo.ts";
import type { Rule } from "../reference/quadrature.ts";
import { refuse } from "../refuse.ts";
import { requireFollowable } from "./follower.ts";
import type { Term, Weighted } from "./schedule.ts";

/** The loads at one moment. */
export interface Applied {
  /** The nodal forces that do not depend on the displacement. */
  readonly dead: Float64Array;
  /** At finite strain: by facet, the pressure at each point of its rule. */
  readonly pressures: ReadonlyMap<number, Float64Array>;
}

/** a + factor × b, in place of a. */
export function addApplied(
  a: Applied & { pressures: Map<number, Float64Array> },
  factor: number,
  b: Applied,
): void {
  for (let k = 0; k < b.dead.length; k++) a.dead[k] += factor * b.dead[k];
  for (const [facet, values] of b.pressures) {
    const own = a.pressures.get(facet);
    a.pressures.set(
      facet,
      values.map((value, q) => factor * value + (own?.[q] ?? 0)),
    );
  }
}

/** Turns the terms of a schedule into nodal forces on one mesh. */
export class Loads {
  readonly #steady = new WeakMap<Term, Applied>();

  constructor(private readonly space: Discretisation) {}

  /** The cells of a force, or the facets of a traction or pressure. It is an error if there are none. */
  readonly itemsOf = memo((condition: Condition): ReadonlySet<number> => {
    const { places, domain, partOf } = this.space;
    const { kind, place, material } = condition;
    const has = (cell: number): boolean => partOf[cell].material === material;
    if (material !== undefined) {
      return new Set(
        kind === "force"
          ? [...partOf.keys()].filter(has)
          : domain.facets((facet, cell) =>
            has(cell) &&
            (domain.across[facet] < 0 ||
              !has(Math.floor(domain.across[facet] / FACETS)))
          ),
      );
    }
    const items = kind === "force" ? places.cells(place) : places.facets(place);
    if (kind === "pressure") requireFollowable(this.space, place, items);
    if (items.length > 0) return new Set(items);
    return kind === "force"
      ? refuse(place.span, "no cell of the body has its centre here")
      : refuse(
        place.span,
        `no ${
          domain.space === 2 ? "edge" : "face"
        } of the body's surface lies here`,
        `a ${kind} needs whole ones to act on`,
      );
  });

  /** A term's formulas on one of its cells or facets, by component. */
  valuesOn(
    { condition: { kind, values }, filters }: Term,
    item: number,
  ): (Formula | undefined)[] {
    return values.map((value, c) =>
      filters.every(({ load, ramped }) =>
          ramped ===
            load.conditions.some((one) =>
              one.kind === kind && one.ramp && one.values[c] &&
              this.itemsOf(one).has(item)
            )
        )
        ? value
        : undefined
    );
  }

  /** Adds a term's force or traction at the frame's point to a vector. A pressure counts as on the body at rest. */
  addIntensity(
    { condition: { kind } }: Term,
    values: readonly (Formula | undefined)[],
    frame: Frame,
    weight: number,
    into: Float64Array,
  ): void {
    if (kind === "pressure") {
      const pressure = weight * (values[0]?.(frame.at) ?? 0);
      for (let j = 0; j < into.length; j++) {
        into[j] -= pressure * frame.normal[j];
      }
    } else {for (let j = 0; j < into.length; j++) {
        into[j] += weight * (values[j]?.(frame.at) ?? 0);
      }}
  }

  /** A traction inside a discontinuous body works on the mean of the displacements on its two sides. */
  #shareOut(
    term: Term,
    values: readonly (Formula | undefined)[],
    facet: number,
    frame: Frame,
    dead: Float64Array,
  ): void {
    const { space, space: { domain } } = this;
    const intensity = new Float64Array(domain.space);
    const parts = [...domain.hanging.keys()].filter((part) =>
      domain.across[part] === facet
    );
    for (const part of parts.length > 0 ? parts : [facet]) {
      const { areas, normals, positions, sides } = sampleOf(
        space,
        seamAt(domain, part),
      );
      areas.forEach((area, q) => {
        frame.position.set(positions[q]);
        frame.normal.set(normals[q].map((n) => part === facet ? n : -n));
        this.addIntensity(term, values, frame, area / 2, intensity.fill(0));
        for (const { indices, value } of sides) {
          indices.forEach((index, a) =>
            intensity.forEach((force, j) =>
              dead[index + j] += value(j, q, a) * force
            )
          );
        }
      });
    }
  }

  #integrate(term: Term, time: number): Applied {
    const { space, space: { domain: { space: d }, fineOrder, study } } = this;
    const { kind } = term.condition;
    const { continuity } = traitsOf(study.family);
    const [dead, pressures] = [
      new Float64Array(space.positions.length),
      new Map<number, Float64Array>(),
    ];
    const [frame, intensity] = [space.newFrame(), new Float64Array(d)];
    frame.at[ARGUMENT.time] = term.time ?? time;
    for (const item of this.itemsOf(term.condition)) {
      const values = this.valuesOn(term, item);
      if (values.every((value) => !value)) continue;
      if (
        kind !== "force" && continuity === "none" &&
        space.domain.across[item] >= 0
      ) {
        this.#shareOut(term, values, item, frame, dead);
        continue;
      }
      const cell = kind === "force" ? item : Math.floor(item / FACETS);
      const [element, indices] = [space.elementOf(cell), space.indicesOf(cell)];
      // A supported facet of a discontinuous body takes its loads on its trace.
      const trace = kind === "force" ? undefined : space.traces.on(item);
      // On a nonconforming one, a traction must leave alone the functions that a support would not hold.
      const single = kind !== "force" && continuity === "weak"
        ? indices[item % FACETS]
        : undefined;
      const add = ({ points }: Rule, q: number, measure: number): void => {
        // On the axis a formula may well divide by the radius.
        if (measure === 0) return;
        if (kind === "pressure" && study.kinematics === "finite") {
          if (q === 0) pressures.set(item, new Float64Array(points.length));
          pressures.get(item)![q] = values[0]!(frame.at);
          return;
        }
        this.addIntensity(term, values, frame, measure, intensity.fill(0));
        for (let j = 0; j < d; j++) {
          const only = trace?.[q] ?? single;
          if (only !== undefined) {
            dead[only + j] += intensity[j];
            continue;
          }
          const { count, values: basis } = tabulate(
            componentOf(element, j),
            points,
          );
          for (let a = 0; a < count; a++) {
            dead[indices[a] + j] += basis[q * count + a] * intensity[j];
          }
        }
      };
      if (kind === "force") frame.overCell(item, fineOrder, add);
      else {frame.overFacet(
          item,
          trace ? orderOfSeam(space, { facet: item }) : fineOrder,
          add,
        );}
    }
    return { dead, pressures };
  }

  applied(terms: readonly Weighted[], time: number): Applied {
    const sum = {
      dead: new Float64Array(this.space.positions.length),
      pressures: new Map<number, Float64Array>(),
    };
    for (const { term, weight } of terms) {
      const own = this.#steady.get(term) ?? this.#integrate(term, time);
      if (term.time !== undefined || !term.condition.readsTime) {
        this.#steady.set(term, own);
      }
      addApplied(sum, weight, own);
    }
    return sum;
  }
}
