import { LAW } from "../loops/kinetics.ts";
import { ringSlot } from "../setup.ts";
import { recordRow } from "./record.ts";
import type { Slab } from "./slab.ts";
import { Spectra } from "./spectra.ts";
import type { Sweeper } from "./sweeper.ts";

/**
 * The passes that move fields. Those over the modes return 16 numbers for each
 * component: up to eight sums over the pattern, then the same over the mean.
 */
export interface KineticsMethods {
  /** Transforms the initial values in their planes; `absorb` then makes them level 0. */
  sow(): void;
  absorb(): void;
  /** Brings the fields that flow, or else the tethered ones, to real space for the kernels. */
  realise(tethered: number): void;
  /**
   * Takes the forces on the fields. Returns the first voxel with no answer or −1,
   * the mean potential, three bounds for each component if `bounds`, and then with
   * `records` 1 the means of the outputs; 2 keeps them as fields too.
   */
  drive(records: number, bounds: number, ...strain: number[]): number[];
  /** Where the mobility varies: completes the forces, and then turns them into rates. Returns the power. */
  completeForces(level: number): void;
  mobilise(...strain: number[]): number[];
  /** Takes the rates at `level`, reached by the step `dt`, and then does as `step`. The defect is sum 4. */
  rate(level: number, dt: number, nextDt: number, ratio: number): number[];
  /** From `level` to the next. The sums are the square, the gradient energy and dt × the energy lost. */
  step(level: number, dt: number, ratio: number): number[];
  /** Leaves the flowing fields of `level` as the step to it did. */
  recall(level: number): void;
  /** Moves the anchors for `level`. The sums are the square, the gradient energy, the gap and the turn uphill. */
  anchor(level: number, momentum: number, fresh: number): number[];
  /** Sets the implicit part of the steps from what `drive` found. */
  stabilise(...bounds: number[]): void;
}

export function kineticsMethods(slab: Slab, sweeper: Sweeper): KineticsMethods {
  const {
    loops,
    planes,
    transforms,
    setup: { grid: { area, voxels }, materials, strain, kinetics },
  } = slab;
  const { components, spatial, uniformMobility, shared } = kinetics!;
  const { points, values, sums } = sweeper;
  const spectra = new Spectra(slab);
  const count = components.length;
  const all = [...components.keys()];
  const [flowing, tethered] = [false, true].map((is) =>
    all.filter((c) => (components[c].kind === "tethered") === is)
  );
  const conserves = components.some(({ kind }) => kind === "conserved");
  // With nothing else to read them, the fields need never be in real space all at once.
  const fused = strain.length === 0 && tethered.length === 0 && uniformMobility;
  const [forces, common] = [0, 1].map(() => slab.allocate(4 * count * area));
  for (const z of planes) {
    values[z] = fused ? common : slab.allocate(sweeper.valueCount * area);
  }
  const scale = 1 / voxels / points.coordinates.length;
  const value = (level: number): Float64Array =>
    spectra.stored(ringSlot("values", level));
  const rate = (level: number): Float64Array =>
    spectra.stored(ringSlot("rates", level));
  const totals = (): number[] => spectra.totals.flatMap((own) => [...own]);
  const depth = (isSpatial: boolean): number => isSpatial ? 2 : 1;
  const stepFrom = (
    level: number,
    dt: number,
    ratio: number,
  ): (number | Float64Array)[] => [
    value(level + 1),
    value(level),
    value(level - 1),
    rate(level - 1),
    dt,
    ratio,
    rate(level),
  ];
  const unloadForces = (y: number, isSpatial: boolean): void => {
    for (let k = 0; k < count * (isSpatial ? 4 : 1); k++) {
      sweeper.unload(points.rows.force + k, forces, k * area, y);
    }
  };

  return {
    sow(): void {
      for (const z of planes) {
        // Tethered states start from these very numbers, free of a transform's rounding.
        values[z].set(
          shared[0].subarray(spectra.planeAt(0, z), spectra.planeAt(count, z)),
        );
        for (const c of all) {
          transforms.forwardPlane(shared[0], spectra.planeAt(c, z));
        }
      }
    },
    absorb(): void {
      spectra.throughModes(
        all,
        1,
        depth(spatial),
        (_, call) => call("takeValue", value(0), 1 / voxels),
      );
    },
    realise(isTethered): void {
      for (const z of fused ? [] : planes) {
        for (const c of isTethered ? tethered : flowing) {
          spectra.toPlane(c, z, values[z], spatial);
        }
      }
    },
    drive(records, bounds, ...mean): number[] {
      const outputs = new Float64Array(
        records ? materials[0].columns.length : 0,
      );
      const found = new Array<number>(3 * count).fill(0);
      let trouble = -1;
      sums.fill(0);
      sweeper.run(mean, undefined, {
        enter: (z) =>
          fused &&
          all.forEach((c) => spectra.toPlane(c, z, values[z], spatial)),
        row(y, z): void {
          if (trouble >= 0) return;
          points.run("drive", y, z);
          trouble = sweeper.tally(y, z);
          unloadForces(y, spatial);
          if (records) recordRow(slab, points, y, z, outputs, records > 1);
          if (!bounds) return;
          points.run("bounds", y, z);
          found.forEach((most, k) =>
            found[k] = loops.greatest(
              points.length,
              points.work,
              points.at(0, points.rows.extra + k),
              most,
            )
          );
        },
        leave: (z) =>
          all.forEach((c) => spectra.fromPlane(c, z, forces, spatial)),
      });
      return [
        trouble,
        sweeper.means(sums)[0],
        ...found,
        ...sweeper.means(outputs),
      ];
    },
    completeForces(level): void {
      spectra.throughModes(
        flowing,
        depth(spatial),
        depth(conserves),
        (_, call) => call("completeForce", value(level), scale),
      );
    },
    mobilise(...mean): number[] {
      sums.fill(0);
      sweeper.run(mean, undefined, {
        enter: (z) =>
          flowing.forEach((c) => spectra.toPlane(c, z, common, conserves)),
        row(y, z): void {
          for (let k = 0; k < 4 * count; k++) {
            sweeper.load(points.rows.force + k, common, k * area, y);
          }
          points.run("kinetics", y, z);
          sweeper.tally(y, z);
          unloadForces(y, conserves);
        },
        leave: (z) =>
          flowing.forEach((c) => spectra.fromPlane(c, z, forces, conserves)),
      });
      return sweeper.means(sums.subarray(0, 1));
    },
    rate(level, dt, nextDt, ratio): number[] {
      const given = [
        ...stepFrom(level, nextDt, ratio),
        scale,
        Number(uniformMobility),
        dt,
      ];
      spectra.throughModes(
        flowing,
        depth(uniformMobility ? spatial : conserves),
        depth(spatial),
        (_, call) => call("takeRateAndStep", ...given),
      );
      return totals();
    },
    step(level, dt, ratio): number[] {
      const next = stepFrom(level, dt, ratio);
      spectra.throughModes(
        flowing,
        0,
        depth(spatial),
        (_, call) => call("takeStep", ...next),
      );
      return totals();
    },
    recall(level): void {
      spectra.throughModes(
        flowing,
        0,
        depth(spatial),
        (_, call) => call("giveValue", value(level)),
      );
    },
    anchor(level, momentum, fresh): number[] {
      spectra.throughModes(
        tethered,
        fresh ? 0 : 1,
        1,
        (c, call) =>
          call(
            "moveAnchor",
            value(level),
            value(level + 1),
            value(level - 1),
            scale,
            components[c].tether,
            momentum,
            fresh,
          ),
      );
      return totals();
    },
    stabilise(...bounds): void {
      for (const c of flowing) {
        const [law, [curvature, steepness, mobility]] = [
          spectra.laws[c],
          bounds.slice(3 * c),
        ];
        [law[LAW.curvature], law[LAW.steepness]] = [curvature, steepness];
        if (uniformMobility) continue;
        if (components[c].kind === "conserved") {
          law.fill(mobility, LAW.mobility, LAW.mobility + 3);
        } else law[LAW.drag] = mobility;
      }
    },
  };
}
