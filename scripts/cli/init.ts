import { dirname } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../runtime/input_error.ts";
import { causeOf } from "../../runtime/files/disk.ts";

const STARTER = `mat 1

use "std/isotropic.mat" # from the library that comes with Lamina

## Von Mises plasticity with linear hardening.
material Steel {
  param E = 210 GPa in (0, inf)
  param nu = 0.3 in (-1, 0.5)
  param sy = 250 MPa in [0, inf)
  param H = 1 GPa

  state ep: deviatoric
  state p: scalar
  evolve rate(p) = sqrt(2/3) * norm(rate(ep))

  energy (eps - ep) : isotropic(E, nu) : (eps - ep) / 2 + H / 2 * p^2
  dissipation sy * rate(p)
}

# A tensile test. Past yield, the stress is (sy + H eps) / (1 + H / E).
study tension: point {
  material Steel
  load { steps 20; eps_11 -> 1 %; others free }
  expect sig_11 = (250 MPa + 1 GPa * 0.01) / (1 + 1 GPa / (210 GPa))
}

# The same steel around a stiff particle.
study composite: cell {
  grid 16, 16, 16
  phase Steel
  phase Isotropic(E = 400 GPa, nu = 0.2) where norm(x - [0.5, 0.5, 0.5]) < 0.25
  load { steps 5; eps_11 -> 0.5 %; others free }
}
`;

function init(path: string): void {
  if (!path.endsWith(".mat")) {
    throw new InputError("the name of a model must end in .mat", path);
  }
  try {
    Deno.mkdirSync(dirname(path), { recursive: true });
  } catch (error) {
    throw new InputError(`cannot make its folder: ${causeOf(error)}`, path);
  }
  try {
    Deno.writeTextFileSync(path, STARTER, { createNew: true });
  } catch (error) {
    throw new InputError(
      error instanceof Deno.errors.AlreadyExists
        ? "it exists already; give another name"
        : `cannot write it: ${causeOf(error)}`,
      path,
    );
  }
  const word = /^[\w./-]+$/.test(path) ? path : `"${path}"`;
  console.log(`wrote ${path}; run it with: lamina simulate ${word}`);
}

export function addInit(program: Command): void {
  program.command("init")
    .description("write a starter model; no file is ever replaced")
    .argument("[model.mat]", "the file to write", "model.mat")
    .action(init);
}
