import { deepEqual, ok } from "node:assert/strict";
import { eigen, plus } from "../../../runtime/numerics/dense.ts";
import { randomStream } from "../../../runtime/numerics/random.ts";
import { LowerBound } from "../../../runtime/relax/lower_bound.ts";
import { densityOf } from "../../support/densities.ts";
import { assertClose } from "../../support/models.ts";

const TEXT = `mat 1
material NeoHooke {
  param mu = 1
  let J = det(F)
  energy mu * ((F : F - tr(I)) / 2 - log(J) + (J - 1)^2)
}
material Stiff {
  let J = det(F)
  energy 1e11 * ((F : F / J^(2/3) - 3) / 2 + 10 * (J - 1)^2)
}
material Linear {
  energy sqrt(1 + F : F) + min(abs(det(F)), 1e4)
}
material SVK {
  let G = (F' * F - I) / 2
  energy G : lame(1, 0.1) : G / 2
}
material Compatible {
  let a = eps - diag(0.001, -0.002)
  let b = eps + diag(0.001, -0.002)
  energy 1e11 * min(a : a, b : b)
}
material Incompatible {
  let a = eps - diag(0.01, 0.02)
  let b = eps + diag(0.01, 0.02)
  energy min(a : a, b : b)
}
material Solid {
  let a = eps - diag(0.01, 0.02, 0.005)
  let b = eps + diag(0.01, 0.02, 0.005)
  energy min(a : a, b : b)
}
material W6 {
  let a = F' * F - diag(1.21, 1 / 1.21, 1)
  let b = F' * F - diag(1 / 1.21, 1.21, 1)
  energy (a : a) * (b : b)
}
material KohnStrang {
  energy min(1 + F : F, 1e8 * F : F)
}
material Saturating {
  energy 1 - exp(-(F - I) : (F - I))
}
material Creased {
  energy (F - I) : (F - I) + abs(F[1, 1] - F[2, 2] - 0.1)
}
material SingleSlip {
  param mu = 1e4
  param kappa = 1.5e4
  param psi = 135 deg
  state gamma: scalar
  let Fe = F * (I - gamma * outer([cos(psi), sin(psi)], [-sin(psi), cos(psi)]))
  let J = det(F)
  energy kappa / 4 * (J^2 - 1) - (kappa + 2 * mu) / 2 * log(J) + mu / 2 * (Fe : Fe - 2)
  energy 1e3 / 2 * gamma^2
  dissipation 10 * abs(rate(gamma))
}`;

const open = (name, size) => densityOf(TEXT, name, size);
const diag = (...entries) =>
  entries.flatMap((x, i) => entries.map((_, j) => i === j ? x : 0));

const leaf = (density, gradient) => ({
  gradient,
  energy: density.at(gradient).energy,
  fraction: 1,
});

const mix = (fraction, a, b) => ({
  gradient: plus(b.gradient, fraction, plus(a.gradient, -1, b.gradient)),
  energy: fraction * a.energy + (1 - fraction) * b.energy,
  fraction: 1,
  layers: [{ ...a, fraction }, { ...b, fraction: 1 - fraction }],
});

const uniformBound = (density, F) =>
  new LowerBound(density).at(leaf(density, F));

function assertBelow(bound, envelope, relative, absolute = 0) {
  const rounding = 1e-9 * Math.abs(envelope) + 1e-14;
  ok(bound <= envelope + rounding, `${bound} is above ${envelope}`);
  assertClose(bound, envelope, relative, absolute);
}

/** Le Dret and Raoult (1995), for λ = 1 and μ = 0.1. */
function kirchhoffEnvelope(F) {
  const [a, b, c] = eigen(
    [0, 1, 2].map((i) =>
      [0, 1, 2].map((j) =>
        F[i] * F[j] + F[3 + i] * F[3 + j] + F[6 + i] * F[6 + j]
      )
    ),
  ).map(({ value }) => value);
  const nu = 1 / 2.2;
  const ramp = (x) => Math.max(x, 0) ** 2;
  return 0.1 * (1 + nu) / 4 * (
    ramp(c - 1) + ramp(b + nu * c - 1 - nu) / (1 - nu ** 2) +
    ramp((1 - nu) * a + nu * (b + c) - 1 - nu) / (1 - nu ** 2) / (1 - 2 * nu)
  );
}

/**
 * Kohn (1991), for modulus × min |ε ∓ well|² with a diagonal well. The best jump between the layers
 * is the projection of the well on the compatible strains. `rest` is the square of what is left.
 */
function kohn(density, F, { well, jump, rest, modulus }) {
  const { size } = density;
  const strain = F.map((x, k) =>
    (x + F[k % size * size + Math.floor(k / size)]) / 2
  );
  const [e, w] = [strain, diag(...well)];
  const inner = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);
  const s = Math.max(-1, Math.min(1, inner(e, w) / (inner(w, w) - rest)));
  const misfit = plus(e, -s, w);
  const envelope = modulus * (inner(misfit, misfit) + (1 - s * s) * rest);
  const tree = Math.abs(s) === 1 ? leaf(density, F) : mix(
    (1 + s) / 2,
    leaf(density, plus(F, 1 - s, jump)),
    leaf(density, plus(F, -1 - s, jump)),
  );
  return { envelope, tree };
}

const WELLS = {
  Compatible: {
    well: [0.001, -0.002],
    jump: [0.001, 0.001 * Math.SQRT2, -0.001 * Math.SQRT2, -0.002],
    rest: 0,
    modulus: 1e11,
  },
  Incompatible: {
    well: [0.01, 0.02],
    jump: diag(0, 0.02),
    rest: 1e-4,
    modulus: 1,
  },
  Solid: {
    well: [0.01, 0.02, 0.005],
    jump: diag(0, 0.02, 0),
    rest: 1.25e-4,
    modulus: 1,
  },
};

Deno.test("the bound of a polyconvex energy is the energy, near rest and far from it", async () => {
  const solid = [
    diag(1, 1, 1),
    diag(0.999, 0.9995, 1.0002),
    diag(0.5, 0.6, 0.7),
    diag(3, 2, 1.5),
    [2, 3, 0.2, -0.3, 0.6, 0.5, 0.1, -1, 1.2],
  ];
  const plane = [diag(0.999, 1), diag(0.3, 0.4), diag(4, 3), [1, 3, -0.2, 0.5]];
  for (
    const [name, size, gradients] of [
      ["NeoHooke", 2, plane],
      ["NeoHooke", 3, solid],
      ["Stiff", 3, solid],
    ]
  ) {
    const density = await open(name, size);
    for (const F of gradients) {
      const { energy } = density.at(F);
      assertBelow(
        uniformBound(density, F),
        energy,
        1e-6,
        energy ? 0 : 1e-14 * density.modulus,
      );
    }
  }
});

Deno.test("wrinkles of St Venant-Kirchhoff are certified", async () => {
  const density = await open("SVK", 3);
  const wrinkle = (mean, stretch, layer) =>
    mix((1 + mean / stretch) / 2, layer(stretch), layer(-stretch));
  // The wrinkled directions carry no stress.
  const single = Math.sqrt(1 - (0.21 + 0.44) / 1.2);
  const double = Math.sqrt(1 - 0.69 / 2.2);
  const trees = [
    wrinkle(0.5, single, (a) => leaf(density, diag(a, 1.1, 1.2))),
    wrinkle(
      0.5,
      double,
      (a) => wrinkle(0.6, double, (b) => leaf(density, diag(a, b, 1.3))),
    ),
  ];
  const bound = new LowerBound(density);
  for (const tree of trees) {
    const envelope = kirchhoffEnvelope(tree.gradient);
    assertBelow(bound.at(tree), envelope, 1e-6);
    assertBelow(uniformBound(density, tree.gradient), envelope, 1e-3);
  }
});

Deno.test("laminates of two linear wells are certified, compatible or not", async () => {
  const random = randomStream(2);
  for (const [name, wells] of Object.entries(WELLS)) {
    const density = await open(name, wells.well.length);
    const bound = new LowerBound(density);
    for (let k = 0; k < 8; k++) {
      const F = wells.jump.map(() => 3 * wells.well[1] * (random() - 0.5));
      const { envelope, tree } = kohn(density, F, wells);
      assertClose(tree.energy, envelope, 1e-12);
      assertBelow(bound.at(tree), envelope, 1e-6);
    }
  }
});

Deno.test("the bound between two martensitic wells is zero", async () => {
  assertBelow(uniformBound(await open("W6", 3), diag(1, 1, 1)), 0, 0, 1e-12);
});

Deno.test("single slip is bounded as by Carstensen, Conti and Orlando", async () => {
  const density = await open("SingleSlip", 2);
  const tree = mix(
    0.801631,
    mix(
      0.767415,
      leaf(density, [1.000268, 0.076068, -0.021716, 0.997612]),
      leaf(density, [1.180307, -0.049463, 0.205408, 0.839252]),
    ),
    leaf(density, [0.829708, 0.314685, -0.125711, 1.158482]),
  );
  // The printed leaves are rounded, so their mean is a little off.
  const gradient = [1, 0.1, 0, 1];
  for (const known of [{ ...tree, gradient }, leaf(density, gradient)]) {
    const bound = new LowerBound(density).at(known);
    ok(bound >= 39.792579 && bound <= 39.803629, `${bound}`);
  }
});

Deno.test("without a laminate the bound stays below St Venant-Kirchhoff's envelope", async () => {
  const density = await open("SVK", 3);
  const [bound, random] = [new LowerBound(density), randomStream(3)];
  for (const spread of [0.002, 0.1, 0.5, 1, 1.5, 3]) {
    const F = diag(1, 1, 1).map((x) => x + spread * (random() - 0.5));
    const tree = leaf(density, F);
    assertBelow(bound.at(tree), kirchhoffEnvelope(F), 0, 1e-2 * tree.energy);
  }
});

Deno.test("without a laminate the bound stays below Kohn's envelope", async () => {
  const random = randomStream(4);
  for (const [name, wells] of Object.entries(WELLS)) {
    const density = await open(name, wells.well.length);
    const bound = new LowerBound(density);
    for (let k = 0; k < 4; k++) {
      const F = wells.jump.map(() => 2 * wells.well[1] * (random() - 0.5));
      const { envelope } = kohn(density, F, wells);
      assertBelow(bound.at(leaf(density, F)), envelope, 1e-3);
    }
  }
});

Deno.test("a poor tree with hundreds of leaves does not spoil the bound", async () => {
  const density = await open("SVK", 3);
  const [gradient, random] = [diag(0.5, 0.6, 1.3), randomStream(5)];
  const layers = Array.from({ length: 150 }).flatMap(() => {
    const offset = gradient.map(() => random() - 0.5);
    return [1, -1].map((sign) => ({
      ...leaf(density, plus(gradient, sign, offset)),
      fraction: 1 / 300,
    }));
  });
  const energy = layers.reduce((sum, layer) => sum + layer.energy / 300, 0);
  const tree = { gradient, energy, fraction: 1, layers };
  assertBelow(
    new LowerBound(density).at(tree),
    kirchhoffEnvelope(gradient),
    1e-4,
  );
});

Deno.test("a well that only a narrow basin leads to is found", async () => {
  const density = await open("KohnStrang", 2);
  // Kohn and Strang (1986), for a well of no width: 2(ρ − |det F|), with ρ the sum of the singular values.
  assertBelow(uniformBound(density, diag(0.2, 0.3)), 2 * (0.5 - 0.06), 1e-3);
});

Deno.test("an energy that grows too slowly for the minors is not certified", async () => {
  assertBelow(
    uniformBound(await open("Saturating", 2), diag(1.2, 1)),
    0,
    0,
    1e-9,
  );
  // This one looks polyconvex up to J = 1e4. But its growth is linear, so the polyconvex envelope is
  // the convex one, which lies between its first term and the mean at diag(2, 0) and diag(0, 2).
  const bound = uniformBound(await open("Linear", 2), diag(1, 1));
  ok(bound >= Math.sqrt(3) && bound <= Math.sqrt(5) + 1e-9, `${bound}`);
});

Deno.test("a minimum on a crease is followed to its end", async () => {
  const density = await open("Creased", 2);
  const F = [1.3, 0.2, 0.1, 1.2];
  const { energy } = density.at(F);
  // The energy is convex, so it is its own envelope, whatever the tree claims.
  const tree = { ...leaf(density, F), energy: energy + 1 };
  assertBelow(new LowerBound(density).at(tree), energy, 1e-3);
});

Deno.test("a gradient outside the domain has a finite bound", async () => {
  ok(Number.isFinite(uniformBound(await open("NeoHooke", 2), diag(-1, 1))));
});

Deno.test("the same path gives the same bounds", async () => {
  const density = await open("SingleSlip", 2);
  const path = () => {
    const bound = new LowerBound(density);
    return [0.05, 0.2].map((x) => bound.at(leaf(density, [1, x, 0, 1])));
  };
  deepEqual(path(), path());
});
