/** ParaView reads six components as a symmetric tensor in this order. */
const ORDER = ["11", "22", "33", "12", "23", "13"];

/** The components of the quantity `name`, reordered if they are those of a symmetric tensor. */
export function inParaViewOrder<C extends { readonly name: string }>(
  name: string,
  components: readonly C[],
): readonly C[] {
  const reordered = ORDER.flatMap((ij) =>
    components.filter((c) => c.name === `${name}_${ij}`)
  );
  return components.length === 6 && reordered.length === 6
    ? reordered
    : components;
}
