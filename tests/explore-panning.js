// node tests/explore-panning.js
// Measures how smoothly a 256-byte frame pans in the built site, at each zoom, beside a page at rest.
import { chromium } from "@playwright/test";
import { open } from "./support/page.js";
import { chromiumOptions } from "./support/programs.js";
import { serve } from "./support/server.js";

const HEADER = "86a240404040e09c60868298986103f0";
const payload = Buffer.from(Array.from({ length: 256 - HEADER.length / 2 }, (_, at) => at * 37));

/** Scrolls sideways by `px` on each of 120 animation frames, and gives the times between them. */
async function frameTimes(layers, px) {
  const times = [];
  let last = await new Promise(requestAnimationFrame);
  for (let frame = 0; frame < 120; frame++) {
    if (px) layers.dispatchEvent(new WheelEvent("wheel", { deltaX: frame % 40 < 20 ? px : -px }));
    const now = await new Promise(requestAnimationFrame);
    times.push(now - last);
    last = now;
  }
  return times.sort((a, b) => a - b);
}

const site = await serve();
const browser = await chromium.launch(chromiumOptions());
try {
  const page = await browser.newPage({ baseURL: site.url, viewport: { width: 1920, height: 1080 } });
  await open(page, `#/explore?frame=${HEADER}${payload.toString("hex")}&at=bytes.128`);
  const layers = page.getByRole("application", { name: "Layers" });
  const tools = await page.context().newCDPSession(page);
  await tools.send("Performance.enable", { timeDomain: "threadTicks" });
  const busyMs = async () => {
    const { metrics } = await tools.send("Performance.getMetrics");
    return 1000 * metrics.find(({ name }) => name === "TaskDuration").value;
  };
  const report = async (name, px) => {
    const before = await busyMs();
    const times = await layers.evaluate(frameTimes, px);
    const [work, median, slow] = [((await busyMs()) - before) / 120, times[60], times[114]].map((ms) => ms.toFixed(1));
    console.log(`${name}: ${work} ms of main-thread CPU a frame; frame time ${median} ms, 95th percentile ${slow} ms`);
  };
  await report("at rest", 0);
  for (let zoom = 1; zoom <= 32; zoom *= 2) {
    await report(`zoomed out ${zoom} times`, 10);
    await layers.press("-");
  }
} finally {
  await browser.close();
  site.close();
}
