const GNU_TIME = "/usr/bin/time";

/** What one run of a command cost, and what it printed. */
export interface Measurement {
  /** Wall time from start to exit. */
  seconds: number;
  /** Peak resident memory in units of 2²⁰ bytes, or NaN without GNU time. */
  megabytes: number;
  stdout: string;
}

export interface MeasureOptions {
  /** Added to the environment of this process. */
  env?: Record<string, string>;
  /**
   * A command line that starts copies of the command, such as `mpirun -n 2`.
   * The time includes it. The memory is the sum over the copies, whereas
   * measuring a launcher as the command gives only its largest process.
   */
  launcher?: readonly string[];
}

/** Runs a command to its end, and throws with its last output if it fails. */
export async function measureCommand(
  command: string,
  args: readonly string[],
  options: MeasureOptions = {},
): Promise<Measurement> {
  const peaks = await Deno.makeTempFile({ prefix: "lamina-peaks-" });
  try {
    const meter = await hasGnuTime()
      ? [GNU_TIME, "--format=%M", "--append", `--output=${peaks}`]
      : [];
    const [program, ...rest] = [
      ...options.launcher ?? [],
      ...meter,
      command,
      ...args,
    ];
    const start = performance.now();
    const result = await new Deno.Command(program, {
      args: rest,
      env: options.env,
      stdin: "null",
    }).output();
    const seconds = (performance.now() - start) / 1000;

    const stdout = new TextDecoder().decode(result.stdout);
    if (!result.success) {
      const stderr = new TextDecoder().decode(result.stderr);
      throw new Error(
        `${command} failed with ${result.signal ?? `status ${result.code}`}\n` +
          `${stdout.slice(-1000)}${stderr.slice(-3000)}`,
      );
    }
    return {
      seconds,
      megabytes: totalMegabytes(await Deno.readTextFile(peaks)),
      stdout,
    };
  } finally {
    await Deno.remove(peaks);
  }
}

/** BSD's time lives at the same path, and takes other options. */
async function hasGnuTime(): Promise<boolean> {
  try {
    return (await new Deno.Command(GNU_TIME, { args: ["--version"] }).output())
      .success;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return false;
    throw error;
  }
}

/** Each measured process appends one line, in kilobytes. */
function totalMegabytes(report: string): number {
  const lines = report.match(/^\d+$/gm);
  if (lines === null) return NaN;
  return lines.reduce((sum, line) => sum + Number(line), 0) / 1024;
}

/** A launcher of MPI ranks on this machine. */
export function localRanks(ranks: number, tcp: boolean = false): string[] {
  return [
    "mpirun",
    ...Deno.uid() === 0 ? ["--allow-run-as-root"] : [],
    ...["--host", `localhost:${ranks}`, "-n", `${ranks}`],
    // Naming the transport also saves the probing of network hardware.
    ...["--mca", "pml", "ob1", "--mca", "btl", tcp ? "self,tcp" : "self,vader"],
    ...tcp ? ["--mca", "btl_tcp_if_include", "lo"] : [],
  ];
}
