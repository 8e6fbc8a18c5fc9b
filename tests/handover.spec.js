import { readFileSync } from "node:fs";
import { expect, genPackets, open, screenshots, test } from "./support/index.js";
import { readWithKaitai } from "./support/kaitai.js";

test.use({ permissions: ["clipboard-read", "clipboard-write"] });

const CLUB = `version = 1
id = "club-1"
name = "Club-1"
byte_order = "big"
match = { prefix = "CL" }
fields = [
  { constant = "CL" },
  { name = "battery", type = "u16", scale = 0.001, unit = "V", yellow = [7.2, inf], help = "<b>Two</b> cells." },
  { name = "heat", type = "i8", offset = -10, unit = "°C" },
]`;

test("a format is handed over as a table, as a .ksy that the official compiler reads, and as a link to Listen", async ({
  page,
  browser,
  faults,
  site,
}) => {
  await open(page, "#/build/formats");
  await page.getByTestId("import-format").setInputFiles({ name: "club.toml", mimeType: "text/plain", buffer: Buffer.from(CLUB) });
  await page.getByRole("link", { name: "Hand over" }).click();
  await expect(page.getByRole("row", { name: /Battery/ }).getByRole("cell")).toHaveText([
    ...["2", "2 bytes", "Batterybattery", "u16 BE", "× 0.001", "V"],
    "<b>Two</b> cells. Alarms below the yellow limit of 7.2 V.",
  ]);
  await expect(page.getByText("Ranges and alarm limits are not checked.")).toBeVisible();
  await page.emulateMedia({ media: "print" });
  await expect(page.getByRole("table")).toBeVisible();
  await expect(page.getByRole("button")).toHaveCount(0);
  await page.emulateMedia({ media: "screen" });

  const beacon = genPackets(["N0CALL>CQ:CL<0x1b><0x26><0x1f>"]);
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: "Download .ksy" }).click()]);
  expect(file.suggestedFilename()).toBe("club_1.ksy");
  const { python } = await readWithKaitai(readFileSync(await file.path(), "utf8"), beacon.frames);
  expect(python).toMatchObject([{ src_callsign: ["N0CALL"], battery: [expect.closeTo(6.95)], heat: [21] }]);

  await page.getByRole("button", { name: "Copy link for listeners" }).click();
  const link = new URL(await page.evaluate(() => navigator.clipboard.readText())).hash;
  await open(page, "#/build/handover/genesat-1");
  await screenshots(page, "handover");

  const context = await browser.newContext({ baseURL: site.url });
  faults.watch(context, site.url);
  const listener = await context.newPage();
  await open(listener, link.slice(0, -12));
  await expect(listener.getByRole("alert")).toContainText("This link is damaged or was cut short");
  await open(listener, link);
  await expect(listener.getByText("Ready for Club-1")).toBeVisible();
  await listener.getByTestId("open-file").setInputFiles(beacon.path);
  await expect(listener.getByText("6.950 V").first()).toBeVisible();
  await screenshots(listener, "handover-listen");
  await listener.getByRole("button", { name: "Remove the format" }).click();
  await expect(listener.getByText("6.950 V")).toHaveCount(0);
  await context.close();
});
