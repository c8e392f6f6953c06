import { deepEqual, equal, match, ok } from "node:assert/strict";
import { scratch } from "../support/scratch.ts";

const [UGLY, NEAT] = ["let a=1 # é", "let a = 1 # é\n"];

Deno.test("fmt --check writes nothing, and fmt replaces files through links, with their mode", async () => {
  using folder = scratch({
    "m/a.mat": UGLY,
    "m/in/b.mat": NEAT,
    "c.txt": UGLY,
  });
  Deno.symlinkSync("../c.txt", folder.at("m/link.mat"));
  Deno.chmodSync(folder.at("m/a.mat"), 0o640);
  deepEqual(await folder.task(["lamina", "fmt", "--check", "m"]), {
    code: 1,
    out: "m/a.mat: not formatted\nm/link.mat: not formatted\n",
    err: "",
  });
  equal(folder.read("m/a.mat"), UGLY);

  using before = Deno.openSync(folder.at("m/a.mat"));
  equal((await folder.task(["lamina", "fmt", "m"])).code, 0);
  deepEqual([folder.read("m/a.mat"), folder.read("c.txt")], [NEAT, NEAT]);
  // Whoever had the old file open still reads all of it.
  equal(before.statSync().size, new TextEncoder().encode(UGLY).length);
  equal(Deno.statSync(folder.at("m/a.mat")).mode! & 0o777, 0o640);
  ok(Deno.lstatSync(folder.at("m/link.mat")).isSymlink);
  deepEqual(folder.list("m"), ["a.mat", "in", "link.mat"]);
  equal((await folder.task(["lamina", "fmt", "--check", "m"])).code, 0);
});

Deno.test("fmt leaves alone what it cannot read or may not write, and does the rest", async () => {
  const broken = "let a=1\nlet b=(";
  using folder = scratch({ "a.mat": broken, "c.mat": UGLY, "d.mat": UGLY });
  const latin = Uint8Array.from(UGLY, (letter) => letter.charCodeAt(0));
  Deno.writeFileSync(folder.at("b.mat"), latin);
  Deno.chmodSync(folder.at("c.mat"), 0o444);
  const { code, out, err } = await folder.task(["lamina", "fmt", "."]);
  deepEqual([code, out], [2, "d.mat: formatted\n"]);
  match(err, /a\.mat:2:8: error.*b\.mat: .*UTF-8.*c\.mat: .*read-only/s);
  deepEqual(["a.mat", "c.mat"].map(folder.read), [broken, UGLY]);
  deepEqual(Deno.readFileSync(folder.at("b.mat")), latin);
});
