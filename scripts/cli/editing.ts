import type { Command } from "commander";

export function addEditing(_program: Command): void {}
