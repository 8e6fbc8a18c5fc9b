// BEACONSCOPE_DIST=SITE node tests/released/make.js NAME
// Uses a released site as a user would, and saves all that it stored, its backup and its links as NAME.json.gz.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { beacons, button, download, entries, expectActivity, openFiles, paste, shownRecords } from "../listen-steps.js";
import { microphoneFlags } from "../support/audio.js";
import { open } from "../support/page.js";
import { withPage } from "../support/standalone.js";

const FORMAT = `version = 1
id = "mysat"
name = "MySat beacon"
satellite = "MySat"
[match]
source = "K1TE"
[[field]]
name = "battery"
label = "Battery"
type = "u8"
unit = "V"
scale = 0.1
main = true
`;

/** Runs in the page. Blobs become `{ base64 }`. */
async function dumpStorage() {
  const result = (request) => new Promise((done) => (request.onsuccess = () => done(request.result)));
  const database = await result(indexedDB.open("beaconscope"));
  const stores = {};
  for (const name of database.objectStoreNames) {
    const store = database.transaction(name).objectStore(name);
    const [keys, values] = await Promise.all([result(store.getAllKeys()), result(store.getAll())]);
    const plain = async (value) => (value instanceof Blob ? { base64: (await value.bytes()).toBase64() } : value);
    stores[name] = await Promise.all(keys.map(async (key, index) => [key, await plain(values[index])]));
  }
  return { version: database.version, stores, local: { ...localStorage }, session: { ...sessionStorage } };
}

async function copied(page, name) {
  await button(page, name).click();
  await page.getByText("Copied").first().waitFor({ state: "attached" });
  return new URL(await page.evaluate(() => navigator.clipboard.readText())).hash;
}

async function use(page) {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  // A low sample rate keeps the recording small.
  await page.addInitScript(() => {
    const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = async (constraints) => {
      const context = (window.converter = new AudioContext({ sampleRate: 8000 }));
      return context.createMediaStreamSource(await open(constraints)).connect(context.createMediaStreamDestination()).stream;
    };
  });
  await open(page, "#/build/formats");
  await page.locator("input[type=file]").first().setInputFiles({ name: "mysat.toml", mimeType: "", buffer: Buffer.from(FORMAT) });
  await page.waitForFunction(() => localStorage["beaconscope.formats"]);
  await open(page, "#/build?format=mysat");
  await page.getByLabel("Battery", { exact: true }).fill("8.2");
  await page.waitForFunction(() => location.hash.includes("s="));
  const links = { build: await copied(page, "Copy link") };

  await open(page, "#/");
  await button(page, "Listen").click();
  await button(page, "Record").click();
  await entries(page).first().waitFor();
  await button(page, "Stop listening").click();
  await expectActivity(page, "idle");
  await paste(page, "W1AW>CQ:binned");
  await button(page, "Delete this pass").click();
  await openFiles(page, beacons(2, { baud: 9600, name: "satnogs_1_2020-03-11T17-16-41.wav" }).path);
  const morse = JSON.stringify({ mode: "cw", text: "CQ DE W1AW", doubtful: [7], tone_hz: 700, wpm: 20 });
  await paste(page, morse, "GeneSat1.org46CD00000000000000000024006A009F0000000000C600000000", "K1TE>CQ:N");
  links.plot = await page.getByRole("link", { name: "Battery 7.8 V" }).getAttribute("href");
  links.frame = await page.getByRole("link", { name: "Open in Build" }).getAttribute("href");
  await page.getByRole("link", { name: "Open in Explore" }).click();
  links.explore = await copied(page, "Copy link to this view");

  await open(page, "#/");
  await page.getByLabel("Mode", { exact: true }).selectOption("fsk9600");
  await page.getByLabel("Repair damaged frames").uncheck();
  await button(page, "Switch between light and dark").click();
  await page.getByLabel("Pass", { exact: true }).selectOption("all");
  const records = await shownRecords(page);
  const backup = readFileSync(await download(page, button(page, "Back up")), "base64");
  const saved = { ...(await page.evaluate(dumpStorage)), links, records, backup };
  writeFileSync(join(import.meta.dirname, `${process.argv[2]}.json.gz`), gzipSync(JSON.stringify(saved)));
}

await withPage(use, microphoneFlags(beacons(1).path));
