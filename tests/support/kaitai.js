// Reads packets with a .ksy file, as the official Kaitai Struct compiler translates it. The compiler is
// under the GPL: tests run it, and nothing of it is shipped.
//
// As a program it takes [{ "ksy": TEXT, "packets": [HEX] }] on its input, and prints each job's readings.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { parse } from "yaml";

const require = createRequire(import.meta.url);
const compiler = require("kaitai-struct-compiler");
const { KaitaiStream } = require("kaitai-struct");

/** The values at a `:field` line's path, in which `___` is every element of an array. */
function follow(value, [step, ...rest]) {
  if (value === undefined || value === null) return [];
  if (step === undefined) return [value instanceof Uint8Array ? Buffer.from(value).toString("hex") : value];
  if (step === "___") return value.flatMap((element) => follow(element, rest));
  return follow(value[step.replace(/_(.)/g, (_, letter) => letter.toUpperCase())], rest);
}

/** By language, and then for each packet, the values of each `:field` line by its name. */
export async function readWithKaitai(ksy, packets) {
  const description = parse(ksy);
  const fields = [...description.doc.matchAll(/^:field (\w+): (.+)$/gm)].map(([, name, path]) => [name, path.split(".")]);
  const compile = (language) =>
    compiler.compile(language, description, null, false).then(
      (files) => Object.values(files)[0],
      (error) => Promise.reject(new Error(`${description.meta.id} does not compile to ${language}: ${error.message ?? error}`)),
    );

  const exports = {};
  new Function("exports", "require", "module", await compile("javascript"))(exports, require, { exports });
  const [[name, Packet]] = Object.entries(exports);
  const javascript = packets.map((hex) => {
    try {
      const packet = new Packet(new KaitaiStream(Uint8Array.from(Buffer.from(hex, "hex")).buffer));
      return Object.fromEntries(fields.map(([name, steps]) => [name, follow(packet, steps)]));
    } catch (cause) {
      throw new Error(`${description.meta.id} does not read ${hex}`, { cause });
    }
  });

  // SatNOGS runs Python, whose runtime differs: it drops the rest of a byte whenever it seeks.
  const input = JSON.stringify({ source: await compile("python"), name, packets, fields });
  const python = JSON.parse(execFileSync("python3", [join(import.meta.dirname, "kaitai.py")], { input, maxBuffer: 1e8 }));
  return { javascript, python };
}

if (process.argv[1] === import.meta.filename) {
  const readings = [];
  for (const { ksy, packets } of JSON.parse(readFileSync(0, "utf8"))) readings.push(await readWithKaitai(ksy, packets));
  console.log(JSON.stringify(readings));
}
