import type { PortableC } from "../../portable.ts";

/**
 * A laminate is a binary tree, stored as a heap. Split s has a fraction λ, a jump a and a normal n;
 * λ = 0 marks a leaf. Its first child has the volume λ at F − (1 − λ) a ⊗ n, and its second the
 * rest at F + λ a ⊗ n. Gradients are held as the material's variables.
 */
export const TREE: PortableC = `
enum { CURRENT = 0, TRIAL = TREE_SIZE, BEST = 2 * TREE_SIZE, KEPT = 3 * TREE_SIZE };
LOCAL double trees[4 * TREE_SIZE];
LOCAL double nodeStrain[NODES * COUNT];
LOCAL double nodeWeight[NODES];
LOCAL int splitNode[SPLITS];
LOCAL int leafNode[SPLITS + 1];
// The numbers of splits and of leaves.
LOCAL int census[2];

static inline int variableOf(int i, int j) {
  if (FINITE) return i * DIMENSION + j;
  return i == j ? i : DIMENSION == 2 ? 2 : 6 - i - j;
}

static inline void outerProduct(double *into, int to, const double *a, int aAt, const double *n, int nAt) {
  UNROLLED for (int v = 0; v < COUNT; v++) into[to + v] = 0.0;
  UNROLLED for (int i = 0; i < DIMENSION; i++) {
    UNROLLED for (int j = 0; j < DIMENSION; j++) into[to + variableOf(i, j)] += a[aAt + i] * n[nAt + j];
  }
}

static inline double squareOf(const double *vector, int at) {
  double sum = 0.0;
  UNROLLED for (int i = 0; i < DIMENSION; i++) sum += vector[at + i] * vector[at + i];
  return sum;
}

static inline void copyTree(int to, int from) {
  for (int k = 0; k < TREE_SIZE; k++) trees[to + k] = trees[from + k];
}

// Makes a node a leaf, and clears all below it.
static void clearBelow(int tree, int node) {
  for (int first = node, count = 1; first < SPLITS; first = 2 * first + 1, count *= 2) {
    for (int k = first * RECORD; k < (first + count) * RECORD; k++) trees[tree + k] = 0.0;
  }
}

// Puts the subtree of a child in its parent's place.
static void promote(int tree, int child) {
  int from = child, to = quotient(child - 1, 2);
  for (int count = 1; to < SPLITS; count *= 2) {
    for (int k = 0; k < count * RECORD; k++) trees[tree + to * RECORD + k] = from < SPLITS ? trees[tree + from * RECORD + k] : 0.0;
    from = 2 * from + 1;
    to = 2 * to + 1;
  }
}

LOCAL double rankOne[COUNT];
LOCAL int waiting[NODES];

// Lists the splits, parents first, and the leaves, with their gradients and weights. The root's gradient must be set.
static void survey(int tree) {
  int splits = 0, leaves = 0, end = 1;
  waiting[0] = 0;
  nodeWeight[0] = 1.0;
  for (int k = 0; k < end; k++) {
    const int node = waiting[k], at = tree + node * RECORD, child = 2 * node + 1;
    if (node >= SPLITS || trees[at] == 0.0) {
      leafNode[leaves] = node;
      leaves++;
      continue;
    }
    const double share = trees[at];
    outerProduct(rankOne, 0, trees, at + 1, trees, at + 1 + DIMENSION);
    UNROLLED for (int v = 0; v < COUNT; v++) {
      nodeStrain[child * COUNT + v] = nodeStrain[node * COUNT + v] - (1.0 - share) * rankOne[v];
      nodeStrain[(child + 1) * COUNT + v] = nodeStrain[node * COUNT + v] + share * rankOne[v];
    }
    nodeWeight[child] = nodeWeight[node] * share;
    nodeWeight[child + 1] = nodeWeight[node] * (1.0 - share);
    splitNode[splits] = node;
    splits++;
    waiting[end] = child;
    waiting[end + 1] = child + 1;
    end += 2;
  }
  census[0] = splits;
  census[1] = leaves;
}

// Of the last survey.
static int orderOfTree(void) {
  int order = 0;
  for (int node = leafNode[census[1] - 1]; node > 0; node = quotient(node - 1, 2)) order++;
  return order;
}

// The size of the mean gradient. A strain below a thousandth counts as that.
static double reachOfRoot(void) {
  double square = 1e-6;
  for (int v = 0; v < COUNT; v++) square += nodeStrain[v] * nodeStrain[v];
  return sqrt(square);
}
`;
