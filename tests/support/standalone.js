import { chromium } from "@playwright/test";
import { Faults } from "./faults.js";
import { chromiumOptions } from "./programs.js";
import { serve } from "./server.js";

/** Gives a script outside the test runner a page on the built site. A fault in the page fails the script. */
export async function withPage(use, flags = []) {
  const site = await serve();
  const browser = await chromium.launch(chromiumOptions(flags));
  const faults = new Faults();
  try {
    const context = await browser.newContext({ baseURL: site.url, serviceWorkers: "block" });
    faults.watch(context, site.url);
    await use(await context.newPage(), browser);
  } finally {
    for (const fault of faults.unexpected) {
      console.error(fault);
      process.exitCode = 1;
    }
    await browser.close();
    site.close();
  }
}
