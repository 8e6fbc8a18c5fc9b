// node tests/sky-timing.js
// How long the built site takes to show two days of passes for 300 satellites, and the longest that it is busy meanwhile.
import { openOrbits, orbit, setPlace } from "./sky-steps.js";
import { open } from "./support/page.js";
import { withPage } from "./support/standalone.js";

const orbits = Array.from({ length: 300 }, (_, index) => ({
  ...orbit(60_000 + index, Date.now() - index * 300_000),
  MEAN_MOTION: 14.5 + (index % 11) / 10,
  INCLINATION: index % 4 ? 97.5 : 51.6,
}));

await withPage(async (page) => {
  await open(page, "#/sky");
  await setPlace(page);
  const measured = page.evaluate(async () => {
    const busy = [];
    new PerformanceObserver((tasks) => busy.push(...tasks.getEntries().map(({ duration }) => duration))).observe({ type: "longtask" });
    await new Promise((chosen) => document.addEventListener("change", ({ target }) => target.type === "file" && chosen(), true));
    const start = performance.now();
    while (!document.querySelector(".sky-list .sky-row")) await new Promise(requestAnimationFrame);
    const shown = performance.now() - start;
    await new Promise(requestAnimationFrame);
    return `shown after ${shown.toFixed(0)} ms; the longest task took ${busy.length ? Math.max(...busy) : "under 50"} ms`;
  });
  await openOrbits(page, orbits);
  console.log(await measured);
});
