import { equal, match } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { spawnSync } from "node:child_process";
import { constants, deflateRawSync } from "node:zlib";
import { zipSync } from "fflate";
import { inProject } from "../../support/models.ts";
import { scratch } from "../../support/scratch.ts";
import { png } from "./samples.ts";

/** A deflate stream of so many MiB of zeros, about a thousandth as long. */
function zeros(mebibytes: number) {
  const one = deflateRawSync(Buffer.alloc(2 ** 20), {
    finishFlush: constants.Z_FULL_FLUSH,
  });
  return Buffer.concat([...Array(mebibytes).fill(one), deflateRawSync("")]);
}

const BOMB = Buffer.concat([Buffer.of(0x78, 0x9c), zeros(4096)]);

function vti(side: number, type: string, size: number) {
  const extent = `Extent="0 ${side} 0 ${side} 0 ${side}"`;
  return Buffer.concat([
    `<VTKFile header_type="UInt64" compressor="vtkZLibDataCompressor">
    <ImageData Whole${extent}><Piece ${extent}><CellData>
    <DataArray type="${type}" Name="grain" format="appended" offset="0"/>
    </CellData></Piece></ImageData><AppendedData encoding="raw">_`,
    BigUint64Array.from([1, size, 0, BOMB.length], BigInt).buffer,
    BOMB,
    "</AppendedData></VTKFile>",
  ].map((part) => Buffer.from(part)));
}

const lines = (count: number, line: (k: number) => string) =>
  Array.from({ length: count }, (_, k) => `${line(k + 1)}\n`).join("");
const PART =
  `*Node, nset=all\n${lines(20_000, (k) => `${k}, ${k}, ${k % 2}`)}` +
  "*Element, type=CPS3\n1, 1, 2, 3\n";
const NO_MEMORY = /not enough memory|this computer has/;

const IMAGES = {
  "claims.png": [png(2 ** 20, 8, BOMB), /limit of 1024³/],
  "inflates.png": [png(8, 8, BOMB), /do not unpack to the stated 72 bytes/],
  "large.png": [png(2 ** 15, 1, BOMB), NO_MEMORY],
  "claims.vti": [vti(1000, "Int64", 8e9), /limit of 4 GiB/],
  "inflates.vti": [vti(2, "Int32", 32), /do not unpack to the stated 32 bytes/],
  "large.vti": [vti(1000, "Int32", 4e9), NO_MEMORY],
};
const MESHES = {
  "cycle.inp": ["*Include, input=cycle.inp\n", /includes itself/],
  "fan.inp": ["*Include, input=fan1.inp\n", /more than 10000 times/],
  "ranges.inp": [
    `${PART}*Nset, nset=a, generate\n${lines(1e5, () => "1, 999999999999")}`,
    /the groups hold over/,
  ],
  "sets.inp": [
    `${PART}*Nset, nset=a\n${lines(1e5, () => "all")}`,
    /the groups hold over/,
  ],
  "instances.inp": [
    `*Part, name=p\n${PART}*End Part\n${
      lines(1000, (k) => `*Instance, name=i${k}, part=p\n*End Instance`)
    }`,
    /over 16 million lines/,
  ],
  "claims.msh": [
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n17000000\n".padEnd(17e6),
    /limit of 16 million/,
  ],
};
const TABLES = { "long.csv": ["1\n".repeat(5e6), /over 4 million lines/] };

/** Runs `lamina check` with 1.5 GiB of memory and a minute. It must refuse the file. */
function refusal(folder, file: string): string {
  const { status, stderr } = spawnSync("sh", [
    ...["-c", 'ulimit -d 1572864; exec "$@"', "sh", Deno.execPath()],
    ...["run", "-A", "--no-check", inProject("scripts/lamina.ts")],
    ...["check", folder.at(file)],
  ], { encoding: "utf8", timeout: 60_000 });
  equal(status, 2, stderr);
  return stderr;
}

const ignore = Deno.build.os !== "linux";

for (
  const [kind, files, study] of [
    [
      "images",
      IMAGES,
      (name) => `cell { grains image("${name}"); phase M; measure stiffness }`,
    ],
    [
      "meshes",
      MESHES,
      (name) =>
        `body { mesh "${name}"; phase M; load { u = [0, 0] on "boundary" } }`,
    ],
    [
      "tables",
      TABLES,
      (name) => `point { material M; load { table "${name}" } }`,
    ],
  ]
) {
  Deno.test(`small ${kind} that ask for too much are refused under a cap`, {
    ignore,
  }, () => {
    using folder = scratch({
      "m.mat": "material M { energy eps : eps }\n" +
        Object.keys(files).map((name, k) => `study s${k}: ${study(name)}\n`)
          .join(""),
      "fan9.inp": "",
    });
    for (let k = 1; k < 9; k++) {
      const text = lines(20, () => `*Include, input=fan${k + 1}.inp`);
      Deno.writeTextFileSync(folder.at(`fan${k}.inp`), text);
    }
    for (const [name, [content]] of Object.entries(files)) {
      Deno.writeFileSync(folder.at(name), Buffer.from(content));
    }
    const errors = refusal(folder, "m.mat").split(/^(?=\S*m\.mat:\d)/m);
    Object.values(files).forEach(([, cause], k) => match(errors[k], cause));
  });
}

Deno.test(
  "a bundle that inflates past its stated size is refused under a cap",
  { ignore },
  () => {
    using folder = scratch();
    const zip = Buffer.from(
      zipSync({ "lamina.json": zeros(32_768) }, { level: 0 }),
    );
    // In the directory, the entry becomes a deflated one of 100 bytes.
    const entry = zip.lastIndexOf("PK\x01\x02");
    zip.writeUInt16LE(8, entry + 10);
    zip.writeUInt32LE(100, entry + 24);
    Deno.writeFileSync(folder.at("b.zip"), zip);
    match(refusal(folder, "b.zip"), /'lamina.json' is damaged, encrypted/);
  },
);

Deno.test("a huge file is refused before it is read", { ignore }, () => {
  using folder = scratch({
    "a.csv": "",
    "m.mat": `material M { energy eps : eps }
      study s: point { material M; load { table "a.csv" } }`,
  });
  Deno.truncateSync(folder.at("a.csv"), 2 ** 33);
  match(refusal(folder, "m.mat"), /larger than 500 MiB/);
});
