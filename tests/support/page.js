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

/** Calls `visit` with a name such as "360-dark" on a phone and on a projector, in light and dark. */
export async function onEveryScreen(page, visit) {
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
