// The stand.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import jsQR from "jsqr";
import { direWolfFrames, expect, genPackets, open, scratchFile, screenshots, test } from "./support/index.js";

const stand = (page) => page.locator(".demo");
const nameBox = (page) => page.getByLabel("Send your name like a satellite");
const count = async (page, what) => Number(await stand(page).getAttribute(`data-${what}`));

async function send(page, name) {
  await nameBox(page).fill(name);
  await nameBox(page).press("Enter");
  await expect(page.locator(".demo-arrived")).toHaveText(`Hello from ${name}`);
}

/** Moves the page's clock on until the stand resets. A scroll that is still under way counts as use. */
function leaveAlone(page) {
  const later = () => {
    const { now } = Date;
    Date.now = () => now() + 46_000;
  };
  return expect.poll(() => page.evaluate(later).then(() => nameBox(page).inputValue())).toBe("");
}

/** Keeps what the page plays in `window.played`. */
function overhear(page) {
  return page.addInitScript(() => {
    window.played = [];
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function (...when) {
      window.played.push({ rate: this.buffer.sampleRate, samples: [...this.buffer.getChannelData(0)] });
      start.apply(this, when);
    };
  });
}

function wavFile({ rate, samples }) {
  const header = Buffer.from("RIFF....WAVEfmt \x10\0\0\0\x01\0\x01\0........\x02\0\x10\0data....", "latin1");
  header.writeUInt32LE(36 + 2 * samples.length, 4);
  header.writeUInt32LE(rate, 24);
  header.writeUInt32LE(2 * rate, 28);
  header.writeUInt32LE(2 * samples.length, 40);
  const path = scratchFile("visitor.wav");
  writeFileSync(path, Buffer.concat([header, Buffer.from(Int16Array.from(samples, (x) => x * 32767).buffer)]));
  return path;
}

/**
 * Looks at the page each time that it changes, and keeps every answer but null. A show that moves
 * on by itself may be past a state before a poll from outside sees it.
 */
async function watch(page, look) {
  await page.addInitScript(`
    window.seen = new Set();
    new MutationObserver(() => seen.add((${look})())).observe(document, { subtree: true, childList: true, characterData: true, attributes: true });
  `);
  return () => page.evaluate(() => [...window.seen].filter((answer) => answer !== null));
}

test("it runs untouched, labelled as simulated, through packets, Morse and a picture", async ({ page }) => {
  test.slow();
  const seen = await watch(page, () => {
    const canvas = document.querySelector(".demo[data-pictures='1'] .demo-heard canvas");
    if (canvas) return `last row ${canvas.getContext("2d").getImageData(160, 255, 1, 1).data[3]}`;
    return document.querySelector(".demo-morse")?.textContent.slice(0, 7) ?? null;
  });
  await open(page, "#/demo?speed=10");
  await expect(page.getByText("Simulated pass")).toBeVisible();
  await expect(page.getByRole("navigation")).toHaveCount(0);
  await expect.poll(seen, { timeout: 180_000 }).toEqual(expect.arrayContaining(["CX1SAT ", "last row 255"]));
  await expect(page.locator(".demo-dial b")).toHaveText([/\d/, /\d/, /\d/, /\d/]);
  const frames = await count(page, "frames");
  await expect.poll(() => count(page, "frames"), { timeout: 60_000 }).toBeGreaterThan(frames);
});

test("a visitor's name is played and decoded, and stays out of the log", async ({ page, microphone }) => {
  await overhear(page);
  await open(page, "#/demo");
  await expect(page.getByRole("button", { name: "Send" })).toBeDisabled();
  await expect.poll(() => count(page, "frames")).toBeGreaterThan(3);
  await screenshots(page, "demo");
  await send(page, "Ada Lovelace");
  await expect(page.locator(".demo-letters span").first()).toHaveText("A65");
  await screenshots(page, "demo-visitor");

  const played = await page.evaluate(() => window.played);
  expect(played).toHaveLength(1);
  const sound = wavFile(played[0]);
  const payloads = direWolfFrames(sound).map((frame) => Buffer.from(frame, "hex").subarray(16).toString());
  expect(payloads).toEqual(["Hello from Ada Lovelace"]);

  await page.getByRole("button", { name: "Leave" }).dblclick();
  await expect(stand(page)).toBeVisible();
  await page.getByRole("link", { name: "End it" }).click();
  await expect(page.locator(".app")).toHaveAttribute("data-frames", "0");

  const second = await microphone(sound, { loop: true });
  await open(second);
  await second.getByRole("button", { name: "Listen", exact: true }).click();
  await expect(second.locator(".entry").first()).toContainText("Hello from Ada Lovelace");
  await second.evaluate(() => (location.hash = "#/demo"));
  await expect(second.getByText("The stand stays silent")).toBeVisible();
  await expect(second.getByRole("button", { name: "Sound" })).toBeDisabled();
});

test("any name stays text and fits, and is gone once the stand is left alone", async ({ page }) => {
  await open(page, "#/demo?embed");
  await expect(page.getByRole("button", { name: "Leave" })).toHaveCount(0);
  for (const name of ["<img src=x> Zoë 李", "W".repeat(20)]) {
    await send(page, name);
    for (const [width, height] of [
      [360, 740],
      [1024, 768],
      [1920, 1080],
    ]) {
      await page.setViewportSize({ width, height });
      const size = await page.evaluate(() => [document.body.scrollWidth, document.body.scrollHeight]);
      expect(size).toEqual([width, width > 360 ? height : size[1]]);
    }
  }
  await leaveAlone(page);
  await expect(page.locator(".demo-arrived, .demo-letters")).toHaveCount(0);
});

test("the reset forgets the name for good, returns to the show and silences it", async ({ page }) => {
  await page.setViewportSize({ width: 800, height: 480 });
  await open(page, "#/demo");
  const sound = page.getByRole("button", { name: "Sound" });
  await sound.click();
  await page.getByRole("button", { name: "Leave" }).click();
  await nameBox(page).pressSequentially("Ada");
  await nameBox(page).press("Enter");
  await expect(page.locator(".demo-arrived")).toBeInViewport();
  await expect(sound).toHaveAttribute("aria-pressed", "true");
  expect(await page.evaluate(() => scrollY)).toBeGreaterThan(0);

  await leaveAlone(page);
  await expect(page.getByRole("heading", { name: "Hear a satellite" })).toBeInViewport();
  await expect(sound).toHaveAttribute("aria-pressed", "false");
  await expect(page.getByText("End the show?")).toBeHidden();
  for (const key of ["Control+z", "Control+y", "Control+z", "Control+z", "Control+Shift+z"]) {
    await nameBox(page).press(key);
    expect(await nameBox(page).inputValue()).toBe("");
  }
});

test("the pass is silent until sound is asked for", async ({ page }) => {
  await overhear(page);
  await open(page, "#/demo");
  await expect.poll(() => count(page, "frames")).toBeGreaterThan(0);
  expect(await page.evaluate(() => window.played.length)).toBe(0);
  await page.getByRole("button", { name: "Sound" }).click();
  await page.waitForFunction(() => window.played.length > 5);
});

test("it carries on after its worker dies", async ({ page, faults }) => {
  faults.allow(/the worker's end/);
  const seen = await watch(page, () => document.querySelector(".demo-head .notice-title")?.textContent ?? null);
  await open(page, "#/demo?speed=4");
  await expect.poll(() => count(page, "frames")).toBeGreaterThan(0);
  for (const worker of page.workers()) {
    await worker.evaluate(() => {
      setTimeout(() => {
        throw new Error("the worker's end");
      });
    });
  }
  await expect.poll(seen).toEqual(["The stand is starting again"]);
  await expect(page.getByText("The stand is starting again")).toBeHidden();
});

test("memory stays flat from pass to pass", async ({ page }) => {
  // A round is a pass and a picture: three and a half minutes of the stand's time.
  const rounds = Number(process.env.BEACONSCOPE_STAND_ROUNDS ?? 8);
  test.setTimeout(120_000 + 30_000 * rounds);
  await page.addInitScript(() => {
    const { instantiateStreaming } = WebAssembly;
    WebAssembly.instantiateStreaming = async (...source) => {
      const made = await instantiateStreaming(...source);
      window.wasmMemory = made.instance.exports.memory;
      return made;
    };
  });
  await open(page, "#/demo?speed=100");
  const browser = await page.context().newCDPSession(page);
  const afterRound = async (round) => {
    await expect.poll(() => count(page, "pictures"), { timeout: 30_000 * round }).toBeGreaterThanOrEqual(round);
    await send(page, "Ada");
    await browser.send("HeapProfiler.collectGarbage");
    const ofWorker = async () => (await (await import("./app.js")).default()).memory.buffer.byteLength;
    const workers = await Promise.all(page.workers().map((worker) => worker.evaluate(ofWorker)));
    const { nodes, jsEventListeners } = await browser.send("Memory.getDOMCounters");
    return {
      script: (await browser.send("Runtime.getHeapUsage")).usedSize,
      page: await page.evaluate(() => window.wasmMemory.buffer.byteLength),
      workers: workers.reduce((sum, bytes) => sum + bytes),
      nodes,
      listeners: jsEventListeners,
    };
  };
  const [before, after] = [await afterRound(2), await afterRound(2 + rounds)];
  console.table({ before, after });
  // The page's nodes differ with what is on show. The worker's peak differs by up to 2 MB between runs.
  const slack = { script: 1e6, page: 1e6, workers: 3e6, nodes: 60, listeners: 10 };
  for (const [kind, most] of Object.entries(slack)) {
    expect(after[kind] - before[kind], kind).toBeLessThan(most);
  }
});

const CLUB = `version = 1
id = "club-1"
name = "Club-1"
byte_order = "big"
match = { prefix = "CL" }
transmit = { mode = "fsk9600" }
fields = [
  { constant = "CL" },
  { name = "battery", type = "u16", scale = 0.001, unit = "V", yellow = [7.2, inf], example = 7.8 },
  { name = "heat", type = "i8", unit = "°C", example = 21 },
]`;

/** The ISS on 20 September 2008, as Wikipedia's article on two-line elements gives it. */
const ISS = `OBJECT_NAME,OBJECT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,ARG_OF_PERICENTER,MEAN_ANOMALY,NORAD_CAT_ID,BSTAR
ISS (ZARYA),1998-067A,2008-09-20T12:25:40.104192,15.72125391,.0006703,51.6416,247.4627,130.5360,325.0288,25544,-.11606E-4`;

test("it shows the club's format, a real radio, the next pass of the ISS and a QR code that a reader takes", async ({ microphone, site }) => {
  const beacon = genPackets(["N0CALL>CQ:CL<0x1b><0x26><0x1f>"]).path;
  const padded = scratchFile("padded.wav");
  execFileSync("sox", [beacon, padded, "pad", "0.5", "1"]);
  const page = await microphone(padded, { loop: true });
  await page.addInitScript(
    ([source, omm]) => {
      const [{ now }, store] = [Date, (key, value) => localStorage.setItem(`beaconscope.${key}`, JSON.stringify({ version: 1, ...value }))];
      const shift = Date.UTC(2008, 8, 20, 18) - now();
      Date.now = () => now() + shift;
      store("formats", { formats: [{ id: "club-1", source }] });
      store("orbits", { omm });
      store("home", { place: [52.5, 13.4] });
    },
    [CLUB, ISS],
  );
  await open(page, "#/demo");
  // PyEphem has it rise at 18:19:23, and go from 203° to 83° at up to 13.5°.
  await expect(page.locator(".demo-countdown")).toHaveText(/rises in 1[89] min \d\d sFrom SSW to E, up to 1[34]° high/);
  await page.getByRole("button", { name: "Set up" }).click();
  await page.getByLabel("Gauges show").selectOption("Club-1");
  await page.getByLabel("as a QR code").check();
  await expect(page.locator(".demo-sender")).toHaveText("Club-1");
  await expect(page.locator(".demo-gauge")).toHaveText([/^[78]\.\d+VBatteryClub-1/, /^2\d°CHeatClub-1/]);
  await expect(page.locator(".app")).toHaveAttribute("data-frames", "0");
  await screenshots(page, "demo-setup");

  await page.getByLabel("Listen to a real radio").check();
  await page.getByRole("button", { name: "Done" }).click();
  await expect(page.getByText("Live from the radio")).toBeVisible();
  await expect(page.locator(".demo-gauge")).toHaveText([/^6.95VBatterybelow the yellow limit of 7.2 V/, /^31°CHeat/]);
  await screenshots(page, "demo-radio");

  await page.emulateMedia({ colorScheme: "dark" });
  const png = await page.getByRole("img", { name: "QR code" }).screenshot();
  const rgba = execFileSync("ffmpeg", ["-v", "error", "-i", "-", "-f", "rawvideo", "-pix_fmt", "rgba", "-"], { input: png });
  const code = jsQR(new Uint8ClampedArray(rgba), png.readUInt32BE(16), png.readUInt32BE(20), { inversionAttempts: "dontInvert" });
  expect(code?.data).toBe(`${site.url}#/demo`);
});
