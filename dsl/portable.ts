/**
 * Portable C: the small subset of C in which every hot loop is written or
 * generated, once, for both backends. `cc` compiles it as it is, and
 * `toJavaScript` turns it into JavaScript by replacing its declarations.
 *
 * - Types are `double`, `int`, `bool`, and pointers to `double`, `float` or `int` as
 *   parameters. Pointers are only indexed or passed on, so offsets are explicit.
 * - A function's header starts a line. Those that are not `static` are exported;
 *   `static APART` keeps the compiler from merging one into its caller, and
 *   `static RARE` from optimising it too. `static COLD` is for one that seldom runs,
 *   and is compiled quickly. Its closing brace starts a line.
 * - Arrays are declared `LOCAL double name[size];` or `LOCAL int ...`, outside
 *   any function; each thread has its own. Sizes can use `enum { NAME = 3 };`.
 *   `POOLED` in place of `LOCAL` suits many small arrays that short loops share.
 * - No casts, no integer division but `quotient(a, b)`, no `++` inside expressions.
 * - `SIMD` before a `for` promises that its iterations are independent, and
 *   `SIMD_SUM(a, b)` that they are but for adding to those  variables.
 * - `UNROLLED` before a `for` asks to write out a loop of a constant, small length.
 */
export type PortableC = string;

export type PortableArgument =
  | number
  | Float64Array
  | Float32Array
  | Int32Array;
export type PortableFunction = (...args: PortableArgument[]) => number;

/** The exported functions of a program, on either backend. */
export type Routines = Readonly<Record<string, PortableFunction>>;

export type PortableType = "void" | "int" | "double" | "pointer";

export interface Signature {
  readonly parameters: readonly PortableType[];
  readonly result: PortableType;
}

const HEADER =
  /^(static (?:inline |APART |RARE |COLD )?)?(void|int|double|bool) (\w+)\(([^)]*)\) \{/gm;

function parametersOf(list: string): string[] {
  return list.split(",").map((one) => one.trim())
    .filter((one) => one !== "" && one !== "void");
}

/** The exported functions of a program, by name. */
export function signatures(code: PortableC): Record<string, Signature> {
  const found: Record<string, Signature> = {};
  for (const [, hidden, result, name, list] of code.matchAll(HEADER)) {
    if (hidden) continue;
    found[name] = {
      result: result as PortableType,
      parameters: parametersOf(list).map((one) =>
        one.includes("*") ? "pointer" : /\bint\b/.test(one) ? "int" : "double"
      ),
    };
  }
  return found;
}

const JAVASCRIPT_PRELUDE = `"use strict";
const { sqrt, cbrt, exp, log, pow, sin, cos, tan, asin, acos, atan, atan2 } = Math;
const { sinh, cosh, tanh, abs: fabs, min: least, max: most } = Math;
const INFINITY = Infinity, NAN = NaN, LANES = 1;
const quotient = (a, b) => a / b | 0;
`;

/** The body of a JavaScript function that returns the program's `Routines`. */
export function toJavaScript(code: PortableC): string {
  const body = code
    .replace(HEADER, (_all, _hidden, _result, name: string, list: string) => {
      const names = parametersOf(list).map((one) => /\w+$/.exec(one)![0]);
      return `function ${name}(${names.join(", ")}) {`;
    })
    .replace(
      /^(?:LOCAL|POOLED) (double|int) (\w+)\[(.*?)\];/gm,
      (_all, type: string, name: string, size: string) =>
        `const ${name} = new ${
          type === "int" ? "Int32" : "Float64"
        }Array(${size});`,
    )
    .replace(/^enum \{ (.*) \};/gm, "const $1;")
    .replace(/\b(SIMD(_SUM\([\w, ]+\))?|UNROLLED)\s/g, "")
    .replace(/\b(?:static )?const (?:double|int|bool) /g, "const ")
    .replace(/\b(?:double|int|bool) /g, "let ");
  const exported = Object.keys(signatures(code)).join(", ");
  return `${JAVASCRIPT_PRELUDE}${body}\nreturn { ${exported} };`;
}

/** Runs a program on the JavaScript backend. */
export function instantiate(code: PortableC): Routines {
  return new Function(toJavaScript(code))();
}

const VECTOR_MATH = "cbrt exp log sin cos tan asin acos atan sinh cosh tanh";

// glibc only declares its vector functions under -ffast-math, which would also
// drop the NaN that marks a step outside an energy's domain.
const C_PRELUDE = `#include <math.h>
#include <stdbool.h>
#ifdef VECTOR_LIBM
#define VECTORISED __attribute__((simd("notinbranch"), const, nothrow))
${
  VECTOR_MATH.split(" ").map((name) => `VECTORISED double ${name}(double);`)
    .join("\n")
}
VECTORISED double pow(double, double);
VECTORISED double atan2(double, double);
#endif
#define PRAGMA(...) _Pragma(#__VA_ARGS__)
#define SIMD PRAGMA(omp simd)
#define SIMD_SUM(...) PRAGMA(omp simd reduction(+ : __VA_ARGS__))
// GCC 12 assumes this alignment of a thread-local array without always providing it.
#define OWN _Thread_local __attribute__((aligned(64), visibility("hidden"), tls_model("local-dynamic")))
#if UNIT == 0
#define LOCAL OWN
#else
#define LOCAL extern OWN
#endif
#define APART __attribute__((noinline, visibility("hidden")))
#define RARE APART __attribute__((optimize("O0")))
#define COLD __attribute__((cold, noinline, optimize("O1")))
#define UNROLLED PRAGMA(GCC unroll 81)
#define LANES 8
static inline int quotient(int a, int b) { return a / b; }
static inline double least(double a, double b) { return (b < a) | (b != b) ? b : a; }
static inline double most(double a, double b) { return (b > a) | (b != b) ? b : a; }
`;

const POOLED = /^POOLED ((double|int) (\w+)\[.*?\]);\n/gm;
const ENUM = /^enum \{.*\n/gm;

/**
 * In a shared library GCC makes a call to find a thread's array, even in an inner
 * loop, and spills registers around it. So pooled arrays become one structure,
 * which each function finds once.
 */
function withPool(code: PortableC): string {
  const arrays = [...code.matchAll(POOLED)];
  if (arrays.length === 0) return code;
  const functions = code.replace(POOLED, "").replace(ENUM, "").replace(
    /^(\w.*\) \{)\n([^]*?)^\}$/gm,
    (whole, header: string, body: string) => {
      const names = new Set(body.match(/\w+/g));
      for (const name of header.match(/\w+/g)!) names.delete(name);
      const pointers = arrays.filter(([, , , name]) => names.has(name)).map((
        [, , type, name],
      ) => `  ${type} *const ${name} = findPool()->${name};\n`);
      return pointers.length > 0
        ? `${header}\n${pointers.join("")}  {\n${body}  }\n}`
        : whole;
    },
  );
  return `${code.match(ENUM)?.join("") ?? ""}struct Pool {
${arrays.map(([, array]) => `  _Alignas(64) ${array};\n`).join("")}};
LOCAL struct Pool pool;
static __attribute__((const, noinline)) struct Pool *findPool(void) { return &pool; }
${functions}`;
}

/**
 * The C source, to be compiled once for each `UNIT` from 0 and linked. Functions
 * that stand apart are dealt out among the units, which can compile side by side.
 */
export function toC(code: PortableC): { source: string; units: number } {
  const units = /^static APART/m.test(code) ? 3 : 1;
  const lengths = new Array<number>(units).fill(0);
  const source = withPool(code).replace(
    /^(static (?:APART|RARE) )?(void|int|double) .*\{\n[^]*?^\}$/gm,
    (whole, apart?: string) => {
      const unit = apart && units > 1 ? 1 + Number(lengths[2] < lengths[1]) : 0;
      lengths[unit] += whole.length / (apart?.includes("RARE") ? 3 : 1);
      const definition = whole.replace(/^static /, "");
      const header = definition.slice(0, definition.indexOf(" {\n"));
      return `#if UNIT == ${unit}\n${definition}\n#else\n${header};\n#endif`;
    },
  );
  return { source: C_PRELUDE + source, units };
}

/** A floating-point literal that reads back exactly. */
export function literal(value: number): string {
  if (value < 0) return `(-${literal(-value)})`;
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "NAN" : "INFINITY";
  return /[.e]/.test(String(value)) ? String(value) : `${value}.0`;
}
