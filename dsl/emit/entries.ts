import { directional, isOpaque, jacobian } from "../graph/forward.ts";
import type { Graph } from "../graph/graph.ts";
import { dependents, inOrder, type Node } from "../graph/node.ts";
import { substitute, thaw } from "../graph/rewrite.ts";
import { restingStrain } from "../kinematics.ts";
import type { Material } from "../material.ts";
import type { PortableC } from "../portable.ts";
import type { ExplicitStep } from "../update/closed_form.ts";
import { inCrystalFrame, inSampleFrame } from "../update/frame.ts";
import { positiveDt } from "../update/increments.ts";
import { type Entry, ENTRY_PARAMETERS, tangentPairs } from "../layout.ts";
import { collectTerms, cost } from "./collect.ts";
import { absorbSigns, lower } from "./lower.ts";
import { type Places, storeAll } from "./places.ts";
import { reuseSums } from "./reuse.ts";
import { emitRoutine, type Shortcut, type Store } from "./routine.ts";

/** An entry that is one straight pass over the points. */
export function emitEntry(
  { graph: g, states }: Material,
  places: Places,
  name: Entry,
  stores: readonly Store[],
  shortcut?: Shortcut,
): PortableC {
  const roots = [...stores, ...shortcut?.stores ?? []].map(({ value }) =>
    value
  );
  let values = lower(g, shortcut ? [...roots, shortcut.when] : roots);
  // States bring changes of basis. An elastic energy stays as written, exact at rest.
  if (states.length > 0) {
    values = (shortcut ? [collectTerms, reuseSums] : [collectTerms])
      .map((pass) => pass(g, values)).reduce(cheaper, values);
  }
  values = absorbSigns(g, values);
  places.hoist(values);
  const lowered = (all: readonly Store[]): Store[] =>
    all.map(({ into }) => ({ into, value: values.shift()! }));
  return emitRoutine({
    name: `${name}Entry`,
    exported: true,
    parameters: ENTRY_PARAMETERS,
    count: "count",
    eager: name === "finish",
    place: places.any,
    stores: lowered(stores),
    shortcut: shortcut && { stores: lowered(shortcut.stores), when: values[0] },
  });
}

function cheaper(a: Node[], b: Node[]): Node[] {
  return cost(b) < cost(a) ? b : a;
}

/**
 * The tangent's entries. What depends on the strain through a norm is
 * differentiated by its square once, and not again for each direction.
 */
function tangentOf(
  g: Graph,
  stress: readonly Node[],
  strain: readonly Node[],
  symmetric: boolean,
): Node[] {
  const n = strain.length;
  const pairs = tangentPairs(n, symmetric);
  const plain = jacobian(g, stress, strain);
  const moving = dependents(stress, (node) => strain.includes(node));
  const squares = inOrder(stress, isOpaque).filter((node) =>
    node.op === "sqrt" && moving.has(node)
  ).map(({ args }) => args[0]).filter((node) => !strain.includes(node));
  const direct = pairs.map(([i, j]) => plain[i][j]);
  if (squares.length === 0) return direct;
  const outer = jacobian(g, stress, [...strain, ...squares]);
  const inner = jacobian(g, squares, strain);
  return cheaper(
    direct,
    pairs.map(([i, j]) =>
      g.add(outer[i][j], g.dot(outer[i].slice(n), inner.map((row) => row[j])))
    ),
  );
}

export function startStores(material: Material, places: Places): Store[] {
  const { graph: g, states, kinematics, size } = material;
  const { count, previous } = places.stateRows;
  const values = new Array<Node>(count).fill(g.zero);
  states.forEach(({ initial }, k) => values[k] = initial);
  if (previous !== undefined) {
    restingStrain(kinematics, size).forEach((v, k) =>
      values[previous + k] = g.constant(v)
    );
  }
  return storeAll(values, (k) => places.next(k));
}

/** Expressions of a solved step need no solve: its old and new states give the rates. */
function afterStep(
  material: Material,
  nodes: readonly Node[],
  oriented: boolean,
): Node[] {
  const { graph: g, states, frozen } = material;
  const dt = g.input("dt");
  const rates = states.map((_, k) =>
    g.div(g.sub(g.input("state", k), g.input("old", k)), positiveDt(g))
  );
  const values = substitute(
    g,
    thaw(g, frozen, nodes),
    [dt, g.input("pace"), ...g.inputs("rate", states.length)],
    [positiveDt(g), dt, ...rates],
  );
  return oriented ? inCrystalFrame(material, values) : values;
}

export function kineticsStores(
  material: Material,
  places: Places,
  oriented: boolean,
): Store[] {
  const values = afterStep(material, material.driven!.kinetics, oriented);
  const work = (k: number): string => places.work(k);
  return [
    ...storeAll([values.pop()!], work, places.rows.energy),
    ...storeAll(values, work, places.rows.force),
  ];
}

export function boundsStores(
  material: Material,
  places: Places,
  oriented: boolean,
): Store[] {
  return storeAll(
    afterStep(material, material.driven!.bounds, oriented),
    (k) => places.work(k),
    places.rows.extra,
  );
}

export function finishStores(
  material: Material,
  places: Places,
  oriented: boolean,
): Store[] {
  const { graph: g, outputs, strain } = material;
  const { dissipated, previous } = places.stateRows;
  // `pace` stands in for the true length of the step, which may be 0.
  const length = g.input("pace");
  const total = dissipated === undefined ? g.zero : g.add(
    g.input("old", dissipated),
    g.select(g.make("eq", length, 0), 0, g.mul(length, material.lossRate)),
  );
  const values = afterStep(material, [
    material.energy,
    total,
    ...outputs.flatMap(({ data, turns }) =>
      oriented && turns ? inSampleFrame(material, data) : data
    ),
  ], oriented);
  const next = (k: number): string => places.next(k);
  return [
    ...storeAll(values, (k) => places.work(k), places.rows.extra),
    ...(dissipated === undefined
      ? []
      : storeAll([values[1]], next, dissipated)),
    ...(previous === undefined ? [] : storeAll(strain, next, previous)),
  ];
}

/** What `energy`, `stress`, `tangent` or `product` stores, for a step in closed form. */
export function explicitStores(
  { graph: g, strain }: Material,
  step: ExplicitStep,
  places: Places,
  entry: Entry,
  symmetric: boolean,
): Store[] {
  const { rows } = places;
  const work = (k: number): string => places.work(k);
  if (entry === "product") {
    const direction = g.inputs("direction", strain.length);
    return storeAll(
      directional(g, step.stress, strain)(direction),
      work,
      rows.stress,
    );
  }
  const stores = storeAll([step.potential], work, rows.energy);
  if (entry === "energy") return stores;
  stores.push(
    ...storeAll(step.stress, work, rows.stress),
    ...storeAll(step.volumeChange, work, rows.volumeChange),
    ...storeAll(step.states, (k) => places.next(k)),
  );
  if (entry === "stress") return stores;
  if (entry === "drive") {
    return [...stores, ...storeAll(step.forces, work, rows.force)];
  }
  const entries = tangentOf(g, step.stress, strain, symmetric);
  return [...stores, ...storeAll(entries, (k) => places.tangent(k))];
}
