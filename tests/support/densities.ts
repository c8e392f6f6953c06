import { chooseBackend } from "../../runtime/native/backend.ts";
import { Density } from "../../runtime/relax/density.ts";
import { loadModel } from "../../runtime/run/load_model.ts";
import { inProject } from "./models.ts";

/** The density of the material `name` of some text, which can `use "materials/..."`. */
export async function densityOf(text, name, size, backend = "js") {
  const model = await loadModel({ file: inProject("models/test.mat"), text });
  return await Density.open(
    model.material(name, size),
    await chooseBackend(backend, false),
  );
}
