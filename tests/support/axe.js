import { expect } from "@playwright/test";
import axe from "axe-core";

// Between them these cover both layouts and both sets of colours.
const SCREENS = [
  { width: 360, height: 740, colorScheme: "dark" },
  { width: 1920, height: 1080, colorScheme: "light" },
];

export async function seriousFaults(page) {
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.slice(0, 3).map((node) => `${id}: ${node.html} ${node.failureSummary}`));
}

/** On a phone and on a projector: no serious fault by axe-core, and no sideways scrolling. */
export async function expectAccessible(page) {
  await page.evaluate(axe.source);
  for (const { colorScheme, width, height } of SCREENS) {
    await page.setViewportSize({ width, height });
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    expect.soft(await seriousFaults(page), `at ${width} px, ${colorScheme}`).toEqual([]);
    const pageWidth = () => page.evaluate(() => document.documentElement.scrollWidth);
    await expect.poll(pageWidth, { timeout: 3000 }).toBeLessThanOrEqual(width);
  }
}
