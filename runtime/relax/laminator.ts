import { relaxed } from "../../dsl/check/study/relaxation.ts";
import { UNIFORM } from "../../dsl/layout.ts";
import type { Start } from "../../dsl/envelope.ts";
import type { Relaxation } from "../../dsl/material.ts";
import { recordSize, treeRows } from "../../dsl/update/laminate/mod.ts";
import { buildKernels } from "../build_kernel.ts";
import type { Backend } from "../native/backend.ts";
import { dot, plus, zeros } from "../numerics/dense.ts";
import type { Rotation } from "../numerics/rotation.ts";
import { MaterialPoint } from "../point/material_point.ts";
import type { Density } from "./density.ts";
import type { Laminate, Relaxed } from "./laminate.ts";

/** Where a formula's `sampled` inputs start. */
const SAMPLED_AT = 5;

/** The best laminate of a density along a path. Each answer starts from the last. */
export class Laminator {
  /** The kernel's own array of splits. */
  readonly #tree: Float64Array;

  private constructor(
    private readonly density: Density,
    private readonly point: MaterialPoint,
    rows: number,
    private readonly starts: readonly Start[],
  ) {
    this.#tree = point.next.subarray(point.next.length - rows + 1);
  }

  static async open(
    density: Density,
    relaxation: Relaxation,
    starts: readonly Start[],
    backend: Backend,
    rotation?: Rotation,
  ): Promise<Laminator> {
    const { material: { span, outputs } } = density;
    const material = relaxed(
      { ...density.material, outputs: outputs.slice(0, 0) },
      relaxation,
      span,
    );
    const [kernel] = await buildKernels(
      backend,
      [material],
      () => ({
        entries: ["start", "tangent"],
        oriented: rotation !== undefined,
        symmetric: true,
      }),
    );
    return new Laminator(
      density,
      new MaterialPoint(kernel, material.strain.length, true, rotation),
      treeRows(material),
      starts,
    );
  }

  /** The states stay the initial ones. */
  begin(time: number, dt: number): void {
    const { uniforms } = this.point;
    [uniforms[UNIFORM.time], uniforms[UNIFORM.dt]] = [time, dt];
    this.point.setPenalty(0);
  }

  #run(gradient: readonly number[]): number {
    const variables = zeros(this.point.count);
    this.density.variables.forEach((variable, k) =>
      variables[variable] += gradient[k]
    );
    this.point.run("tangent", variables);
    return this.point.potential;
  }

  #plant(
    { fraction, jump, normal, layers }: Start,
    node: number,
    at: Float64Array,
  ): void {
    const [share, a, n] = [[fraction], jump, normal].map((formulas) =>
      formulas.map((formula) => formula(at))
    );
    const norm = Math.hypot(...n);
    const record = [
      ...share,
      ...a.map((x) => x * norm),
      ...n.map((x) => x / norm),
    ];
    // A formula need only hold on part of the path.
    if (!record.every(Number.isFinite) || !(share[0] > 0 && share[0] < 1)) {
      return;
    }
    this.#tree.set(record, node * record.length);
    layers.forEach((layer, k) =>
      layer && this.#plant(layer, 2 * node + 1 + k, at)
    );
  }

  /** Looks for better laminates than the last, which the next `at` then has. */
  search(gradient: readonly number[]): void {
    let [least, best] = [this.#run(gradient), this.#tree.slice()];
    for (const start of this.starts) {
      this.#tree.fill(0);
      this.#plant(start, 0, Float64Array.of(...zeros(SAMPLED_AT), ...gradient));
      const energy = this.#run(gradient);
      if (energy < least) [least, best] = [energy, this.#tree.slice()];
    }
    this.#tree.set(best);
    this.point.uniforms[UNIFORM.search]++;
  }

  bookmark(): () => void {
    const kept = this.#tree.slice();
    return () => this.#tree.set(kept);
  }

  #laminateOf(
    node: number,
    gradient: readonly number[],
    fraction: number,
  ): Laminate {
    const { size } = this.density;
    const [share = 0, ...rest] = this.#tree.subarray(
      node * recordSize(size),
      (node + 1) * recordSize(size),
    );
    if (share === 0) {
      return { gradient, fraction, energy: this.density.at(gradient).energy };
    }
    const normal = rest.slice(size);
    const jump = rest.slice(0, size).flatMap((a) => normal.map((n) => a * n));
    const layers = [0, 1].map((k) =>
      this.#laminateOf(
        2 * node + 1 + k,
        plus(gradient, share - 1 + k, jump),
        k === 0 ? share : 1 - share,
      )
    );
    return {
      gradient,
      fraction,
      normal,
      layers,
      energy: dot(
        layers.map((layer) => layer.fraction),
        layers.map((layer) => layer.energy),
      ),
    };
  }

  /** Nothing where the energy is not finite. */
  at(gradient: readonly number[]): Relaxed | undefined {
    if (!Number.isFinite(this.#run(gradient))) return undefined;
    const [{ stress, tangent }, { variables }] = [this.point, this.density];
    const tree = this.#laminateOf(0, gradient, 1);
    return {
      energy: tree.energy,
      stress: variables.map((k) => stress[k]),
      tangent: variables.map((i) => variables.map((j) => tangent[i][j])),
      tree,
    };
  }
}
