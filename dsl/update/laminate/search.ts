import type { PortableC } from "../../portable.ts";

/**
 * The global search. Samples along rank-one lines through each leaf give nuclei of new layers.
 * Random trees find the laminates that no single split leads to. Every start is optimised, and a
 * promising one is grown further.
 */
export const SEARCH: PortableC = `
enum { RUNGS = BATCH >> 1, NUCLEI = 3, LINES = DIMENSION == 2 ? 24 : 96 };
LOCAL int seed[1];
// The best lines through a leaf: how soft each is, and then the jump and the normal.
LOCAL double nuclei[NUCLEI * RECORD];
LOCAL double line[RECORD];
LOCAL double rungs[BATCH];
LOCAL double leafStrain[2 * COUNT];
// The length of the jump to the softest phase that any line has found.
LOCAL double typicalJump[1];

// Park and Miller (1988), in Schrage's form.
static double chance(void) {
  const int high = quotient(seed[0], 127773);
  seed[0] = 16807 * (seed[0] - 127773 * high) - 2836 * high;
  if (seed[0] <= 0) seed[0] += 2147483647;
  return seed[0] / 2147483647.0;
}

static void drawVector(double *into, int at, double length) {
  double square = 2.0;
  while (square > 1.0 || square < 1e-4) {
    for (int i = 0; i < DIMENSION; i++) into[at + i] = 2.0 * chance() - 1.0;
    square = squareOf(into, at);
  }
  for (int i = 0; i < DIMENSION; i++) into[at + i] *= length / sqrt(square);
}

static double between(double low, double high) {
  return low * pow(high / low, chance());
}

// A leaf is stable if the energy lies above its tangent along every rank-one line. This
// keeps the lines and distances at which the excess over the squared distance is least.
static void scanLeaf(int node, const double *u, int uAt) {
  const double far = 4.0 * most(reachOfRoot(), 0.25), near = 1e-4 * least(1.0, reachOfRoot() * (FINITE ? 10.0 : 100.0));
  const double energy = nodeEnergy[node] / nodeWeight[node], noise = energyNoise(energy, reachOfRoot());
  const double ratio = pow(far / near, 1.0 / RUNGS);
  for (int v = 0; v < COUNT; v++) {
    leafStrain[v] = nodeStrain[node * COUNT + v];
    leafStrain[COUNT + v] = nodeStress[node * COUNT + v] / nodeWeight[node];
  }
  for (int k = 0; k < NUCLEI; k++) nuclei[k * RECORD] = INFINITY;
  for (int count = 0; count < LINES; count++) {
    drawVector(line, 1, 1.0);
    drawVector(line, 1 + DIMENSION, 1.0);
    outerProduct(rankOne, 0, line, 1, line, 1 + DIMENSION);
    double distance = near * pow(ratio, chance());
    for (int k = 0; k < RUNGS; k++) {
      rungs[k] = distance;
      rungs[RUNGS + k] = -distance;
      distance *= ratio;
    }
    for (int v = 0; v < COUNT; v++) {
      SIMD for (int k = 0; k < BATCH; k++) phaseWork[v * BATCH + k] = leafStrain[v] + rungs[k] * rankOne[v];
    }
    phaseEnergy(BATCH, PHASE_ARGUMENTS);
    const double slope = inner(leafStrain, COUNT, rankOne, 0), size = inner(rankOne, 0, rankOne, 0);
    line[0] = INFINITY;
    for (int k = 0; k < BATCH; k++) {
      const double excess = phaseWork[ENERGY_ROW * BATCH + k] - energy - rungs[k] * slope;
      const double softness = (excess + 1e3 * noise) / (size * rungs[k] * rungs[k]);
      if (!(softness < line[0])) continue;
      line[0] = softness;
      distance = rungs[k];
    }
    for (int i = 0; i < DIMENSION; i++) line[1 + i] *= -distance;
    for (int k = 0; k < NUCLEI; k++) {
      for (int j = RECORD - 1; j >= 0 && line[0] < nuclei[k * RECORD]; j--) {
        const double other = nuclei[k * RECORD + j];
        nuclei[k * RECORD + j] = line[j];
        line[j] = other;
      }
    }
  }
}

// A new split keeps its fraction until its layers have settled, or it would vanish before it could pay.
static double settle(int node, const double *u, int uAt) {
  double energy = weighTree(CURRENT, u, uAt);
  for (int cut = 0; cut < 8 && !(fabs(energy) < INFINITY); cut++) {
    for (int s = 0; s < census[0]; s++) {
      for (int i = 0; i < DIMENSION && splitNode[s] >= node; i++) trees[CURRENT + splitNode[s] * RECORD + 1 + i] *= 0.6;
    }
    energy = weighTree(CURRENT, u, uAt);
  }
  if (census[0] > 1) optimise(4, 1e-8, HOLD_ALL, u, uAt);
  optimise(20, 1e-9, node, u, uAt);
  return optimise(60, 1e-11, HOLD_NONE, u, uAt);
}

// A tree has to gain this much to replace a simpler one.
static double margin(double energy) {
  return 1e-10 * fabs(energy) + 10.0 * energyNoise(energy, reachOfRoot());
}

// Splits the unstable leaves of the current tree, which has that energy, for as long as it pays.
static double grow(double energy, const double *u, int uAt) {
  copyTree(KEPT, CURRENT);
  for (int l = 0, gains = 0; gains < 4 * SPLITS; l++) {
    weighTree(KEPT, u, uAt);
    if (l >= census[1] || leafNode[l] >= SPLITS) break;
    const int node = leafNode[l];
    sumSubtrees();
    scanLeaf(node, u, uAt);
    if (census[0] == 0 && nuclei[0] < INFINITY) typicalJump[0] = sqrt(squareOf(nuclei, 1));
    for (int k = 0; k < NUCLEI && nuclei[k * RECORD] < INFINITY; k++) {
      copyTree(CURRENT, KEPT);
      for (int j = 1; j < RECORD; j++) trees[CURRENT + node * RECORD + j] = nuclei[k * RECORD + j];
      trees[CURRENT + node * RECORD] = 0.01;
      const double found = settle(node, u, uAt);
      if (!(found < energy - margin(energy))) continue;
      energy = found;
      copyTree(KEPT, CURRENT);
      gains++;
      l = -1;
      break;
    }
  }
  copyTree(CURRENT, KEPT);
  return energy;
}

// Replaces all below a node by random splits. Its lesser layer is always split again.
static void drawSubtree(int node) {
  const double size = chance() < 0.6 ? typicalJump[0] * between(0.5, 4.0) : between(FINITE ? 0.02 : 1e-3, 3.0) * (FINITE ? reachOfRoot() / 1.5 : most(reachOfRoot(), 0.1));
  clearBelow(CURRENT, node);
  for (int first = node, count = 1; first < SPLITS; first = 2 * first + 1, count *= 2) {
    for (int k = first; k < first + count; k++) {
      if (k > node && (trees[CURRENT + quotient(k - 1, 2) * RECORD] == 0.0 || chance() < (k == 2 * node + 1 ? 0.0 : 0.5))) continue;
      trees[CURRENT + k * RECORD] = k == node && chance() < 0.5 ? between(0.003, 0.3) : 0.2 + 0.6 * chance();
      drawVector(trees, CURRENT + k * RECORD + 1, size * between(0.6, 1.6));
      drawVector(trees, CURRENT + k * RECORD + 1 + DIMENSION, 1.0);
    }
  }
}

// Drops every split that the best tree can do without.
static void simplify(double energy, const double *u, int uAt) {
  for (int child = 2 * SPLITS, drops = 0; child > 0 && drops < SPLITS; child--) {
    if (trees[BEST + quotient(child - 1, 2) * RECORD] == 0.0) continue;
    copyTree(CURRENT, BEST);
    promote(CURRENT, child);
    if (!(optimise(40, 1e-14, HOLD_NONE, u, uAt) <= energy + 0.5 * margin(energy))) continue;
    copyTree(BEST, CURRENT);
    drops++;
    child = 2 * SPLITS + 1;
  }
}

// Leaves in the current tree the best that it finds. That tree has the given energy now.
static void searchTrees(double energy, int round, int starts, const double *u, int uAt) {
  seed[0] = 1 + (7919 * (round % 200000) + 12345) % 2147483646;
  typicalJump[0] = 0.1;
  copyTree(BEST, CURRENT);
  const bool uniform = trees[CURRENT] == 0.0;
  for (int start = uniform ? -1 : -2; start < starts; start++) {
    double found = energy;
    if (start == -2 || (start == -1 && uniform)) {
      // The uniform state comes first, since its lines give the size of a jump.
      clearBelow(CURRENT, 0);
      found = weighTree(CURRENT, u, uAt);
    } else if (start == -1) copyTree(CURRENT, BEST);
    else {
      copyTree(CURRENT, BEST);
      survey(CURRENT);
      int node = 0;
      for (int s = 1; s <= census[0] && start % 3 == 2; s++) {
        const int other = 2 * splitNode[s - 1] + (chance() < 0.5 ? 1 : 2);
        if (other < SPLITS && (node == 0 || chance() * s < 1.0)) node = other;
      }
      drawSubtree(node);
      found = settle(node, u, uAt);
    }
    if (!(fabs(found) < INFINITY)) continue;
    if (start < 0 || found < energy - margin(energy) || (start % 4 == 0 && trees[CURRENT] != 0.0 && fabs(found - energy) > 1e3 * margin(energy))) {
      found = grow(found, u, uAt);
    }
    if (!(found < energy - margin(energy))) continue;
    energy = optimise(MOST_PASSES, 1e-14, HOLD_NONE, u, uAt);
    copyTree(BEST, CURRENT);
  }
  simplify(energy, u, uAt);
  copyTree(CURRENT, BEST);
}
`;
