import { readFileSync } from "node:fs";
import { direWolfFrames, expect, open, scratchFile, test } from "./support/index.js";

const button = (page, name) => page.getByRole("button", { name, exact: true });
const panel = (page, name) => page.getByRole("region", { name, exact: true });
const rows = (page, kind) => panel(page, "Timeline").locator(`li[data-kind=${kind}]`);
const clock = (page) => page.getByRole("timer");
const answer = (page) => panel(page, "Send to the satellite").getByRole("status");
const state = (page, label) => panel(page, "State").getByLabel(label, { exact: true });

async function choose(page, satellite) {
  await open(page, "#/build/satellites");
  await page.getByRole("radio", { name: satellite }).check();
}

async function download(page) {
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, "Download WAV").click()]);
  const path = scratchFile(file.suggestedFilename());
  await file.saveAs(path);
  return path;
}

/** The frames on the timeline, oldest first, as their links to Explore hold them. */
async function framesSent(page) {
  const links = rows(page, "sent").getByRole("link", { name: "Explore" });
  const targets = await links.evaluateAll((all) => all.map((link) => link.href));
  return targets.map((target) => /frame=(\w+)/.exec(target)[1].toLowerCase()).reverse();
}

test("the state chooses the words and the interval, and the timeline says why", async ({ page }) => {
  await choose(page, "SMART-QSO Stensat");
  await button(page, "Back to zero").click();
  await state(page, "Battery charge").fill("34");
  await state(page, "In sunlight").uncheck();
  await expect(state(page, "Follow the orbit")).not.toBeChecked();
  await button(page, "Next transmission").click();
  const newest = rows(page, "sent").first();
  await expect(newest).toContainText("de SMARTQ-1: Coasting in eclipse, conserving power-SOC 34%. 73!");
  await expect(newest).toContainText(/Next in 150 s, because the charge, 34%, is from 20 to 40%.*adds 30 s/);

  await state(page, "Mode").selectOption("SAFE");
  await expect(panel(page, "Clock")).toContainText("Debounced beacon in 10 s");
  await button(page, "Next transmission").click();
  await expect(newest).toContainText(/0:10.*the mode changed to SAFE.*Next in 180 s/s);
});

test("typed text is checked, stays text, and falls back when it breaks a rule", async ({ page }) => {
  await choose(page, "SMART-QSO Stensat");
  await state(page, "Your own text").fill("hello");
  await expect(panel(page, "State")).toContainText('it must begin with "de SMARTQ-1:"');
  await button(page, "Next transmission").click();
  await expect(rows(page, "sent").first()).toContainText(/de SMARTQ-1: SOC=\d+ SUN RF=ON\. 73!/);

  const text = "de SMARTQ-1: <img src=x> transponder ACTIVE. 73!";
  await state(page, "Your own text").fill(text);
  await button(page, "Next transmission").click();
  await expect(rows(page, "sent").first()).toContainText(text);

  await state(page, "Callsign").fill("TOOLONGCALL");
  await expect(panel(page, "State").getByRole("alert")).toContainText("at most 6 characters");
  await expect(state(page, "Callsign")).toHaveValue("TOOLONGCALL");
});

test("the clock runs fast, and the orbit drives the state", async ({ page }) => {
  await choose(page, "SMART-QSO ICD");
  await page.getByRole("radio", { name: "×600" }).click();
  await button(page, "Run").click();
  // The eclipse lasts three seconds, so the page itself presses Pause when it begins.
  const [sunlit, pause] = [await state(page, "In sunlight").elementHandle(), await button(page, "Pause").elementHandle()];
  await page.waitForFunction(([sunlit]) => sunlit.checked, [sunlit]);
  await page.waitForFunction(([sunlit, pause]) => !sunlit.checked && !pause.click(), [sunlit, pause], { timeout: 60_000 });
  await expect(button(page, "Run")).toBeVisible();
  const stopped = await clock(page).textContent();
  await page.waitForTimeout(500);
  await expect(clock(page)).toHaveText(stopped);
  await button(page, "Next transmission").click();
  await expect(rows(page, "sent").first()).toContainText("SV=0.0V,SI=0mA");
});

test("a moment on the strip opens in the timeline, which can list only the changes", async ({ page }) => {
  await choose(page, "SMART-QSO Stensat");
  // The middle of the first orbit lies in its eclipse.
  await page.getByRole("img", { name: "Sunlight, charge and transmissions" }).click();
  await expect(rows(page, "sent").first()).toContainText("Coasting in eclipse");
  await page.getByRole("button", { name: /Up to 47:/ }).click();
  await expect(rows(page, "sent").first()).toContainText("feeling energetic");

  await page.getByLabel("Only changes").check();
  await page.getByRole("button", { name: "Show earlier entries" }).click();
  const intervals = page.locator(".satellites-why strong");
  const changes = async () => {
    const seconds = (await intervals.allTextContents()).map((text) => Number(/\d+/.exec(text))).reverse();
    return seconds.filter((period, at) => period !== seconds[at - 1]);
  };
  await expect.poll(changes).toEqual([60, 90, 150, 180, 120, 60]);
  expect(await intervals.count()).toBeLessThan(15);
});

test("commands take effect, from a button and from the editor", async ({ page }) => {
  await choose(page, "SMART-QSO ICD");
  await button(page, "Power status").click();
  await expect(rows(page, "sent").first()).toContainText(/EPS packet.*Answers EPS_GET_STATUS/s);
  await button(page, "Transmitter off").click();
  await expect(state(page, "Transmitter")).not.toBeChecked();
  await button(page, "A beacon now").click();
  await expect(answer(page)).toContainText("no effect: the transmitter is off");
  await button(page, "Transmitter on").click();

  await page.getByRole("link", { name: "Make any command" }).click();
  await page.getByRole("textbox", { name: "Interval" }).fill("45");
  await page.getByRole("tab", { name: "Satellites" }).click();
  await button(page, "Send the editor's frame").click();
  await expect(answer(page)).toHaveText("RF_SET_BEACON_INT: beacons go every 45 s.");
  await button(page, "Next transmission").click();
  await expect(rows(page, "sent").first()).toContainText("Next in 45 s, because that interval was commanded.");
});

test("Dire Wolf reads the timeline from the WAV, with pauses cut or kept", async ({ page }) => {
  await choose(page, "GeneSat-1");
  await expect(rows(page, "sent")).toHaveCount(12);
  const frames = await framesSent(page);
  const seconds = (path) => (readFileSync(path).length - 44) / 2 / 22050;
  const short = await download(page);
  expect(short).toMatch(/genesat-1-simulated\.wav$/);
  expect(direWolfFrames(short)).toEqual(frames);
  expect(seconds(short)).toBeLessThan(20);

  await panel(page, "Audio").getByLabel("Pauses").selectOption("As on the clock");
  const long = await download(page);
  expect(direWolfFrames(long)).toEqual(frames);
  expect(seconds(long)).toBeCloseTo(56.5, 0);
});

test("a WAV can be cancelled, and one that is too large is explained", async ({ page }) => {
  await choose(page, "SMART-QSO Stensat");
  await panel(page, "Audio").getByLabel("Pauses").selectOption("As on the clock");
  await button(page, "Download WAV").click();
  await button(page, "Cancel the WAV").click();
  await expect(button(page, "Download WAV")).toBeEnabled();
  await panel(page, "Audio").getByLabel("Sample rate").selectOption("48000 Hz");
  await expect(button(page, "Download WAV")).toBeDisabled();
  await expect(panel(page, "Audio")).toContainText("at most 500 MB");
  await panel(page, "Audio").getByLabel("Part").selectOption("Last hour");
  await expect(button(page, "Download WAV")).toBeEnabled();
});

test("AntelSat repeats the editor's frame and sends a picture, and Listen hears all of it", async ({ page }) => {
  test.slow();
  await choose(page, "AntelSat");
  await button(page, "Back to zero").click();
  await state(page, "Pictures in Martin 2").check();
  await page.getByRole("link", { name: "Write your own greeting" }).click();
  await page.getByRole("tab", { name: "Satellites" }).click();
  await button(page, "Send the editor's frame").click();
  await expect(answer(page)).toContainText("acknowledged with R. Repeated");
  await button(page, "Test card (ST)").click();
  await expect(page.getByRole("img", { name: "Test card" })).toBeVisible();
  const [count, time] = [await rows(page, "sent").count(), await clock(page).textContent()];

  await button(page, "Decode at full speed").click();
  await expect(page.locator(".entry")).toHaveCount(count, { timeout: 90_000 });
  await expect(page.getByRole("main")).toContainText("AntelSat (simulated)");
  await expect(page.locator(".entry", { hasText: "Hello through AntelSat!" })).toHaveCount(1);
  await expect(page.locator(".entry", { hasText: "Martin 2" })).toHaveCount(1);

  await page.goBack();
  await expect(clock(page)).toHaveText(time);
});

test("a timeline plays into Listen in real time", async ({ page }) => {
  await choose(page, "GeneSat-1");
  await button(page, "Play into Listen").click();
  await expect(page.locator(".entry").first()).toContainText("KE7EGC");
  await expect(page.locator(".app")).toHaveAttribute("data-activity", "playing");
});
