import type { PortableC } from "../../portable.ts";

/** Newton's method on all fractions, jumps and normals together, damped as by Levenberg (1944). */
export const OPTIMISE: PortableC = `
// Which fractions stay as they are; otherwise the number of one node.
enum { HOLD_NONE = -1, HOLD_ALL = -2 };
// L D Lᵀ of the damped Hessian, with the inverse of D on the diagonal.
LOCAL double treeFactors[MOST_UNKNOWNS * MOST_UNKNOWNS];
LOCAL double treeStep[MOST_UNKNOWNS];
LOCAL double scaledRow[MOST_UNKNOWNS];

static bool factoriseTree(int size, double damping, int held) {
  for (int i = 0; i < size; i++) {
    for (int j = 0; j < i; j++) {
      double sum = treeHessian[i * size + j];
      for (int k = 0; k < j; k++) sum -= scaledRow[k] * treeFactors[j * size + k];
      scaledRow[j] = sum;
    }
    double pivot = treeHessian[i * size + i] + damping * metric[i];
    for (int j = 0; j < i; j++) {
      treeFactors[i * size + j] = scaledRow[j] * treeFactors[j * size + j];
      pivot -= scaledRow[j] * treeFactors[i * size + j];
    }
    const bool isHeld = held != HOLD_NONE && i % PER_SPLIT == PER_SPLIT - 1 && (held == HOLD_ALL || held == splitNode[quotient(i, PER_SPLIT)]);
    if (!isHeld && !(pivot > 0.1 * damping * metric[i])) return false;
    treeFactors[i * size + i] = isHeld ? 0.0 : 1.0 / pivot;
  }
  return true;
}

// Leaves the step in treeStep, and returns twice the fall that it promises.
static double solveTree(int size) {
  double decrement = 0.0;
  for (int i = 0; i < size; i++) {
    double sum = -treeSlope[i];
    for (int k = 0; k < i; k++) sum -= treeFactors[i * size + k] * scaledRow[k];
    scaledRow[i] = sum;
    treeStep[i] = sum * treeFactors[i * size + i];
    decrement += sum * treeStep[i];
  }
  for (int i = size - 1; i > 0; i--) {
    for (int k = 0; k < i; k++) treeStep[k] -= treeFactors[i * size + k] * treeStep[i];
  }
  return decrement;
}

// Takes the step from the current tree, or as much of it as keeps every fraction inside. Returns that share.
static double stepTree(int to) {
  double length = 1.0;
  for (int s = 0; s < census[0]; s++) {
    const double share = trees[CURRENT + splitNode[s] * RECORD], change = treeStep[(s + 1) * PER_SPLIT - 1];
    const double room = 0.98 * (change < 0.0 ? share : 1.0 - share);
    if (length * fabs(change) > room) length = room / fabs(change);
  }
  if (to != CURRENT) copyTree(to, CURRENT);
  for (int s = 0; s < census[0]; s++) {
    const int at = to + splitNode[s] * RECORD, first = s * PER_SPLIT;
    trees[at] += length * treeStep[first + PER_SPLIT - 1];
    UNROLLED for (int i = 0; i < DIMENSION; i++) {
      trees[at + 1 + i] += length * treeStep[first + i];
      UNROLLED for (int j = 1; j < DIMENSION; j++) trees[at + 1 + DIMENSION + i] += length * treeStep[first + DIMENSION + j - 1] * tilts[(s * DIMENSION + j) * DIMENSION + i];
    }
    const double norm = sqrt(squareOf(trees, at + 1 + DIMENSION));
    UNROLLED for (int i = 0; i < DIMENSION; i++) {
      trees[at + 1 + i] *= norm;
      trees[at + 1 + DIMENSION + i] /= norm;
    }
  }
  return length;
}

// Removes a split that has lost one of its layers, or its jump.
static bool pruneTree(double reach) {
  for (int s = 0; s < census[0]; s++) {
    const int node = splitNode[s], at = CURRENT + node * RECORD;
    if (trees[at] > 1e-8 && trees[at] < 1.0 - 1e-8 && squareOf(trees, at + 1) > 1e-12 * reach * reach) continue;
    promote(CURRENT, trees[at] > 0.5 ? 2 * node + 1 : 2 * node + 2);
    return true;
  }
  return false;
}

// What rounding can do to an energy: its terms may be as large as the modulus times the squared gradient.
static double energyNoise(double energy, double reach) {
  return 4e-15 * (fabs(energy) + phaseModulus[0] * reach * reach);
}

// Lowers the current tree until a step would change it by less than the root of tolerance, and
// returns its energy. The sums, the factors and a last step that has not been taken are left for it.
static double optimise(int passes, double tolerance, int held, const double *u, int uAt) {
  const double reach = reachOfRoot();
  double energy = weighTree(CURRENT, u, uAt), damping = LEAST_DAMPING;
  for (int pass = 0; fabs(energy) < INFINITY; pass++) {
    if (pruneTree(reach)) {
      energy = weighTree(CURRENT, u, uAt);
      continue;
    }
    sumSubtrees();
    const int size = differentiateTree();
    double scale = 0.0;
    for (int s = 0; s < census[0]; s++) scale += metric[s * PER_SPLIT + DIMENSION];
    for (int tries = 0; ; tries++) {
      while (!factoriseTree(size, damping, held)) {
        if (damping > 1e12) return NAN;
        damping = most(5.0 * damping, 1e-5);
      }
      const double decrement = solveTree(size);
      if (decrement * (1.0 + damping) <= tolerance * scale) return energy;
      if (pass >= passes || tries == 20) {
        for (int i = 0; i < size; i++) treeStep[i] = 0.0;
        if (tries > 0) weighTree(CURRENT, u, uAt);
        return energy;
      }
      const double length = stepTree(TRIAL), tried = weighTree(TRIAL, u, uAt);
      const double promised = decrement * length * (1.0 - 0.5 * length), noise = energyNoise(energy, reach);
      if (tried <= energy - 0.01 * promised + noise) {
        if (tried <= energy - 0.5 * promised + noise) damping = damping < 1e-5 ? LEAST_DAMPING : 0.15 * damping;
        copyTree(CURRENT, TRIAL);
        energy = tried;
        break;
      }
      damping = most(6.0 * damping, 1e-4);
    }
  }
  return NAN;
}
`;
