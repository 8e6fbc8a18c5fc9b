// Backing up and restoring: nothing is lost, overwritten or doubled, and the message is true.
import { readFileSync } from "node:fs";
import { beacons, button, download, entries, expectFrames, notice, openFiles, passes, paste } from "./listen-steps.js";
import { FORMAT, frame, plantFormats } from "./storage-steps.js";
import { decodeFile, expect, open, test } from "./support/index.js";

const backUp = (page) => download(page, button(page, "Back up"));

test("one file backs up everything, and restoring it twice doubles nothing", async ({ page, browser, site }) => {
  await open(page);
  await plantFormats(page, FORMAT);
  await open(page, "?reloaded");
  await openFiles(page, beacons(2).path);
  await paste(page, frame("\x4e"));
  await page.getByLabel("Repair damaged frames").uncheck();
  const backup = await backUp(page);

  const fresh = await browser.newPage({ baseURL: site.url, serviceWorkers: "block" });
  await open(fresh);
  await fresh.getByTestId("restore").setInputFiles(backup);
  await expect(notice(fresh, "was restored")).toContainText("2 passes and 1 format");
  await fresh.reload();
  await expect(entries(fresh)).toHaveText([/Battery 7\.8 V/]);
  await expect(fresh.getByLabel("Repair damaged frames")).not.toBeChecked();
  await openFiles(fresh, backup);
  await expect(notice(fresh, "was restored")).toContainText("already had 2 passes");
  await passes(fresh).selectOption("all");
  await expectFrames(fresh, 3);
  await fresh.close();
});

test("a format that was edited since the backup is replaced only when the user says so", async ({ page }) => {
  await open(page);
  await plantFormats(page, FORMAT);
  await open(page, "?saved");
  await paste(page, frame("\x4e"));
  const backup = await backUp(page);
  await plantFormats(page, FORMAT.replace("0.1", "0.2"));
  await open(page, "?edited");
  await openFiles(page, backup);
  await expect(notice(page, "was restored")).toContainText("“MySat beacon” differs from the backup's, and was kept");
  await expect(entries(page)).toHaveText([/Battery 15\.6 V/]);
  await button(page, "Use the backup's instead").click();
  await expect(entries(page)).toHaveText([/Battery 7\.8 V/]);
});

test("a newer backup over an older one brings its names, start times and longer recording", async ({ microphone, page }) => {
  const source = await microphone(beacons(60).path);
  await open(source);
  await button(source, "Listen").click();
  await button(source, "Record").click();
  await expect(source.locator(".log-recording")).toBeVisible();
  await decodeFile(source, beacons(1).path);
  const older = await backUp(source);

  const recorded = async () => Number(/to 0:(\d+)/.exec(await source.locator(".log-recording").textContent())[1]);
  await button(source, "Show it").click();
  const before = await recorded();
  await expect.poll(recorded).toBeGreaterThan(before + 1);
  await button(source, "Stop listening").click();
  await expect(button(source, "Delete this pass")).toBeEnabled();
  const wav = readFileSync(await download(source, button(source, "Download WAV")));
  await passes(source).selectOption({ index: 1 });
  await button(source, "Details").click();
  await source.getByLabel("Name").fill("Renamed");
  await source.getByLabel("Start time").fill("2023-05-03 07:38:56");
  await button(source, "Save").click();
  const newer = await backUp(source);

  await open(page);
  for (const backup of [older, newer, older]) await openFiles(page, backup);
  await open(page, "?reloaded");
  await expect(passes(page).locator(":checked")).toContainText("Renamed");
  await expect(entries(page).locator("time")).toHaveText("07:38:56Z");
  await passes(page).selectOption({ index: 2 });
  expect(readFileSync(await download(page, button(page, "Download WAV"))).equals(wav)).toBe(true);
});

test("a restore that storage does not take is not called a success", async ({ page, context, site }) => {
  const session = await context.newCDPSession(page);
  await session.send("Storage.overrideQuotaForOrigin", { origin: new URL(site.url).origin, quotaSize: 20_000 });
  await open(page);
  const records = Array.from({ length: 3000 }, (_, n) => ({ record: { content: { frame: { hex: frame(`${Math.sin(n)}`) } } } }));
  const lines = [{ beaconscope_backup: 1 }, { pass: { id: "p", title: "Large" } }, ...records, { end: true }];
  await openFiles(page, { name: "large.backup", buffer: Buffer.from(lines.map((line) => `${JSON.stringify(line)}\n`).join("")) });
  await expect(notice(page, "but not restored")).toContainText("1 pass could not be stored");
  await expect(notice(page, "brought back")).toHaveCount(0);
});
