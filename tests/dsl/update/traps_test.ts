import { deepEqual, equal, match } from "node:assert/strict";
import { textOf } from "../../../dsl/syntax/source.ts";
import { doubtsAbout } from "../../../dsl/update/doubts/mod.ts";
import { loadModel } from "../../../runtime/run/load_model.ts";
import { inProject } from "../../support/models.ts";

async function warningsOf(from) {
  const { warnings, materials } = await loadModel(from);
  return [...warnings, ...doubtsAbout(materials)];
}

/** The texts that are warned of. */
async function doubted(text) {
  const warnings = await warningsOf({ file: "m.mat", text });
  return warnings.map(({ span }) => textOf(span));
}

const inMaterial = (lines) => doubted(`material M { ${lines} }`);
const SPRING = "fn W(e) = e : isotropic(200e3, 0.3) : e / 2;";

Deno.test("each trap is warned of on its line, with what to write instead", async () => {
  for (
    const [name, line, said, instead] of [
      ["bare-angle", 3, /45 rad, or 2578.31 deg/, /write 45 deg/],
      ["evolve-reads-strain", 5, /rate\(ep\) reads the strain/, /= frozen\(/],
      [
        "state-minimised-out",
        3,
        /no dissipation reaches 'ep'/,
        /dissipation sy \* norm\(rate\(ep\)\)/,
      ],
    ]
  ) {
    const [{ span, message, hint }, ...rest] = await warningsOf(
      inProject(`tests/fixtures/faults/warn/${name}.mat`),
    );
    deepEqual(rest, []);
    equal(span.source.text.slice(0, span.start).split("\n").length, line);
    match(message, said);
    match(hint, instead);
  }
});

Deno.test("a bare angle is doubted in every form of orientation", async () => {
  for (
    const [form, expected] of [
      ["bunge(0, 5, -90)", ["5", "-90"]],
      ["bunge(turn, 0, turn / 7)", ["turn", "turn / 7"]],
      ["texture(0, 0, 30, 5)", ["30", "5"]],
      ["fibre([1, 1, 1], [0, 0, 1], spread = 2)", ["2"]],
      ["quaternion(cos(15), 0, 0, sin(15))", ["15", "15"]],
      ["bunge(6, 3, 0.5)", []],
      ["bunge(450 deg, 7 rad, 3 * pi)", []],
      ["texture(0, 0, 0, 70 deg)", []],
    ]
  ) {
    deepEqual(
      await doubted(`param turn = 45
        material C { energy eps : cubic(168, 121, 75) : eps / 2 }
        study p: point { material C; orientation ${form}; measure stiffness }`),
      expected,
      form,
    );
  }
});

Deno.test("a bare angle is doubted in a trigonometric function of a constant", async () => {
  for (
    const [lines, expected] of [
      ["let a = sin(30)", ["30"]],
      ["param phi = 54.7356; let a = cos(phi)", ["phi"]],
      ["param phi = 30 deg; let a = tan(45 + phi / 2)", ["45 + phi / 2"]],
      ["let a = [cos(b) for b in [0, 60, 120]]", ["b"]],
      ["let a = sin(30 deg) + sin(30 * pi / 180) + sin(2) + cos(sqrt(50))", []],
      ["param phi = 10 rad; let a = sin(phi) + sin(720 deg) + sin(30 * t)", []],
    ]
  ) {
    const text = `material M { ${lines}; energy eps : eps }
      study p: point { material M; measure stiffness }`;
    deepEqual(await doubted(text), expected, lines);
  }
});

Deno.test("an evolve line is doubted if the strain that it reads reaches the stress", async () => {
  const creep =
    `${SPRING} state e: deviatoric; state a: deviatoric; energy W(eps - e);`;
  const direct = "evolve rate(e) = dev(eps) - e";
  const feeding = "evolve rate(a) = dev(eps)";
  const endochronic = "evolve rate(e) = dev(rate(eps)) / 2";
  for (
    const [lines, expected] of [
      [direct, [direct]],
      [endochronic, [endochronic]],
      [`${feeding}; evolve rate(e) = a`, [feeding]],
      [`${feeding}; evolve rate(e) = frozen(a) + old(a)`, []],
      ["evolve rate(e) = frozen(dev(eps) - e)", []],
      ["evolve rate(e) = dev(old(eps)) - e", []],
      ["evolve rate(e) = if tr(eps) > 0 then -e else 0", []],
    ]
  ) deepEqual(await inMaterial(creep + lines), expected, lines);
  const spectral = "evolve rate(d) = eigvals(eps)[3]";
  deepEqual(
    await inMaterial(
      `${SPRING} state d: scalar; ${spectral}; energy (1 - d) * W(eps)`,
    ),
    [spectral],
  );
  const finite = "evolve rate(Fp) = dev(Ce) * Fp";
  deepEqual(
    await inMaterial(
      `state Fp: tensor = I; let Fe = F * inv(Fp); let Ce = Fe' * Fe
      ${finite}; energy norm(Ce - I)^2`,
    ),
    [finite],
  );
  deepEqual(
    await inMaterial(
      `${SPRING} state h: symmetric; evolve rate(h) = rate(eps) - h; energy W(h)`,
    ),
    [],
  );
});

Deno.test("a free state is doubted if minimising it out leaves no stiffness", async () => {
  const plastic = `${SPRING} state z: deviatoric; energy W(eps - z);`;
  const slip = "energy norm(eps - z * diag(1, -1, 0))^2";
  for (
    const lines of [
      plastic,
      `${plastic} dissipation 100 * frozen(norm(rate(z)))`,
      `${plastic} state p: scalar; evolve rate(p) = norm(rate(z)); output q = p`,
      `state z: scalar; ${slip}`,
      `${SPRING} state z: symmetric; energy W(eps - z); dissipation norm(dev(rate(z)))`,
      `${SPRING} state y: deviatoric; state z: scalar; energy W(eps - y - z * I)
        dissipation norm(rate(y))`,
      `state z: deviatoric; state Fp: tensor = I; evolve rate(Fp) = rate(z) * Fp
        let Fe = F * inv(Fp); energy norm(Fe' * Fe - I)^2`,
    ]
  ) deepEqual(await inMaterial(lines), ["z"], lines);
  for (
    const lines of [
      `${plastic} energy 100 * norm(z - old(z))`,
      `${plastic} energy frozen(100 + tr(eps)) * norm(z - old(z))`,
      `${plastic} energy 100 * norm(z)`,
      `${plastic} energy z : z`,
      `${plastic} dissipation frozen(norm(z))^0.2 * norm(rate(z))^2`,
      `${plastic} state y: scalar; energy y^2; dissipation 1e9 * abs(rate(y)) + 1e-3 * norm(rate(z))`,
      `state z: scalar in [0, 1]; ${slip}`,
      `state z: scalar; require z >= 0 and z <= 1; ${slip}`,
      `state z: scalar; energy pos(abs(z) - 0.01)^2; ${slip}`,
      `require det(F) == 1; let c = sqrt(F : F / det(F)^(2/3) / 24); state beta: scalar = 1
        energy 8 * c * frozen(beta) + log(sinh(beta) / beta) - frozen(c) * beta`,
    ]
  ) deepEqual(await inMaterial(lines), [], lines);
});

Deno.test("frozen and old values are those of the reference state", async () => {
  deepEqual(
    await inMaterial("energy F : F / 2 - frozen(det(F)) * log(det(F))"),
    [],
  );
  deepEqual(await inMaterial("energy norm(F' * F - old(F' * F))^2"), []);
});

Deno.test("a bare angle is doubted in a file with no study", async () => {
  deepEqual(await inMaterial("energy sin(30) * eps : eps"), ["30"]);
  deepEqual(await doubted("let a = cos(60)"), ["60"]);
});
