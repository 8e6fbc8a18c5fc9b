// The page inside another site's frame.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { button, entries } from "./listen-steps.js";
import { expect, test } from "./support/index.js";

const MANUAL = readFileSync(join(import.meta.dirname, "../docs/hosting.md"), "utf8");
const [EXPLORE, LISTEN] = MANUAL.match(/<iframe[^]*?<\/iframe>/g);

let server;
test.afterEach(() => server.close().closeAllConnections());

/** Opens a page of another origin that has this frame far below its top, and gives the frame. */
async function embed({ page, site, faults }, iframe) {
  faults.allow(/request to another origin: http:\/\/localhost/);
  const host = `<!doctype html><link rel="icon" href="data:,"><input autofocus><div style="height:2000px"></div>
    ${iframe.replace("https://example.org/beaconscope/", site.url)}<div style="height:2000px"></div>`;
  server = createServer((_, response) => response.writeHead(200, { "content-type": "text/html" }).end(host));
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  await page.goto(`http://localhost:${server.address().port}/`);
  const frame = page.frames()[1];
  await frame.locator(".app[data-ready]").waitFor({ timeout: 60_000 });
  return frame;
}

test("the manual's frames may copy, and keep the screen awake", async ({ page, site, faults }) => {
  const frame = await embed({ page, site, faults }, LISTEN);
  const allowed = await frame.evaluate(() => document.featurePolicy.allowedFeatures());
  expect(allowed).toEqual(expect.arrayContaining(["microphone", "clipboard-write", "screen-wake-lock"]));
  expect(EXPLORE).toContain("clipboard-write");
});

test("a frame that allows nothing still copies a link, or else shows it", async ({ page, site, faults }) => {
  faults.allow(/permissions policy/i);
  const frame = await embed({ page, site, faults }, EXPLORE.replace(/allow=".*?"/, ""));
  await button(frame, "Copy link to this view").click();
  await expect(frame.getByText("Copied")).toBeAttached();
  await page.locator("input").press("ControlOrMeta+v");
  await expect(page.locator("input")).toHaveValue(/#\/explore\?/);

  await frame.evaluate(() => (document.execCommand = () => false));
  await button(frame, "Copy link to this view").click();
  await expect(frame.getByLabel("Copy it from here")).toHaveValue(/#\/explore\?/);
});

test("an embedded view neither scrolls its host nor takes the focus", async ({ page, site, faults }) => {
  const frame = await embed({ page, site, faults }, LISTEN.replace('width="100%" height="700"', 'width="360" height="400"'));
  await button(frame, "Play a demo pass").dispatchEvent("click");
  await expect(entries(frame).first()).toBeVisible();
  await frame.evaluate(() => (location.hash = "#/explore/lessons/telemetry/2"));
  await expect.poll(() => frame.title()).toContain("Explore");
  await frame.getByRole("heading", { level: 1 }).waitFor();
  await expect(page.locator("input")).toBeFocused();
  expect(await page.evaluate(() => scrollY)).toBe(0);
});
