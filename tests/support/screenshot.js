// node tests/support/screenshot.js NAME [ROUTE] [STEP]...
// A step is the name of a button to press, a file to open, or a number of seconds to wait.
import { existsSync } from "node:fs";
import { chromium } from "@playwright/test";
import { Faults } from "./faults.js";
import { open, screenshots } from "./page.js";
import { chromiumOptions } from "./programs.js";
import { serve } from "./server.js";

const [name = "page", route, ...steps] = process.argv.slice(2);
const site = await serve();
const browser = await chromium.launch(chromiumOptions());
const faults = new Faults();
try {
  const context = await browser.newContext({ baseURL: site.url, serviceWorkers: "block" });
  faults.watch(context, site.url);
  const page = await context.newPage();
  await open(page, route);
  for (const step of steps) {
    if (Number(step) > 0) await page.waitForTimeout(1000 * Number(step));
    else if (existsSync(step)) await page.getByTestId("open-file").setInputFiles(step);
    else {
      const [button, tab, link] = ["button", "tab", "link"].map((role) => page.getByRole(role, { name: step }));
      await button.or(tab).or(link).first().click();
    }
  }
  await screenshots(page, name);
  console.log(`target/screenshots/${name}-{360,1920}-{light,dark}.png`);
} finally {
  for (const fault of faults.unexpected) console.error(fault);
  await browser.close();
  site.close();
}
