import type { Expression, Statement } from "./tree.ts";

export type TreeNode = Expression | Statement;

/** Visits every object of a tree before its parts, with the number of nodes above it. */
export function walk(
  tree: unknown,
  visit: (part: object, depth: number) => void,
): void {
  const waiting: [unknown, number][] = [[tree, 0]];
  while (waiting.length > 0) {
    const [part, depth] = waiting.pop()!;
    if (typeof part !== "object" || part === null) continue;
    visit(part, depth);
    const below = depth + Number("kind" in part);
    const { span } = part as Partial<TreeNode>;
    for (const inner of Object.values(part).reverse()) {
      if (typeof inner === "object" && inner !== span) {
        waiting.push([inner, below]);
      }
    }
  }
}

/** Every statement and expression in a tree, each before its parts. */
export function nodesOf(tree: unknown): TreeNode[] {
  const nodes: TreeNode[] = [];
  walk(tree, (part) => "kind" in part && nodes.push(part as TreeNode));
  return nodes;
}
