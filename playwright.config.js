import { defineConfig } from "@playwright/test";
import { chromiumOptions } from "./tests/support/programs.js";

export default defineConfig({
  testDir: "tests",
  outputDir: "target/browser-tests",
  // Live-audio tests run in real time and need a core to themselves.
  workers: 1,
  timeout: 90_000,
  expect: { timeout: 20_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  use: {
    launchOptions: chromiumOptions(),
    viewport: { width: 1280, height: 800 },
    actionTimeout: 20_000,
    screenshot: "only-on-failure",
    // Only the tests of offline use want the site cached.
    serviceWorkers: "block",
  },
});
