import { type Comparison, sizeOf } from "./comparison.ts";
import {
  type FieldArray,
  type FieldFile,
  readFieldFile,
} from "./field_file.ts";
import { Scales } from "./scales.ts";

/** A voxel is named by its indices from 1; anything else by ParaView's id. */
function placeOf(file: FieldFile, { on }: FieldArray, tuple: number): string {
  if (!file.cells || on !== "cell") return `at ${on} ${tuple}`;
  let rest = tuple;
  const indices = file.cells.map((count) => {
    const index = rest % count;
    rest = Math.floor(rest / count);
    return index + 1;
  });
  return `at voxel (${indices.join(", ")})`;
}

/** The size of each array, given that after unloading a whole field may be noise. */
function scalesOf(
  files: readonly FieldFile[],
  history: Scales,
): (name: string) => number {
  const own = new Scales();
  for (
    const { name, read } of files.flatMap((one) => [...one.arrays.values()])
  ) {
    own.include(name, sizeOf(read()));
  }
  const size = (name: string): number =>
    Math.max(own.of(name), history.of(name));
  const [{ cells, spacing = [] }] = files;
  const length = cells
    ? sizeOf(cells.map((count, axis) => count * spacing[axis]))
    : 0;
  return (name) => {
    if (name === "fluctuation") {
      return Math.max(own.of(name), size("eps") * length);
    }
    // A body's history has the total energy, and its fields the density.
    if (!cells && ["energy", "dissipated"].includes(name)) {
      return Math.max(own.of(name), history.of("sig") * history.of("eps"));
    }
    return size(name);
  };
}

/** For a loaded cell that has void: 1 for each voxel that carries no stress at all in either file. */
function voidIn(files: readonly FieldFile[]): Uint8Array | undefined {
  const stresses = files.map(({ arrays }) =>
    arrays.get("sig (cell)") ?? arrays.get("P (cell)")
  );
  if (!files[0].cells || stresses.includes(undefined)) return undefined;
  const empty = new Uint8Array(files[0].cells.reduce((a, b) => a * b)).fill(1);
  for (const { read, components: { length } } of stresses as FieldArray[]) {
    read().forEach((value, k) =>
      value !== 0 && (empty[Math.floor(k / length)] = 0)
    );
  }
  return empty.includes(0) && empty.includes(1) ? empty : undefined;
}

/** Compares two field files on the same grid or mesh, value by value. */
export function compareFields(
  comparison: Comparison,
  file: string,
  paths: readonly string[],
  history: Scales,
): void {
  const [a, b] = paths.map(readFieldFile);
  if (a.layout !== b.layout) {
    comparison.mismatches.push(`${file}: ${a.layout} and ${b.layout}`);
    return;
  }
  if (a.spacing && b.spacing && !comparison.ignores("spacing")) {
    comparison.add({
      file,
      name: "spacing",
      a: a.spacing,
      b: b.spacing,
      scale: 0,
      place: (axis) => `along axis ${axis + 1}`,
    });
  }
  const scaleOf = scalesOf([a, b], history);
  // Equilibrium does not decide how void moves, so two solvers need not agree on it.
  const empty = voidIn([a, b]);
  const note =
    "void's strain, and the fluctuation of a cell with void, are not compared";
  if (empty && !comparison.notes.includes(note)) comparison.notes.push(note);
  const wanted = ({ arrays }: FieldFile): string[] =>
    [...arrays].filter(([, { name }]) =>
      !comparison.ignores(name) && !(empty && name === "fluctuation")
    )
      .map(([key]) => key);
  for (const key of comparison.shared(file, wanted(a), wanted(b))) {
    const [first, second] = [a.arrays.get(key)!, b.arrays.get(key)!];
    const [x, y] = [first.read(), second.read()];
    const { components } = first;
    if (x.length !== y.length || `${components}` !== `${second.components}`) {
      comparison.mismatches.push(`${file}: ${key} has two different shapes`);
      continue;
    }
    const width = components.length;
    const skipped = ["eps", "F"].includes(first.name) ? empty : undefined;
    components.forEach((component, k) => {
      const name = width > 1 ? `${first.name}_${component}` : first.name;
      if (comparison.ignores(name)) return;
      const part = (values: ArrayLike<number>): Float64Array =>
        new Float64Array(values.length / width)
          .map((_, tuple) => skipped?.[tuple] ? 0 : values[tuple * width + k]);
      comparison.add({
        file,
        name,
        a: part(x),
        b: part(y),
        scale: scaleOf(first.name),
        exact: !(x instanceof Float64Array),
        place: (tuple) => placeOf(a, first, tuple),
      });
    });
  }
}
