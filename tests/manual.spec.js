// The manual, as the site shows it.
import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeManual } from "../xtask/scripts/manual.js";
import { expectAccessible } from "./support/axe.js";
import { expect, open, scratchFile, test } from "./support/index.js";

const ROOT = join(import.meta.dirname, "..");

test.describe("with the service worker", () => {
  test.use({ serviceWorkers: "allow" });

  test("once the manual has been opened, every page and figure of it opens offline, and fits a phone", async ({ page, site }) => {
    await open(page);
    await page.waitForFunction(() => navigator.serviceWorker.controller);
    await page.getByRole("link", { name: "Connecting a radio" }).click();
    await expect(page.getByRole("heading", { level: 1 })).toHaveText("Connecting a radio");
    await page.getByRole("article").getByRole("link", { name: "a KISS TNC" }).click();
    await expect(page.getByRole("heading", { name: "A KISS TNC" })).toBeFocused();
    await expect(page.getByRole("heading", { name: "A KISS TNC" })).toBeInViewport();
    await expectAccessible(page);
    const figures = readdirSync(join(ROOT, "docs")).filter((name) => !name.endsWith(".md"));
    const kept = () => page.evaluate(async () => (await (await caches.open((await caches.keys())[0])).keys()).map(({ url }) => url.split("/").pop()));
    await expect.poll(kept).toEqual(expect.arrayContaining(figures));

    site.close();
    await page.setViewportSize({ width: 360, height: 740 });
    await page.reload();
    await page.getByRole("link", { name: "Manual", exact: true }).click();
    const links = page.locator(".manual-contents a");
    await expect(links).toHaveCount(readdirSync(join(ROOT, "docs")).length - figures.length + 1);
    let drawn = 0;
    for (const title of await links.allTextContents()) {
      await links.getByText(title, { exact: true }).click();
      await expect(page.getByRole("heading", { level: 1 })).toHaveText(title);
      drawn += await page.locator("article img").evaluateAll(async (all) => (await Promise.all(all.map((image) => image.decode()))).length);
      expect(await page.evaluate(() => document.documentElement.scrollWidth), title).toBeLessThanOrEqual(360);
      await page.getByRole("link", { name: "All pages" }).click();
    }
    expect(drawn).toBeGreaterThanOrEqual(figures.length);
  });
});

test("no link of the manual or into it is dead, and a dead one would be named", () => {
  expect(writeManual(ROOT, scratchFile("manual"))).toEqual([]);
  const copy = scratchFile("checkout");
  ["README.md", "docs", "src/listen"].forEach((part) => cpSync(join(ROOT, part), join(copy, part), { recursive: true }));
  writeFileSync(join(copy, "docs/radio.md"), "# Radio\n\n[here](#radio) [gone](log.md#gone) ![](lost.png)");
  const dead = writeManual(copy, scratchFile("manual")).join("\n");
  ["radio.md links to log#gone", "radio.md links to docs/lost.png", "input.rs links to radio#a-kiss-tnc"].forEach((link) => expect(dead).toContain(link));
  expect(dead).not.toContain("radio#radio");
});
