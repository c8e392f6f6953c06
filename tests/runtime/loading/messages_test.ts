import { doesNotMatch, match, ok, throws } from "node:assert/strict";
import { runFile } from "../../support/interrupted.ts";
import { lawOf, onBothBackends, outcomeOf } from "../../support/models.ts";
import { scratch } from "../../support/scratch.ts";
import { cube, ROLLERS, UNIFORM_STUDIES } from "../../support/specimens.ts";

const SPRING = "energy (eps - ep) : isotropic(200 GPa, 0.3) : (eps - ep) / 2";
const PLASTIC = `state ep: deviatoric; state p: scalar
  evolve rate(p) = sqrt(2/3) * norm(rate(ep))`;
/** What is special about it is on line 4. */
const material = (lines) =>
  `material M { ${SPRING}\n${
    lines.includes("dissipation") ? PLASTIC : "let ep = 0 * eps\n"
  }\n${lines} }\n`;

const STRETCH = "load { steps 3; eps_11 -> 0.01; others fixed } }";
const STUDIES = [
  ...UNIFORM_STUDIES.map((head) => head("M") + STRETCH),
  `${cube("M")} load { steps 3; u -> [0.01 * x[1], 0, 0] on "boundary" } }`,
];

for (
  const [name, lines, message] of [
    [
      "a function outside its domain is named, with its line and values",
      "energy 1 MPa * log(1 - eps[1, 1] / 0.0051)",
      /'log\(1 - eps\[1, 1\] \/ 0\.0051\)' \(.*test\.mat:4\) is NaN, as it takes log\(-.*\), at t = 0\.51\d*, eps_11 = 0\.0051/,
    ],
    [
      "a branch that is not taken is not blamed",
      "energy 1 Pa * (if t > 2 s then log(-1 - tr(eps)) else exp(1e5 * eps[1, 1]) * 1e-300)",
      /'exp\(1e5 \* eps\[1, 1\]\)' .* is infinite, as it takes exp\(7/,
    ],
    [
      "a requirement that fails is named",
      "require tr(eps) < 0.0051",
      /'tr\(eps\) < 0\.0051' \(.*:4\) does not hold/,
    ],
    [
      "an expression that only the new states take out of its domain is named",
      "dissipation 250 MPa * (1 + sqrt(0.002 - frozen(p))) * rate(p)",
      /'sqrt\(0\.002 - frozen\(p\)\)' \(.*:4\) is NaN/,
    ],
    [
      "a step that no states satisfy blames no expression",
      "state a: scalar; energy 1 MPa * (pos(0.0051 - eps[1, 1]) * a^2 + a)",
      /no states were found that satisfy the conditions of the step, at t = 0\.51/,
    ],
    [
      "an output that is not a number is traced to its expression",
      "output q = 2 * sqrt(0.005 - eps[1, 1])",
      /step 2, 'q' is not a finite number: .*'sqrt\(0\.005 - eps\[1, 1\]\)' \(.*:4\) is NaN/,
    ],
  ]
) {
  Deno.test(name, async () => {
    for (const study of STUDIES) {
      const { failure } = await outcomeOf(material(lines) + study);
      match(failure, message);
      doesNotMatch(failure, /det F|control (a|the) /);
    }
  });
}

onBothBackends(
  "the values are those of the voxel or cell, as its crystal sees them",
  async (backend) => {
    const law = material(
      "energy 1 Pa * sqrt(1.51 - x[3] / 1 m - 100 * eps[2, 2])",
    );
    const turned = "orientation bunge(90 deg, 0, 0)";
    for (
      const study of [
        `study s: cell { grid 1, 1, 4; size 1 m, 1 m, 1 m; phase M; ${turned}; ${STRETCH}`,
        STUDIES[2].replace("load", `${turned}; load`),
      ]
    ) {
      match(
        (await outcomeOf(law + study, { backend, threads: 2 })).failure,
        /is NaN, as it takes sqrt\(-.*eps_11 = 0\.006.*x = \[.*, 0\.8\d+\]/,
      );
    }
  },
);

Deno.test("a field that leaves the energy's domain is named with its value", async () =>
  match(
    (await outcomeOf(`material M {
      field c: scalar = 0.5
      energy c^2 * sqrt(c - t) + 1e-3 * norm(grad(c))^2
      dissipation 100 * rate(c)^2
    }
    study s: cell { grid 4, 4; phase M; load { steps 4 } }`)).failure,
    /voxel .*'sqrt\(c - t\)' .*:3\) is NaN.* c = 0\.49/,
  ));

Deno.test("a stress that drives a point to the edge of its domain names that edge", async () =>
  match(
    (await outcomeOf(
      `${material("require tr(eps) < 0.005")}study s: point {
        material M; load { steps 3; sig_11 -> 5 GPa; others free } }`,
    )).failure,
    /past t = 0\.(5|4999).*'tr\(eps\) < 0\.005' .* does not hold/,
  ));

Deno.test("a law names the expression in its RangeError", async () => {
  const strain = [[0.01, 0, 0], [0, 0, 0], [0, 0, 0]];
  for (const kind of ["energy", "output q ="]) {
    const law = await lawOf(material(`${kind} 1 Pa * asin(200 * tr(eps))`));
    throws(() => law.evaluate(strain), {
      name: "RangeError",
      message:
        /'asin\(200 \* tr\(eps\)\)' \(.*:4\) is NaN, as it takes asin\(2\)/,
    });
  }
});

Deno.test("who controls no stress or force is not told to stop doing so", async () => {
  const law =
    `material M { energy 1 Pa * (eps : eps + 10 * abs(eps[2, 2] - eps[1, 1] / 2 + 0.001)) }\n`;
  for (
    const study of [
      "study s: point { material M; load { eps_11 -> 0.01; others free } }",
      `${cube("M")} load { ${ROLLERS}; u_1 -> 1 cm on "xmax" } }`,
    ]
  ) {
    const { failure } = await outcomeOf(law + study);
    match(failure, /kink/);
    doesNotMatch(failure, /control|can carry/);
  }
});

Deno.test("a step reports its Newton iterations and its cuts", async () => {
  const law = material("dissipation 250 MPa * rate(p)");
  for (
    const study of [
      ...UNIFORM_STUDIES.map((head) =>
        `${head("M")} load { sig_11 -> 300 MPa; others free } }`
      ),
      `${cube("M")} load { ${ROLLERS}; traction_1 -> 300 MPa on "xmax" } }`,
    ]
  ) {
    using folder = scratch({ "m.mat": law + study });
    const seen = new Set();
    await runFile(folder.at("m.mat"), "s", {
      advanced: (_, doing) => seen.add(doing),
    });
    ok(seen.has("step 1 of 1, Newton iteration 2"), study);
    ok(seen.has("step 1 of 1, 2 cuts, Newton iteration 1"), study);
  }
});
