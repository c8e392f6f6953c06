// Run by limits_test.ts under a cap on memory: prints how each oversized model is refused.
import { checkModel } from "../../dsl/check/model.ts";
import { messageOf, statusOf } from "../../scripts/cli/exit.ts";
import { OVERSIZED } from "./oversized.ts";

for (const [name, [text, , used]] of Object.entries(OVERSIZED)) {
  const files = new Map();
  const readModel = (file) => {
    if (!files.has(file)) files.set(file, { file, text: used(parseInt(file)) });
    return files.get(file);
  };
  const began = performance.now();
  const source = { file: "main.mat", text: `# ${name}\n${text()}` };
  const [status, message] = await checkModel(source, { readModel }).then(
    () => [0, "accepted"],
    (error) => [statusOf(error), messageOf(error)],
  );
  const seconds = (performance.now() - began) / 1000;
  console.log(JSON.stringify({ name, status, seconds, message }));
}
