// What release 0.1.0 stored opens whole. `released/make.js` made the file, by using that release.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { button, download, entries, openFiles, passes, shownRecords } from "./listen-steps.js";
import { plantDatabase } from "./storage-steps.js";
import { direWolfFrames, expect, open, test } from "./support/index.js";

const SAVED = JSON.parse(gunzipSync(readFileSync(join(import.meta.dirname, "released/0.1.0.json.gz"))));

async function plant(page) {
  await plantDatabase(page, SAVED.version, SAVED.stores);
  await page.evaluate(({ local, session }) => {
    Object.assign(localStorage, local);
    Object.assign(sessionStorage, session);
  }, SAVED);
}

async function expectTheStation(page) {
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
  await expect(page.getByLabel("Mode", { exact: true })).toHaveValue("fsk9600");
  await expect(page.getByLabel("Repair damaged frames")).not.toBeChecked();
  await expect(entries(page).first()).toContainText("Battery 7.8 V");
  await expect(page.locator(".notice")).toHaveCount(0);
  await passes(page).selectOption("all");
  expect(await shownRecords(page)).toMatchObject(SAVED.records);
  await passes(page).selectOption({ index: 3 });
  expect(direWolfFrames(await download(page, button(page, "Download WAV")))).toEqual([SAVED.records[0].hex]);
}

test("its log, recording, bin, settings, formats and draft", async ({ page }) => {
  await plant(page);
  await open(page);
  await expectTheStation(page);
  await expect(page.getByText("Bin: 1 pass")).toBeVisible();
  await open(page, "#/build");
  await expect(page.getByLabel("Battery", { exact: true })).toHaveValue("8.2");
});

test("its backup", async ({ page }) => {
  await open(page);
  await openFiles(page, { name: "old.backup", buffer: Buffer.from(SAVED.backup, "base64") });
  await open(page, "?reloaded");
  await expectTheStation(page);
});

test("its links", async ({ page }) => {
  await open(page, SAVED.links.build);
  await expect(page.getByLabel("Battery", { exact: true })).toHaveValue("8.2");
  await open(page, `?frame${SAVED.links.frame}`);
  await expect(page.getByTestId("line")).toHaveText("K1TE>CQ:N");
  await open(page, `?explore${SAVED.links.explore}`);
  await expect(page.locator("main")).toContainText("K1TE");
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("its link to a plot", async ({ page }) => {
  await plant(page);
  await open(page, SAVED.links.plot);
  await expect(page.locator("main [role=tabpanel]")).toContainText(/Battery.*7\.8/);
});
