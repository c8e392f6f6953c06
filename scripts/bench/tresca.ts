import type { Figure } from "./figure.ts";
import { fastest, simulateText } from "./whole_process.ts";

const DISSIPATIONS = [
  "60 * sum(abs(eigvals(rate(ep))))",
  "120 * sqrt(2/3) * norm(rate(ep))",
];

function model(dissipation: string): string {
  return `material Plastic {
    state ep: deviatoric
    energy (eps - ep) : isotropic(160e3, 0.3) : (eps - ep) / 2
    dissipation ${dissipation}
  }
  material Hard { energy eps : isotropic(400e3, 0.2) : eps / 2 }
  study s: cell {
    grid 8, 8, 8
    phase Plastic
    phase Hard where norm(x - [0.5, 0.5, 0.5]) < 0.3
    load { steps 5; eps_11 -> 0.01; others free }
  }`;
}

/** A yield surface with edges beside a round one, around a hard sphere. */
export async function* tresca(): AsyncGenerator<Figure> {
  for (const backend of ["native", "js"]) {
    const [edged, round] = await fastest(
      5,
      DISSIPATIONS.map((dissipation) => () =>
        simulateText(model(dissipation), "s", [
          "--no-fields",
          "--backend",
          backend,
        ])
      ),
    );
    const [a, b] = [edged, round].map(({ seconds, studySeconds }) =>
      `${seconds.toFixed(2)} s (study ${studySeconds.toFixed(2)} s)`
    );
    yield {
      name: `Tresca over von Mises, 8³, ${backend}`,
      ratio: edged.seconds / round.seconds,
      atMost: 5,
      detail: `${a} and ${b}`,
    };
  }
}
