import { assertClose, onBothBackends, run } from "../../support/models.ts";

/** The amplitude of one sine wave of c at the end, from its mean square. */
async function amplitude(body, loads, backend) {
  const { last } = await run(
    `material M { field c: scalar; ${body}; output square = c^2 }
    study s: cell {
      grid 16, 1; size 2 * pi, 1; scheme fourier
      phase M
      initial c = 0.01 * sin(x[1])
      ${loads}
    }`,
    { backend },
  );
  return Math.sqrt(2 * last("square"));
}

onBothBackends(
  "a gradient energy that is quadratic for these parameters lets a wave decay",
  async (backend) => {
    const found = await amplitude(
      `param n = 2; param k4 = 0
    energy norm(grad(c))^n / 2 + k4 * norm(grad(c))^4
    dissipation abs(rate(c))^n / 2`,
      "load { steps 200; duration 1 }",
      backend,
    );
    assertClose(found, 0.01 * Math.exp(-1), 5e-3);
  },
);

onBothBackends(
  "a gradient energy that is quadratic only at first is not taken for one",
  async (backend) => {
    // From t = 17, a' = -(3/4) 1e4 a³ for a small change of a sine wave.
    const found = await amplitude(
      `energy 1e-9 * norm(grad(c))^2 + 2 * pos(t - 17) * 1e4 * norm(grad(c))^4 / 4
    dissipation 1e2 * rate(c)^2 / 2`,
      "load { duration 17 }; load { steps 200; duration 1 }",
      backend,
    );
    assertClose(1 - found / 0.01, 0.75e-2, 0.05);
  },
);
