import { CompileError } from "../../dsl/syntax/diagnostic.ts";
import { InputError } from "../../runtime/input_error.ts";

export const DONE = 0;
export const FAILED = 1;
export const BAD_INPUT = 2;

export function statusOf(error: unknown): number {
  return error instanceof CompileError || error instanceof InputError
    ? BAD_INPUT
    : FAILED;
}

export function messageOf(error: unknown): string {
  const { message, stack = message } = error instanceof Error
    ? error
    : new Error(String(error));
  if (statusOf(error) === BAD_INPUT) return message;
  return Deno.env.get("LAMINA_DEBUG") ? stack : `error: ${message}`;
}

/** Prints an error, and returns the exit status that it calls for. */
export function reportError(error: unknown): number {
  console.error(messageOf(error));
  return statusOf(error);
}
