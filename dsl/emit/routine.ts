import { inOrder, isConstant, type Node } from "../graph/node.ts";
import type { PortableC } from "../portable.ts";
import { declaration, fromStored, operation, toStored } from "./print.ts";
import { literal } from "../portable.ts";

/** Past this many operations V8 slows down and `cc` takes more than linear time. */
const LONGEST_BODY = 700;
/** The length of the parts that a longer one is split into. */
const LONGEST_PART = 250;

export interface Store {
  /** The left side, with its operator: `out[i] =` or `out[i] +=`. */
  readonly into: string;
  readonly value: Node;
}

/** The same stores in a cheaper form, for where a condition holds. Vector code does without. */
export interface Shortcut {
  readonly when: Node;
  readonly stores: readonly Store[];
}

/** A function that evaluates nodes and stores them, once or in a loop over `i`. */
export interface Routine {
  readonly name: string;
  readonly exported?: boolean;
  /** Whether it runs too seldom to be worth optimising. */
  readonly rare?: boolean;
  /** Whether to split a loop as soon as it can be: it compiles faster, and runs a little slower. */
  readonly eager?: boolean;
  readonly parameters: string;
  /** The number of iterations, which must be independent. Absent for no loop. */
  readonly count?: string;
  /** Where a node is read from, if it is not computed here. */
  readonly place: (node: Node) => string | undefined;
  readonly stores: readonly Store[];
  /** The function returns the sum of this over the loop. */
  readonly sum?: Node;
  readonly shortcut?: Shortcut;
}

/** Straight-line code: some operations, then what can be stored after them. */
interface Part {
  readonly nodes: Node[];
  readonly stores: Store[];
}

/** The statements of a part, and the reads that can be made before its loop. */
function statements(
  { nodes, stores }: Part,
  place: Routine["place"],
  wholeLoop: boolean,
  shortcut?: Shortcut,
): { before: string[]; body: string[] } {
  const [before, body]: string[][] = [[], []];
  let names = new Map<Node, string>();
  const hoisted = new Map<Node, string>();
  /** How much of the body each value needs, and how much must precede any store. */
  const ends = new Map<Node, number>();
  let [declared, fence] = [0, 0];
  const declare = (node: Node, value: string, early: boolean): string => {
    const name = `v${declared++}`;
    (early ? hoisted : names).set(node, name);
    (early ? before : body).push(declaration(node, name, value));
    if (!early) ends.set(node, body.length);
    return name;
  };
  const read = (node: Node): string => {
    if (isConstant(node)) return literal(node.value);
    const known = names.get(node) ?? hoisted.get(node);
    if (known) return known;
    const from = place(node);
    if (!from) throw new Error(`nothing provides the input '${node.role}'`);
    const early = wholeLoop && node.uniform;
    if (!early) fence = body.length + 1;
    return declare(node, fromStored(node, from), early);
  };
  const compute = (order: readonly Node[]): void => {
    for (const node of order) {
      if (!names.has(node)) {
        declare(node, operation(node, node.args.map(read)), false);
      }
    }
  };
  // Every read precedes every write, so a routine may work in place. After that a
  // loop stores a value as soon as it is known, or V8 would spill it meanwhile.
  const write = (all: readonly Store[]): void => {
    const values = all.map(({ value }) => toStored(value, read(value)));
    if (!wholeLoop) fence = body.length;
    all.forEach(({ into, value }, k) => {
      fence = Math.max(fence, ends.get(value) ?? 0);
      body.splice(fence + k, 0, `${into} ${values[k]};`);
    });
  };
  if (shortcut) {
    compute(operationsOf([shortcut.when], place));
    const outside = new Map(names);
    body.push(`if (LANES == 1 && ${read(shortcut.when)}) {`);
    fence = body.length;
    compute(operationsOf(shortcut.stores.map(({ value }) => value), place));
    write(shortcut.stores);
    body.push("continue;", "}");
    [names, fence] = [outside, body.length];
  }
  compute(nodes);
  write(stores);
  return { before, body };
}

/** What has to be computed for `roots`, in order. */
function operationsOf(roots: readonly Node[], place: Routine["place"]): Node[] {
  const given = (node: Node): boolean =>
    node.args.length === 0 || place(node) !== undefined;
  return inOrder(roots, given).filter((node) => !given(node));
}

function indented(lines: readonly string[]): string {
  return lines.map((line) => `  ${line}\n`).join("");
}

function whole(routine: Routine, part: Part): PortableC {
  const { name, exported, parameters, count, place, sum } = routine;
  const { before, body } = statements(
    part,
    place,
    count !== undefined,
    routine.shortcut,
  );
  const loop = `${
    sum ? "SIMD_SUM(sum)" : "SIMD"
  } for (int i = 0; i < ${count}; i++) {`;
  return `${exported ? "" : "static "}${
    sum ? "double" : "void"
  } ${name}(${parameters}) {\n${
    indented([
      ...(sum ? ["double sum = 0.0;"] : []),
      ...(count
        ? [...before, loop, ...body.map((line) => `  ${line}`), "}"]
        : body),
      ...(sum ? ["return sum;"] : []),
    ])
  }}\n`;
}

/**
 * Several functions in a row, which hand values on through a scratch array. In a
 * loop each works on exactly one vector, so that `cc` makes one version of it.
 */
function split(
  routine: Routine,
  order: readonly Node[],
  stores: readonly Store[],
): PortableC {
  const { name, exported, parameters, count } = routine;
  const size = Math.ceil(order.length / Math.ceil(order.length / LONGEST_PART));
  const owner = new Map(order.map((node, k) => [node, Math.floor(k / size)]));
  const parts: Part[] = [];
  for (const node of order) {
    (parts[owner.get(node)!] ??= { nodes: [], stores: [] }).nodes.push(node);
  }
  // A last vector may be short, so the caller's arrays are only touched by plain loops.
  const staged = count !== undefined && count !== "LANES";
  const [load, unload]: Part[] = [{ nodes: [], stores: [] }, {
    nodes: [],
    stores: staged ? [...stores] : [],
  }];
  for (const store of staged ? [] : stores) {
    parts[owner.get(store.value) ?? 0].stores.push(store);
  }
  const slots = new Map<Node, number>();
  const slotOf = (node: Node, lane: string): string | undefined =>
    slots.has(node)
      ? `carry[${slots.get(node)}${count ? ` * LANES + ${lane}` : ""}]`
      : undefined;
  const hand = (node: Node, to: number): void => {
    const from = owner.get(node);
    if (
      from === to || slots.has(node) ||
      from === undefined && (node.uniform || !staged)
    ) return;
    slots.set(node, slots.size);
    const giver = from === undefined ? load : parts[from];
    giver.stores.push({
      into: `${slotOf(node, giver === load ? "i - first" : "i")} =`,
      value: node,
    });
  };
  for (const node of order) {
    node.args.forEach((arg) => hand(arg, owner.get(node)!));
  }
  for (const { value } of unload.stores) hand(value, parts.length);

  const given = parameters.split(", ");
  const list = [...given, "double *carry"].join(", ");
  const args = [...given, `${name}_carry`].map((one) => /\w+$/.exec(one)![0]);
  const body = (part: Part, lane: string): string[] =>
    statements(
      part,
      (node) => part !== load && slotOf(node, lane) || routine.place(node),
      false,
    ).body;
  const functions = parts.map((part, k) => {
    const lines = count
      ? ["SIMD for (int i = 0; i < LANES; i++) {", ...body(part, "i"), "}"]
      : body(part, "i");
    return `static ${
      routine.rare ? "RARE" : "APART"
    } void ${name}_${k}(${list}) {\n${indented(lines)}}\n`;
  });
  const calls = parts.map((_, k) => `${name}_${k}(${args.join(", ")});`);
  const copy = (part: Part): string[] => [
    `for (int i = first; i < first + LANES && i < ${count}; i++) {`,
    ...body(part, "i - first").map((line) =>
      line.replaceAll("carry[", `${name}_carry[`)
    ),
    "}",
  ];
  const main = staged
    ? [
      `for (int first = 0; first < ${count}; first += LANES) {`,
      ...copy(load),
      ...calls,
      ...copy(unload),
      "}",
    ]
    : calls;
  return `LOCAL double ${name}_carry[${slots.size + 1}${
    count ? " * LANES" : ""
  }];\n${functions.join("")}${
    exported ? "" : "static "
  }void ${name}(${parameters}) {\n${indented(main)}}\n`;
}

/** The code holds numbers and generated names only: no text of the model reaches it. */
export function emitRoutine(routine: Routine): PortableC {
  const { place, sum } = routine;
  const stores = [
    ...routine.stores,
    ...(sum ? [{ into: "sum +=", value: sum }] : []),
  ];
  const nodes = operationsOf(stores.map(({ value }) => value), place);
  return nodes.length >
        (routine.count && !routine.eager ? LONGEST_BODY : LONGEST_PART) && !sum
    ? split(routine, nodes, stores)
    : whole(routine, { nodes, stores });
}
