import { inOrder } from "../graph/node.ts";
import type { Material } from "../material.ts";
import type { PointProgram } from "./point.ts";

/** A name as a part of a symbol and of a file's name. */
export function identifierOf({ name }: Material): string {
  return name.replace(
    /[^A-Za-z0-9_]/gu,
    (letter) => `u${letter.codePointAt(0)!.toString(16)}`,
  ).slice(0, 200);
}

/** Line comments. Nothing in the text can end one, or join it to the next line. */
export function comment(text: string): string {
  return text.split("\n").map((line) =>
    `// ${line.replace(/[^\p{L}\p{M}\p{N} _.,:;'=()[\]/^*+-]/gu, "_")}`
      .trimEnd()
  ).join("\n") + "\n";
}

/** A numbered list, counted from `first`. */
export function numbered(items: readonly string[], first: number): string {
  return items.map((item, k) => `${String(first + k).padStart(5)}  ${item}`)
    .join("\n") || "       none";
}

/** The name of each parameter value: `E`, or `mu[2]`. */
export function parameterNames({ parameters }: Material): string[] {
  return parameters.flatMap(({ name, shape }) =>
    shape.reduce<number[][]>(
      (heads, extent) =>
        heads.flatMap((head) =>
          Array.from({ length: extent }, (_, k) => [...head, k + 1])
        ),
      [[]],
    ).map((indices) =>
      indices.length > 0 ? `${name}[${indices.join(", ")}]` : name
    )
  );
}

export function parameterLegend({ material, fixed }: PointProgram): string[] {
  const units = material.parameters.flatMap(({ unit, values }) =>
    values.map(() => unit && ` ${unit}`)
  );
  return parameterNames(material).map((name, k) =>
    `${name} = ${material.parameterValues[k]}${units[k]}${
      fixed.includes(k) ? " (fixed: the code is written for this value)" : ""
    }`
  );
}

export function stateLegend({ material, kernel }: PointProgram): string[] {
  const { count, dissipated, previous } = kernel.stateRows;
  const legend = new Array<string>(count);
  // The states themselves come first among the outputs.
  for (const { name, data } of material.outputs) {
    const own = inOrder(data).filter(({ role }) => role === "state")
      .map(({ value }) => value).sort((a, b) => a - b);
    const basis = own.length < data.length ? " in an orthonormal basis" : "";
    own.forEach((row, k) =>
      legend[row] ??= own.length > 1
        ? `${name}, component ${k + 1}${basis}`
        : name
    );
  }
  if (dissipated !== undefined) legend[dissipated] = "dissipated energy";
  if (previous !== undefined) {
    legend.fill("the last strain", previous, previous + material.strain.length);
  }
  return Array.from(legend, (one) => one ?? "the local solver's last solution");
}

export function resultLegend({ results }: PointProgram): string[] {
  return results.map(({ name, unit }) => unit ? `${name} (${unit})` : name);
}
