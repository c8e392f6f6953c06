import { join } from "node:path";
import { localRanks, measureCommand } from "./measure.ts";

/** A unit cube of `cells`³ voxels with a centred elastic sphere of radius 0.3. */
export interface FansProblem {
  readonly cells: number;
  /** HEX8R is Willot's scheme; HEX8 is fully integrated. */
  readonly element: "HEX8R" | "HEX8";
  readonly ranks: number;
  /** The largest nodal force left, over that at the start of the first step. */
  readonly tolerance: number;
  /** Elastic: ε₁₁ = 1 % in one step. J2: ε₁₂ = 1 % in ten. */
  readonly law: "elastic" | "j2";
  /** For the elastic law: the sphere's Young's modulus over the matrix's. 0 is void. */
  readonly contrast: number;
}

export interface FansResult {
  /** Wall time of the whole of `mpirun`. */
  seconds: number;
  /** The sum of the ranks' peak resident memory. */
  megabytes: number;
  /** Conjugate gradient iterations, over all the load steps. */
  iterations: number;
  /** The last mean stress in Pa: components 11, 22, 33, 23, 13, 12. */
  stress: number[];
}

interface Study {
  /** Pascals in the unit of stress that FANS is given. */
  readonly unit: number;
  readonly materials: readonly object[];
  /** The mean strain of each step, in FANS's Mandel order 11 22 33 12 13 23. */
  readonly strains: readonly number[][];
  /** The largest jump of stress between the phases under the first strain, at a contrast of 10. */
  readonly stressJump: number;
  /** The settings that beat FANS's defaults on this study. */
  readonly tuning: object;
}

const MAX_ITERATIONS = 5000;

/** Solves a problem with an existing FANS 0.6.2 executable, on this machine. */
export async function runFans(
  binary: string,
  problem: FansProblem,
): Promise<FansResult> {
  const { cells, ranks, tolerance } = problem;
  if (
    ![cells, ranks].every(Number.isInteger) || ranks < 1 || cells < 4 * ranks ||
    cells % 2 !== 0
  ) {
    throw new RangeError(
      `FANS needs an even grid with 4 planes a rank, not ${cells} on ${ranks}`,
    );
  }
  if (!(tolerance > 0)) throw new RangeError("the tolerance must be positive");
  const study = problem.law === "j2"
    ? plasticShear()
    : elasticTension(problem.contrast);
  // FANS's relative test restarts at each step, so it would chase round-off in
  // the steps that its extrapolation has already solved. The first residual is
  // the stress jump on the face of a voxel.
  const force = tolerance * study.stressJump / cells ** 2;

  const folder = await Deno.makeTempDir({ prefix: "lamina-fans-" });
  try {
    const voxels = join(folder, "sphere.h5"),
      input = join(folder, "input.json");
    await writeSphere(voxels, cells);
    await Deno.writeTextFile(
      input,
      JSON.stringify({
        microstructure: {
          filepath: voxels,
          datasetname: "/phases",
          L: [1, 1, 1],
        },
        problem_type: "mechanical",
        strain_type: "small",
        materials: study.materials,
        FE_type: problem.element,
        method: "cg",
        ...study.tuning,
        error_parameters: {
          measure: "Linfinity",
          type: "absolute",
          tolerance: force,
        },
        n_it: MAX_ITERATIONS,
        macroscale_loading: [study.strains],
        results: ["stress_average"],
      }),
    );
    const { seconds, megabytes, stdout } = await measureCommand(binary, [
      input,
      join(folder, "results.h5"),
    ], { launcher: localRanks(ranks) });
    return {
      seconds,
      megabytes,
      iterations: convergedIterations(stdout, force),
      stress: lastStress(stdout, study.unit),
    };
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

function moduli(E: number, nu: number): { bulk: number; shear: number } {
  return { bulk: E / (3 - 6 * nu), shear: E / (2 + 2 * nu) };
}

function mandelStiffness(bulk: number, shear: number): number[][] {
  const axes = [0, 1, 2, 3, 4, 5], lame = bulk - 2 / 3 * shear;
  return axes.map((i) =>
    axes.map((j) => (i === j ? 2 * shear : 0) + (i < 3 && j < 3 ? lame : 0))
  );
}

function elasticTension(contrast: number): Study {
  const matrix = moduli(1, 0.3), sphere = moduli(contrast, 0.2);
  const usual = moduli(10, 0.2);
  return {
    unit: 1,
    materials: [{
      phases: [0, 1],
      matmodel: "LinearElasticIsotropic",
      material_properties: {
        bulk_modulus: [matrix.bulk, sphere.bulk],
        shear_modulus: [matrix.shear, sphere.shear],
      },
    }],
    strains: [[0.01, 0, 0, 0, 0, 0]],
    // The stresses hardly change with the contrast, so neither may the residual that is allowed.
    stressJump: 0.01 *
      (usual.bulk - matrix.bulk + 4 / 3 * (usual.shear - matrix.shear)),
    // The matrix as the reference saves 2 of 27 iterations at 128³.
    tuning: { reference_material: mandelStiffness(matrix.bulk, matrix.shear) },
  };
}

function plasticShear(): Study {
  const matrix = moduli(1e3, 0.3), sphere = moduli(1e4, 0.2);
  const steps = 10, increment = 0.01 / steps;
  return {
    unit: 1e6,
    materials: [{
      phases: [0],
      matmodel: "J2PlasticityNew_LinearIsotropicHardening",
      material_properties: {
        bulk_modulus: [matrix.bulk],
        shear_modulus: [matrix.shear],
        yield_stress: [3],
        isotropic_hardening_parameter: [50],
      },
    }, {
      phases: [1],
      matmodel: "LinearElasticIsotropic",
      material_properties: {
        bulk_modulus: [sphere.bulk],
        shear_modulus: [sphere.shear],
      },
    }],
    strains: Array.from(
      { length: steps },
      (_, i) => [0, 0, 0, Math.SQRT2 * increment * (i + 1), 0, 0],
    ),
    stressJump: 2 * increment * (sphere.shear - matrix.shear),
    // A loose line search takes as many iterations, in three quarters the time.
    tuning: { linesearch_parameters: { tol: 0.5 } },
  };
}

async function writeSphere(path: string, n: number): Promise<void> {
  const squares = Array.from(
    { length: n },
    (_, i) => ((i + 0.5) / n - 0.5) ** 2,
  );
  const phases = new Uint16Array(n ** 3);
  let voxel = 0;
  for (const z of squares) {
    for (const y of squares) {
      for (const x of squares) phases[voxel++] = x + y + z < 0.3 ** 2 ? 1 : 0;
    }
  }
  const hdf5 = await import("h5wasm/node");
  await hdf5.ready;
  const file = new hdf5.File(path, "w");
  try {
    file.create_dataset({ name: "phases", data: phases, shape: [n, n, n] });
  } finally {
    file.close();
  }
}

/** FANS exits normally when it runs out of iterations, so its log must tell. */
function convergedIterations(log: string, force: number): number {
  let total = 0;
  for (const step of log.split("Before 1st iteration:").slice(1)) {
    const errors = [...step.matchAll(/\bit +\d+ \.+ err +(\S+)/g)];
    const last = parseFloat(errors.at(-1)?.[1] ?? step);
    // The log rounds to nine digits.
    if (!(last <= force * (1 + 1e-8))) {
      throw new Error(`FANS stopped at a residual of ${last}, above ${force}`);
    }
    total += errors.length;
  }
  return total;
}

function lastStress(log: string, unit: number): number[] {
  const line = [...log.matchAll(/Effective Stress \.\. \((.*)\)/g)].at(-1);
  const mandel = line?.[1].trim().split(/\s+/).map(Number) ?? [];
  if (mandel.length !== 6 || !mandel.every(Number.isFinite)) {
    throw new Error(`FANS printed no mean stress:\n${log.slice(-1000)}`);
  }
  return [0, 1, 2, 5, 4, 3].map((i) =>
    unit * mandel[i] / (i < 3 ? 1 : Math.SQRT2)
  );
}
