/** What a model may ask of the compiler. docs/safety.md has the same table. */
export const MOST = {
  /** Of a model's files together. */
  tokens: 500_000,
  nameLength: 1000,
  /** Brackets, blocks, signs, powers and `if`s inside each other. */
  nesting: 75,
  /** The conditions of one `if ... else if ...`. */
  branches: 300,
  /** Operators of one expression in a row. */
  chain: 2000,
  /** Of one call. */
  arguments: 10_000,
  files: 1000,
  useDepth: 100,
  /** Of one file, each. */
  studies: 1000,
  materials: 1000,
  errors: 100,
  /** What one material or study expands to. */
  terms: 2_000_000,
  /** The work on the graph to check one material or expression: see `graph/effort.ts`. */
  effort: 10_000_000,
  /** Terms and work of all materials and studies together. */
  effortOfModel: 40_000_000,
  /** The distinct scalar operations of a material. */
  operations: 100_000,
  /** The items of one list of states. */
  items: 200,
  /** The numbers in all states of a material. */
  states: 2000,
  wells: 1000,
  /** Of the local solver. */
  unknowns: 1000,
  /** The work on the graph to derive one kernel. */
  kernelEffort: 30_000_000,
  /** The characters of one kernel's code. */
  code: 32 * 2 ** 20,
  /** Of one graph, which all materials of a model share. */
  nodes: 3_000_000,
  steps: 10_000_000,
  columns: 10_000,
  /** Steps times columns: a history is kept in memory. */
  historyValues: 100_000_000,
  grains: 10_000_000,
} as const;
