import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, genPackets, open, recording, scratchFile, screenshots, test } from "./support/index.js";

// KITE-1>EARTH, then "Hi!", 156, 61, 126 and 2. Its FCS is 0x9EA1.
const KITE = "8a82a4a89040e09692a88a40406303f04869219c3d7e02";

const layers = (page) => page.getByRole("application", { name: "Layers" });
const sentence = (page) => page.locator(".explore-sentence");
const outcome = (page) => page.locator(".explore-outcome");
const written = (page, layer) => page.locator(`.explore-trail [data-layer=${layer}]`);
const lit = (page, layer) => page.locator(`[data-lit=${layer}]`);
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

async function keys(page, ...names) {
  for (const name of names) await page.keyboard.press(name);
}

/** Waits until a frame goes by with no change. On a busy machine, one action is drawn over several tasks. */
function settled(page) {
  return page.evaluate(async () => {
    let isChanging = true;
    const observer = new MutationObserver(() => (isChanging = true));
    observer.observe(document.querySelector("main"), { subtree: true, childList: true, attributes: true });
    while (isChanging) {
      isChanging = false;
      await new Promise((drawn) => requestAnimationFrame(() => setTimeout(() => requestAnimationFrame(drawn))));
    }
    observer.disconnect();
  });
}

async function copiedLink(page) {
  const read = () => page.evaluate(() => navigator.clipboard.readText());
  await page.evaluate(() => navigator.clipboard.writeText(""));
  await press(page, "Copy link to this view");
  await expect.poll(read).not.toBe("");
  return read();
}

/** Each lit layer's stretch of the axis, as "first..past" in bits on air. */
async function litBits(page) {
  await settled(page);
  return page
    .locator("[data-lit]")
    .evaluateAll((rects) => Object.fromEntries(rects.map(({ dataset }) => [dataset.lit, dataset.bits])));
}

/** Where the middle of a bit on air is drawn in a layer, judged from what is lit now. */
async function placeOf(page, layer, bit) {
  await layers(page).scrollIntoViewIfNeeded();
  await settled(page);
  return lit(page, layer).evaluate((rect, bit) => {
    const [first, past] = rect.dataset.bits.split("..").map(Number);
    const { x, y, width, height } = rect.getBBox();
    const point = new DOMPoint(x + ((bit + 0.5 - first) * width) / (past - first), y + height / 2);
    const onScreen = point.matrixTransform(rect.getScreenCTM());
    return [onScreen.x, onScreen.y];
  }, bit);
}

test("a selected byte lights its span in every layer", async ({ page }) => {
  await open(page, "#/explore");
  await expect(sentence(page)).toContainText("'K' is 0x4B, shifted left to 0x96");
  await press(page, "Show the whole frame");

  // A flag and 21 bytes come first. 0x7E is sent as 011111010, after a low tone.
  await page.mouse.click(...(await placeOf(page, "bytes", 180)));
  await page.mouse.move(0, 0);
  const span = "176..185";
  expect(await litBits(page)).toEqual({
    sound: span,
    tones: span,
    levels: span,
    air: span,
    data: span,
    bytes: span,
    values: span,
    fields: "136..193",
  });
  for (const [layer, text] of Object.entries({
    sound: "146.67 to 154.17 ms",
    tones: "LLLLLLHHL",
    levels: "MMMMMMSSM",
    air: "011111(0)10",
    data: "01111110",
    bytes: "01111110 = 0x7E",
    fields: "Payload: 7 bytes",
    values: "Orbits: 126",
  })) {
    await expect(written(page, layer)).toHaveText(text);
  }

  // The outline stands where those bits are on an axis of 217, and over those very digits.
  await layers(page).focus();
  const leftAndWidth = (rect) => [rect.x.baseVal.value, rect.width.baseVal.value];
  const axis = await layers(page).locator("clipPath rect").first().evaluate(leftAndWidth);
  const box = await lit(page, "air").evaluate(leftAndWidth);
  expect(box[0]).toBeCloseTo(axis[0] + (axis[1] * 176) / 217, 0);
  expect(box[1]).toBeCloseTo((axis[1] * 9) / 217, 0);
  await keys(page, "+", "+", "+");
  await settled(page);
  const digits = await lit(page, "air").evaluate((rect) => {
    const { x, y, width, height } = rect.getBBox();
    const inRow = [...document.querySelectorAll(".explore-diagram text")].filter((text) => {
      const baseline = Number(text.getAttribute("y"));
      return baseline > y && baseline < y + height;
    });
    const glyphs = inRow.flatMap((text) => [...text.x.baseVal].map((at, index) => [at.value, text.textContent[index]]));
    const inside = glyphs.filter(([at]) => at > x && at < x + width).sort(([a], [b]) => a - b);
    return inside.map(([, digit]) => digit).join("");
  });
  expect(digits).toBe("011111010");
});

test("the mouse previews, and the keyboard walks from a tone down to its meaning", async ({ page }) => {
  await open(page, "#/explore");
  await page.mouse.move(...(await placeOf(page, "tones", 67)));
  await expect(sentence(page)).toContainText("The high tone, 2200 Hz");
  await page.mouse.move(0, 0);
  await expect(sentence(page)).toContainText("'K' is 0x4B");

  await layers(page).focus();
  await keys(page, "PageDown", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowDown", "ArrowDown");
  await expect(sentence(page)).toContainText("It is sent as 156, in 1 byte, and that means 7.8");
  await keys(page, "ArrowUp", "ArrowUp", "ArrowUp", "ArrowUp", "ArrowUp");
  await expect(sentence(page)).toContainText("Level 161 of 217");
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true });

  test("a tap selects, a drag pans and a pinch zooms", async ({ page, context }) => {
    await open(page, "#/explore");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await page.touchscreen.tap(...(await placeOf(page, "air", 66)));
    await expect(sentence(page)).toContainText("On air, bit 67 of 217");

    const device = await context.newCDPSession(page);
    const [x, y] = await placeOf(page, "air", 66);
    const touch = async (...moments) => {
      for (const [index, xs] of moments.entries()) {
        const touchPoints = xs.map((x, id) => ({ x, y, id }));
        await device.send("Input.dispatchTouchEvent", { type: index ? "touchMove" : "touchStart", touchPoints });
      }
      await device.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    };
    const bitWidth = async () => (await placeOf(page, "air", 67))[0] - (await placeOf(page, "air", 66))[0];
    const before = await bitWidth();
    await touch([x], [x + 30], [x + 60]);
    await expect.poll(async () => (await placeOf(page, "air", 66))[0] - x).toBeCloseTo(60, -0.6);
    await touch([x, x + 50], [x, x + 75], [x, x + 100]);
    await expect.poll(async () => (await bitWidth()) / before).toBeCloseTo(2, 0.7);
    await expect(sentence(page)).toContainText("On air, bit 67 of 217");
  });
});

test("a flipped tone spoils two bits and the FCS, and undo mends it", async ({ page }) => {
  await open(page, "#/explore");
  await expect(outcome(page)).toContainText("FCS passes");
  await page.mouse.click(...(await placeOf(page, "air", 66)));
  await press(page, "Flip this tone");
  await expect(outcome(page)).toContainText("FCS fails");
  await expect(outcome(page)).toContainText("2 bits came out wrong");
  await expect(written(page, "fields")).toHaveText("Source: MITE-1");
  await press(page, "Undo");
  await expect(outcome(page)).toContainText("FCS passes");

  await press(page, "Flip this bit");
  await expect(outcome(page)).toContainText("The FCS that came is 0x9EA1");
  await expect(written(page, "fields")).toHaveText("Source: IITE-1");
  await page.getByLabel("The sender stuffs zeros").uncheck();
  await expect(outcome(page)).toContainText("false flag");
});

test("a link brings back the damage and the selection", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await open(page, `#/explore?frame=${KITE}&mode=fsk9600&at=scrambler.70`);
  await expect(sentence(page)).toContainText("The pulses 12 and 17 places back");
  await press(page, "Flip this pulse");
  const other = await context.newPage();
  await other.goto(await copiedLink(page));
  await expect(outcome(other)).toContainText("6 bits came out wrong");
  await expect(sentence(other)).toContainText("Scrambler, step 70 of 217");

  await open(page, "#/explore?frame=8a8");
  await expect(page.getByRole("alert")).toContainText("odd number of hex digits");
});

test("bytes open into named bits, and the FCS into a register that steps", async ({ page }) => {
  await open(page, "#/explore?at=bytes.14");
  await press(page, "1 in the 2s place, SSID");
  expect((await litBits(page)).air).toBe("113..114");

  await layers(page).focus();
  await keys(page, "ArrowDown", "End");
  await expect(page.getByTestId("register")).toHaveText("0x615E");
  for (const [button, contents] of [["Start", "0xFFFF"], ["Next bit", "0xFBF7"], ["Next byte", "0x24D5"]]) {
    await press(page, button);
    await expect(page.getByTestId("register")).toHaveText(contents);
  }
});

test("typed text becomes a frame, and stays text", async ({ page }) => {
  await open(page, "#/explore");
  await page.getByLabel("From", { exact: true }).fill("ada");
  await expect(sentence(page)).toContainText("'A' is 0x41, shifted left to 0x82");
  await page.getByLabel("Or type a message").pressSequentially("<b>&~");
  await expect(sentence(page)).toContainText("'~' is 0x7E in ASCII");
  await expect(layers(page).getByText("<b>&~", { exact: true })).toBeVisible();
  await page.getByLabel("From", { exact: true }).fill("Alexandra");
  await expect(page.getByRole("alert")).toContainText("at most 6 characters");
  await page.reload();
  await expect(written(page, "fields")).toHaveText("Payload: <b>&~");
});

test("a typed message and an opened frame both outlast the other, and a change of section", async ({ page }) => {
  const [message, from] = [page.getByLabel("Or type a message"), page.getByLabel("From", { exact: true })];
  await open(page, "#/explore");
  await message.fill("ROCKET");
  await page.getByRole("link", { name: "Worksheet" }).click();
  await page.getByLabel("With answers").check();
  await from.fill("ada");
  await expect(page.getByRole("article")).toContainText("ADA>CQ:ROCKET");
  await page.reload();
  await expect(message).toHaveValue("ROCKET");

  const [real] = recording("swiatowid").frames;
  await open(page, `#/explore?frame=${real}`);
  await expect(page.getByLabel("Frame", { exact: true })).toHaveValue("The frame that you opened");
  await from.fill("bob");
  await expect(page).toHaveURL(new RegExp(real));
  await message.pressSequentially("S!");
  await expect(page.getByLabel("Frame", { exact: true })).toHaveValue("Your message");
  await page.goBack();
  await expect(page).toHaveURL(new RegExp(real));
  await page.getByLabel("Frame", { exact: true }).selectOption("Your message");
  await expect(page).not.toHaveURL(new RegExp(real));
  await page.getByLabel("Frame", { exact: true }).selectOption("The frame that you opened");
  await expect(page).toHaveURL(new RegExp(real));
});

test("on a short screen the selected byte and its sentence are both in view", async ({ page }) => {
  for (const [width, height] of [[1366, 650], [1280, 720], [1536, 730]]) {
    await page.setViewportSize({ width, height });
    await open(page, "#/explore");
    await expect(lit(page, "bytes")).toBeInViewport({ ratio: 0.99 });
    await expect(sentence(page)).toBeInViewport({ ratio: 0.99 });
    const overlaps = async () => {
      const [a, b] = [await lit(page, "bytes").boundingBox(), await sentence(page).boundingBox()];
      return a.y < b.y + b.height && b.y < a.y + a.height && a.x < b.x + b.width && b.x < a.x + a.width;
    };
    await expect.poll(overlaps).toBe(false);
  }
});

test("slowed playback sounds the true tones and moves the selection", async ({ page }) => {
  await page.addInitScript(() => {
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function (...when) {
      const samples = this.buffer.getChannelData(0);
      const waves = samples.filter((sample, at) => sample > 0 && samples[at - 1] <= 0).length;
      window.lastSound = { hertz: waves / this.buffer.duration, seconds: this.buffer.duration };
      return start.apply(this, when);
    };
  });
  const lastSound = () => page.evaluate(() => window.lastSound);
  await open(page, "#/explore?at=tones.66");
  for (const [number, hertz] of [[67, 1200], [68, 2200]]) {
    await press(page, "Step on one bit");
    await expect(sentence(page)).toContainText(`Tone ${number} of`);
    expect((await lastSound()).hertz).toBeCloseTo(hertz, -1.3);
  }
  await press(page, "Play");
  expect((await lastSound()).seconds).toBeCloseTo(150 / 6, 2);
  await expect(sentence(page)).toContainText(/Tone ([789]|[12]\d)\d of/);
  await press(page, "Pause");

  await page.getByRole("radio", { name: "Full speed" }).click();
  await settled(page);
  const paused = await sentence(page).textContent();
  await press(page, "Play");
  expect((await lastSound()).seconds).toBeLessThan(0.5);
  await expect(page.getByRole("button", { name: "Play" })).toBeVisible();
  await expect(sentence(page)).toHaveText(paused);
});

for (const [name, audio] of [
  ["an off-air AFSK frame", () => recording("swiatowid")],
  ["a 9600 bit/s frame from Dire Wolf", () => genPackets(["N0CALL>CQ:scrambled"], { baud: 9600 })],
]) {
  test(`${name} opens from Listen with its audio, soft values and eye`, async ({ page, context }) => {
    await context.grantPermissions(["clipboard-read", "clipboard-write"]);
    await open(page);
    await page.getByTestId("open-file").setInputFiles(audio().path);
    const entry = page.locator(".entry").first();
    await entry.click();
    await page.getByRole("link", { name: "Open in Explore" }).click();
    await expect(page.getByText("This is the sound as it was received")).toBeVisible();
    await expect(page.getByRole("region", { name: "Eye diagram" }).locator("svg")).toBeVisible();
    await page.mouse.click(...(await placeOf(page, "soft", 66)));
    await expect(sentence(page)).toContainText(/measured [+−]\d\.\d\d/);
    await expect(outcome(page)).toContainText("FCS passes");
    await press(page, "Flip this bit");
    await expect(outcome(page)).toContainText("frame lost");
    await press(page, "Undo");
    await expect(lit(page, "soft")).toBeAttached();

    await page.mouse.click(...(await placeOf(page, "bytes", 66)));
    await settled(page);
    const [link, tones] = [await copiedLink(page), await written(page, "tones").textContent()];
    await page.goto("about:blank");
    await page.goto(link);
    await expect(page.getByText("A link holds no audio")).toBeVisible();
    await expect(written(page, "tones")).toHaveText(tones);
  });
}

test("a coded packet opens by its framing's spans, and heals 16 bytes but not 17", async ({ page }) => {
  await open(page, "#/explore?frame=82a7800101020304bacffc29&mode=fsk4800%2Fax100");
  await expect(page.locator(".explore-span h3")).toHaveText(["Preamble", "Sync word", "Header", "Packet", "Parity", "Tail"]);
  await expect(page.locator(".explore-air").nth(1)).toHaveText("930b51de");
  await expect(page.getByRole("region", { name: "The packet" })).toContainText("node 1 port 0 to node 10 port 30");
  for (let bytes = 0; bytes < 16; bytes++) await press(page, "Damage one more byte");
  await expect(outcome(page)).toContainText("16 bytes corrected");
  await press(page, "Damage one more byte");
  await expect(outcome(page)).toContainText("Too many errors to correct");
  await page.locator(".explore-air del").first().click();
  await expect(outcome(page)).toContainText("16 bytes corrected");

  await page.getByLabel("Mode").selectOption("bpsk1200/ao40");
  await expect(page.locator(".explore-span h3")).toHaveText(["Preamble", "Coded packet", "Tail"]);
  await expect(outcome(page)).toHaveText("Packet received");

  const steps = page.getByRole("list", { name: "Steps" }).getByRole("button");
  await expect(steps).toHaveText(["Packet", "Parity", "Randomiser", "Convolutional code", "Sync word", "Interleaver", "Frame", "NRZI"]);
  await press(page, "Damage a burst");
  await expect(outcome(page)).toContainText(/packet received/i);
  await press(page, "Interleaver");
  const [before, after] = ["Before", "After"].map((name) => page.getByRole("group", { name }));
  await expect(after).toContainText("650 bytes. Byte 1 of the packet is spread over 16 of them.");
  await expect(after.locator("del")).toHaveCount(8);
  await expect(before.locator("del")).toHaveCount(64);

  const constellation = page.getByRole("region", { name: "Constellation" });
  await expect(constellation).toContainText("0 of 400 symbols are on the wrong side");
  await constellation.getByLabel("Signal over noise").fill("0");
  await expect(constellation).toContainText(/[234]\d of 400 symbols are on the wrong side/);
  await constellation.getByLabel("Signal over noise").fill("5");
  await screenshots(page, "explore-packet");
});

test("the view saves as an SVG that another program can draw", async ({ page }) => {
  await open(page, "#/explore");
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Save as SVG")]);
  const path = scratchFile(download.suggestedFilename());
  await download.saveAs(path);
  expect(readFileSync(path, "utf8")).toContain("'K' is 0x4B, shifted left to 0x96");
  const toGrey = ["-f", "rawvideo", "-pix_fmt", "gray", "-"];
  const grey = execFileSync("ffmpeg", ["-v", "error", "-i", path, ...toGrey], { maxBuffer: 1e7 });
  const dark = grey.filter((pixel) => pixel < 128).length / grey.length;
  expect(dark).toBeGreaterThan(0.01);
  expect(dark).toBeLessThan(0.2);
});
