// The gallery: SSTV from another program's transmitter, and photographs from packets heard off the air.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { button, detail, download, entries, openFiles, sox } from "./listen-steps.js";
import { expectAccessible } from "./support/axe.js";
import { expect, open, scratchFile, screenshots, shared, test } from "./support/index.js";

const EDELVEIS_JPEG = /^fd9f322ca8d9b4a2/;
const cards = (page) => page.locator(".gallery-card");
const digest = (bytes) => createHash("sha256").update(bytes).digest("hex");
const gallery = (page) => page.getByRole("link", { name: "Gallery" }).first().click();
const sizeOf = (png) => [png.readUInt32BE(16), png.readUInt32BE(20)];

/** An archive's files by name, as Python reads and checks them. */
function unzip(path) {
  const read = "import sys, zipfile, json; z = zipfile.ZipFile(sys.argv[1]); print(json.dumps({n: z.read(n).hex() for n in z.namelist()}))";
  const files = JSON.parse(execFileSync("python3", ["-c", read, path], { maxBuffer: 1 << 26 }));
  return new Map(Object.entries(files).map(([name, hex]) => [name, Buffer.from(hex, "hex")]));
}

test("a photograph grows from shuffled packets in two logs, and is saved as it was sent", async ({ page }) => {
  const packets = readFileSync(shared("../layouts/packets/edelveis-picture.hex"), "utf8").match(/^[0-9a-f]+$/gim);
  const shuffled = packets.toSorted((a, b) => digest(a).localeCompare(digest(b)));
  // The first log has the file's header, and so can be drawn.
  const isEarly = (packet, at) => at % 3 > 0 || packets.indexOf(packet) < 40;
  const log = (name, lines) => ({ name, buffer: Buffer.from(lines.join("\n\n")) });
  await open(page);
  await openFiles(page, log("monday.hex", shuffled.filter(isEarly)));
  await expect(detail(page).getByRole("img", { name: /Pieces are missing in \d+ places/ })).toBeVisible();
  await expect(detail(page).getByRole("img", { name: "The received picture" })).toHaveJSProperty("naturalWidth", 640);
  await openFiles(page, log("tuesday.hex", shuffled.filter((packet, at) => !isEarly(packet, at))));
  await expect(detail(page).getByRole("img", { name: "No piece is missing" })).toBeVisible();

  await openFiles(page, shared("../layouts/packets/geoscan3u-picture.hex"));
  await page.reload();
  await gallery(page);
  await expect(cards(page)).toHaveText([/648 bytes missing/, /GEOSCAN-EDELVEIS.*JPEG from packets.*whole/]);
  const jpeg = await download(page, cards(page).last().getByRole("button", { name: "Save" }));
  expect(digest(readFileSync(jpeg))).toMatch(EDELVEIS_JPEG);
  const files = unzip(await download(page, button(page, "Save all (2)")));
  expect([...files.values()].map(digest)).toEqual([expect.stringMatching(EDELVEIS_JPEG), expect.any(String)]);
  await screenshots(page, "gallery-photographs");

  await page.getByLabel("Save with a caption").check();
  const captioned = unzip(await download(page, button(page, "Save all (2)")));
  expect([...captioned.values()].map((png) => sizeOf(png)[0])).toEqual([640, 530]);
});

test("SSTV pictures show with satellite, mode and UTC, and are saved with the user's callsign", async ({ page }) => {
  const [png, sent] = [scratchFile("bars.png"), scratchFile("sent.wav")];
  execFileSync("ffmpeg", ["-v", "error", "-f", "lavfi", "-i", "smptebars=640x496", "-frames:v", "1", png]);
  execFileSync("python3", ["-m", "pysstv", "--mode", "PD120", "--rate", "8000", png, sent]);
  const noise = sox("noise.wav", ["-r", "8000", "-n"], "synth 25 whitenoise");
  const faded = sox("iss_20260412_101500Z.wav", [sox("top.wav", [sent], "trim 0 50"), noise, sox("bottom.wav", [sent], "trim 75")]);
  await page.addInitScript(() => {
    window.written = [];
    const { fillText } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
      window.written.push(text);
      fillText.call(this, text, ...place);
    };
  });
  await open(page, "#/gallery");
  await expect(page.getByText("No picture yet")).toBeVisible();
  await page.getByRole("link", { name: "Back to Listen" }).click();
  await page.getByLabel("Mode").selectOption("sstv");
  await openFiles(page, faded, shared("../cases/sstv-robot72.wav"), shared("../cases/sstv-pd90-loud.wav"));
  await expect(entries(page)).toHaveCount(3);

  await gallery(page);
  await expect(cards(page)).toHaveText([/SSTV PD90.*\d+ of 256 lines/, /SSTV Robot 72/, /SSTV PD120.*2026-04-12 10:15:0\d UTC.*640 × 496/]);
  const card = cards(page).last();
  await card.getByRole("img").click();
  await card.getByLabel("Its pass was heard from").selectOption("25544");
  await expect(card.getByRole("heading")).toContainText("ISS");
  const plain = await download(page, card.getByRole("button", { name: "Save" }));
  expect(basename(plain)).toMatch(/^2026.*_ISS.*_pd120\.png$/);
  expect(sizeOf(readFileSync(plain))).toEqual([640, 496]);

  await page.getByLabel("Save with a caption").check();
  await page.getByLabel("Your callsign").fill("n0call");
  const captioned = await download(page, card.getByRole("button", { name: "Save" }));
  expect(await page.evaluate(() => window.written)).toEqual(["Received by N0CALL", expect.stringMatching(/^ISS.* · SSTV PD120 · 2026-04-12 10:15:0\d UTC$/)]);
  const band = execFileSync("ffmpeg", ["-v", "error", "-i", captioned, "-vf", "crop=iw:ih-496:0:496", "-f", "rawvideo", "-pix_fmt", "gray", "-"]);
  expect(band.filter((level) => level > 200).length).toBeGreaterThan(500);
  await screenshots(page, "gallery");
  await expectAccessible(page);

  await card.getByRole("button", { name: "Show in the log" }).click();
  await expect(entries(page)).toHaveText([/PD120/]);
});
