import type { PortableC } from "../../portable.ts";

/**
 * The mean energy of a tree, and its derivatives by the unknowns of each split: the jump, the
 * tilts of the normal, and last the fraction. They are put together from the material's own
 * stresses and tangents at the leaves, as sums over subtrees.
 */
export const DERIVATIVES: PortableC = `
// Weighted sums over each node's leaves.
LOCAL double nodeEnergy[NODES];
LOCAL double nodeStress[NODES * COUNT];
LOCAL double nodeTangent[NODES * COUNT * COUNT];
// For each unknown: the change of a ⊗ n, or that itself for a fraction; and the change of the mean stress.
LOCAL double motion[MOST_UNKNOWNS * COUNT];
LOCAL double reaction[MOST_UNKNOWNS * COUNT];
LOCAL double treeSlope[MOST_UNKNOWNS];
LOCAL double treeHessian[MOST_UNKNOWNS * MOST_UNKNOWNS];
// The curvature that each unknown would have in a convex material.
LOCAL double metric[MOST_UNKNOWNS];
LOCAL double tilts[SPLITS * DIMENSION * DIMENSION];
LOCAL double squared[PER_SPLIT * COUNT];
LOCAL double net[3 * COUNT];

static void loadLeaves(void) {
  const int leaves = census[1], count = PADDED ? (leaves + LANES - 1) & -LANES : leaves;
  for (int l = 0; l < count; l++) {
    const int from = leafNode[l < leaves ? l : 0] * COUNT;
    UNROLLED for (int v = 0; v < COUNT; v++) phaseWork[v * BATCH + l] = nodeStrain[from + v];
  }
}

// Returns the mean energy, which is not finite if a leaf has none.
static double weighTree(int tree, const double *u, int uAt) {
  survey(tree);
  loadLeaves();
  const int leaves = census[1];
  phaseTangent(PADDED ? (leaves + LANES - 1) & -LANES : leaves, PHASE_ARGUMENTS);
  double energy = 0.0, check = 0.0;
  for (int l = 0; l < leaves; l++) {
    energy += nodeWeight[leafNode[l]] * phaseWork[ENERGY_ROW * BATCH + l];
    UNROLLED for (int k = 0; k < COUNT * (COUNT + 1) >> 1; k++) check += phaseTangents[k * BATCH + l];
  }
  return energy + 0.0 * check;
}

// Follows weighTree.
static void sumSubtrees(void) {
  for (int l = 0; l < census[1]; l++) {
    const int node = leafNode[l];
    const double w = nodeWeight[node];
    int entry = 0;
    nodeEnergy[node] = w * phaseWork[ENERGY_ROW * BATCH + l];
    UNROLLED for (int v = 0; v < COUNT; v++) {
      nodeStress[node * COUNT + v] = w * phaseWork[(COUNT + v) * BATCH + l];
      UNROLLED for (int k = v; k < COUNT; k++) {
        const double value = w * phaseTangents[entry * BATCH + l];
        nodeTangent[(node * COUNT + v) * COUNT + k] = value;
        nodeTangent[(node * COUNT + k) * COUNT + v] = value;
        entry++;
      }
    }
  }
  for (int s = census[0] - 1; s >= 0; s--) {
    const int node = splitNode[s], a = 2 * node + 1, b = a + 1, size = COUNT * COUNT;
    nodeEnergy[node] = nodeEnergy[a] + nodeEnergy[b];
    SIMD for (int v = 0; v < COUNT; v++) nodeStress[node * COUNT + v] = nodeStress[a * COUNT + v] + nodeStress[b * COUNT + v];
    SIMD for (int k = 0; k < size; k++) nodeTangent[node * size + k] = nodeTangent[a * size + k] + nodeTangent[b * size + k];
  }
}

static inline double inner(const double *a, int aAt, const double *b, int bAt) {
  double sum = 0.0;
  UNROLLED for (int v = 0; v < COUNT; v++) sum += a[aAt + v] * b[bAt + v];
  return sum;
}

// The directions across a normal are columns of the reflection that takes the first axis to it.
static inline void findMotions(int s, int at) {
  const int first = s * PER_SPLIT, normal = at + 1 + DIMENSION;
  const double mirror = trees[normal] + (trees[normal] < 0.0 ? -1.0 : 1.0);
  UNROLLED for (int j = 1; j < DIMENSION; j++) {
    const int tilt = (s * DIMENSION + j) * DIMENSION;
    const double share = trees[normal + j] / fabs(mirror);
    UNROLLED for (int i = 0; i < DIMENSION; i++) tilts[tilt + i] = (i == j ? 1.0 : 0.0) - share * (i == 0 ? mirror : trees[normal + i]);
    outerProduct(motion, (first + DIMENSION + j - 1) * COUNT, trees, at + 1, tilts, tilt);
  }
  UNROLLED for (int i = 0; i < DIMENSION; i++) {
    UNROLLED for (int v = 0; v < COUNT; v++) motion[(first + i) * COUNT + v] = 0.0;
    UNROLLED for (int j = 0; j < DIMENSION; j++) motion[(first + i) * COUNT + variableOf(i, j)] = trees[normal + j];
  }
  outerProduct(motion, (first + PER_SPLIT - 1) * COUNT, trees, at + 1, trees, normal);
}

// A child moves by c times the change of a ⊗ n, and its weight by d times that of the fraction.
static inline void differentiateSplit(int s, int size) {
  const int node = splitNode[s], at = CURRENT + node * RECORD, a = 2 * node + 1, b = a + 1;
  const int first = s * PER_SPLIT, last = first + PER_SPLIT - 1;
  const double c1 = trees[at], c0 = c1 - 1.0, d0 = 1.0 / c1, d1 = 1.0 / c0;
  findMotions(s, at);
  double stiffness = 0.0;
  UNROLLED for (int v = 0; v < COUNT; v++) {
    const double p0 = nodeStress[a * COUNT + v], p1 = nodeStress[b * COUNT + v];
    net[v] = c0 * p0 + c1 * p1;
    net[COUNT + v] = d0 * p0 + d1 * p1;
    net[2 * COUNT + v] = (1.0 + c0 * d0) * p0 + (1.0 + c1 * d1) * p1;
    stiffness += c0 * c0 * fabs(nodeTangent[(a * COUNT + v) * COUNT + v]) + c1 * c1 * fabs(nodeTangent[(b * COUNT + v) * COUNT + v]);
  }
  UNROLLED for (int p = 0; p < PER_SPLIT; p++) {
    const bool isFraction = p == PER_SPLIT - 1;
    SIMD for (int v = 0; v < COUNT; v++) {
      double t0 = 0.0, t1 = 0.0;
      UNROLLED for (int k = 0; k < COUNT; k++) {
        t0 += nodeTangent[(a * COUNT + k) * COUNT + v] * motion[(first + p) * COUNT + k];
        t1 += nodeTangent[(b * COUNT + k) * COUNT + v] * motion[(first + p) * COUNT + k];
      }
      reaction[(first + p) * COUNT + v] = isFraction ? t0 + t1 + net[COUNT + v] : c0 * t0 + c1 * t1;
      squared[p * COUNT + v] = c0 * c0 * t0 + c1 * c1 * t1;
    }
  }
  const double jump = squareOf(trees, at + 1), unit = stiffness / COUNT + 1e-12 * nodeWeight[node] * c1 * -c0 * phaseModulus[0];
  UNROLLED for (int p = 0; p < PER_SPLIT - 1; p++) {
    const int row = first + p;
    treeSlope[row] = inner(net, 0, motion, row * COUNT);
    metric[row] = p < DIMENSION ? unit : unit * jump;
    UNROLLED for (int q = 0; q <= p; q++) {
      double entry = inner(squared, p * COUNT, motion, (first + q) * COUNT);
      UNROLLED for (int j = 0; j < DIMENSION; j++) {
        if (p >= DIMENSION && q < DIMENSION) entry += net[variableOf(q, j)] * tilts[(s * DIMENSION + p - DIMENSION + 1) * DIMENSION + j];
      }
      treeHessian[row * size + first + q] = entry;
    }
    treeHessian[last * size + row] = inner(reaction, row * COUNT, motion, last * COUNT) + inner(net, 2 * COUNT, motion, row * COUNT);
  }
  treeSlope[last] = inner(nodeStress, node * COUNT, motion, last * COUNT) + d0 * nodeEnergy[a] + d1 * nodeEnergy[b];
  treeHessian[last * size + last] = inner(reaction, last * COUNT, motion, last * COUNT) + inner(net, COUNT, motion, last * COUNT);
  metric[last] = unit * jump / (c1 * -c0);
}

// Fills the lower triangle of the Hessian of the current tree, after sumSubtrees. Returns its size.
static int differentiateTree(void) {
  const int splits = census[0], size = splits * PER_SPLIT;
  for (int s = 0; s < splits; s++) {
    differentiateSplit(s, size);
    for (int r = 0; r < s; r++) {
      // Only a split above this one moves it.
      int child = splitNode[s];
      while (child > 2 * splitNode[r] + 2) child = quotient(child - 1, 2);
      const double share = trees[CURRENT + splitNode[r] * RECORD];
      const bool above = child > 2 * splitNode[r], second = child == 2 * splitNode[r] + 2;
      const double c = second ? share : share - 1.0, d = 1.0 / (second ? share - 1.0 : share);
      for (int row = s * PER_SPLIT; row < (s + 1) * PER_SPLIT; row++) {
        UNROLLED for (int p = 0; p < PER_SPLIT; p++) {
          const double moved = inner(reaction, row * COUNT, motion, (r * PER_SPLIT + p) * COUNT);
          treeHessian[row * size + r * PER_SPLIT + p] = !above ? 0.0 : p < PER_SPLIT - 1 ? c * moved : moved + d * treeSlope[row];
        }
      }
    }
  }
  return size;
}
`;
