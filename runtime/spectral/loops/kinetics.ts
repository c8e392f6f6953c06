import type { PortableC } from "../../../dsl/portable.ts";

/** The places in `law`, which holds a component's constants. Each form has six, in Voigt order. */
export const LAW = {
  stiffness: 0,
  mobility: 6,
  drag: 12,
  curvature: 13,
  steepness: 14,
} as const;

// Every mode is two reals. `waves` has, for each, kx², ky², kx, ky and its
// multiplicity, in rows `columns` apart; `axial` has kz and kz² by plane.
const MODE = `
      const double xx = waves[w + i], yy = waves[w + columns + i];
      const double x = waves[w + 2 * columns + i], y = waves[w + 3 * columns + i];
      const double weight = waves[w + 4 * columns + i];
      const double stiffness = k0 * xx + k1 * yy + k2 * zz + 2.0 * (k3 * y * z + k4 * x * z + k5 * x * y);
      const double mobility = drag + m0 * xx + m1 * yy + m2 * zz + 2.0 * (m3 * y * z + m4 * x * z + m5 * x * y);
      const double implicit = mobility * (curvature + stiffness + steepness * (xx + yy + zz));`;

function overModes(
  name: string,
  parameters: string,
  sums: readonly string[],
  body: string,
): PortableC {
  const form = (letter: string, at: number): string =>
    [0, 1, 2, 3, 4, 5].map((k) => `${letter}${k} = law[${at + k}]`).join(", ");
  return `
void ${name}(int planes, int count, int pitch, double *block, int blockAt, int at, const double *waves, int w, int columns, const double *axial, const double *law, double *sums, ${parameters}) {
  const double ${form("k", LAW.stiffness)};
  const double ${form("m", LAW.mobility)};
  const double drag = law[${LAW.drag}], curvature = law[${LAW.curvature}], steepness = law[${LAW.steepness}];
  double ${sums.map((sum) => `${sum} = 0.0`).join(", ")};
  for (int plane = 0; plane < planes; plane++) {
    const double z = axial[2 * plane], zz = axial[2 * plane + 1];
    const int b = blockAt + plane * pitch, s = at + plane * pitch;
    SIMD_SUM(${sums.join(", ")}) for (int i = 0; i < count; i++) {${MODE}${body}
    }
  }
${sums.map((sum, k) => `  sums[${k}] += ${sum};\n`).join("")}}
`;
}

// Semi-implicit BDF2 with a variable step (Wang and Ruuth 2008), where ratio is
// this step over the last. With ratio 0 it is the stabilised Euler step.
const STEP_PARAMETERS =
  "double *next, const double *value, const double *oldValue, const double *oldRate, double dt, double ratio";
const STEP_SUMS = ["square", "energy", "loss"];
const STEP = `
      const double last = value[s + i] - oldValue[s + i];
      const double span = dt * (1.0 + ratio) / (1.0 + 2.0 * ratio), memory = ratio * ratio / (1.0 + 2.0 * ratio);
      const double drive = newRate + ratio * (newRate - oldRate[s + i] + implicit * last);
      const double both = 1.0 / ((1.0 + span * implicit) * (mobility > 0.0 ? mobility : 1.0));
      const double change = (memory * last + span * drive) * both * (mobility > 0.0 ? mobility : 0.0);
      const double now = value[s + i] + change;
      next[s + i] = now;
      block[b + i] = now;
      square += weight * now * now;
      energy += 0.5 * weight * stiffness * now * now;
      loss += weight * change * change * both * (1.0 + span * implicit);`;

/** What happens to a block of modes of one field component. Spectra are stored as such blocks. */
export const KINETICS_LOOPS: PortableC = [
  // The force, with the part of the gradient energy that is known by its symbol.
  overModes(
    "completeForce",
    "const double *value, double scale",
    ["size"],
    `
      block[b + i] = scale * block[b + i] + stiffness * value[s + i];`,
  ),

  overModes(
    "takeStep",
    `${STEP_PARAMETERS}, const double *rate`,
    STEP_SUMS,
    `
      const double newRate = rate[s + i];${STEP}`,
  ),

  // The rate at the end of a step, from the force unless the block holds it
  // already; the step's defect against the trapezoidal rule, filtered as the
  // implicit part would filter it; and the next step. One pass, since memory sets the pace.
  overModes(
    "takeRateAndStep",
    `${STEP_PARAMETERS}, double *rate, double scale, double fromForce, double lastDt`,
    [...STEP_SUMS, "spare", "error"],
    `
      const double given = scale * block[b + i];
      const double newRate = fromForce != 0.0 ? -mobility * (given + stiffness * value[s + i]) : given;
      const double defect = (value[s + i] - oldValue[s + i] - 0.5 * lastDt * (newRate + oldRate[s + i])) / (1.0 + lastDt * implicit);
      rate[s + i] = newRate;
      error += weight * defect * defect;${STEP}`,
  ),

  overModes(
    "takeValue",
    "double *value, double scale",
    ["size"],
    `
      block[b + i] *= scale;
      value[s + i] = block[b + i];`,
  ),

  overModes(
    "giveValue",
    "const double *value",
    ["size"],
    `
      block[b + i] = value[s + i];`,
  ),

  // One accelerated proximal step. The block has the tether's force, which tells
  // where the local solve ended, and is left with the next anchor. With fresh
  // set, the iteration starts from start instead.
  overModes(
    "moveAnchor",
    "double *value, double *ahead, const double *start, double scale, double tether, double momentum, double fresh",
    ["square", "energy", "gap", "uphill"],
    `
      const double keep = 1.0 - stiffness / tether;
      const double now = fresh != 0.0 ? start[s + i] : keep * ahead[s + i] - scale / tether * block[b + i];
      const double miss = ahead[s + i] - now, last = now - value[s + i];
      value[s + i] = now;
      ahead[s + i] = fresh != 0.0 ? now : now + momentum * last;
      block[b + i] = keep * ahead[s + i];
      square += weight * now * now;
      energy += 0.5 * weight * stiffness * now * now;
      gap += weight * miss * miss;
      uphill += weight * miss * last;`,
  ),

  `
// to = keep * to + d * from for rows of complex numbers, or the conjugate of d
// with sign -1. symbol has d by the column, or with byRow set by the row.
void differentiate(int rows, int count, double *to, int toAt, const double *from, int fromAt, int pitch, const double *symbol, int byRow, double sign, int keep) {
  for (int row = 0; row < rows; row++) {
    const int a = toAt + row * pitch, b = fromAt + row * pitch;
    for (int i = 0; i < count; i++) {
      const int k = 2 * (byRow ? row : i);
      const double re = symbol[k], im = sign * symbol[k + 1], u = from[b + 2 * i], v = from[b + 2 * i + 1];
      to[a + 2 * i] = (keep ? to[a + 2 * i] : 0.0) + re * u - im * v;
      to[a + 2 * i + 1] = (keep ? to[a + 2 * i + 1] : 0.0) + re * v + im * u;
    }
  }
}

double greatest(int count, const double *array, int at, double found) {
  for (int i = 0; i < count; i++) found = array[at + i] > found ? array[at + i] : found;
  return found;
}
`,
].join("");
