// Prints what two tiny kernels give, and where they were loaded from. With the
// argument `fftw`, prints instead the sum that a planned transform finds.
import {
  compileLibrary,
  findCompiler,
} from "../../../runtime/native/compiler.ts";
import {
  fftwTransforms,
  findFftw,
  planFftw,
} from "../../../runtime/native/fftw.ts";
import { openRoutines } from "../../../runtime/native/library.ts";

if (Deno.args[0] === "fftw") {
  const shape = { nx: 4, ny: 2, nz: 4096, width: 1 };
  const data = new Float64Array(1024).fill(1);
  fftwTransforms(planFftw(findFftw()!, shape)).forwardPlane(data, 0);
  console.log(data[0]);
} else {
  const [values, paths]: unknown[][] = [[], []];
  for (const factor of [2, 3]) {
    const code = `double scaled(double x) {\n  return ${factor}.0 * x;\n}\n`;
    const path = await compileLibrary((await findCompiler())!, code);
    values.push(openRoutines(path, code).scaled(7));
    paths.push(path);
  }
  console.log(JSON.stringify({ values, paths }));
}
