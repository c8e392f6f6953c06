import type { chooseBackend } from "../../../../runtime/native/backend.ts";
import { errorFromExact, type Jet } from "./norm.ts";
import { Sequence } from "./sequence.ts";

const { sin, cos, PI } = Math;

function exactAt(lambda: number, x: number, y: number): Jet {
  const [sx, sy] = [PI * cos(x) * sin(y), PI * sin(x) * cos(y)].map((slope) =>
    slope / (1 + lambda)
  );
  return [
    sx - 2 * PI * sin(2 * y) * sin(2 * x),
    sy + 2 * PI * cos(2 * y) * (cos(2 * x) - 1),
    sx + 2 * PI * cos(2 * x) * (1 - cos(2 * y)),
    sy + 2 * PI * sin(2 * x) * sin(2 * y),
    -PI * sin(x + y),
  ].map((value) => value / 25);
}

/** The error and the effectivity of `mixed_dg(k)` on n × n squares, for the clamped plate of Grieshaber, McBride and Reddy. */
export async function plate(
  k: number,
  nu: number,
  n: number,
  backend?: Parameters<typeof chooseBackend>[0],
): Promise<[number, number]> {
  const lambda = 2 * nu / (1 - 2 * nu);
  const text = `mat 1
    material Solid { energy eps : isotropic(2 * (1 + ${nu}), ${nu}) : eps / 2 }
    study plate: body {
      mesh box(1, 1) cells ${n}, ${n}
      element mixed_dg(${k})
      phase Solid
      let a = pi * x[1]
      let b = pi * x[2]
      let s = sin(a) * sin(b) / (1 + ${lambda})
      exact u = [sin(2 * b) * (cos(2 * a) - 1) + s, sin(2 * a) * (1 - cos(2 * b)) + s] / 25
    }`;
  using sequence = await Sequence.open(
    { file: "plate.mat", text },
    {},
    backend,
  );
  const error = errorFromExact(
    sequence.last,
    { nu, gamma: 10, held: () => [0, 0] },
    (x) => exactAt(lambda, PI * x[0], PI * x[1]),
  );
  return [error, sequence.last.estimate / error];
}
