const some = (count, item, between = "\n") =>
  Array.from({ length: count }, (_, k) => item(k)).join(between);
const nest = (open, inner, close, depth = 5000) =>
  open.repeat(depth) + inner + close.repeat(depth);
const material = (body) => `material M {\n${body}\n}\n`;
const study = (body, extra = "") =>
  `${
    material(`energy eps : eps\n${extra}`)
  }study s: point {\nmaterial M\n${body}\n}`;
/** f0(x) is `first`, and each further function is `step` of the one before. */
const tower = (first, step) =>
  `fn f0(x) = ${first}\n${
    some(60, (k) => `fn f${k + 1}(x) = ${step(`f${k}`)}`)
  }\n`;
const LOAD = "load { eps_11 -> 0.01; others fixed }";
const DEEP = /nested too deeply/;
const FAR = /expands? (too far|to more than)/;

/** Models past a limit: the text after a first line of comment, its cause, and other files. */
export const OVERSIZED = {
  tokens: [() => `let a = [${"1,".repeat(7e6)}]`, /at most 500000 words/],
  "blank lines": [() => "\n".repeat(15e6), /at most 500000 words/],
  "a name": [() => `let ${"a".repeat(1e6)} = 1`, /at most 1000 characters/],
  brackets: [() => `let a = ${nest("(", "1", ")")}`, /75 levels/],
  lists: [() => `let a = ${nest("[", "1", "]")}`, /75 levels/],
  calls: [() => `let a = ${nest("sin(", "1", ")")}`, /75 levels/],
  signs: [() => `let a = ${nest("-", "1", "")}`, /75 levels/],
  nots: [() => `let a = ${nest("not ", "1 < 2", "")}`, /75 levels/],
  powers: [() => `let a = ${nest("1^", "1", "")}`, /75 levels/],
  ifs: [
    () => `let a = ${nest("if 1 > 2 then 1 else ", "1", "")}`,
    /at most 300 conditions/,
  ],
  units: [() => `let a = 1 [${nest("(", "m", ")")}]`, /75 levels/],
  blocks: [() => study(nest("repeat 1 {", LOAD, "}")), /75 levels/],
  "a sum": [() => `let a = ${nest("1 + ", "1", "")}`, /2000 operators/],
  arguments: [() => `let a = sum(${"1,".repeat(2e5)})`, /10000 arguments/],
  transposes: [() => `let a = ${nest("", "I", "'")}`, /2000 operators/],
  comparisons: [() => `fn f(x) = ${nest("(0 < ", "x", " < 1)", 60)}`, DEEP],
  "values that need later ones": [
    () => some(9000, (k) => `let a${k} = a${k + 1}`) + "\nlet a9000 = 1",
    DEEP,
  ],
  "functions that fold to a constant": [
    () => tower("x", (f) => `${f}(x) + ${f}(x)`) + "let a = f60(1)",
    FAR,
  ],
  "lists that double": [
    () => tower("[x, x]", (f) => `f0(${f}(x))`) + "let a = f60(1)",
    FAR,
  ],
  "conditions that double": [
    () => tower("x and x", (f) => `f0(${f}(x))`) + "let a = f60([1, 2] < 3)",
    FAR,
  ],
  "empty loops": [
    () => "let v = 1..9000\nlet a = sum(1 for i in v for j in v for k in 1..0)",
    FAR,
  ],
  "a range": [() => "let a = sum(1..1e12)", FAR],
  "a power of a large tensor": [() => "let a = diag(1..300)^64", FAR],
  "a material's operations": [
    () => material("energy sum(sin(k * eps[1, 1]) for k in 1..26000)"),
    /at most 100000$/m,
  ],
  "a list of states": [
    () => material("state a: scalar[1e9]\nenergy 0"),
    /1 to 200/,
  ],
  states: [
    () => material(some(99, (k) => `state a${k}: tensor[200]`) + "\nenergy 0"),
    /at most 2000 components/,
  ],
  wells: [
    () => material(some(5000, (k) => `well W${k}: c = ${k}`) + "\nenergy 0"),
    /at most 1000 wells/,
  ],
  steps: [() => study("load { steps 1e9 }"), /1 to 10000000/],
  "steps in many blocks": [
    () => study(some(2, () => "load { steps 9e6; others free }")),
    /at most 10000000 steps/,
  ],
  repeats: [
    () => study(nest("repeat 1000 {", LOAD, "}", 4)),
    /at most 10000000 steps/,
  ],
  columns: [() => study(LOAD, "output v = 1..20000"), /at most 10000 columns/],
  "a history": [
    () => study("load { steps 1e6; others free }", "output v = 1..1000"),
    /numbers that a history can have/,
  ],
  grains: [
    () =>
      material("energy eps : eps") +
      "study s: cell { grid 4, 4; phase M; grains voronoi(1e9) }",
    /1 to 10000000/,
  ],
  studies: [
    () => some(9000, (k) => `study s${k}: point {}`),
    /at most 1000 studies/,
  ],
  materials: [
    () => some(9000, (k) => `material M${k} {}`),
    /at most 1000 materials/,
  ],
  "a study's name": [() => `study ${"é".repeat(128)}: point {}`, /255 bytes/],
  "unknown names": [
    () => some(2e4, (k) => `let a${k} = b${k}`),
    /more than 100 errors/,
  ],
  "repeated names": [
    () => some(2e4, () => "let a = 1"),
    /more than 100 errors/,
  ],
  "syntax errors": [() => some(5e4, () => "let = 1"), /more than 100 errors/],
  "stray characters": [() => "$ ".repeat(1e5), /more than 100 errors/],
  "errors in one long line": [
    () => `${" ".repeat(1e6)}${some(200, (k) => `let a${k} = b`, ";")}`,
    /more than 100 errors/,
  ],
  "depth of use": [
    () => 'use "0.mat"',
    /more than 100 deep/,
    (k) => `#\nuse "${k + 1}.mat"`,
  ],
  "a circle of use": [
    () => 'use "0.mat"',
    /in a circle/,
    (k) => `#\nuse "${(k + 1) % 3}.mat"`,
  ],
  files: [
    () => some(5000, (k) => `use "${k}.mat"`),
    /at most 1000 files/,
    () => "",
  ],
};

/** Just inside the limits, with the value of the output `v`. */
export const LARGE = {
  brackets: [study(LOAD, `output v = ${nest("abs(", "7", ")", 73)}`), 7],
  ifs: [
    study(LOAD, `output v = ${nest("if t < 0 then 1 else ", "7", "", 300)}`),
    7,
  ],
  "a sum": [
    study(LOAD, `output v = ${some(2000, (k) => `${k} * t`, " + ")}`),
    1999000,
  ],
  "a product": [study(LOAD, `output v = ${some(2000, () => "t", " * ")}`), 1],
  values: [
    study(
      LOAD,
      `let a0 = 0\n${
        some(3000, (k) => `let a${k + 1} = a${k} + 1`)
      }\noutput v = a3000`,
    ),
    3000,
  ],
  indices: [
    study(LOAD, "let w = 1..10000\noutput v = sum(w[k] for k in 1..10000)"),
    50005000,
  ],
  wells: [
    study(
      LOAD,
      `${
        some(1000, (k) => `well W${k}: c = ${k + 7}`)
      }\noutput v = min(w.c * (1 + t) for w in wells)`,
    ),
    14,
  ],
  exponent: [study(LOAD, "output v = t^1e9 + (2 - t)^-1e300"), 2],
  blocks: [study(nest("repeat 1 {", LOAD, "}", 73), "output v = t"), 1],
};
