import {
  agreementRows,
  barRows,
  identityRows,
  softeningRows,
} from "../../scripts/reproduce/relaxation.ts";
import { transitionRows } from "../../scripts/reproduce/relaxation/slip.ts";
import { onBothBackends } from "../support/models.ts";
import { assertRows, runOn } from "../support/reproduce.ts";

const run = runOn("auto");

Deno.test("single slip changes its laminate at the published shears", () =>
  assertRows(transitionRows(run)));

Deno.test("relaxed damage has one force curve for every split of two elements", () =>
  assertRows(softeningRows(run, [0.3, 0.7], "n=6")));

onBothBackends(
  "a damage lattice has its second solver's values",
  (backend) => runOn(backend)("envelopes/damage.mat", "lattice"),
);

onBothBackends(
  "two wells reach the identity only at depth 2",
  (backend) => assertRows(identityRows(runOn(backend))),
);

Deno.test("the three martensite bars run in three dimensions", () =>
  assertRows(barRows(run)));

Deno.test("lower bound, laminate, lattice and cell agree on two wells, in that order", () =>
  assertRows(agreementRows(run, 63)));
