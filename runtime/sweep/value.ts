import { checkModel } from "../../dsl/check/model.ts";
import { CompileError } from "../../dsl/syntax/diagnostic.ts";
import { fileHost } from "../files/host.ts";

export interface Value {
  /** As `--set` takes it, such as `300MPa`. */
  readonly text: string;
  readonly si: number;
  /** The SI unit; "" if there is none. */
  readonly unit: string;
}

/** A constant scalar, read by the compiler so that it means what it does in a model. */
export async function evaluate(
  text: string,
  fail: (reason: string) => never,
): Promise<Value> {
  const refuse = (cause: string): never =>
    fail(`cannot read '${text}' as a number with its unit: ${cause}`);
  if (/[\n\r;#{}]/.test(text)) refuse("separate values with commas");
  const source = {
    file: "--vary",
    text: `material M {\nparam v = (${text})\nenergy 1 Pa * eps : eps\n}`,
  };
  try {
    const { materials } = await checkModel(source, fileHost(source));
    const [{ values, shape, unit }] = materials[0].parameters;
    if (shape.length > 0) refuse("only scalars can be swept");
    if (!Number.isFinite(values[0])) refuse("it is not finite");
    return { text, si: values[0] + 0, unit };
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    return refuse(error.diagnostics[0].message);
  }
}
