import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { direWolfFrames, expect, exportedFrames, genPackets, open, recording, scratchFile, test } from "./support/index.js";

test.use({ permissions: ["clipboard-read", "clipboard-write"] });

const button = (within, name) => within.getByRole("button", { name, exact: true });
const field = (within, name) => within.getByLabel(name, { exact: true });
const tab = (page, name) => page.getByRole("tab", { name }).click();
const choose = (page, name) => page.getByRole("radio", { name, exact: true }).click();
const line = (page) => page.getByTestId("line");

async function download(page, name = "Download WAV") {
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  const path = scratchFile(file.suggestedFilename());
  await file.saveAs(path);
  return path;
}

async function copy(page, name) {
  await page.evaluate(() => navigator.clipboard.writeText(""));
  await button(page, name).click();
  const read = () => page.evaluate(() => navigator.clipboard.readText());
  await expect.poll(read).not.toBe("");
  return read();
}

async function freshProfile({ browser, faults, site }) {
  const context = await browser.newContext({ baseURL: site.url, permissions: ["clipboard-read", "clipboard-write"] });
  faults.watch(context, site.url);
  return context.newPage();
}

async function decodeInListen(page, path) {
  await page.getByRole("navigation").getByRole("link", { name: "Listen" }).click();
  await page.getByTestId("open-file").setInputFiles(path);
}

const definition = (scale) => `version = 1
id = "club"
name = "Club"
[match]
prefix = "CL"
[[field]]
constant = "CL"
[[field]]
name = "volts"
type = "u8"
unit = "V"
scale = ${scale}
example = 6.5
`;

async function importFormat(page, buffer) {
  await tab(page, "Formats");
  await page.getByTestId("import-format").setInputFiles({ name: "club.toml", mimeType: "text/plain", buffer });
}

test("a format made in the table is sent, read by atest, decoded by Listen and restored from its link", async ({
  page,
  browser,
  faults,
  site,
}) => {
  await open(page, "#/build");
  await button(page, "New format").click();
  await field(page, "Format name").fill("KiteSat");
  await field(page, "Callsign").fill("K1TE-3");
  await field(page, "Starts with").fill("KS");
  await field(page, "Byte order").selectOption("big");
  await button(page, "Remove field 2").click();
  await button(page, "Add field").click();
  const row = page.getByRole("group", { name: "Field 2" });
  await field(row, "Name").fill("Spin rate");
  await field(row, "Type").selectOption("i16");
  await field(row, "Unit").fill("rpm");
  await field(row, "Scale").fill("0,25");
  await expect(field(row, "Scale")).toHaveAccessibleDescription(/decimal point/);
  await field(row, "Scale").fill("0.25");
  await button(page, "Save format").click();

  await field(page, "Battery").fill("8.25");
  await field(page, "Spin rate").fill("-12.6");
  await expect(page.locator("[data-name=spin_rate]")).toContainText(/sends -12\.50? rpm/);
  // CQ, K1TE-3, UI, no layer 3; then "KS", 8250 and -50.
  const frame = "86a240404040e0" + "9662a88a404067" + "03f0" + "4b53" + "203a" + "ffce";
  const wav = await download(page);
  expect(direWolfFrames(wav)).toEqual([frame]);

  const link = await copy(page, "Copy link");
  const other = await freshProfile({ browser, faults, site });
  await other.goto(link);
  await expect(field(other, "Spin rate")).toHaveValue("-12.6");
  await expect(other.getByText("KiteSat came with the link")).toBeVisible();
  expect(direWolfFrames(await download(other))).toEqual([frame]);
  await other.context().close();

  await decodeInListen(page, wav);
  await expect(page.locator(".entry").first()).toContainText(/8\.250? V/);
  await page.reload();
  await open(page, "#/build/formats");
  await button(page.getByRole("group", { name: "KiteSat" }), "Edit").click();
  await expect(field(row, "Scale")).toHaveValue("0.25");
});

test("a change reaches every preview, and a bad value stops all of them", async ({ page }) => {
  await open(page, "#/build");
  const soc = page.locator("[data-name=soc]");
  const fcs = await page.getByTestId("fcs").textContent();
  await soc.getByRole("slider").fill("9");
  await expect(line(page)).toContainText("SOC=9 ");
  await expect(page.getByTestId("fcs")).not.toHaveText(fcs);
  expect(direWolfFrames(await download(page))).toEqual([await copy(page, "Copy hex")]);

  await soc.getByRole("textbox").fill("nine");
  await expect(soc.getByRole("textbox")).toHaveAccessibleDescription(/nine/);
  await expect(button(page, "Download WAV")).toBeDisabled();
  await expect(page.getByRole("link", { name: "Open in Explore" })).toBeHidden();
  await button(page, "Undo").click();
  await expect(page.getByTestId("fcs")).toHaveText(fcs);
  // Ten seconds of flags at each end keep Stop in view.
  for (const name of ["Preamble", "Tail"]) await field(page, name).fill("1500");
  await button(page, "Play").click();
  await expect(button(page, "Stop")).toBeVisible();
});

test("a field that changes the form keeps the focus", async ({ page }) => {
  await open(page, "#/build?format=genesat-1");
  await field(page, "Well number").clear();
  await page.keyboard.type("123");
  await expect(field(page, "Well number")).toHaveValue("123");
  await expect(field(page, "Radio voltage")).toBeVisible();
  await field(page, "Well number, slider").focus();
  for (let step = 0; step < 3; step++) await page.keyboard.press("ArrowRight");
  await expect(field(page, "Well number")).toHaveValue("126");
  await field(page, "Battery heater").uncheck();
  await expect(field(page, "Power state")).toHaveValue("31");
});

test("the draft survives a reload and a visit to Explore", async ({ page }) => {
  await open(page, "#/build");
  await choose(page, "Text");
  await field(page, "Payload text").fill("<b>still text</b>");
  const frame = await copy(page, "Copy hex");
  await page.getByRole("link", { name: "Open in Explore" }).click();
  await expect(page).toHaveURL(new RegExp(`#/explore\\?frame=${frame}&mode=afsk1200`));
  await page.goBack();
  await expect(page).toHaveURL(/#\/build\?s=1\./);
  const before = page.url();
  await field(page, "Source").fill("N0CALL");
  await expect(page).not.toHaveURL(before);
  await page.reload();
  await expect(line(page)).toHaveText("N0CALL-1>BEACON:<b>still text</b>");

  await open(page, "#/");
  await page.reload();
  await page.getByRole("link", { name: "Build", exact: true }).click();
  await expect(line(page)).toHaveText("N0CALL-1>BEACON:<b>still text</b>");
});

test("an unsaved table and an own picture survive a reload at once", async ({ page }) => {
  await open(page, "#/build");
  await choose(page, "SSTV picture");
  const picture = scratchFile("own.png");
  execFileSync("ffmpeg", ["-v", "error", "-f", "lavfi", "-i", "color=0xE08020:s=800x616,noise=alls=20", "-frames:v", "1", picture]);
  await page.getByTestId("open-picture").setInputFiles(picture);
  await expect(button(page, "Use the test card")).toBeVisible();
  const canvas = page.getByRole("img", { name: "The picture as it is sent" });
  const pixels = () => canvas.evaluate((canvas) => canvas.toDataURL());
  const isOrange = () => canvas.evaluate((canvas) => canvas.getContext("2d").getImageData(100, 128, 120, 1).data.filter((_, at) => at % 4 === 0).every((red) => red > 150));
  await expect.poll(isOrange).toBe(true);
  const before = await pixels();
  await page.reload();
  await expect(button(page, "Use the test card")).toBeVisible();
  await expect.poll(pixels).toBe(before);

  await choose(page, "Packet");
  await button(page, "New format").click();
  await expect(page).toHaveURL(/formats\?s=/);
  // The address is never written again, as when the reload comes before its delay.
  await page.evaluate(() => (history.replaceState = () => {}));
  await field(page, "Format name").fill("Unsaved");
  await page.reload();
  await expect(field(page, "Format name")).toHaveValue("Unsaved");

  // The address is written once more, as when its delay ends during the reload.
  await page.evaluate(() => {
    const { replaceState } = history;
    history.replaceState = (...entry) => {
      window.earlier = location.href;
      replaceState.apply(history, entry);
    };
  });
  await field(page, "Callsign").fill("K1B");
  const earlier = await (await page.waitForFunction(() => window.earlier)).jsonValue();
  await page.goto("about:blank");
  await page.goto(earlier);
  await expect(field(page, "Callsign")).toHaveValue("K1B");
});

test("a format that is renamed and rescaled keeps its typed values, and is there once", async ({ page }) => {
  await open(page, "#/build");
  await button(page, "New format").click();
  const scale = field(page.getByRole("group", { name: "Field 1" }), "Scale");
  await scale.fill("3.3/1023");
  await button(page, "Save format").click();
  const toast = await page.getByText("MySat is saved").boundingBox();
  await field(page, "Battery").fill("3.9");
  const navigation = await page.getByRole("navigation").boundingBox();
  expect(toast.y).toBeGreaterThan(navigation.y + navigation.height);

  await tab(page, "Formats");
  await button(page, "Edit").click();
  await expect(scale).toHaveValue("3.3/1023");
  await field(page, "Format name").fill("OurSat");
  await scale.fill("0");
  await expect(scale).toHaveAccessibleDescription("The scale must not be 0.");
  await scale.fill("0.002");
  await page.reload();
  await button(page, "Save format").click();
  await expect(field(page, "Battery")).toHaveValue("3.9");
  await expect(field(page, "Format")).toHaveValue("oursat");
  await tab(page, "Formats");
  await expect(page.locator(".build-saved li")).toHaveText([/OurSat/]);
});

test("a received frame opens in its mode, and goes out again as it came", async ({ page }) => {
  for (const [name, mode, baud] of [
    ["ao27", "afsk1200", 1200],
    ["quetzal1-4800", "fsk4800", 4800],
    ["tigrisat-9600", "fsk9600", 9600],
  ]) {
    const [frame] = recording(name).frames;
    await open(page, `#/build?frame=${frame}&mode=${mode}`);
    await expect(field(page, "Link")).toHaveValue(mode);
    expect(direWolfFrames(await download(page), baud)).toEqual([frame]);
  }
  const [frame] = genPackets(["N0CALL-7>APRS,WIDE1-1:hello"]).frames;
  await open(page, `#/build?frame=${frame}`);
  await field(page, "Payload text").fill("changed");
  await expect(line(page)).toHaveText("N0CALL-7>APRS,WIDE1-1:changed");
});

test("a link's format replaces a saved one only when told to", async ({ page, browser, faults, site }) => {
  const sender = await freshProfile({ browser, faults, site });
  await open(sender, "#/build");
  await importFormat(sender, Buffer.from(definition(0.1)));
  await button(sender, "Fill in").click();
  const link = await copy(sender, "Copy link");
  await sender.context().close();

  await open(page, "#/build");
  await importFormat(page, Buffer.from(`\ufeff${definition(0.5).replaceAll("\n", "\r\n")}`, "utf16le"));
  await expect(page.getByText("Club is saved")).toBeVisible();
  await page.goto(link);
  await expect(line(page)).toHaveText("N0CALL>CQ:CLA");
  await button(page, "Save format").click();
  await button(page, "Keep both").click();
  await expect(field(page, "Format")).toHaveValue("club-2");
  await tab(page, "Formats");
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    button(page.getByRole("group", { name: "Club", exact: true }), "Export").click(),
  ]);
  expect(readFileSync(await file.path(), "utf8")).toBe(definition(0.5));

  await button(page, "Delete Club").click();
  await button(page, "Bring it back").click();
  await expect(button(page, "Delete Club")).toBeVisible();
});

test("TOML shows its mistake in place, and decodes a sample as it is typed", async ({ page }) => {
  await open(page, "#/build/formats");
  await button(page, "New format").click();
  await choose(page, "TOML");
  const source = field(page, "Definition in TOML");
  await source.fill(definition(0.1).replace('"u8"', '"uint8"'));
  await expect(source).toHaveAccessibleDescription(/Line 10: .*"u8"/);
  await expect(button(page, "Save format")).toBeDisabled();
  await source.fill(definition(0.1));
  await field(page, "Sample payload").fill("43 4c 2a");
  await expect(page.getByRole("table", { name: "The sample, decoded" })).toContainText("4.2 V");

  await importFormat(page, Buffer.from("version = 2\n"));
  await expect(page.getByText(/club\.toml was not imported: line 1: .*newer/)).toBeVisible();
});

test("a damaged or newer link says so, and leaves a working editor", async ({ page }) => {
  await open(page, "#/build?s=1.eJzLSM3JyQcA");
  await expect(page.getByRole("alert")).toContainText("damaged or was cut short");
  await open(page, "#/build?s=2.anything");
  await expect(page.getByRole("alert")).toContainText("newer Beaconscope");
  await expect(line(page)).toContainText("SMARTQ-1>BEACON:");
});

test("Morse is read by multimon-ng", async ({ page }) => {
  await open(page, "#/build");
  await choose(page, "Morse");
  await expect(line(page)).toContainText("CX1SAT");
  await choose(page, "Text");
  await field(page, "Payload text").fill("cq cq de n0call 73");
  const raw = scratchFile("morse.raw");
  execFileSync("sox", [await download(page), "-r", "22050", raw, "pad", "1", "2"]);
  const heard = execFileSync("multimon-ng", ["-q", "-a", "MORSE_CW", "-t", "raw", raw], { encoding: "utf8" });
  expect(heard).toContain("CQ DE N0CALL 73");
});

test("direct FSK is plain, or scrambled as Dire Wolf expects", async ({ page }) => {
  await open(page, "#/build");
  const heard = (path) => execFileSync("atest", ["-B", "1200", "-g", path], { encoding: "latin1" });
  await field(page, "Link").selectOption("fsk1200/g3ruh");
  expect(heard(await download(page))).toContain("SMARTQ-1>BEACON:");
  await field(page, "Link").selectOption("fsk1200");
  const plain = await download(page);
  expect(heard(plain)).not.toContain("SMARTQ-1>BEACON:");
  await decodeInListen(page, plain);
  await expect(page.locator(".entry").first()).toContainText("SMARTQ-1");
});

test("any picture goes out as SSTV, and comes through the channel", async ({ page }) => {
  await open(page, "#/build");
  await choose(page, "SSTV picture");
  await field(page, "SSTV mode").selectOption("robot36");
  const [notPicture, picture] = [scratchFile("notes.png"), scratchFile("orange.jpg")];
  writeFileSync(notPicture, "not a picture");
  await page.getByTestId("open-picture").setInputFiles(notPicture);
  await expect(page.getByRole("alert")).toContainText("notes.png is not a picture");
  execFileSync("ffmpeg", ["-v", "error", "-f", "lavfi", "-i", "color=0xE08020:s=1600x1200", "-frames:v", "1", picture]);
  await page.getByTestId("open-picture").setInputFiles(picture);
  await expect(button(page, "Use the test card")).toBeVisible();
  const seconds = Number(execFileSync("soxi", ["-D", await download(page)], { encoding: "utf8" }));
  expect(seconds).toBeCloseTo(0.1 + 0.91 + 36 + 0.1, 1);

  await tab(page, "Channel");
  await expect(page.getByTestId("tally")).toHaveText("1 of 1 picture received", { timeout: 60_000 });
  const colour = await page.getByAltText("The picture as it was received").evaluate(async (image) => {
    await image.decode();
    const context = new OffscreenCanvas(320, 240).getContext("2d");
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(140, 100, 40, 40);
    return [0, 1, 2].map((part) => data.filter((_, at) => at % 4 === part).reduce((a, b) => a + b) / 1600);
  });
  [0xe0, 0x80, 0x20].forEach((wanted, part) => expect(Math.abs(colour[part] - wanted)).toBeLessThan(10));
});

test("frames stop as the signal sinks, and the sweep finds where", async ({ page }) => {
  test.slow();
  await open(page, `#/build?frame=${genPackets(["N0CALL>CQ:sinking"]).frames[0]}`);
  await field(page, "Sample rate").selectOption("11025");
  const frame = await copy(page, "Copy hex");
  await tab(page, "Channel");
  const tally = (text) => expect(page.getByTestId("tally")).toHaveText(text, { timeout: 60_000 });
  await tally("20 of 20 frames received");
  expect(direWolfFrames(await download(page))).toEqual(Array(20).fill(frame));
  await button(page, "Play").click();
  await expect(page.locator(".build-lamps > .playing:not(:first-child)")).toBeVisible();
  await field(page, "Signal over noise").fill("-10");
  await tally("0 of 20 frames received");
  await button(page, "Stop").click();

  await button(page, "Sweep the noise").click();
  const summary = page.getByTestId("sweep-summary");
  await expect(summary).toContainText("Half of the frames", { timeout: 150_000 });
  // In theory, FSK at 1200 bit/s loses half of such frames at 3 to 7 dB in 2500 Hz, by the detector.
  const halfWay = Number(/at (\S+)\sdB/.exec(await summary.textContent())[1]);
  expect(halfWay).toBeGreaterThan(0);
  expect(halfWay).toBeLessThan(8);
});

test("any baud is sent, and Dire Wolf hears it", async ({ page }) => {
  await open(page, "#/build");
  const frame = await copy(page, "Copy hex");
  await field(page, "Link").selectOption("fsk9600");
  await page.getByText("Any other link").click();
  await field(page, "Baud").fill("9");
  await expect(field(page, "Baud")).toHaveAccessibleDescription(/from 50 to/);
  await field(page, "Baud").fill("7200");
  await expect(field(page, "Link")).toHaveValue("fsk7200");
  expect(direWolfFrames(await download(page), 7200)).toEqual([frame]);
  await field(page, "Link").selectOption("afsk300");
  await expect(field(page, "Baud")).toHaveValue("300");
  expect(direWolfFrames(await download(page), 300)).toEqual([frame]);
});

test("ax100 carries a CSP packet, which survives a reload and comes out of Listen", async ({ page }) => {
  await open(page, "#/build");
  await choose(page, "Hex");
  await field(page, "Payload bytes").fill("01 02 03 04");
  await field(page, "Link").selectOption("fsk4800/ax100");
  await expect(field(page, "Destination port")).toHaveValue("30");
  await expect(page.getByTestId("crc")).toHaveText("0xBACFFC29");
  await page.reload();
  await expect(line(page)).toHaveText("82 A7 80 01 01 02 03 04 BA CF FC 29");
  await decodeInListen(page, await download(page));
  await expect(page.locator(".entry")).toHaveCount(1);
  expect(await exportedFrames(page)).toEqual(["82a7800101020304bacffc29"]);
});

test("a built-in format goes out on its satellite's link, and Telemetry names the satellite", async ({ page }) => {
  await open(page, "#/build?format=gomx-3&set.battery_voltage=15.125");
  await expect(field(page, "Link")).toHaveValue("fsk19200/ax100-rs");
  await decodeInListen(page, await download(page));
  await expect(page.locator(".entry")).toHaveCount(1);
  await open(page, "#/telemetry");
  await expect(page.getByRole("heading", { name: "GOMX-3 NORAD 40949" })).toBeVisible();
  await expect(page.locator(".telemetry-headline")).toContainText("15.125 V");
});

test("sweeps outlast a visit to the editor, and show what a code gains", async ({ page }) => {
  test.slow();
  await open(page, `#/build?frame=${genPackets(["N0CALL>CQ:coded"]).frames[0]}&mode=fsk9600`);
  await field(page, "Preamble").fill("40");
  const rows = page.getByRole("table", { name: "Sweeps compared" }).locator("tbody tr");
  for (const [index, link] of ["fsk9600", "fsk9600/usp"].entries()) {
    await field(page, "Link").selectOption(link);
    await tab(page, "Channel");
    await button(page, "Sweep the noise").click();
    await expect(rows.nth(index)).toContainText(/\d\sdB/, { timeout: 120_000 });
    await tab(page, "Editor");
  }
  await tab(page, "Channel");
  await expect(rows.locator("th")).toHaveText([/FSK 9600/, /FSK 9600, USP/]);
  // At one baud, the rate 1/2 code doubles the energy of a bit and gains more than 3 dB besides.
  expect(parseFloat(await rows.nth(1).locator("td").nth(1).textContent())).toBeGreaterThan(5);
});

test("saving a format that competes with another says so, and a frame is read once", async ({ page }) => {
  await open(page, "#/build/formats");
  await field(page, "Or start from a copy of a built-in format").selectOption("genesat-1");
  await button(page, "Save format").click();
  await expect(page.getByText(/"GeneSat-1 beacon" reads some of the same frames/)).toBeInViewport();
  await button(page, "Dismiss").click();
  await decodeInListen(page, await download(page));
  await expect(page.locator(".entry")).toHaveCount(1);
  await open(page, "#/telemetry");
  await expect(page.getByText("1 packet. Latest")).toBeVisible();
});

test("dragging over a received packet's bytes names them, in it and in its sender's others", async ({ page }) => {
  const { path, frames } = genPackets(["W1XYZ>CQ:<0x07><0x78><0x1e>ab", "W1XYZ>CQ:<0x07><0x14><0x1e>ab", "N0CALL>CQ:<0x07><0x01><0x01>ab"]);
  await open(page);
  await decodeInListen(page, path);
  await expect(page.locator(".entry")).toHaveCount(3);
  await open(page, `#/build/formats?describe=${frames[0]}&mode=afsk1200`);
  const byte = (at) => page.locator(`[data-byte="${at}"]`);
  await expect(byte(1).locator("span")).toHaveText(["78", "14"]);
  await byte(2).dragTo(byte(1));
  await expect(field(page, "Name for these bytes")).toBeFocused();
  await page.keyboard.type("Батарея\n");
  const row = page.getByRole("group", { name: "Field 2" });
  await field(row, "Scale").fill("0.001");
  await field(row, "Unit").fill("V");
  await expect(page.getByRole("table", { name: "The packets, decoded" }).locator("td")).toHaveText(["7.800 V", "7.700 V"]);
  await field(page, "First byte").fill("2");
  await button(page, "Name them").click();
  await expect(page.getByText("Some of these bytes are named already")).toBeVisible();

  await button(page, "Save format").click();
  await expect(page.getByText("W1XYZ beacon is saved")).toBeVisible();
  await open(page, "#/telemetry");
  await expect(page.getByText("2 packets. Latest")).toBeVisible();
  expect(readFileSync(await download(page, "Save CSV"), "utf8")).toContain('"Батарея (V)"');
});

test("on a phone the result stays in view, and nothing runs off the side", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await open(page, "#/build?format=antelsat-t1");
  const overflow = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  await page.locator("[data-name=adcs_voltage]").getByRole("textbox").fill("258");
  await expect(line(page)).toBeInViewport();
  await expect(button(page, "Play")).toBeInViewport();
  await button(page, "Details").click();
  await expect(page.getByTestId("fcs")).toBeVisible();
  await button(page, "Details").click();
  expect(await overflow()).toBe(0);
  await button(page, "New format").click();
  expect(await overflow()).toBe(0);
  await tab(page, "Channel");
  await expect(page.getByTestId("tally")).toBeInViewport();
  expect(await overflow()).toBe(0);
});
