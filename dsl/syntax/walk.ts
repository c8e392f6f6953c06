import type { Expression, Statement } from "./tree.ts";

export type TreeNode = Expression | Statement;

/** Every statement and expression in a tree, each before its parts. */
export function nodesOf(tree: unknown): TreeNode[] {
  const nodes: TreeNode[] = [];
  const waiting = [tree];
  while (waiting.length > 0) {
    const part = waiting.pop();
    if (typeof part !== "object" || part === null) continue;
    if ("kind" in part) nodes.push(part as TreeNode);
    for (const [key, inner] of Object.entries(part).reverse()) {
      if (key !== "span") waiting.push(inner);
    }
  }
  return nodes;
}
