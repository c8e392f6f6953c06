import {
  comment,
  identifierOf,
  numbered,
  parameterLegend,
  resultLegend,
  stateLegend,
} from "./legend.ts";
import { pointCode, type PointProgram } from "./point.ts";
import { toStandardC } from "./standard_c.ts";

const SMALL_STRAIN = `
// Engineering shears are twice the tensor's.
static void umatStrain(int n, const double *stran, const double *dstran, const double *dfgrd, double *eps) {
  for (int k = 0; k < 9; k++) eps[k] = 0.0;
  for (int a = 0; a < n; a++) {
    const double value = (stran[a] + dstran[a]) * (a < 3 ? 1.0 : 0.5);
    eps[3 * umatRow[a] + umatColumn[a]] = eps[3 * umatColumn[a] + umatRow[a]] = value;
  }
}

static bool umatConvert(int n, const double *eps, const double *sigma, const double *C, double *stress, double *ddsdde) {
  for (int a = 0; a < n; a++) {
    const int ij = 3 * umatRow[a] + umatColumn[a];
    stress[a] = sigma[ij];
    for (int b = 0; b < n; b++) ddsdde[a + n * b] = C[9 * ij + 3 * umatRow[b] + umatColumn[b]];
  }
  return true;
}
`;

const FINITE_STRAIN = `
#ifdef LAMINA_CALCULIX
// CalculiX passes F = R U, but wants the stress without the rotation: that of U = R' F.
// R is the limit of Newton's iteration R = (R + inv(R)') / 2.
static void umatUnrotate(double *F) {
  double R[9], cofactor[9], U[9] = {0.0};
  for (int k = 0; k < 9; k++) R[k] = F[k];
  double change = 1.0;
  for (int round = 0; round < 100 && change > 1e-10; round++) {
    for (int k = 0; k < 9; k++) {
      const int a = 3 * ((k / 3 + 1) % 3), b = 3 * ((k / 3 + 2) % 3), c = (k + 1) % 3, d = (k + 2) % 3;
      cofactor[k] = R[a + c] * R[b + d] - R[a + d] * R[b + c];
    }
    const double J = R[0] * cofactor[0] + R[1] * cofactor[1] + R[2] * cofactor[2];
    if (!(J > 0.0)) return;
    change = 0.0;
    for (int k = 0; k < 9; k++) {
      const double step = (cofactor[k] / J - R[k]) / 2.0;
      R[k] += step;
      change += fabs(step);
    }
  }
  for (int k = 0; k < 9; k++) {
    for (int p = 0; p < 3; p++) U[k] += R[3 * p + k / 3] * F[3 * p + k % 3];
  }
  for (int k = 0; k < 9; k++) F[k] = U[k];
}
#endif

// Fortran stores a matrix by columns.
static void umatStrain(int n, const double *stran, const double *dstran, const double *dfgrd, double *F) {
  for (int k = 0; k < 9; k++) F[k] = dfgrd[3 * (k % 3) + k / 3];
#ifdef LAMINA_CALCULIX
  umatUnrotate(F);
#endif
}

// The change of tau_ij, for tau = P F', when F changes by (e_k e_l') F.
static double umatPush(const double *F, const double *P, const double *A, int i, int j, int k, int l) {
  double sum = 0.0;
  for (int p = 0; p < 3; p++) {
    for (int q = 0; q < 3; q++) sum += A[27 * i + 9 * p + 3 * k + q] * F[3 * j + p] * F[3 * l + q];
    if (j == k) sum += P[3 * i + p] * F[3 * l + p];
  }
  return sum;
}

// Whether P F' is unsymmetric, beyond the rounding of the stress and of F. STRESS cannot hold that.
static bool umatHasCouples(const double *F, const double *P, const double *A) {
  double allowed = 0.0, couple[3] = {0.0};
  for (int k = 0; k < 9; k++) {
    const int i = k / 3, j = (i + 1) % 3, p = k % 3;
    couple[i] += P[k] * F[3 * j + p] - P[3 * j + p] * F[k];
    allowed += (1e-7 * fabs(P[k]) + 1e-11 * fabs(A[10 * k])) * (fabs(F[k]) + fabs(F[3 * j + p]));
  }
  return fabs(couple[0]) + fabs(couple[1]) + fabs(couple[2]) > allowed;
}

// The Cauchy stress, and the Jaumann rate of the Kirchhoff stress over J: with no
// spin that is the plain rate, so each column is a symmetric stretching of F.
static bool umatConvert(int n, const double *F, const double *P, const double *A, double *stress, double *ddsdde) {
  const double J = F[0] * (F[4] * F[8] - F[5] * F[7]) - F[1] * (F[3] * F[8] - F[5] * F[6]) +
                   F[2] * (F[3] * F[7] - F[4] * F[6]);
  if (!(J > 0.0) || umatHasCouples(F, P, A)) return false;
  for (int a = 0; a < n; a++) {
    const int i = umatRow[a], j = umatColumn[a];
    double tau = 0.0;
    for (int p = 0; p < 3; p++) tau += P[3 * i + p] * F[3 * j + p] + P[3 * j + p] * F[3 * i + p];
    stress[a] = tau / (2.0 * J);
    for (int b = 0; b < n; b++) {
      const int k = umatRow[b], l = umatColumn[b];
      ddsdde[a + n * b] = (umatPush(F, P, A, i, j, k, l) + umatPush(F, P, A, i, j, l, k) +
                           umatPush(F, P, A, j, i, k, l) + umatPush(F, P, A, j, i, l, k)) / (4.0 * J);
    }
  }
  return true;
}
`;

const ENTRY = String.raw`
// A solver may start PNEWDT at a large number, or at a negative one.
static void umatCutBack(double *pnewdt) {
  if (!(*pnewdt > 0.0 && *pnewdt < 0.25)) *pnewdt = 0.25;
}

// No shorter step cures a wrong input deck, so say what is wrong, once a thread.
static void umatRefuse(double *pnewdt, const char *reason) {
  LOCAL bool said;
  if (!said) fprintf(stderr, "umat %s: error: %s\n", UMAT_NAME, reason);
  said = true;
  umatCutBack(pnewdt);
}

void umat_(
    double *stress, double *statev, double *ddsdde, double *sse, double *spd, double *scd,
    double *rpl, double *ddsddt, double *drplde, double *drpldt,
    const double *stran, const double *dstran, const double *time, const double *dtime,
    const double *temp, const double *dtemp, const double *predef, const double *dpred,
    const char *cmname, const int *ndi, const int *nshr, const int *ntens, const int *nstatv,
    const double *props, const int *nprops, const double *coords, const double *drot,
    double *pnewdt, const double *celent, const double *dfgrd0, const double *dfgrd1,
    const int *noel, const int *npt, const int *layer, const int *kspt, const int *kstep,
    const int *kinc, size_t cmname_length) {
  const int n = *ntens;
  const char *wrong =
      *ndi != 3 || (*nshr != 1 && *nshr != 3) || n != *ndi + *nshr
          ? "only solid, plane-strain and axisymmetric elements are supported (NDI = 3)"
      : UMAT_PROPS > 0 && *nprops != UMAT_PROPS ? UMAT_WRONG_PROPS
      : *nstatv < UMAT_STATEV ? UMAT_WRONG_STATEV
      : NULL;
  if (wrong) {
    umatRefuse(pnewdt, wrong);
    return;
  }
  double position[3] = {0.0, 0.0, 0.0};
  for (int k = 0; k < 3 && UMAT_READS_X; k++) position[k] = coords[k];
  double before[UMAT_STATES + 1] = {0.0}, after[UMAT_STATES + 1], outputs[UMAT_OUTPUTS + 2];
  double strain[9], conjugate[9], tangent[81], sigma[6], moduli[36];
  bool fresh = true;
  for (int k = 0; k < UMAT_STATEV; k++) fresh = fresh && statev[k] == 0.0;
  for (int k = 0; k < UMAT_STATES; k++) before[k] = statev[k];
  int status = fresh && UMAT_STATEV > UMAT_STATES ? pointStart(props, position, before) : 0;
  umatStrain(n, stran, dstran, dfgrd1, strain);
  if (status == 0) {
    status = pointUpdate(props, position, time[1] + *dtime, *dtime, strain, before, after, conjugate, tangent, outputs);
  }
  if (status == 2) {
    umatRefuse(pnewdt, "DTIME is negative, or one of PROPS is not a number or differs from its fixed value");
    return;
  }
  if (status != 0 || !umatConvert(n, strain, conjugate, tangent, sigma, moduli)) {
    umatCutBack(pnewdt);
    // A solver may factorise its matrix before it looks at PNEWDT: give it the stiffness at rest.
    for (int k = 0; k < 9; k++) strain[k] = UMAT_FINITE && k % 4 == 0;
    if (pointStart(props, position, before) == 0 &&
        pointUpdate(props, position, 0.0, 0.0, strain, before, after, conjugate, tangent, outputs) == 0) {
      umatConvert(n, strain, conjugate, tangent, sigma, ddsdde);
    }
    return;
  }
  for (int k = 0; k < n; k++) stress[k] = sigma[k];
  for (int k = 0; k < n * n; k++) ddsdde[k] = moduli[k];
  for (int k = 0; k < UMAT_STATES; k++) statev[k] = after[k];
  if (UMAT_STATEV > UMAT_STATES) statev[UMAT_STATES] = 1.0;
  for (int k = 0; k < UMAT_OUTPUTS && UMAT_STATEV + k < *nstatv; k++) statev[UMAT_STATEV + k] = outputs[k + 2];
  *sse = outputs[0];
  *spd = outputs[1];
}
`;

/**
 * What STATEV must hold. States that start from something else than zero may
 * all come to zero later, so a mark then tells that from the start.
 */
export function statevLegend(program: PointProgram): string[] {
  const { material: { states, graph, kinematics }, kernel } = program;
  const marked = states.some(({ initial }) => initial !== graph.zero) ||
    kinematics === "finite" && kernel.stateRows.previous !== undefined;
  return [
    ...stateLegend(program),
    ...marked ? ["1 once the state has been set"] : [],
  ];
}

/** The source of an Abaqus user material, by file name. */
export function umatFiles(program: PointProgram): Map<string, string> {
  const { material, kernel, symmetric } = program;
  const finite = material.kinematics === "finite";
  const id = identifierOf(material);
  const props = parameterLegend(program);
  const statev = statevLegend(program);
  const outputs = resultLegend(program).slice(2);
  const source = `${
    comment(
      `The material ${material.name} as a UMAT, in SI. Safe to call from several threads.
Components are 11 22 33 12 13 23, with engineering shear strains.
${
        finite
          ? "Finite strain: it reads DFGRD1, and gives the Cauchy stress and the Jaumann tangent.\nFor CalculiX, compile with -DLAMINA_CALCULIX."
          : "Small strain: it reads STRAN + DSTRAN, and does not rotate its states by DROT."
      }

*USER MATERIAL, CONSTANTS=${props.length || 1}${symmetric ? "" : ", UNSYMM"}
${numbered(props, 1)}
*DEPVAR: at least ${statev.length}. All zero is the initial state.
${numbered(statev, 1)}
Any further STATEV receive the outputs:
${numbered(outputs, statev.length + 1)}`,
    )
  }#include <stddef.h>
#include <stdio.h>
${toStandardC(pointCode(program))}
enum {
  UMAT_PROPS = ${props.length},
  UMAT_STATES = ${kernel.stateRows.count},
  UMAT_STATEV = ${statev.length},
  UMAT_OUTPUTS = ${outputs.length},
  UMAT_FINITE = ${Number(finite)},
  UMAT_READS_X = ${Number(kernel.readsPosition)}
};
#define UMAT_NAME "${id}"
#define UMAT_WRONG_PROPS "NPROPS must be ${props.length}"
#define UMAT_WRONG_STATEV "NSTATV must be at least ${statev.length}"

static const int umatRow[6] = {0, 1, 2, 0, 0, 1}, umatColumn[6] = {0, 1, 2, 1, 2, 2};
${finite ? FINITE_STRAIN : SMALL_STRAIN}${ENTRY}`;
  return new Map([[`${id}_umat.c`, source]]);
}
