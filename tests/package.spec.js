// The npm package, installed from its tarball outside the checkout, and used as its manual says.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { direWolfFrames, expect, genPackets, scratchFile, test } from "./support/index.js";

const ROOT = join(import.meta.dirname, "..");
const VERSION = /^version = "(.*)"/m.exec(readFileSync(join(ROOT, "Cargo.toml"), "utf8").split("[workspace.package]")[1])[1];
const TARBALL = join(process.env.CARGO_TARGET_DIR ?? join(ROOT, "target"), `beaconscope-${VERSION}.tgz`);
const GENESAT = "GeneSat1.org46CD00000000000000000024006A009F0000000000C600000000";

const folder = dirname(scratchFile("package.json"));
const run = (program, ...parameters) => execFileSync(program, parameters, { cwd: folder, encoding: "utf8" });
const installed = () => import(pathToFileURL(join(folder, "node_modules/beaconscope/node.js")));
const pass = () => genPackets([`KE7EGC>UNDEF:${GENESAT}`, "N0CALL>CQ:<b>hello"]);

/** Saves the manual's example in that language. */
function saveExample(language, name) {
  const [, example] = readFileSync(join(ROOT, "docs/package.md"), "utf8").match(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``));
  expect(example.trimEnd().split("\n").length).toBeLessThanOrEqual(10);
  writeFileSync(join(folder, name), example);
}

test.beforeAll(() => {
  if (!existsSync(TARBALL)) throw new Error(`no ${TARBALL}: build it with "cargo xtask build package"`);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  run("npm", "install", "--offline", "--no-audit", "--no-fund", TARBALL);
});

test("the manual's example decodes a WAV in Node", () => {
  saveExample("js", "example.js");
  const output = run("node", "example.js", pass().path);
  expect(output).toContain(GENESAT);
  expect(output).toContain("bus_time 52550 s");
  expect(output).toContain("N0CALL <b>hello");
});

test("the manual's example decodes a WAV in Chromium", async ({ page, site }) => {
  saveExample("html", "index.html");
  site.folder = folder;
  await page.route("**/favicon.ico", (route) => route.fulfill());
  await page.goto("./");
  await page.waitForFunction(() => document.querySelector("input").onchange);
  await page.locator("input").setInputFiles(pass().path);
  await expect(page.locator("pre")).toHaveText(/KE7EGC: GeneSat1.*N0CALL: <b>hello/s);
});

test("it makes audio that Dire Wolf reads, and decodes samples, IQ, packets and logs", async () => {
  const { decode, decodePacket, Decoder, encode, toWav } = await installed();
  const hello = "86a240404040e09c60868298986103f068656c6c6f";
  const wav = scratchFile("made.wav");
  writeFileSync(wav, toWav(encode(["N0CALL>CQ:hello", hello, Buffer.from(hello, "hex")], { mode: "fsk9600" })));
  expect(direWolfFrames(wav, 9600)).toEqual([hello, hello, hello]);

  const audio = encode([hello]);
  let phase = 0;
  const iq = Float32Array.from([...audio].flatMap((level) => [Math.cos((phase += (9000 + 6000 * level) / 7639.4)), Math.sin(phase)]));
  for (const [samples, options] of [[audio, {}], [iq, { iq: true, centreHz: 145.8e6, frequencyHz: 145.81e6 }]]) {
    const decoder = new Decoder(48_000, { mode: "afsk1200", start: new Date("2026-03-01T12:00:00Z"), ...options });
    const records = [];
    for (let at = 0; at < samples.length; at += 1001) records.push(...decoder.push(samples.subarray(at, at + 1001)));
    expect([...records, ...decoder.finish()]).toMatchObject([{ hex: hello, time: expect.stringContaining("2026-03-01T12:00:00.") }]);
  }

  const definitions = ["version = 1\nid = 'mine'\nname = 'Mine'\nfield = [{ name = 'word', type = 'text' }]\n[match]\nsource = 'N0CALL'"];
  expect(decodePacket(Buffer.from(hello, "hex"), { definitions, satellite: "ISS" })).toMatchObject({
    satellite: { norad: 25544 },
    telemetry: [{ format: "mine", fields: { word: { value: "hello" } } }],
  });
  const warnings = [];
  expect(decode("N0CALL>CQ:hello\nnonsense", { onWarning: (warning) => warnings.push(warning) })).toMatchObject([{ hex: hello }]);
  expect(warnings).toEqual([expect.stringContaining("line 2")]);

  expect(() => decode(new Uint8Array())).toThrow("the file is empty");
  expect(() => decode(7)).toThrow("expected bytes");
  expect(() => decode("", { moed: "cw" })).toThrow("unknown field `moed`");
  expect(() => new Decoder(100)).toThrow("sample rate");
  expect(() => new Decoder(48_000).push(new Int16Array(9))).toThrow("Float32Array");
  expect(() => encode([hello, "nonsense"])).toThrow("frame 1");
});

test("its types fit its exports and its records", async () => {
  const exports = await installed();
  const records = exports.decode(readFileSync(pass().path), { start: "2026-03-01T12:00Z" });
  const program = [
    `import { ${Object.keys(exports)}, type BeaconRecord } from "beaconscope";`,
    `const known: Omit<BeaconRecord, "telemetry">[] = ${JSON.stringify(records.map((record) => ({ ...record, telemetry: undefined })))};`,
    `const heard: BeaconRecord[] = decode(toWav(encode(["N0CALL>CQ:hi"])), { mode: "auto" });`,
    "// @ts-expect-error",
    "new Decoder(48000).push([1]);",
  ];
  writeFileSync(join(folder, "typed.ts"), program.join("\n"));
  expect(run(join(ROOT, "node_modules/.bin/tsc"), "--noEmit", "--strict", "--module", "nodenext", "typed.ts")).toBe("");
});
