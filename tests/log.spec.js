// The stored log: crashes, other tabs, storage that fails, exports, backups, and great size.
import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import {
  beacons,
  button,
  detail,
  download,
  entries,
  expectFrames,
  exportAs,
  linesOf,
  notice,
  openFiles,
  passes,
  paste,
  shownFrames,
} from "./listen-steps.js";
import { FORMAT, frame, plantDatabase, plantFormats, storedRecords } from "./storage-steps.js";
import { expect, open, test } from "./support/index.js";

test("a page killed in mid-pass has every frame that it had shown", async ({ microphone }) => {
  const page = await microphone(beacons(40).path);
  const shown = new Set();
  await page.exposeFunction("seen", (text) => shown.add(text));
  await open(page);
  await page.evaluate(() => {
    const report = () => document.querySelectorAll(".log-entry-text").forEach((text) => window.seen(text.textContent));
    new MutationObserver(report).observe(document.body, { childList: true, subtree: true });
  });
  await button(page, "Listen").click();
  await expect.poll(() => shown.size, { intervals: [5] }).toBeGreaterThanOrEqual(5);
  const session = await page.context().newCDPSession(page);
  await Promise.all([page.waitForEvent("crash"), void session.send("Page.crash").catch(() => {})]);

  const after = await page.context().newPage();
  await open(after);
  await expect(passes(after)).toContainText("Live pass");
  expect(await after.locator(".log-entry-text").allTextContents()).toEqual(expect.arrayContaining([...shown]));
});

test("after a reload the latest pass shows, and a format added since decodes it", async ({ page }) => {
  await open(page);
  await paste(page, "W1AW>CQ:older");
  await paste(page, frame("\x4e"));
  await plantFormats(page, FORMAT);
  await page.reload();
  await expect(entries(page)).toHaveText([/Battery 7\.8 V/]);
  await passes(page).selectOption("all");
  await expect(entries(page)).toHaveText([/Battery/, /older/]);
});

test("a record that cannot be read costs no other, and is counted and kept", async ({ page }) => {
  const head = `{"id":"p","title":"Old pass","live":true,"created":"2024-01-01T00:00:00Z","start":"2024-01-01T00:00:00Z",
    "duration_s":9,"outlines":[{"from_s":0,"to_s":9,"peaks":"10ff10"}],"gaps":[{"offset_s":3,"length_s":2.5}]}`;
  const records = `[{"offset_s":1,"end_s":2,"time":"2024-01-01T00:00:01Z","mode":"afsk1200",
    "content":{"frame":{"hex":"${frame("kept")}","repaired_bits":1,"signal":{"snr_db":7,"baud":1200}}}},
    {"content":{"hologram":"from the future"}},
    {"offset_s":6,"end_s":8,"mode":"cw","content":{"morse":{"text":"HI","doubtful":[],"tone_hz":700,"wpm":20}}}]`;
  await plantDatabase(page, 1, {
    passes: [["p", head]],
    records: [
      [["p", 0], records],
      [["p", 3], "[{"],
    ],
    audio: [],
  });
  await open(page);
  await expect(page.getByRole("listbox").getByRole("option")).toHaveText([
    /Morse.*HI/,
    /no audio for 2\.5 s/,
    /N0CALL → CQrepaired.*7 dB00:00:01Zkept/,
  ]);
  await expect(notice(page, "Part of the stored log could not be read")).toContainText("2 entries are");
  await expect(page.locator(".log-tally")).toContainText("2 entries unreadable");

  // Restoring a longer backup of the pass stores it anew.
  const backup = readFileSync(await download(page, button(page, "Back up")), "utf8");
  expect(backup).toContain("from the future");
  const longer = backup.replace('{"end":true}', `{"record":{"content":{"frame":{"hex":"${frame("new")}"}}}}\n{"end":true}`);
  await openFiles(page, { name: "longer.backup", buffer: Buffer.from(longer) });
  await expectFrames(page, 2);
  expect((await storedRecords(page)).slice(3)).toEqual([{ content: { hologram: "from the future" } }, "[{"]);
});

test("a newer log is named and left alone", async ({ page }) => {
  await plantDatabase(page, 2, { future: [] });
  await open(page);
  await expect(notice(page, "from a newer Beaconscope")).toBeVisible();
  await paste(page, "N0CALL>CQ:still decoding");
  await expectFrames(page, 1);
  expect(await page.evaluate(() => indexedDB.databases())).toEqual([{ name: "beaconscope", version: 2 }]);
});

test("two tabs keep their own passes, see each other's, and cannot delete a live one", async ({ microphone }) => {
  const first = await microphone(beacons(40).path);
  const second = await first.context().newPage();
  await open(second);
  await open(first);
  await button(first, "Listen").click();
  await expect(entries(second).nth(1)).toContainText("beacon");
  await button(second, "Delete this pass").click();
  await expect(notice(second, "Nothing was deleted")).toContainText("another tab");
  await expect(second.getByText("Bin:")).toHaveCount(0);
  await paste(second, "W1AW>CQ:from the second tab");
  await expect(passes(first)).toContainText("Pasted text");
  await expect(entries(first).nth(5)).toContainText("beacon");
  await button(first, "Stop listening").click();

  await passes(first).selectOption("all");
  const everything = await shownFrames(first);
  await second.reload();
  await passes(second).selectOption("all");
  expect(await shownFrames(second)).toEqual(expect.arrayContaining(everything));
});

test("with storage forbidden, decoding goes on and an export is offered", async ({ page }) => {
  await page.addInitScript(() => {
    for (const name of ["indexedDB", "localStorage"]) {
      Object.defineProperty(window, name, {
        get() {
          throw new DOMException("denied", "SecurityError");
        },
      });
    }
  });
  await open(page);
  const { path, frames } = beacons(2);
  await openFiles(page, path);
  await expectFrames(page, 2);
  const offer = notice(page, "Storage is not allowed").getByRole("button", { name: "Export everything" });
  expect(readFileSync(await download(page, offer), "utf8")).toContain(frames[1]);
});

test("with storage full, decoding goes on, and the pass is saved once there is room", async ({ page, context, site }) => {
  const session = await context.newCDPSession(page);
  const { origin } = new URL(site.url);
  await session.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 20_000 });
  await open(page);
  const lines = Array.from({ length: 3000 }, (_, number) => frame(`${number} ${Math.sin(number)}`));
  await openFiles(page, { name: "many.txt", buffer: Buffer.from(lines.join("\n")) });
  await expectFrames(page, 3000);
  await expect(notice(page, "Storage is full")).toBeVisible();

  await session.send("Storage.overrideQuotaForOrigin", { origin });
  await button(page, "Try saving again").click();
  await expect(notice(page, "Storage is full")).toHaveCount(0);
  await page.reload();
  await expectFrames(page, 3000);
});

test("a connection that the browser has closed is opened again", async ({ page, context, site }) => {
  await open(page);
  await paste(page, "N0CALL>CQ:before");
  const session = await context.newCDPSession(page);
  await session.send("Storage.clearDataForOrigin", { origin: new URL(site.url).origin, storageTypes: "indexeddb" });
  await paste(page, "N0CALL>CQ:after");
  await expect(page.locator(".notice")).toHaveCount(0);
  await open(page, "?reloaded");
  await expect(entries(page)).toHaveText([/after/]);
});

test("keeping a file's frames asks for lasting storage, and its end is written to the disk", async ({ page }) => {
  await page.addInitScript(() => {
    window.calls = [];
    navigator.storage.persist = async () => window.calls.push("persist");
    const begin = IDBDatabase.prototype.transaction;
    IDBDatabase.prototype.transaction = function (...parameters) {
      const transaction = begin.apply(this, parameters);
      if (transaction.mode === "readwrite") window.calls.push(transaction.durability);
      return transaction;
    };
  });
  await open(page);
  expect(await page.evaluate(() => window.calls)).toEqual([]);
  await paste(page, "N0CALL>CQ:precious");
  expect(await page.evaluate(() => window.calls)).toEqual(["default", "persist", "strict"]);
});

test("a newest-first log has its newest frame on top, with dates, also after a reload", async ({ page }) => {
  await open(page);
  await paste(page, ...["2024-02-01", "2023-07-01", "2023-01-01"].map((day) => `${day} 12:00:00|${frame(`sent ${day}`)}`));
  for (const address of ["#/", "?reloaded"]) {
    await open(page, address);
    await expect(entries(page).locator("time")).toHaveText([/^2024-02-01/, /^2023-07-01/, /^2023-01-01/]);
    await expect(detail(page)).toContainText("sent 2024-02-01");
  }
});

test("deleting can be undone, even after a reload, until the bin is emptied", async ({ page }) => {
  await open(page);
  await paste(page, "N0CALL>CQ:precious");
  await button(page, "Delete this pass").click();
  await expect(entries(page)).toHaveCount(0);
  await button(page, "Undo").click();
  await expect(entries(page)).toHaveCount(1);

  await button(page, "Delete this pass").click();
  await expect(page.getByText("Bin: 1 pass")).toBeVisible();
  await page.reload();
  await page.getByText("Bin: 1 pass").click();
  await button(page, "Bring back").click();
  await expect(entries(page)).toHaveText([/precious/]);

  await button(page, "Delete this pass").click();
  await page.getByText("Bin: 1 pass").click();
  await button(page, "Empty the bin for good").click();
  await expect(page.getByText("Bin:")).toHaveCount(0);
  await open(page, "?reloaded");
  await expect(page.getByText("Bin:")).toHaveCount(0);
  await expectFrames(page, 0);
});

test("every export that carries frames opens again to the same bytes, and tshark reads the pcap", async ({ page }) => {
  await open(page);
  const frames = [frame("plain"), frame("=1+1\r\n\xc0\xdb<0x41>"), `${"00".repeat(15)}ff`];
  await paste(page, ...frames.map((hex, second) => `2023-05-03 07:38:0${second}|${hex}`));
  const files = {};
  for (const format of ["hex", "tnc2", "kiss", "satnogs", "pcap", "json"]) files[format] = await exportAs(page, format);
  for (const [format, path] of Object.entries(files)) {
    await openFiles(page, path);
    await expect(passes(page).locator(":checked")).toContainText(format);
    expect(await shownFrames(page), format).toEqual(frames);
  }
  const fields = ["-T", "fields", "-e", "frame.time_epoch", "-e", "_ws.col.Source"];
  const report = execFileSync("tshark", ["-r", files.pcap, ...fields], { encoding: "utf8", stdio: "pipe" });
  expect(report).toMatch(/^1683099480\.0+\tN0CALL/);
});

test("repaired frames go to SatNOGS only when asked for", async ({ page }) => {
  await open(page);
  const line = (text, repaired) => JSON.stringify({ time: "2023-05-03T07:38:56Z", hex: frame(text), repaired });
  await paste(page, line("sure", false), line("mended", true));
  expect(linesOf(await exportAs(page, "satnogs"))).toEqual([`2023-05-03 07:38:56|${frame("sure").toUpperCase()}`]);
  await expect(notice(page, "1 repaired frame")).toBeVisible();
  await page.getByLabel("Include repaired frames").check();
  expect(linesOf(await exportAs(page, "satnogs"))).toHaveLength(2);
});

test("frames that were decoded twice are exported once", async ({ page }) => {
  await open(page);
  await openFiles(page, beacons(3, { name: "satnogs_1_2020-03-11T17-16-41.wav" }).path);
  await button(page, "Details").click();
  await button(page, "Decode again").click();
  await passes(page).selectOption("all");
  await expectFrames(page, 6);
  expect(linesOf(await exportAs(page, "satnogs"))).toHaveLength(3);
  await expect(notice(page, "3 frames left out")).toContainText("another pass");
});

test("the demo, exported as JSON and opened again, is still simulated", async ({ page }) => {
  await open(page);
  await button(page, "Play a demo pass").click();
  await expect(entries(page).first()).toBeVisible();
  await button(page, "Stop the simulation").click();
  await openFiles(page, await exportAs(page, "json"));
  await expect(passes(page).locator(":checked")).toContainText(".jsonl");
  await expect(detail(page).getByText("simulated")).toBeVisible();
  await exportAs(page, "satnogs");
  await expect(notice(page, "do not send them to SatNOGS")).toBeVisible();
});

test("an export is handed to the browser in small parts", async ({ page }) => {
  await page.addInitScript(() => {
    window.largest = 0;
    window.Blob = new Proxy(Blob, {
      construct(target, [parts, options]) {
        window.largest = Math.max(window.largest, ...parts.map((part) => part.byteLength ?? 0));
        return new target(parts, options);
      },
    });
  });
  await open(page);
  await openFiles(page, { name: "many.txt", buffer: Buffer.from(`N0CALL>CQ:${"x".repeat(250)}\n`.repeat(8000)) });
  for (const path of [await exportAs(page, "csv"), await download(page, button(page, "Back up"))]) {
    expect(statSync(path).size).toBeGreaterThan(4e6);
    expect(linesOf(path).length).toBeGreaterThan(8000);
  }
  expect(await page.evaluate(() => window.largest)).toBeLessThan(1.1e6);
});

test("100,000 frames load, scroll and filter with only a screenful drawn", async ({ page }) => {
  await open(page);
  const lines = Array.from({ length: 100_000 }, (_, number) => `N${number % 10}CALL>CQ:frame ${number}.`);
  await openFiles(page, { name: "year.txt", buffer: Buffer.from(lines.join("\n")) });
  await open(page, "?reloaded");
  await expectFrames(page, 100_000);
  const list = page.getByRole("listbox");
  await list.evaluate((list) => list.scrollTo(0, list.scrollHeight / 2));
  await expect(list.getByText("frame 49999.")).toBeInViewport();
  expect(await entries(page).count()).toBeLessThan(30);
  await list.press("End");
  await expect(list.getByText("frame 0.")).toBeInViewport();
  await expect(detail(page)).toContainText("frame 0.");
  await page.getByLabel("Filter").fill("n7call");
  await expect(page.getByText("10,000 matches")).toBeVisible();
  await expect(entries(page).first()).toContainText("frame 99997.");
});
