import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";

import { expect, genPackets, open, scratchFile, screenshots, test } from "./support/index.js";

const START_MS = Date.UTC(2026, 0, 2, 7, 0, 0);

/** The hex of a UI frame. */
function frame(source, destination, payload) {
  const address = (callsign, last) => [...Buffer.from(callsign.padEnd(6))].map((byte) => byte << 1).concat(0x60 | last);
  const header = Buffer.from([...address(destination, 0), ...address(source, 1), 0x03, 0xf0]);
  return Buffer.concat([header, Buffer.from(payload)]).toString("hex");
}

/** A SatNOGS line for a frame heard `second`s after the start. */
function heard(second, hex) {
  return `${new Date(START_MS + second * 1000).toISOString().slice(0, 19).replace("T", " ")}|${hex}`;
}

function icdBeacon(second, volts, more = "") {
  return heard(second, frame("KK6XXX", "CQ", `KK6XXX  00420735BV=${volts.toFixed(1)}V,BT=22.5C,SOC=68%,M=2${more}|73!`));
}

/** Ten beacons a minute apart, ten minutes of silence, and ten more, on a falling battery. */
const TWO_RUNS = [...Array(30).keys()]
  .filter((minute) => minute < 10 || minute >= 20)
  .map((minute, index) => icdBeacon(minute * 60, 8.4 - index / 10));

async function importLog(page, lines) {
  const path = scratchFile("pass.csv");
  writeFileSync(path, lines.join("\n"));
  await open(page);
  await page.getByTestId("open-file").setInputFiles(path);
  await expect(page.locator(".app")).toHaveAttribute("data-frames", `${lines.length}`, { timeout: 240_000 });
  await expect(page.locator(".app")).toHaveAttribute("data-activity", "idle", { timeout: 60_000 });
}

async function showTelemetry(page, lines, query = "") {
  await importLog(page, lines);
  await open(page, `#/telemetry${query}`);
}

async function save(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

const row = (page, label) => page.locator(".telemetry-row", { hasText: label });
const plot = (page) => page.getByRole("application");

/** Whether anything in the first series' colour is drawn at `share` of the plot's width, below its key. */
function hasLineAt(page, share) {
  return page.locator(".telemetry-area canvas").evaluate((canvas, share) => {
    const top = Math.round(canvas.height * 0.1);
    const { data } = canvas.getContext("2d").getImageData(canvas.width * share, top, 1, canvas.height * 0.75);
    // The grid and the text are greys; the line is teal.
    return data.some((red, at) => at % 4 === 0 && data[at + 1] - red > 50);
  }, share);
}

test("with nothing heard, the page leads on to the demo, whose values are labelled as simulated", async ({ page }) => {
  await open(page, "#/telemetry");
  await expect(page.getByText("No telemetry yet")).toBeVisible();
  await page.getByRole("button", { name: "Play a demo pass" }).click();
  await expect(page.locator(".entry").first()).toBeVisible({ timeout: 30_000 });
  await open(page, "#/telemetry");
  await expect(page.getByRole("tab").first()).toContainText("(simulated)");
  await expect(plot(page)).toBeVisible();
});

test("the latest values show with units, age, lamps and warnings", async ({ page }) => {
  // Playwright's own clock hands out timer ids that do not fit the 32 bits which the page keeps of them.
  await page.addInitScript((skewMs) => {
    const realNow = Date.now;
    Date.now = () => realNow() + skewMs;
  }, START_MS + 34 * 60_000 - Date.now());
  const genesat = frame("KE7EGC", "UNDEF", "GeneSat1.org46CD00000000000000000024006A001B0000000000C600000000");
  const cut = frame("KE7EGC", "UNDEF", "GeneSat1.org46CD");
  await showTelemetry(page, [...TWO_RUNS.toReversed(), heard(0, genesat), heard(5, cut)]);
  await page.getByRole("tab", { name: "SMART-QSO" }).click();
  await expect(row(page, "Battery voltage")).toContainText("6.5 V");
  await expect(row(page, "Mode")).toContainText("ACTIVE");
  await expect(page.locator(".telemetry-group", { hasText: "Battery voltage" })).toContainText("5 min ago");

  await page.getByRole("tab", { name: "GeneSat-1" }).click();
  await expect(row(page, "Payload current")).toContainText("17.86 mA");
  await expect(row(page, "Solar panel 1")).toContainText("outside its range");
  await expect(page.locator(".lamp.on")).toHaveText([/Radio/, /Sensors/, /Beacon/, /Payload heater/]);
  await expect(page.getByText("expected 64 bytes, got 16")).toBeVisible();
});

test("a link opens a field's plot, which leaves a gap and reads out by mouse and keyboard", async ({ page }) => {
  await showTelemetry(page, TWO_RUNS, "?format=smart-qso-icd&field=bv");
  await expect(page.locator("[aria-pressed=true].telemetry-row")).toHaveText([/Battery voltage/]);
  await expect.poll(() => hasLineAt(page, 0.25)).toBe(true);
  expect([await hasLineAt(page, 0.53), await hasLineAt(page, 0.85)]).toEqual([false, true]);

  const readout = page.locator(".telemetry-readout");
  const { width, height } = await plot(page).boundingBox();
  await plot(page).hover({ position: { x: width - 5, y: height / 2 } });
  await expect(readout).toHaveText(/2026-01-02 07:29:00 UTC\s*Battery voltage\s*6\.5 V/);

  await row(page, "Mode").click();
  await plot(page).press("Home");
  await plot(page).press("ArrowRight");
  await expect(readout).toHaveText(/07:01:00 UTC\s*Battery voltage\s*8\.3 V\s*Mode\s*ACTIVE/);
  await page.reload();
  await expect(page.locator("[aria-pressed=true].telemetry-row")).toHaveText([/Battery voltage/, /Mode/]);
});

test("the plot saves as PNG, and what is in view as CSV", async ({ page }) => {
  await showTelemetry(page, TWO_RUNS, "?plot=smart-qso-icd:bv,smart-qso-icd:bt");
  const png = await save(page, "Save PNG");
  expect([png.name, png.bytes.toString("latin1", 1, 4), png.bytes.readUInt32BE(16)]).toEqual(["smart-qso-telemetry.png", "PNG", 2000]);

  const rows = async () => (await save(page, "Save CSV")).bytes.toString().trim().split("\r\n");
  const all = await rows();
  expect(all.slice(0, 2)).toEqual(['time_utc,offset_s,packet,"bv (V)","bt (°C)"', "2026-01-02T07:00:00.000Z,,1,8.4,22.5"]);
  expect(all).toHaveLength(21);

  const { width } = await plot(page).boundingBox();
  await plot(page).dragTo(plot(page), { sourcePosition: { x: width / 2, y: 80 }, targetPosition: { x: width - 2, y: 80 } });
  await expect(page.getByRole("button", { name: "Show all" })).toBeVisible();
  expect((await rows()).slice(1)).toEqual(all.slice(11));
});

test("APRS telemetry is named and scaled, and a station's text stays text", async ({ page }) => {
  const payloads = ["T#001,150", ":N0CALL   :PARM.<b>Volts</b>", ":N0CALL   :UNIT.V", ":N0CALL   :EQNS.0,0.05,0", "T#002,156"];
  const lines = payloads.map((payload, index) => heard(index * 60, frame("N0CALL", "APRS", payload)));
  await showTelemetry(page, lines, "?format=aprs&field=a1");
  await expect(row(page, "<b>Volts</b>")).toContainText("7.8 V");
  await plot(page).press("Home");
  await expect(page.locator(".telemetry-readout")).toContainText("7.5 V");
});

test("a log of 100,000 frames is read in slices and plotted whole", async ({ page }) => {
  test.setTimeout(600_000);
  const count = 100_000;
  await importLog(page, Array.from({ length: count }, (_, index) => icdBeacon(index * 30, index === 77_777 ? 8.4 : 6 + (index % 3) / 10)));
  // A timer sees the reading part done only if the reading gives way to it.
  await page.evaluate(() => {
    globalThis.progressSeen = new Set();
    setInterval(() => globalThis.progressSeen.add(document.querySelector("progress[aria-label='Reading the log']")?.value), 10);
  });
  await open(page, "#/telemetry?format=smart-qso-icd&field=bv");
  await expect(plot(page)).toHaveAccessibleName(/Plot of 100000 readings/, { timeout: 300_000 });
  expect(await page.evaluate(() => [...globalThis.progressSeen].filter((share) => share < 1).length)).toBeGreaterThan(1);
  // The one high reading sets the scale, so that the rest lie along the bottom.
  const highestRow = () =>
    page.locator(".telemetry-area canvas").evaluate((canvas) => {
      const { data } = canvas.getContext("2d").getImageData(canvas.width / 2, 0, canvas.width / 2, canvas.height);
      return data.findIndex((red, at) => at % 4 === 0 && data[at + 1] - red > 50) / data.length;
    });
  await expect.poll(highestRow).toBeGreaterThan(0);
  expect(await highestRow()).toBeLessThan(0.25);
});

test("the read-out gives only what was heard at its time", async ({ page }) => {
  const lines = [icdBeacon(0, 7), icdBeacon(60, 7.1, ",RC=3"), icdBeacon(65, 7.2), icdBeacon(600, 7.3, ",RC=4")];
  await showTelemetry(page, lines, "?plot=smart-qso-icd:bv,smart-qso-icd:rc");
  for (const key of ["End", "ArrowLeft"]) await plot(page).press(key);
  await expect(page.locator(".telemetry-readout strong")).toContainText("07:01:05");
  await expect(page.locator(".telemetry-readout dd")).toHaveText(["7.2 V", "no reading"]);
});

test("on a phone the plot's key names each line in full", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await page.addInitScript(() => {
    window.painted = new Set();
    const { fillText } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
      window.painted.add(text);
      fillText.call(this, text, ...place);
    };
  });
  const lines = [0, 60].map((second) => icdBeacon(second, 7, ",SV=9.1V,BUSV=5.0V"));
  await showTelemetry(page, lines, "?plot=smart-qso-icd:bv,smart-qso-icd:sv,smart-qso-icd:busv");
  const labels = page.locator(".telemetry-chips button");
  await expect(labels).toHaveCount(3);
  await expect.poll(() => page.evaluate(() => [...window.painted])).toEqual(expect.arrayContaining(await labels.allTextContents()));
});

test("among thousands of stations the menu stays short, and any is found by name", async ({ page }) => {
  const lines = Array.from({ length: 3000 }, (_, index) => heard(index, frame(`K${index}X`, "APRS", `T#001,${index % 200}`)));
  await showTelemetry(page, lines);
  await expect(page.getByText("The menu has the first 200 of 3,000.")).toBeVisible({ timeout: 120_000 });
  const menu = page.getByLabel("Satellite or station");
  expect(await menu.locator("option").count()).toBeLessThanOrEqual(201);
  await page.getByLabel("Find by name").fill("k2999");
  await menu.selectOption("K2999X");
  await expect(page.locator(".telemetry-values")).toContainText("199");
});

test("a received label cannot turn a value round", async ({ page }) => {
  const payloads = [":N0CALL   :PARM.Volts\u202e", ":N0CALL   :UNIT.V", "T#001,127", "T#002,128"];
  await showTelemetry(page, payloads.map((payload, index) => heard(index, frame("N0CALL", "APRS", payload))), "?format=aprs&field=a1");
  await plot(page).press("End");
  await expect(page.locator(".telemetry-readout dd")).toHaveText("128 V");
  expect(await page.getByRole("main").evaluate((main) => main.outerHTML)).not.toContain("\u202e");
});

test("a log that is opened twice counts once in all passes", async ({ page }) => {
  await importLog(page, TWO_RUNS);
  await page.getByTestId("open-file").setInputFiles({ name: "again.csv", mimeType: "text/csv", buffer: Buffer.from([...TWO_RUNS, icdBeacon(3600, 6)].join("\n")) });
  await expect(page.getByRole("main")).toContainText("21 frames");
  await open(page, "#/telemetry?passes=all");
  await expect(page.getByText("21 packets.")).toBeVisible();
});

const KAITAI = `meta:
  id: club_sat
  endian: be
seq:
  - id: header
    size: 16
  - id: battery
    type: u2
    doc: Counts of the battery's converter
`;

test("a Kaitai file's values are raw until they are given a scale, and their bytes light up in Explore", async ({ page }) => {
  const frames = [3900, 3950].map((counts) => frame("W1XYZ", "CQ", [counts >> 8, counts & 255]));
  await importLog(page, frames.map((hex, index) => heard(60 * index, hex)));
  await open(page, "#/build/formats");
  await page.getByTestId("import-format").setInputFiles({ name: "club.ksy", mimeType: "text/plain", buffer: Buffer.from(KAITAI) });
  await expect(page.getByLabel("Reads the packets of")).toHaveValue("");

  await open(page, "#/telemetry");
  await expect(row(page, /battery/i)).toContainText("3950 raw");
  await expect(row(page, /battery/i)).toContainText("Counts of the battery's converter");
  await page.getByRole("button", { name: /Add a scale: battery/i }).click();
  await page.getByLabel("Scale", { exact: true }).fill("2/1000");
  await page.getByLabel("Unit").fill("V");
  await page.getByRole("button", { name: "Save", exact: true }).click();
  await expect(row(page, /battery/i)).toContainText(/7\.90* V/);
  await page.reload();
  await expect(plot(page)).toHaveAccessibleName(/Plot of 2 readings/);
  expect((await save(page, "Save CSV")).bytes.toString()).toMatch(/"battery \(V\)"\r\n.*,7\.8\r\n.*,7\.9\r\n/);

  await open(page, `#/explore?frame=${frames[0]}&at=bytes.17`);
  await expect(page.locator(".explore-trail [data-layer=values]")).toHaveText(/battery: 7\.80* V/i);
  await open(page, `#/explore?frame=${frames[0]}&mode=fsk9600%2Fusp`);
  await page.getByRole("button", { name: /battery/i }).click();
  await expect(page.locator(".hex-bytes .explore-lit")).toHaveText(["0f", "3c"]);
});

test("limits set in the designer let 6.95 V be built, and mark it in Listen, on a tile, in the plot and as an event", async ({ page }) => {
  await open(page, "#/build/formats");
  await page.getByRole("button", { name: "New format" }).click();
  await page.getByText("Link, length and satellite").click();
  await page.getByLabel("Sent every").fill("30");
  const battery = page.getByRole("group", { name: "Field 1" });
  await battery.getByText("More").click();
  await battery.getByLabel("Yellow below").fill("7.2");
  await battery.getByLabel("Red below").fill("7.5");
  await expect(battery).toContainText("red limit must lie outside the yellow one");
  await battery.getByLabel("Red below").fill("6.5");
  await page.getByRole("group", { name: "Field 2" }).getByLabel("Name", { exact: true }).fill("Resets");
  await page.getByRole("group", { name: "Field 2" }).getByLabel("Unit").fill("");
  await screenshots(page, "alarms-designer");
  await page.getByRole("button", { name: "Save" }).first().click();
  await page.getByRole("textbox", { name: "Battery" }).fill("6.95");
  await expect(page.getByText(/MYSAT&<0x1b>/).first()).toBeVisible();

  const beacon = ([second, millivolts, resets]) =>
    heard(second, frame("N0CALL", "CQ", [...Buffer.from("MYSAT"), millivolts & 255, millivolts >> 8, resets]));
  await importLog(page, [[0, 7800, 1], [30, 7200, 1], [60, 6400, 1], [180, 7500, 2], [210, 6950, 2]].map(beacon));
  await page.getByText("6.950 V").first().click();
  await expect(page.locator(".readout.alarm-yellow")).toContainText("6.950 Vbelow the yellow limit of 7.2 V");
  await screenshots(page, "alarms-listen");

  await open(page, "#/telemetry");
  await expect(page.locator(".telemetry-headline .alarm-yellow").first()).toHaveText(
    "Battery6.950 Vbelow the yellow limit of 7.2 Vmin 6.400 V, max 7.800 V",
  );
  await expect(page.getByRole("list", { name: "Events" }).getByRole("listitem")).toHaveText([
    /^Yellow.*07:03:30.*Battery: 6.950 V is below the yellow limit of 7.2 V/,
    /^Restart.*07:03:00.*Resets went from 1 to 2/,
    /^Normal.*07:03:00.*7.500 V is within its limits again/,
    /^Silence.*Heard again after 2 min. A beacon is due every 30 s/,
    /^Red.*07:01:00.*6.400 V is below the red limit of 6.5 V/,
  ]);
  const bands = () =>
    plot(page).locator("canvas").evaluate((canvas) => {
      const { data } = canvas.getContext("2d").getImageData(Math.round(canvas.width * 0.7), 0, 1, canvas.height);
      const column = Array.from({ length: canvas.height }, (_, y) => data.slice(4 * y, 4 * y + 3).join());
      return [...new Set(column)].filter((colour) => ["252,241,217", "252,233,230"].includes(colour));
    });
  await expect.poll(bands, "a yellow band over a red one").toEqual(["252,241,217", "252,233,230"]);
  await screenshots(page, "alarms");
});

test("a beacon that falls silent while it is listened to is called overdue", async ({ microphone }) => {
  const [beacon, padded] = [genPackets(["KK6XXX>CQ:KK6XXX  00420735SOC=68%|73!"]).path, scratchFile("padded.wav")];
  execFileSync("sox", [beacon, padded, "pad", "2", "60"]);
  const page = await microphone(padded);
  await open(page);
  await page.getByRole("button", { name: "Listen", exact: true }).click();
  await page.getByRole("navigation").getByRole("link", { name: "Telemetry" }).click();
  await expect(page.locator(".telemetry-headline")).toContainText("68");
  await expect(page.getByText("The beacon is overdue")).toBeHidden();
  await page.evaluate(() => {
    const { now } = Date;
    Date.now = () => now() + 91_000;
  });
  await expect(page.getByRole("status").filter({ hasText: "overdue" })).toContainText("It is due every 60 s.");
});
