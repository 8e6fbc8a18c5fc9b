// node tests/support/screenshot.js NAME [ROUTE] [STEP]...
// A step is the name of a button to press, a file to open, or a number of seconds to wait.
import { existsSync } from "node:fs";
import { open, screenshots } from "./page.js";
import { withPage } from "./standalone.js";

const [name = "page", route, ...steps] = process.argv.slice(2);
await withPage(async (page) => {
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
});
