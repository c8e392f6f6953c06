/**
 * Hands a material's fields over to a cell. A field that flows freely becomes an
 * input of the kernel, and the cell integrates its kinetic law. Any other stays a
 * state, tethered by a spring to an input, its anchor; moving the anchors down
 * the gradient energy then minimises the step's potential (Beck and Teboulle 2009).
 */
import { jacobian } from "../graph/forward.ts";
import { inverse, split } from "../graph/matrix.ts";
import { inOrder, type Node } from "../graph/node.ts";
import { gradient } from "../graph/reverse.ts";
import { evaluate, substitute } from "../graph/rewrite.ts";
import type { Driven, Material } from "../material.ts";
import {
  cellInputs,
  flowsFreely,
  quadraticForm,
  readsGradientsElsewhere,
  refuse,
  statesOf,
  zeroed,
} from "./field_laws.ts";
import { restate } from "./restate.ts";

/** One scalar component of a cell's fields, in the sample's frame. */
export interface FieldComponent {
  /** The index of its field, in the order of the first phase. */
  readonly field: number;
  readonly kind: "flowing" | "conserved" | "tethered";
  /** K, row by row, if the gradient energy is ∇c·K∇c / 2 throughout the cell. */
  readonly stiffness?: readonly number[];
  /** One number, or three rows for a conserved field, if it is the same throughout the cell. */
  readonly mobility?: readonly number[];
  /** Whether its gradient is by differences between neighbours, which do not ring at a kink. */
  readonly compact: boolean;
  /** The stiffness of its tether. */
  readonly tether: number;
}

export interface CellFields {
  readonly materials: readonly Material[];
  readonly components: readonly FieldComponent[];
}

/** What the fields' place in a cell depends on. */
export interface Setting {
  /** The voxel's edges, one for each axis of the grid. */
  readonly spacing: readonly number[];
  /** Whether even tethered fields are to have spectral gradients. */
  readonly spectral: boolean;
  /** For each material, all its orientations; none if it is not oriented. */
  readonly rotations: readonly (readonly (readonly number[])[])[];
}

/** A material in the cell's inputs, with its laws. Coefficients are 3×3 blocks, or 1×1 for a rate. */
interface Recast {
  readonly material: Material;
  readonly motions: readonly (readonly Node[])[];
  readonly mobility: Node[][];
  /** The state that each tethered component is. */
  readonly tethered: ReadonlyMap<number, number>;
}

function recast(
  material: Material,
  kinds: readonly FieldComponent["kind"][],
  order: readonly string[],
  oriented: boolean,
  space: number,
): Recast {
  const { graph: g, size } = material;
  const fields = order.map((name) =>
    material.fields.find((field) => field.name === name)!
  );
  const [from, to, domain]: Node[][] = [[], [], []];
  const owners = fields.flatMap(statesOf);
  const kept = [...material.states.keys()].filter((k) =>
    (kinds[owners.indexOf(k)] ?? "tethered") === "tethered"
  );
  for (const field of fields) {
    const slots = statesOf(field).map((k) => owners.indexOf(k));
    const { value, rate, gradient, flux } = cellInputs(
      material,
      field,
      slots,
      oriented,
      space,
    );
    const olds = {
      from: statesOf(field).map((k) => g.input("old", k)),
      to: value.to,
    };
    const isTethered = kinds[slots[0]] === "tethered";
    if (isTethered && oriented && field.turns) {
      refuse(
        field,
        `'${field.name}' has bounds or a threshold, so it cannot be a vector in an oriented phase`,
      );
    }
    for (
      const part of isTethered
        ? [gradient]
        : [value, olds, rate, gradient, flux]
    ) {
      from.push(...part.from);
      to.push(...part.to);
    }
    // Nothing can hold a conserved field at a bound, so its range is the energy's domain.
    for (const k of field.conserved ? statesOf(field) : []) {
      const [{ lower, upper }, now] = [material.states[k], g.input("state", k)];
      domain.push(
        g.make("le", lower ?? -Infinity, now),
        g.make("le", now, upper ?? Infinity),
      );
      if (!lower && !upper) domain.length -= 2;
    }
  }
  for (const role of ["state", "old", "rate"] as const) {
    from.push(...kept.map((k) => g.input(role, k)));
    to.push(...kept.map((_, k) => g.input(role, k)));
  }
  const energy = domain.reduce(
    (w, inside) => g.select(inside, w, NaN),
    material.energy,
  );
  const moved = restate(
    { ...material, energy },
    (nodes) => substitute(g, nodes, from, to),
  );
  const motions = kinds.map((kind, slot) =>
    kind === "tethered"
      ? []
      : kind === "conserved"
      ? g.inputs("flux", size, 3 * slot)
      : [g.input("scratch", slot)]
  );
  const sample: Material["sample"] = (input, trial, distance) => {
    const original = input.role === "field"
      ? g.input("state", owners[input.value])
      : input.role === "state" || input.role === "old"
      ? g.input(input.role, kept[input.value] ?? input.value)
      : input;
    return material.sample(original, trial, distance);
  };
  const drag = quadraticForm(moved, moved.dissipation, motions.flat()) ??
    refuse(
      fields[0],
      "the dissipation must be quadratic in the rates and fluxes of these fields together",
    );
  return {
    material: {
      ...moved,
      sample,
      fields: [],
      states: kept.map((k) => material.states[k]),
      evolutions: moved.evolutions.map((e) => ({
        ...e,
        components: e.components.map((k) => kept.indexOf(k)),
      })),
    },
    motions,
    mobility: drag.length > 0 ? inverse(g, drag) : [],
    tethered: new Map(
      kinds.flatMap((kind, slot) =>
        kind === "tethered" ? [[slot, kept.indexOf(owners[slot])]] : []
      ),
    ),
  };
}

/** The diagonal blocks of matrices that are block-diagonal, constant, and alike in every phase and grain. */
function commonBlocks(
  matrices: readonly (Node[][] | undefined)[],
  sizes: readonly number[],
  materials: readonly Material[],
  { rotations }: Setting,
): number[][] | undefined {
  const isFixed = ({ role }: Node): boolean =>
    !role || role === "parameter" || role === "rotation";
  if (!matrices.every((m) => m && inOrder(m.flat()).every(isFixed))) {
    return undefined;
  }
  const valuesOf = (k: number, rotation: readonly number[] = []): number[][] =>
    split(
      evaluate(
        matrices[k]!.flat(),
        ({ role, value }) =>
          (role === "rotation" ? rotation : materials[k].parameterValues)[
            value
          ],
      ),
      matrices[k]!.length,
    );
  const first = valuesOf(0, rotations[0][0]);
  const block = sizes.flatMap((size, k) => new Array<number>(size).fill(k));
  const largest = sizes.map((_, k) =>
    Math.max(...first.map((row, i) => block[i] === k ? Math.abs(row[i]) : 0))
  );
  const isCommon = (values: number[][]): boolean =>
    values.every((row, i) =>
      row.every((entry, j) =>
        Math.abs(entry - (block[i] === block[j] ? first[i][j] : 0)) <=
          1e-12 * Math.sqrt(largest[block[i]] * largest[block[j]])
      )
    );
  const fits = rotations.every((own, k) =>
    (own.length > 0 ? own : [[]]).every((one) => isCommon(valuesOf(k, one)))
  );
  if (!fits) return undefined;
  return sizes.map((size, k) => {
    const at = block.indexOf(k);
    const side = size <= 1 ? size : 3;
    return Array.from({ length: side * side }, (_, e) => {
      const [i, j] = [Math.floor(e / side), e % side];
      return i < size && j < size ? first[at + i][at + j] : 0;
    });
  });
}

/** The rate and flux that forces drive, and bounds on the stiffness of it all, by Gershgorin's theorem. */
function lawsOf(
  { material, motions, mobility }: Recast,
  spatial: boolean,
): Pick<Driven, "kinetics" | "bounds"> {
  const { graph: g, energy, strain } = material;
  const count = motions.length;
  const drives = motions.flatMap((own, slot) =>
    own.map((input) =>
      input.role === "flux"
        ? g.input("force", count + input.value)
        : g.input("force", slot)
    )
  );
  const rates = mobility.map((row) => g.neg(g.dot(row, drives)));
  const rateOf = (input: Node): Node =>
    rates[motions.flat().indexOf(input)] ?? g.zero;
  const rowSum = (row: readonly Node[] = []): Node =>
    g.sum(row.map((entry) => g.make("abs", entry)));
  const largest = (nodes: readonly Node[]): Node =>
    nodes.reduce((a, b) => g.make("max", a, b), g.zero);
  const [values, gradients] = [
    g.inputs("field", count),
    g.inputs("gradient", spatial ? 3 * count : 0),
  ];
  const electric = strain.filter(({ role }) => role === "efield");
  const [local, across, permittivity] = [[values, [...values, ...electric]], [
    gradients,
    gradients,
  ], [electric, electric]]
    .map(([first, second]) => jacobian(g, gradient(g, energy, first), second));
  return {
    kinetics: [
      ...g.inputs("scratch", count).map(rateOf),
      ...g.inputs("flux", 3 * count).map(rateOf),
      g.neg(g.dot(rates, drives)),
    ],
    bounds: motions.flatMap((own, slot) => [
      g.sum([
        ...local[slot].slice(0, count).map((entry, other) =>
          other === slot ? entry : g.make("abs", entry)
        ),
        // Gauss's law stiffens a field that the electric field is coupled to.
        ...permittivity.map((row, k) =>
          g.div(g.make("pow", local[slot][count + k], 2), g.make("abs", row[k]))
        ),
      ]),
      largest(across.slice(3 * slot, 3 * slot + 3).map(rowSum)),
      largest(
        own.map((input) => rowSum(mobility[motions.flat().indexOf(input)])),
      ),
    ]),
  };
}

export function handFieldsOver(
  originals: readonly Material[],
  setting: Setting,
): CellFields {
  const [{ graph: g, fields }] = originals;
  const layout = fields.flatMap((field, index) => {
    const free = originals.every((m) =>
      flowsFreely(m, m.fields.find(({ name }) => name === field.name)!)
    );
    const kind = field.conserved
      ? "conserved" as const
      : free
      ? "flowing" as const
      : "tethered" as const;
    return field.basis.map(() => ({ field: index, kind }));
  });
  const count = layout.length;
  const recasts = originals.map((material, k) =>
    recast(
      material,
      layout.map(({ kind }) => kind),
      fields.map(({ name }) => name),
      setting.rotations[k].length > 0,
      setting.spacing.length,
    )
  );
  const materials = recasts.map(({ material }) => material);
  const gradients = g.inputs("gradient", 3 * count);
  const inside = (energy: Node): Node =>
    energy.op === "select" && Number.isNaN(energy.args[2].value)
      ? inside(energy.args[1])
      : energy;
  const stiffness = materials.some(readsGradientsElsewhere)
    ? undefined
    : commonBlocks(
      materials.map((material) =>
        quadraticForm(material, inside(material.energy), gradients)
      ),
      layout.map(() => 3),
      materials,
      setting,
    );
  const mobility = commonBlocks(
    recasts.map((r) => r.mobility),
    recasts[0].motions.map(({ length }) => length),
    materials,
    setting,
  );
  const components = layout.map(({ field, kind }, slot): FieldComponent => {
    if (kind === "tethered" && !stiffness) {
      refuse(
        fields[field],
        `'${
          fields[field].name
        }' has bounds, a threshold or no viscosity, so it needs one quadratic gradient energy throughout the cell`,
        "give every phase the same gradient coefficient, and let no output read grad",
      );
    }
    // The largest eigenvalue of the gradient energy on this grid.
    const steepest = (stiffness?.[slot] ?? []).reduce(
      (sum, entry, k) =>
        sum +
        Math.abs(entry) * (setting.spectral ? Math.PI : 2) ** 2 /
          (setting.spacing[k % 3] * setting.spacing[Math.floor(k / 3)] ||
            Infinity),
      0,
    );
    if (kind === "tethered" && steepest === 0) {
      refuse(
        fields[field],
        `'${fields[field].name}' has no gradient energy`,
        "declare it as a state",
      );
    }
    return {
      field,
      kind,
      stiffness: stiffness?.[slot],
      mobility: mobility?.[slot],
      compact: kind === "tethered" && !setting.spectral,
      tether: kind === "tethered" ? steepest : 0,
    };
  });
  return {
    components,
    materials: recasts.map((one) => {
      const { material, motions, tethered } = one;
      const removed = [...motions.flat(), ...(stiffness ? gradients : [])];
      const local = restate(
        material,
        (nodes) => zeroed(material, nodes, removed),
      );
      const springs = [...tethered].map(([slot, k]) => {
        const stretch = g.sub(g.input("state", k), g.input("field", slot));
        return g.mul(components[slot].tether / 2, g.mul(stretch, stretch));
      });
      const slotOf = (k: number): number | undefined =>
        [...tethered].find(([, state]) => state === k)?.[0];
      return {
        ...local,
        states: local.states.map((state, k) =>
          slotOf(k) === undefined
            ? state
            : { ...state, initial: g.input("field", slotOf(k)) }
        ),
        driven: {
          count,
          spatial: !stiffness,
          tether: g.sum(springs),
          ...lawsOf({ ...one, material: local }, !stiffness),
        },
      };
    }),
  };
}
