// Recordings of I and Q on the Listen page. Dire Wolf makes the audio, and this file puts it on a carrier.
import { execFileSync } from "node:child_process";
import { button, detail, entries, expectActivity, notice, openFiles, shownRecords } from "./listen-steps.js";
import { expect, genPackets, open, screenshots, shared, test } from "./support/index.js";

const RATE_HZ = 192_000;

/** Signed 16-bit I and Q with a little noise, and each `[line, offsetHz]` in FM, falling by 150 Hz a second. */
function band(...stations) {
  let seed = 1;
  const noise = () => ((seed = (Math.imul(seed, 1664525) + 1013904223) | 0) / 2 ** 31) * 300;
  const parts = Float64Array.from({ length: 2 * 3 * RATE_HZ }, noise);
  for (const [line, offsetHz] of stations) {
    const sox = ["-V1", genPackets([line]).path, "-r", String(RATE_HZ), "-t", "f32", "-", "norm", "pad", "1", "0.2"];
    const audio = new Float32Array(new Uint8Array(execFileSync("sox", sox, { maxBuffer: 1 << 26 })).buffer);
    let phase = 0;
    for (let at = 0.7 * RATE_HZ; at < audio.length; at++) {
      phase += (2 * Math.PI * (offsetHz - (150 * at) / RATE_HZ + 3000 * audio[at])) / RATE_HZ;
      parts[2 * at] += 1000 * Math.cos(phase);
      parts[2 * at + 1] += 1000 * Math.sin(phase);
    }
  }
  return Buffer.from(Int16Array.from(parts).buffer);
}

function sigmf(buffer, frequencyHz, datetime) {
  const captures = [{ "core:sample_start": 0, "core:frequency": frequencyHz, "core:datetime": datetime }];
  const meta = { global: { "core:datatype": "ci16_le", "core:version": "1.2.5", "core:sample_rate": RATE_HZ }, captures, annotations: [] };
  return [
    { name: "pass.sigmf-meta", buffer: Buffer.from(JSON.stringify(meta)) },
    { name: "pass.sigmf-data", buffer },
  ];
}

/** Where the waterfall is brightest in each half, as a share of its width. */
function traces(page) {
  return page.locator(".waterfall canvas").evaluate((canvas) => {
    const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const sums = new Array(width).fill(0);
    data.forEach((level, at) => (sums[Math.floor(at / 4) % width] += level));
    return [sums.slice(0, width / 2), sums.slice(width / 2)].map((half, side) => half.indexOf(Math.max(...half)) / width + side / 2);
  });
}

test("a SigMF pair shows its band in real frequencies, and a click or the keys tune", async ({ page }) => {
  const [meta, data] = sigmf(band(["N0CALL>CQ:low", -48_000], ["N1CALL>CQ:high", 50_000]), 437.5e6, "2026-03-01T12:34:56Z");
  await open(page);
  await openFiles(page, data, meta);
  await expect(entries(page)).toHaveCount(2);
  const records = await shownRecords(page);
  expect(records.map(({ frequency_hz }) => Math.round(frequency_hz / 1e3)).sort()).toEqual([437_452, 437_550]);
  expect(records[0].time).toMatch(/^2026-03-01T12:34:57/);
  const dial = page.getByRole("slider", { name: "Tuning" });
  await expect(dial.getByRole("img", { name: "from 437.404 MHz to 437.596 MHz" })).toBeVisible();
  const [low, high] = await traces(page);
  expect([low, high].map((share) => Math.round(share * 20) / 20)).toEqual([0.25, 0.75]);

  await dial.click({ position: { x: low * (await dial.boundingBox()).width, y: 20 } });
  await expect(entries(page)).toHaveText([/low$/]);
  await expect(detail(page)).toContainText(/Frequency437\.45\d\d MHz/);
  await expectActivity(page, "idle");
  await screenshots(page, "iq-file");
  for (const key of ["PageUp", "PageUp", "Enter"]) await dial.press(key);
  await expect(entries(page)).toHaveText([/high$/]);
  await expect(dial).toBeFocused();
  await button(page, "Search the whole band").click();
  await expect(entries(page)).toHaveCount(2);

  await page.reload();
  await openFiles(page, meta);
  await expect(notice(page, "is half of a recording")).toContainText("pass.sigmf-data");
  await openFiles(page, data);
  await expect(page.getByText("The whole band is searched")).toBeVisible();
  await expect(page.locator(".notice")).toHaveCount(0);
});

test("where nothing gives the rate, the format or the centre, the page asks", async ({ page }) => {
  const buffer = band(["N0CALL>CQ:raw", 30_000]);
  await open(page);
  await openFiles(page, { name: "capture.cs16", buffer });
  const question = notice(page, "How was capture.cs16 recorded?");
  await expect(question.getByLabel("Samples")).toHaveCount(0);
  await question.getByLabel("Sample rate").fill("192");
  await button(page, "Decode it").click();
  await expect(question).toContainText("Give a rate from 8k to 10M");
  await screenshots(page, "iq-question");
  await question.getByLabel("Sample rate").fill("192k");
  await button(page, "Decode it").click();
  await expect(entries(page)).toHaveText([/raw$/]);
  await expect(page.getByRole("img", { name: "from -96 kHz to +96 kHz" })).toBeVisible();
  await page.getByLabel("Centre frequency").fill("145.8");
  await page.getByLabel("Centre frequency").press("Enter");
  await expect(detail(page)).toContainText(/Frequency145\.8(29|30)\d MHz/);

  await expectActivity(page, "idle");
  await openFiles(page, { name: "dump.bin", buffer });
  await page.getByText("It is an IQ recording with no header").click();
  await page.getByLabel("Samples").selectOption("cs16");
  await page.getByLabel("Sample rate").fill("192000");
  await page.getByLabel("Centre frequency").fill("437");
  await button(page, "Decode it").click();
  await expect(detail(page)).toContainText(/Frequency437\.0(29|30)\d MHz/);
});

test("an off-air recording that only looks like IQ gives its packets and its band", async ({ page }) => {
  await open(page);
  await openFiles(page, shared("sky/orbicraft-z.wav"));
  await expect(entries(page)).toHaveText([/OrbiCraft/, /OrbiCraft/, /OrbiCraft/]);
  await expect(page.getByRole("img", { name: "Waterfall of the band" })).toBeVisible();
});

test("with the satellite, its orbit and the time known, the predicted course is followed", async ({ page }) => {
  const tle = [
    "1 25544U 98067A   08264.51782528 -.00002182  00000-0 -11606-4 0  2927",
    "2 25544  51.6416 247.4627 0006703 130.5360 325.0288 15.72125391563537",
  ];
  await page.addInitScript((omm) => {
    localStorage.setItem("beaconscope.home", JSON.stringify({ version: 1, place: [52.5, 13.4] }));
    localStorage.setItem("beaconscope.orbits", JSON.stringify({ version: 1, omm }));
  }, tle.join("\n"));
  // Skyfield has the ISS rising then, with a shift of 10.1 kHz. The recorder is 11 kHz off as well, which puts
  // the signal out of reach of the listed frequency alone.
  const [risen, downlinkHz] = ["2008-09-20T19:53:35Z", 437.825e6];
  const buffer = band(["RS0ISS>CQ:predicted", 25_000 + 21_000], ["N0CALL>CQ:elsewhere", -70_000]);
  await open(page);
  await page.getByLabel("Satellite", { exact: true }).selectOption("25544");
  await openFiles(page, ...sigmf(buffer, downlinkHz - 25_000, risen));
  await expect(page.getByText("Tuned to 437.825 MHz, plus the predicted Doppler shift.")).toBeVisible();
  await expect(entries(page)).toHaveText([/predicted$/]);

  await openFiles(page, ...sigmf(band(["N0CALL>CQ:elsewhere", -70_000]), downlinkHz - 25_000, risen));
  await expect(entries(page), "a prediction that finds nothing gives way to a search").toHaveText([/elsewhere$/]);
});
