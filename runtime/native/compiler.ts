import { type PortableC, toC } from "../../dsl/portable.ts";
import { cacheFolder, checksum, temporaryFolder } from "./cache.ts";
import { findLibrary, storeLibrary } from "./library_store.ts";
import { openRoutines } from "./library.ts";

export interface Compiler {
  readonly command: string;
  readonly flags: readonly string[];
  /** Its predefined macros, which name its version and this processor's features. */
  readonly identity: string;
}

// Narrower than -ffast-math, which would not let NaN and infinity survive.
const FLAGS = [
  ...["-O2", "-pipe", "-fPIC", "-fopenmp-simd"],
  ...["-fno-math-errno", "-fno-trapping-math", "-ffp-contract=fast", "-w"],
];
/** The parts of a large kernel are already simplified; GCC need not search them again. */
const STRAIGHT_LINE = [
  ...[
    "-O1",
    "-fexpensive-optimizations",
    "-fdisable-rtl-combine",
    "-fno-tree-pta",
  ],
  ...["-fno-tree-dse", "-fno-dse", "-fno-tree-dominator-opts", "-fno-tree-ccp"],
  ...[
    "-fno-tree-copy-prop",
    "-fno-tree-sink",
    "-fno-forward-propagate",
    "-fno-ivopts",
  ],
];
const TUNINGS = [["-march=native", "-mprefer-vector-width=512"], [
  "-mcpu=native",
], []];

let found: Promise<Compiler | undefined> | undefined;

async function detect(): Promise<Compiler | undefined> {
  const chosen = Deno.env.get("LAMINA_CC");
  for (const command of chosen ? [chosen] : ["cc", "gcc", "clang"]) {
    for (const tuning of TUNINGS) {
      try {
        const { success, stdout } = await new Deno.Command(command, {
          args: [...tuning, "-include", "math.h", "-dM", "-E", "-x", "c", "-"],
          stdin: "null",
        }).output();
        const identity = new TextDecoder().decode(stdout);
        if (success && identity) {
          return { command, flags: [...FLAGS, ...tuning], identity };
        }
      } catch {
        break;
      }
    }
  }
  return undefined;
}

/** `$LAMINA_CC`, or else the first of cc, gcc and clang that works. */
export function findCompiler(): Promise<Compiler | undefined> {
  return found ??= detect();
}

function isGcc({ identity }: Compiler): boolean {
  return identity.includes("__GNUC__") && !identity.includes("__clang__");
}

/** glibc has had vector forms of all the functions that kernels call since 2.35. */
function hasVectorMath(compiler: Compiler): boolean {
  const glibc = Number(
    /__GLIBC_MINOR__ (\d+)/.exec(compiler.identity)?.[1] ?? 0,
  );
  return glibc >= 35 && compiler.identity.includes("__x86_64__") &&
    isGcc(compiler);
}

async function run(
  { command, flags }: Compiler,
  args: readonly string[],
): Promise<void> {
  const { success, stderr } = await new Deno.Command(command, {
    args: [...flags, ...args],
    stdin: "null",
  }).output();
  if (success) return;
  const complaint = new TextDecoder().decode(stderr).slice(0, 2000);
  throw new Error(
    `${command} could not compile a kernel; try --backend js\n${complaint}`,
  );
}

/** Leaves its source and objects beside `path`. */
async function compileTo(
  path: string,
  compiler: Compiler,
  { source, units }: ReturnType<typeof toC>,
): Promise<void> {
  const objects = Array.from(
    { length: units },
    (_, unit) => `${path}.${unit}.o`,
  );
  const vector = hasVectorMath(compiler);
  await Deno.writeTextFile(`${path}.c`, source);
  const compiled = await Promise.allSettled(
    objects.map((object, unit) =>
      run(compiler, [
        ...(unit > 0 && isGcc(compiler) ? STRAIGHT_LINE : []),
        ...(vector ? ["-DVECTOR_LIBM"] : []),
        ...[`-DUNIT=${unit}`, "-c", `${path}.c`, "-o", object],
      ])
    ),
  );
  for (const one of compiled) if (one.status === "rejected") throw one.reason;
  await run(compiler, [
    "-shared",
    ...objects,
    "-o",
    path,
    ...(vector ? ["-lmvec"] : []),
    "-lm",
  ]);
}

/** The path of a shared library for `code`: from the cache, or else compiled into it. */
export async function compileLibrary(
  compiler: Compiler,
  code: PortableC,
): Promise<string> {
  const program = toC(code);
  const key = checksum(
    [compiler.identity, ...compiler.flags, ...STRAIGHT_LINE, program.source]
      .join("\n"),
  );
  const libraryIn = async (folder: string): Promise<string> => {
    const path = findLibrary(folder, key) ?? await storeLibrary(
      folder,
      key,
      (draft) => compileTo(draft, compiler, program),
    );
    openRoutines(path, code);
    return path;
  };
  try {
    return await libraryIn(cacheFolder());
  } catch (error) {
    // The cache may be full, or on a disk that does not let code run.
    if (cacheFolder() === temporaryFolder()) throw error;
    return await libraryIn(temporaryFolder());
  }
}
