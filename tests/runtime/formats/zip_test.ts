import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { zipSync } from "fflate";
import { zipEntries } from "../../../runtime/bundle/zip.ts";
import { utf8 } from "./helpers.ts";

const stored = (name: string) =>
  Buffer.from(zipSync({ [name]: utf8("content") }, { level: 0 }));

Deno.test("a zip entry must match its CRC-32", () => {
  const zip = stored("lamina.json");
  const [entry] = zipEntries(zip);
  assert.deepEqual(entry.unpack(), utf8("content"));
  zip[zip.indexOf("content")] ^= 1;
  assert.throws(entry.unpack, /damaged/);
});

Deno.test("a zip entry's name may be UTF-8 without the flag", () => {
  const zip = stored("Stähle.csv");
  zip.writeUInt16LE(0, zip.lastIndexOf("PK\x01\x02") + 8);
  assert.equal([...zipEntries(zip)][0].name, "Stähle.csv");
});
