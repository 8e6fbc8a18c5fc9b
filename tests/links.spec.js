// Packets that are not AX.25.
import { detail, entries, notice, openFiles, paste, shownFrames } from "./listen-steps.js";
import { expect, genPackets, open, skyRecordings, test } from "./support/index.js";

const RECORDINGS = skyRecordings().filter(({ link }) => !link.includes("--iq"));

test.beforeEach(({ page }) => open(page));

test("there are off-air recordings to open", () => {
  test.skip(RECORDINGS.length === 0 && !process.env.CI, "BEACONSCOPE_RECORDINGS is not set");
  expect(RECORDINGS.length).toBeGreaterThan(0);
});

for (const { name, path, frames } of RECORDINGS) {
  test(`a recording shows its packets with no link chosen: ${name}`, async ({ page }) => {
    await openFiles(page, path);
    await expect(entries(page).first()).toBeVisible();
    const shown = await shownFrames(page);
    // A listing may have a packet with or without its checksum.
    const same = (a, b) => (a.startsWith(b) || b.startsWith(a)) && Math.abs(a.length - b.length) <= 8;
    expect(frames.filter((frame) => !shown.some((packet) => same(packet, frame)))).toEqual([]);
  });
}

test("a CSP packet shows its header, its CRC-32C and what was corrected", async ({ page }) => {
  // E3069283 is the published check value of CRC-32C, for "123456789".
  const hex = `82a2c001${Buffer.from("123456789").toString("hex")}e3069283`;
  await paste(page, JSON.stringify({ mode: "fsk4800/ax100", hex, corrected_bytes: 3 }));
  await expect(entries(page)).toContainText(["FSK 4800, AX100"]);
  await expect(entries(page).locator(".log-entry-text")).toHaveText("123456789");
  await expect(detail(page).locator(".facts")).toContainText(/CSP header.*1.*10.*Corrected3 bytesCRC-32C0xE3069283, goodLength17 bytes$/);
  await expect(page.locator(".hex-bytes .field-fcs")).toHaveText(["e3", "06", "92", "83"]);
  await expect(page.getByRole("link", { name: "Open in Explore" })).toHaveAttribute("href", /mode=fsk4800%2Fax100$/);
});

test("a link is chosen from the menu or by its name, and is remembered", async ({ page }) => {
  const { path, frames } = genPackets(["N0CALL>CQ:odd speed"], { baud: 3600 });
  await page.getByLabel("Mode").selectOption("fsk4800/ax100");
  await openFiles(page, path);
  await expect(notice(page, "Nothing was decoded")).toContainText("AX100");

  await page.getByText("More settings").click();
  const field = page.getByLabel("Another link");
  await field.fill("fsk3600/smoke");
  await field.press("Enter");
  await expect(field).toHaveAttribute("aria-invalid", "true");
  await field.fill("fsk3600");
  await field.press("Enter");
  await open(page, "?reloaded");
  await expect(page.getByLabel("Mode")).toHaveValue("fsk3600");
  await openFiles(page, path);
  expect(await shownFrames(page)).toEqual(frames);
});
