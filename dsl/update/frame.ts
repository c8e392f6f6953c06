import {
  congruent,
  type Matrix,
  product,
  split,
  tabulate,
  transpose,
  turned,
} from "../graph/matrix.ts";
import type { Node } from "../graph/node.ts";
import { substitute } from "../graph/rewrite.ts";
import {
  previousOf,
  strainFactors,
  strainPairs,
  strainTensor,
} from "../kinematics.ts";
import type { Field, Material } from "../material.ts";

/** R, with v_sample = R v_crystal. */
function rotationOf({ graph: g, size }: Material): Matrix {
  return tabulate(size, (i, j) => g.input("rotation", 3 * i + j));
}

/** A vector of the sample, as the crystal sees it. */
export function vectorInCrystal(
  material: Material,
  vector: readonly Node[],
): Node[] {
  return transpose(rotationOf(material)).map((axis) =>
    material.graph.dot(axis, vector)
  );
}

/** The same for the components of a field. */
export function fieldInCrystal(
  material: Material,
  field: Field,
  components: readonly Node[],
): Node[] {
  const { graph: g, size } = material;
  const { basis, shape, turns } = field;
  if (!turns) return [...components];
  const entries = basis[0].map((_, k) =>
    g.dot(basis.map((one) => one[k]), components)
  );
  const seen = split(
    entries,
    entries.length / size ** (shape.length - Number(field.listed)),
  )
    .flatMap((item) => turned(g, transpose(rotationOf(material)), item));
  return basis.map((one) => g.dot(one, seen));
}

/** A material is written in its crystal's frame. This lets it read the sample's strain and electric field. */
export function inCrystalFrame(
  material: Material,
  nodes: readonly Node[],
): Node[] {
  const { graph: g, kinematics, size, strain, electric } = material;
  const r = rotationOf(material);
  const pairs = strainPairs(kinematics, size);
  const factors = strainFactors(kinematics, size);
  const turn = (variables: readonly Node[]): Node[] => {
    const others = variables.slice(pairs.length);
    const field = electric
      ? [...vectorInCrystal(material, others.splice(0, size)), ...others]
      : others;
    if (kinematics === "none") return field;
    const a = strainTensor(g, kinematics, size, variables);
    const seen = kinematics === "small"
      ? congruent(g, transpose(r), a)
      : product(g, product(g, transpose(r), a), r);
    return [
      ...pairs.map(([i, j], k) => g.mul(factors[k], seen[i][j])),
      ...field,
    ];
  };
  const previous = strain.map((input) => previousOf(g, input));
  return substitute(g, nodes, [...strain, ...previous], [
    ...turn(strain),
    ...turn(previous),
  ]);
}

/** The entries of a vector or tensor of the crystal, as the sample sees them. */
export function inSampleFrame(
  material: Material,
  data: readonly Node[],
): Node[] {
  return turned(material.graph, rotationOf(material), data);
}
