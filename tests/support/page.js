import { readFileSync } from "node:fs";
import { join } from "node:path";

const SCREENS = [
  { width: 360, height: 740 },
  { width: 1920, height: 1080 },
];

/** Goes to a route such as "#/build", and waits until the app has loaded its log. */
export async function open(page, route = "#/") {
  await page.goto(`./${route}`);
  await page.locator(".app[data-ready]").waitFor({ timeout: 60_000 });
}

/** Opens a file on Listen, waits until it is decoded and stored, and gives the seconds that took. */
export function decodeFile(page, file, options) {
  return timeDecoding(page, () => page.getByTestId("open-file").setInputFiles(file), options);
}

/** The same for any step that has a file decoded. */
export async function timeDecoding(page, step, { timeout = 60_000 } = {}) {
  await page.evaluate(() => performance.clearMarks());
  await step();
  await page.waitForFunction(() => performance.getEntriesByName("decode-end").length, null, { timeout, polling: 100 });
  return page.evaluate(() => performance.measure("decode", "decode-start", "decode-end").duration / 1000);
}

/** The lines of an export, in a text format, of the pass that Listen shows. */
export async function exported(page, format) {
  await page.getByRole("button", { name: "Export", exact: true }).click();
  await page.getByLabel("Export as").selectOption(format);
  const download = page.waitForEvent("download");
  await page.getByRole("button", { name: "Download", exact: true }).click();
  return readFileSync(await (await download).path(), "utf8").trimEnd().split("\n");
}

/** The frames of the pass that Listen shows, in hex. */
export async function exportedFrames(page) {
  return (await page.locator(".app").getAttribute("data-frames")) === "0" ? [] : (await exported(page, "hex")).filter(Boolean);
}

/** Calls `visit` with a name such as "360-dark" on a phone and on a projector, in light and dark. */
async function onEveryScreen(page, visit) {
  const before = page.viewportSize();
  for (const screen of SCREENS) {
    await page.setViewportSize(screen);
    for (const colorScheme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme });
      await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))));
      await visit(`${screen.width}-${colorScheme}`);
    }
  }
  await page.setViewportSize(before);
  await page.emulateMedia({ colorScheme: "light" });
}

/** Saves the page as it stands, on every screen, as target/screenshots/NAME-WIDTH-SCHEME.png. */
export function screenshots(page, name) {
  return onEveryScreen(page, (screen) =>
    page.screenshot({
      path: join(import.meta.dirname, "../../target/screenshots", `${name}-${screen}.png`),
      fullPage: true,
      animations: "disabled",
    }),
  );
}
