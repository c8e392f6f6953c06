import type { BodyLoad, BodyStudy } from "../../dsl/body.ts";
import type { Mesh } from "../../dsl/mesh.ts";
import { Loads } from "./conditions/loads.ts";
import { equationsOf, periodicPairs } from "./conditions/periodic.ts";
import { RigidMotions } from "./conditions/rigid.ts";
import { Supports } from "./conditions/supports.ts";
import { Discretisation, type Painting } from "./discretisation.ts";
import { type Gauge, gaugeOf } from "./measure/probes.ts";
import { meshOf } from "./mesh/source.ts";
import { requireRoomForStudy } from "./room.ts";

/** A study's conditions and probes, placed on one mesh. Making it finds every fault that needs no solve. */
export class Setup {
  readonly space: Discretisation;
  readonly pairs: readonly (readonly [number, number])[];
  readonly equationOf: Int32Array;
  readonly rigid: RigidMotions;
  readonly loads: Loads;
  readonly supports = new Map<BodyLoad, Supports>();
  readonly gauges: readonly Gauge[];

  constructor(study: BodyStudy, mesh: Mesh, painting?: Painting) {
    const space = this.space = new Discretisation(study, mesh, painting);
    this.pairs = periodicPairs(space);
    this.equationOf = equationsOf(space, this.pairs);
    this.rigid = new RigidMotions(space, this.pairs);
    this.loads = new Loads(space);
    for (const load of new Set(study.loads)) {
      for (const one of load.conditions) {
        if (one.kind !== "u" && one.kind !== "voltage") this.loads.itemsOf(one);
      }
      this.supports.set(
        load,
        new Supports(space, this.equationOf, load, this.rigid),
      );
    }
    this.gauges = study.probes.map((probe) => gaugeOf(space, probe));
  }
}

/** A study on its own mesh. Throws a `CompileError`. */
export function setUp(study: BodyStudy): Setup {
  requireRoomForStudy(study);
  return new Setup(study, meshOf(study, 0));
}
