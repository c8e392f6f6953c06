import { ENTRY_PARAMETERS } from "../../dsl/layout.ts";
import type { PortableC } from "../../dsl/portable.ts";

// Hand-written kernels, tuned, with the interface of the generated ones. Their
// parameters are the first entries of `u`.

function each(count: number, line: (k: number) => string): string {
  return Array.from({ length: count }, (_, k) => line(k)).join("\n    ");
}

/** One cube root and one division a point. `u` is μ and κ. */
export const NEO_HOOKE: PortableC = `
void baseline(${ENTRY_PARAMETERS}) {
  const double mu = u[0], kappa = u[1];
  SIMD for (int i = 0; i < count; i++) {
    ${each(9, (k) => `const double f${k} = work[at + ${k} * stride + i];`)}
    const double c0 = f4 * f8 - f5 * f7, c1 = f5 * f6 - f3 * f8, c2 = f3 * f7 - f4 * f6;
    const double c3 = f7 * f2 - f8 * f1, c4 = f8 * f0 - f6 * f2, c5 = f6 * f1 - f7 * f0;
    const double c6 = f1 * f5 - f2 * f4, c7 = f2 * f3 - f0 * f5, c8 = f0 * f4 - f1 * f3;
    const double J = f0 * c0 + f1 * c1 + f2 * c2;
    const double trace = f0 * f0 + f1 * f1 + f2 * f2 + f3 * f3 + f4 * f4 + f5 * f5 + f6 * f6 + f7 * f7 + f8 * f8;
    const double root = 1.0 / cbrt(J), a = mu * root * root;
    const double b = kappa * (J - 1.0) - 0.3333333333333333 * a * trace * root * root * root;
    work[at + 18 * stride + i] = 0.5 * (a * trace - 3.0 * mu + kappa * (J - 1.0) * (J - 1.0));
    ${
  each(9, (k) => `work[at + ${9 + k} * stride + i] = a * f${k} + b * c${k};`)
}
  }
}
`;

const PAIRS = [0, 1, 2, 3, 4, 5].flatMap((a) =>
  [0, 1, 2, 3, 4, 5].slice(a).map((b) => [a, b])
);

function tangentStores(entry: (a: number, b: number) => string): string {
  return each(
    21,
    (k) =>
      `tangent[tangentAt + ${k} * pitch + i] = ${
        entry(PAIRS[k][0], PAIRS[k][1])
      };`,
  );
}

const TRIAL = `
    ${each(6, (k) => `const double p${k} = old[stateAt + ${k} * pitch + i];`)}
    const double p = old[stateAt + 6 * pitch + i];
    ${each(6, (k) => `const double e${k} = work[at + ${k} * stride + i];`)}
    const double trace = e0 + e1 + e2, mean = bulk * trace, third = 0.3333333333333333 * trace;
    ${
  each(6, (k) =>
    `const double s${k} = twoG * (${
      k < 3 ? `e${k} - third` : `0.5 * e${k}`
    } - p${k});`)
}
    const double square = 1.5 * (s0 * s0 + s1 * s1 + s2 * s2) + 3.0 * (s3 * s3 + s4 * s4 + s5 * s5);
    const double yieldStress = sy + hardening * p;
    const double energy = 0.5 * (mean * trace + square * softness + hardening * p * p);`;

const RETURN = `
    const double share = threeG * dp * inverse, theta = 1.0 - share, flow = 1.5 * dp * inverse;
    ${
  each(6, (k) =>
    `work[at + ${6 + k} * stride + i] = theta * s${k}${
      k < 3 ? " + mean" : ""
    };`)
}
    ${
  each(6, (k) => `next[stateAt + ${k} * pitch + i] = p${k} + flow * s${k};`)
}
    next[stateAt + 6 * pitch + i] = p + dp;
    work[at + 12 * stride + i] = energy - 0.5 * (threeG + hardening) * dp * dp;
    const double shear = 0.5 * twoG * theta, across = bulk - 0.6666666666666666 * shear, along = across + 2.0 * shear;
    const double normal = dp > 0.0 ? threeG * (share - threeG * compliance) * inverse * inverse : 0.0;
    ${each(6, (k) => `const double n${k} = normal * s${k};`)}
    ${
  tangentStores((a, b) =>
    `n${a} * s${b}${
      b < 3 ? a === b ? " + along" : " + across" : a === b ? " + shear" : ""
    }`
  )
}`;

function radialReturn(loop: string, body: string): PortableC {
  return `
void baseline(${ENTRY_PARAMETERS}) {
  const double bulk = u[0], twoG = 2.0 * u[1], threeG = 3.0 * u[1], sy = u[2], hardening = u[3];
  const double compliance = 1.0 / (threeG + hardening), lambda = bulk - twoG / 3.0, softness = 1.0 / threeG;
  ${loop} (int i = 0; i < count; i++) {${TRIAL}${body}${RETURN}
  }
}
`;
}

/**
 * The radial return with its consistent tangent: with an early exit for elastic
 * points, and without branches so that it vectorises. `u` is K, G, sy and H.
 */
export const RADIAL_RETURNS: readonly PortableC[] = [
  radialReturn(
    "for",
    `
    if (square <= yieldStress * yieldStress) {
      ${
      each(6, (k) =>
        `work[at + ${6 + k} * stride + i] = s${k}${k < 3 ? " + mean" : ""};`)
    }
      ${each(6, (k) => `next[stateAt + ${k} * pitch + i] = p${k};`)}
      next[stateAt + 6 * pitch + i] = p;
      work[at + 12 * stride + i] = energy;
      ${
      tangentStores((a, b) =>
        b < 3
          ? a === b ? "lambda + twoG" : "lambda"
          : a === b
          ? "0.5 * twoG"
          : "0.0"
      )
    }
      continue;
    }
    const double q = sqrt(square), inverse = 1.0 / q, dp = (q - yieldStress) * compliance;`,
  ),
  radialReturn(
    "SIMD for",
    `
    const double q = sqrt(square), inverse = q > 0.0 ? 1.0 / q : 0.0;
    const double dp = q > yieldStress ? (q - yieldStress) * compliance : 0.0;`,
  ),
];
