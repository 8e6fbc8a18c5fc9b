// What every spec imports: Playwright's `test`, with the built site served and watched.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test as base, expect } from "@playwright/test";
import { microphoneFlags } from "./audio.js";
import { Faults } from "./faults.js";
import { chromiumOptions } from "./programs.js";
import { serve } from "./server.js";

export { expect };
export { direWolfFrames, genPackets, recording, scratchFile, skyRecordings } from "./audio.js";
export { decodeFile, exportedFrames, open, screenshots } from "./page.js";

export const test = base.extend({
  site: async ({}, use) => {
    const site = await serve();
    await use(site);
    site.close();
  },

  baseURL: ({ site }, use) => use(site.url),

  faults: async ({}, use) => {
    const faults = new Faults();
    await use(faults);
    expect(faults.unexpected, "faults in the page").toEqual([]);
  },

  context: async ({ context, faults, site }, use) => {
    faults.watch(context, site.url);
    await use(context);
  },

  /** `await microphone(path, { loop, effects })` gives a page in a browser whose microphone hears that file. */
  microphone: async ({ playwright, faults, site }, use) => {
    const browsers = [];
    await use(async (path, options) => {
      const browser = await playwright.chromium.launch(chromiumOptions(microphoneFlags(path, options)));
      browsers.push(browser);
      const context = await browser.newContext({ baseURL: site.url });
      faults.watch(context, site.url);
      return context.newPage();
    });
    await Promise.all(browsers.map((browser) => browser.close()));
  },
});

/** A file among or beside the off-air recordings. Without it a test says so, and fails in CI. */
export function shared(path) {
  const file = join(process.env.BEACONSCOPE_RECORDINGS ?? "missing", path);
  test.skip(!existsSync(file) && !process.env.CI, `BEACONSCOPE_RECORDINGS has no ${path}`);
  return file;
}
