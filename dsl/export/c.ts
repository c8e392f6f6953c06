import { literal } from "../portable.ts";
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

/** A header and its source, by file name. */
export function cFiles(program: PointProgram): Map<string, string> {
  const { material, kernel, results } = program;
  const { parameterValues, kinematics, size } = material;
  const id = identifierOf(material);
  const prefix = `lamina_${id}`;
  const start =
    `int ${prefix}_start(const double *parameters, const double *position, double *state)`;
  const update = `int ${prefix}_update(
    const double *parameters, const double *position, double time, double dt,
    const double *strain, const double *old_state, double *new_state,
    double *stress, double *tangent, double *outputs)`;
  const header = `${
    comment(
      `The material ${material.name}, in SI. Safe to call from several threads.

parameters (NULL for these values):
${numbered(parameterLegend(program), 0)}
state:
${numbered(stateLegend(program), 0)}
outputs:
${numbered(resultLegend(program), 0)}`,
    )
  }#ifndef ${prefix}_H
#define ${prefix}_H
#ifdef __cplusplus
extern "C" {
#endif

enum {
  ${prefix}_PARAMETERS = ${parameterValues.length},
  ${prefix}_STATES = ${kernel.stateRows.count},
  ${prefix}_OUTPUTS = ${results.length},
  ${prefix}_DIMENSION = ${size},
  ${prefix}_FINITE_STRAIN = ${Number(kinematics === "finite")}
};

extern const double ${prefix}_defaults[];

// Both functions return 0 on success. They return 1 if there is no finite answer (try
// a smaller step) and 2 for a bad parameter or dt, and then write nothing.
// position is x, ${size} numbers, or NULL for the origin.

// Writes the initial state.
${start};

// One step of length dt that ends at time. new_state may be old_state.
// strain[${size} * i + j] is ${
    kinematics === "finite" ? "F_ij" : "the tensor component eps_ij"
  }, and stress is ${
    kinematics === "finite" ? "the first Piola-Kirchhoff stress" : "sigma"
  }.
// tangent[${size ** 3} * i + ${
    size ** 2
  } * j + ${size} * k + l] is the derivative of stress_ij by strain_kl.
// tangent and outputs may be NULL.
${update};

#ifdef __cplusplus
}
#endif
#endif
`;
  const given =
    `parameters ? parameters : ${prefix}_defaults, position ? position : pointOrigin`;
  const source = `#include "${id}.h"
${toStandardC(pointCode(program))}
const double ${prefix}_defaults[] = {${
    parameterValues.map(literal).join(", ") || "0.0"
  }};
static const double pointOrigin[3] = {0.0, 0.0, 0.0};

${start} {
  return pointStart(${given}, state);
}

${update} {
  double spareTangent[81], spareOutputs[${results.length}];
  return pointUpdate(${given},
                     time, dt, strain, old_state, new_state, stress,
                     tangent ? tangent : spareTangent, outputs ? outputs : spareOutputs);
}
`;
  return new Map([[`${id}.h`, header], [`${id}.c`, source]]);
}
