// node tests/support/measure.js MODE FILE: the benchmark's run of one file through the page.
// Prints the seconds taken, the tab's peak memory in bytes (on Linux), and each frame in hex.
import { readFileSync } from "node:fs";
import { decodeFile, exportedFrames, open } from "./page.js";
import { withPage } from "./standalone.js";

/** The greatest peak resident size among the browser's page processes. */
async function peakBytes(browser) {
  if (process.platform !== "linux") return "unknown";
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const peaks = processInfo
    .filter(({ type }) => type === "renderer")
    .map(({ id }) => 1024 * /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))[1]);
  return Math.max(...peaks);
}

const [mode, file] = process.argv.slice(2);
await withPage(async (page, browser) => {
  const worker = page.waitForEvent("worker");
  await open(page);
  await page.getByLabel("Mode", { exact: true }).selectOption(mode);
  // Someone choosing a file gives the worker more time than this to load.
  await worker;
  await page.waitForTimeout(300);
  const seconds = await decodeFile(page, file, { timeout: 0 });
  console.log([seconds, await peakBytes(browser), ...(await exportedFrames(page))].join("\n"));
});
