import type { Figure } from "./figure.ts";
import { example, fastest, simulateText } from "./whole_process.ts";
import { inProject } from "../project.ts";

/** With an empty cache, so that every kernel is compiled. */
async function cold(
  text: string,
  flags: readonly string[],
): ReturnType<typeof simulateText> {
  const cache = await Deno.makeTempDir({ prefix: "lamina-cache-" });
  try {
    return await simulateText(text, "s", flags, {
      env: { LAMINA_CACHE: cache },
    });
  } finally {
    await Deno.remove(cache, { recursive: true });
  }
}

/** These goals are in seconds, so each ratio is to one second. */
export async function* startUp(): AsyncGenerator<Figure> {
  const point = `${example("neo-hooke.mat")}
    study s: point { material NeoHooke; load { steps 100; F_11 -> 2; others free } }`;
  const crystal = `use "${inProject("models/materials/crystal-plasticity.mat")}"
    study s: point { material FCC; orientation random(1) }`;
  const [steps, compiled] = await fastest(5, [
    () => cold(point, []),
    () => cold(crystal, ["--backend", "native"]),
  ]);
  const detail = "whole process, empty cache";
  yield {
    name: "point study of 100 steps: seconds",
    ratio: steps.seconds,
    atMost: 0.5,
    detail,
  };
  yield {
    name: "compiling an FCC crystal to C: seconds",
    ratio: compiled.seconds,
    atMost: 2,
    detail,
  };
}
