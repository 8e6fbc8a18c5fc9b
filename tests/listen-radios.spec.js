// Listening with an RTL-SDR and with a KISS TNC, both mocked at the browser's interface. The dongle's driver is the real one.
import { beacons, button, entries, expectActivity, expectFrames, notice, shownFrames, shownRecords } from "./listen-steps.js";
import { mockDongle } from "./support/dongle.js";
import { expect, open, screenshots, test } from "./support/index.js";
import { mockTnc } from "./support/tnc.js";

const DONGLE = "RTL-SDR dongle (USB)";
const chooseInput = (page, label) => page.getByLabel("Input device").selectOption({ label });
const frameCount = async (page) => Number(await page.locator(".app").getAttribute("data-frames"));
const gaps = (page) => page.locator(".log-gap");

async function type(page, label, value) {
  await page.getByLabel(label, { exact: true }).fill(value);
  await page.getByLabel(label, { exact: true }).press("Enter");
}

async function expectMoreFrames(page, more = 2) {
  const before = await frameCount(page);
  await expect.poll(() => frameCount(page)).toBeGreaterThanOrEqual(before + more);
}

test("a V4 follows a Doppler shift off its centre, through a stall and an unplugging", async ({ page, context }) => {
  const [sent, startMs] = [beacons(4), Date.now()];
  // The steepest part of a pass overhead.
  const course = { fromMs: startMs, stepS: 100, shiftsHz: [9000, -9000] };
  const dongle = await mockDongle(context, { wav: sent.path, frequencyHz: 437.5e6, course });
  const fetched = [];
  context.on("request", (request) => fetched.push(request.url()));
  await open(page);
  await chooseInput(page, DONGLE);
  await type(page, "Frequency", "4375");
  await expect(page.getByText("Give a number from 24 to 1766.")).toBeVisible();
  await type(page, "Frequency", "437,5");
  expect(fetched.join()).not.toContain("rtl-sdr");

  await button(page, "Listen").click();
  await expectMoreFrames(page, 4);
  expect(fetched.join()).toContain("on-demand/rtl-sdr/webrtlsdr/rtlsdr.js");
  const state = await dongle.state();
  expect(state).toMatchObject({ rateHz: 960_000, biasTee: false, lnaStep: 10 });
  expect(Math.abs(state.centreHz - 437.74e6)).toBeLessThan(500);
  await expect(page.getByRole("img", { name: "from 437.260 MHz to 438.220 MHz" })).toBeVisible();
  await screenshots(page, "dongle");

  await page.getByLabel("Gain").selectOption("Automatic");
  await page.getByLabel("Bias tee").check();
  await expect(notice(page, "The antenna socket is powered")).toBeVisible();
  await expect.poll(dongle.state).toMatchObject({ biasTee: true, lnaStep: "automatic" });

  await dongle.unplug();
  await expect(notice(page, "The dongle was unplugged")).toBeVisible();
  await dongle.plugIn();
  await expect(notice(page, "The radio is back")).toBeVisible();
  await expect(gaps(page).first()).toBeVisible();
  await expectMoreFrames(page);

  await dongle.stallWorker(3500);
  await expect(notice(page, "Samples from the dongle were lost")).toBeVisible();
  await expectMoreFrames(page);
  await button(page, "Stop listening").click();
  await expect.poll(dongle.state).toMatchObject({ opened: false, biasTee: false });

  expect(new Set(await shownFrames(page))).toEqual(new Set(sent.frames));
  // Each frame's frequency is the course's at its time, so both are right across the gaps.
  for (const { time, frequency_hz } of await shownRecords(page)) {
    expect(Math.abs(frequency_hz - (437.5e6 + 9000 - (0.18 * (Date.parse(time) - startMs))))).toBeLessThan(700);
  }
  await page.reload();
  await expect(page.getByLabel("Frequency", { exact: true })).toHaveValue("437.5");
  await expect(page.getByLabel("Bias tee")).not.toBeChecked();
});

test("a V3 that is held by another program says so, and is then tuned by a click and by keys", async ({ page, context }) => {
  const dongle = await mockDongle(context, { wav: beacons(4).path, frequencyHz: 145.9e6, model: "V3", ppm: 60, held: true });
  await open(page);
  await chooseInput(page, DONGLE);
  await page.getByLabel("Bandwidth").selectOption("240 kHz");
  await type(page, "Correction", "60");
  await button(page, "Listen").click();
  await expect(notice(page, "The dongle could not be opened")).toContainText("Close any other SDR program");
  await expectActivity(page, "idle");
  await dongle.release();
  await button(page, "Try again").click();
  await expect(page.getByText("Tuned to 145.825 MHz. No signal now.")).toBeVisible();
  expect(Math.abs((await dongle.state()).centreHz - 145.885e6)).toBeLessThan(300);

  const dial = page.getByRole("slider", { name: "Tuning" });
  await expect(dial.getByRole("img", { name: "from 145.765 MHz to 146.005 MHz" })).toBeVisible();
  const { width } = await dial.boundingBox();
  await dial.click({ position: { x: (width * 135) / 240, y: 20 } });
  await expect(page.getByLabel("Frequency", { exact: true })).toHaveValue(/^145\.(899|9|901)$/);
  await expectMoreFrames(page);
  // That was too near the centre, which has moved.
  expect((await dongle.state()).centreHz).toBeGreaterThan(145.95e6);

  await type(page, "Frequency", "145.9");
  await dial.press("ArrowRight");
  await expect(dial).toHaveAttribute("aria-valuetext", "145.905 MHz");
  await dial.press("PageDown");
  await page.getByLabel("Decode every signal in the band").check();
  await expect(page.getByText(/Searching the whole band. Following 145\.(899|900|901) MHz/)).toBeVisible();
  await expectMoreFrames(page);
});

test("a browser with no WebUSB or Web Serial says what to use, and leads to the manual", async ({ page }) => {
  await page.addInitScript(() => ["usb", "serial"].forEach((name) => Object.defineProperty(navigator, name, { value: undefined })));
  await open(page);
  await chooseInput(page, "KISS TNC (serial port)");
  await button(page, "Listen").click();
  await expect(notice(page, "This browser has no Web Serial")).toBeVisible();
  await chooseInput(page, DONGLE);
  await button(page, "Listen").click();
  await notice(page, "This browser has no WebUSB").getByRole("link").click();
  await expect(page.getByRole("heading", { name: "When the dongle does not work" })).toBeInViewport();
});

test("a TNC's frames are dated on arrival, through a garbled byte and an unplugging, and nothing is written", async ({ page }) => {
  const { frames } = beacons(3);
  frames[1] += "c0db";
  const escape = (byte) => ({ 0xc0: [0xdb, 0xdc], 0xdb: [0xdb, 0xdd] })[byte] ?? [byte];
  const kiss = frames.map((frame) => [0xc0, 0, ...[...Buffer.from(frame, "hex")].flatMap(escape), 0xc0]);
  const tnc = await mockTnc(page);
  await open(page);
  await chooseInput(page, "KISS TNC (serial port)");
  await tnc("hold", true);
  await button(page, "Listen").click();
  await expect(notice(page, "The serial port could not be opened")).toBeVisible();
  await tnc("hold", false);
  await button(page, "Try again").click();
  await expectActivity(page, "live");

  await tnc("send", [...Buffer.from("cmd: N0CALL>CQ:in monitor mode\r\n".repeat(20))]);
  await expect(notice(page, "that the TNC is in KISS mode")).toContainText("no KISS packet");
  await page.getByLabel("Serial speed").selectOption("115200 baud");
  await expect.poll(() => tnc("baudRate")).toBe(115_200);
  const beforeMs = Date.now();
  await tnc("send", [...kiss[0], ...kiss[1], ...kiss[2].slice(0, 20)]);
  await expectFrames(page, 2);
  const afterMs = Date.now();
  await tnc("garble");
  await expect(notice(page, "Framing error")).toBeVisible();
  await tnc("send", kiss[2].slice(22));

  await tnc("unplug");
  await expect(notice(page, "The TNC was unplugged")).toBeVisible();
  await tnc("plugIn");
  await expect(notice(page, "The radio is back")).toBeVisible();
  await tnc("send", kiss[2]);
  await expect(entries(page)).toHaveCount(3);
  await expect(gaps(page)).toHaveCount(1);
  await screenshots(page, "tnc");
  await button(page, "Stop listening").click();
  await expect.poll(() => tnc("baudRate")).toBeUndefined();

  expect(await shownFrames(page)).toEqual(frames);
  const times = (await shownRecords(page)).map(({ time }) => Date.parse(time));
  expect(times.map((ms) => beforeMs <= ms && ms <= afterMs)).toEqual([true, true, false]);
});
