import { deepEqual, match } from "node:assert/strict";
import { doubtsAbout } from "../../../dsl/update/doubts/mod.ts";
import { readSource } from "../../../runtime/files/host.ts";
import { loadModel } from "../../../runtime/run/load_model.ts";
import { assertClose, inProject } from "../../support/models.ts";

async function doubts(lines) {
  const { materials } = await loadModel({
    file: "m.mat",
    text: `material M { ${lines} }`,
  });
  return doubtsAbout(materials);
}

Deno.test("an energy that is not frame-indifferent is caught, with a witness that holds", async () => {
  const [{ message, hint }, ...rest] = await doubts("energy norm(F - I)^2");
  deepEqual(rest, []);
  match(hint, /works from samples/);
  const [, energy, F] =
    /not frame-indifferent: it is (\S+) at F = (\[\[.*\]\]), but/.exec(message);
  const distance = JSON.parse(F).flat().reduce(
    (sum, v, k) => sum + (v - Number(k % 4 === 0)) ** 2,
    0,
  );
  assertClose(Number(energy), distance, 1e-3);
});

Deno.test("stress in the reference state is caught, unless a pressure takes it up", async () => {
  match(
    (await doubts("energy F : F"))[0].message,
    /carries stress: P_11 = 2 at F = I/,
  );
  match(
    (await doubts("energy eps : eps + 3 * eps[2, 3]"))[0].message,
    /sig_23 = 1.5 at eps = 0/,
  );
  deepEqual(await doubts("energy F : F; require det(F) == 1"), []);
});

Deno.test("a dissipation that is negative or not convex is caught at an admissible rate", async () => {
  const spring = "state z: scalar; energy (eps[1, 1] - z)^2;";
  const [, value, rate] = /negative: it is (\S+) at rate\(z\) = (\S+)/.exec(
    (await doubts(`${spring} dissipation 2 * rate(z)`))[0].message,
  );
  assertClose(Number(value), 2 * Number(rate), 1e-3);
  deepEqual(
    await doubts(`${spring} dissipation 2 * rate(z); require rate(z) >= 0`),
    [],
  );
  match(
    (await doubts(`${spring} dissipation sqrt(abs(rate(z)))`))[0].message,
    /not convex.*half way/,
  );
  match(
    (await doubts("energy eps : eps; dissipation -norm(rate(eps))^2"))[0]
      .message,
    /negative.*strain rates/,
  );
});

Deno.test("of the library, only the poled ferroelectrics raise a doubt", async () => {
  // Their stress at no strain is b₁ p² / 2.
  const poled = [["BaTiO3", -2.11272e10, 0.26], ["PZT", -2.3386e10, 0.58]].map((
    [name, b1, p],
  ) =>
    `in '${name}', the reference state carries stress: sig_33 = ${
      Number((b1 * p * p / 2).toPrecision(4))
    } at eps = 0`
  );
  const folder = inProject("models/materials");
  for (const { name } of Deno.readDirSync(folder)) {
    const { materials } = await loadModel(readSource(`${folder}/${name}`));
    deepEqual(
      doubtsAbout(materials).map(({ message }) => message),
      name === "ferroelectric.mat" ? poled : [],
    );
  }
});
