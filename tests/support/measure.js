// The benchmark's runs through the page.
//
//   node tests/support/measure.js MODE FILE   the seconds taken, peak memory (resident, then private), each frame in hex
//   node tests/support/measure.js iq FILE     the same for I and Q, after a click on the signal, five eighths up the band
//   node tests/support/measure.js live FILE   for each frame, the milliseconds from its closing flag until it showed
import { readFileSync } from "node:fs";
import { microphoneFlags } from "./audio.js";
import { decodeFile, exported, exportedFrames, open, timeDecoding } from "./page.js";
import { withPage } from "./standalone.js";

const SAMPLE_INTERVAL_MS = 50;
const QUIET_MS = 3000;

/** Follows the largest of the browser's page processes. The function returned stops, and gives bytes. */
async function watchMemory(browser) {
  if (process.platform !== "linux") return () => ["unknown", "unknown"];
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const pages = processInfo.filter(({ type }) => type === "renderer");
  const bytes = (id, field) => 1024 * readFileSync(`/proc/${id}/status`, "utf8").match(`${field}:\\s*(\\d+)`)[1];
  const largest = (field) => Math.max(...pages.map(({ id }) => bytes(id, field)));
  let privatePeak = 0;
  const sample = () => (privatePeak = Math.max(privatePeak, largest("RssAnon")));
  const sampling = setInterval(sample, SAMPLE_INTERVAL_MS).unref();
  return () => {
    clearInterval(sampling);
    return [largest("VmHWM"), sample()];
  };
}

async function measureFile(page, browser, mode, file) {
  await open(page);
  await page.getByLabel("Mode", { exact: true }).selectOption(mode);
  // Someone choosing a file gives the page more time than this to settle.
  await page.waitForTimeout(300);
  const peaks = await watchMemory(browser);
  const seconds = await decodeFile(page, file, { timeout: 0 });
  return [seconds, ...peaks(), ...(await exportedFrames(page))];
}

async function measureIq(page, browser, file) {
  await open(page);
  const peaks = await watchMemory(browser);
  await decodeFile(page, file, { timeout: 0 });
  const dial = page.getByRole("slider", { name: "Tuning" });
  const position = { x: (5 / 8) * (await dial.boundingBox()).width, y: 20 };
  const seconds = await timeDecoding(page, () => dial.click({ position }), { timeout: 0 });
  return [seconds, ...peaks(), ...(await exportedFrames(page))];
}

async function measureLive(page) {
  await open(page);
  await page.locator(".app").evaluate((app) => {
    window.shown = [];
    const note = () => {
      while (window.shown.length < Number(app.dataset.frames)) window.shown.push(Date.now());
    };
    new MutationObserver(note).observe(app, { attributeFilter: ["data-frames"] });
  });
  await page.getByRole("button", { name: "Listen", exact: true }).click();
  await page.waitForFunction((quiet) => Date.now() - window.shown.at(-1) > quiet, QUIET_MS, { timeout: 120_000, polling: 500 });
  const shown = await page.evaluate(() => window.shown);
  const frames = (await exported(page, "json")).map((line) => JSON.parse(line)).filter((record) => record.hex);
  return frames.map(({ time, offset_s, end_s }, index) => shown[index] - Date.parse(time) - 1000 * (end_s - offset_s));
}

const [mode, file] = process.argv.slice(2);
const print = (lines) => console.log(lines.join("\n"));
if (mode === "live") await withPage((page) => measureLive(page).then(print), microphoneFlags(file));
else if (mode === "iq") await withPage((page, browser) => measureIq(page, browser, file).then(print));
else await withPage((page, browser) => measureFile(page, browser, mode, file).then(print));
