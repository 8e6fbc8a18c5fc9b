// A release build's module comes in two halves. These tests need such a build.
import { readdirSync } from "node:fs";
import { button, entries, sox } from "./listen-steps.js";
import { decodeFile, expect, exportedFrames, open, recording, test } from "./support/index.js";
import { DIST } from "./support/server.js";

const REST = "**/on-demand/rest.wasm*";
const isSplit = readdirSync(DIST, { recursive: true }).some((name) => name.endsWith("rest.wasm"));

test.skip(!isSplit && !process.env.CI, "a debug build is in one piece");

test("the demo, the stand and a WAV file need only the first half", async ({ page, context, faults }) => {
  faults.allow(/ERR_FAILED/);
  await context.route(REST, (request) => request.abort());
  await open(page);
  await button(page, "Play a demo pass").click();
  await expect(entries(page).first()).toBeVisible();
  await button(page, "Stop the simulation").click();
  const { path, frames } = recording();
  await decodeFile(page, path);
  expect(await exportedFrames(page)).toEqual(frames);
  await open(page, "#/demo?speed=10");
  await expect(page.locator(".demo")).toHaveAttribute("data-frames", /^[1-9]/);
});

test("a place and a codec of the second half are linked when they are called", async ({ page }) => {
  await open(page, "#/sky");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Sky");
  await open(page);
  const { path, frames } = recording();
  await decodeFile(page, sox("pass.flac", [path]));
  expect(await exportedFrames(page)).toEqual(frames);
});

test("a second half that cannot be fetched gets a sentence", async ({ page, faults }) => {
  faults.allow(/ERR_FAILED|has not been fetched/);
  await page.route(REST, (request) => request.abort());
  await page.goto("./#/sky");
  await expect(page.getByRole("alert")).toHaveText(/Connect to the network and reload/);
});

test.describe("with its service worker", () => {
  test.use({ serviceWorkers: "allow" });

  test("a visit that goes past the first screen keeps Sky and the manual for use offline", async ({ page, site }) => {
    await open(page);
    await page.getByRole("link", { name: "Build", exact: true }).click();
    const late = readdirSync(DIST, { recursive: true }).filter((name) => /rest\.wasm$|manual\/./.test(name));
    const areKept = (urls) => Promise.all(urls.map(async (url) => Boolean(await caches.match(url))));
    await expect.poll(() => page.evaluate(areKept, late.map((name) => site.url + name))).not.toContain(false);
    const kept = await page.evaluate(async () => (await (await caches.open((await caches.keys())[0])).keys()).map(({ url }) => url));
    expect(kept.join()).not.toMatch(/rtl-sdr|world/);
    site.close();
    for (const route of ["#/sky", "#/manual"]) {
      await page.goto("about:blank");
      await open(page, route);
      await expect(page.getByRole("heading", { level: 1 })).toBeVisible();
    }
  });
});
