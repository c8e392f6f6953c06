import type { PortableC } from "../../../dsl/portable.ts";
import type { Plan } from "./plan.ts";
import { matrixAt } from "./print_integrals.ts";

/**
 * `countNegatives` adds the negative eigenvalues of one cell's block of local unknowns to its thread's tally, by
 * the elimination of Bunch and Parlett (1971). `tallyNegatives` takes that, and says whether to count from now on.
 */
export function printInertia(plan: Plan): PortableC {
  const m = plan.unknowns - plan.shared;
  const at = (row: string, column: string): string =>
    `inertiaBlock[${row} * ${m} + ${column}]`;
  const each = (index: string): string =>
    `for (int ${index} = 0; ${index} < ${m}; ${index}++)`;
  return `
LOCAL int inertiaTally[2];
LOCAL double inertiaBlock[${m * m}];

int tallyNegatives(int rank, int size, int counting) {
  const int count = inertiaTally[1];
  inertiaTally[0] = counting;
  inertiaTally[1] = 0;
  return count;
}

static APART void countNegatives(int l) {
  ${each("i")} ${each("j")} ${at("i", "j")} = ${
    matrixAt(plan, `${plan.shared} + i`, `${plan.shared} + j`)
  };
  for (int left = ${m}; left > 0;) {
    int r = 0, s = 0;
    double best = 0.0;
    ${each("i")} {
      for (int j = 0; j <= i; j++) {
        const double merit = fabs(${at("i", "j")}) * (i == j ? 1.0 : 0.64);
        if (merit > best) { best = merit; r = i; s = j; }
      }
    }
    if (best == 0.0) break;
    const double a = ${at("r", "r")}, b = ${at("r", "s")}, c = ${at("s", "s")};
    // A pivot of two rows has one eigenvalue of each sign.
    if (r != s || a < 0.0) inertiaTally[1] += 1;
    ${each("i")} {
      const double x = ${at("i", "r")}, y = ${at("i", "s")};
      if (i == r || i == s || (x == 0.0 && y == 0.0)) continue;
      const double first = r == s ? x / a : (x * c - y * b) / (a * c - b * b);
      const double second = r == s ? 0.0 : (y * a - x * b) / (a * c - b * b);
      ${each("j")} ${at("i", "j")} -= first * ${at("r", "j")} + second * ${
    at("s", "j")
  };
    }
    ${each("i")} ${at("i", "r")} = ${at("r", "i")} = ${at("i", "s")} = ${
    at("s", "i")
  } = 0.0;
    left -= r == s ? 1 : 2;
  }
}
`;
}
