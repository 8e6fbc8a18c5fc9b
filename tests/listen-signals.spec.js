// Morse and pictures on the Listen page, from signals that our transmitters did not make.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { button, detail, download, entries, expectActivity, openFiles, paste, sox } from "./listen-steps.js";
import { expect, open, scratchFile, test } from "./support/index.js";

const CQ_DE_W1AW = "-.-. --.- / -.. . / .-- .---- .- .--";
const TEST_K6ABC = "- . ... - / -.- -.... .- -... -.-.";

/** Dots and dashes keyed at 20 words a minute. */
function morse(code, toneHz) {
  const [rate, dotSamples] = [8000, 480];
  const keyed = [...code].map((sign) => ({ ".": "10", "-": "1110", " ": "00", "/": "" })[sign]).join("");
  const samples = Float32Array.from({ length: keyed.length * dotSamples }, (_, at) => {
    return 0.3 * keyed[Math.floor(at / dotSamples)] * Math.sin((2 * Math.PI * toneHz * at) / rate);
  });
  const raw = scratchFile("morse.f32");
  writeFileSync(raw, samples);
  return sox("morse.wav", ["-r", String(rate), "-c", "1", raw], "pad 1 1");
}

/** A Robot 36 picture from pysstv: red on the left, blue on the right. */
function picture() {
  const [png, wav] = [scratchFile("halves.png"), scratchFile("picture.wav")];
  const halves = "color=red:160x240[a];color=blue:160x240[b];[a][b]hstack";
  execFileSync("ffmpeg", ["-v", "error", "-filter_complex", halves, "-frames:v", "1", png]);
  execFileSync("python3", ["-m", "pysstv", "--mode", "Robot36", "--rate", "11025", png, wav]);
  return wav;
}

test("Morse appears as it is keyed, and becomes one entry", async ({ microphone }) => {
  const page = await microphone(morse(CQ_DE_W1AW, 700));
  await open(page);
  await button(page, "Listen").click();
  await expect(page.locator(".listen-keying")).toHaveText(/^CQ( D| DE| DE W| DE W1)?$/);
  await expect(entries(page)).toHaveText([/CQ DE W1AW$/]);
  await expect(page.locator(".listen-keying")).toHaveCount(0);
  await expect(detail(page)).toContainText(/Speed20 WPMTone(69|70)\d Hz/);
});

test("a click on the waterfall pins one of two Morse tones", async ({ page }) => {
  await open(page);
  const both = sox("both.wav", ["-m", morse(CQ_DE_W1AW, 700), "-v", "0.2", morse(TEST_K6ABC, 2000)]);
  await openFiles(page, both);
  await expect(entries(page)).toHaveText([/CQ DE W1AW$/]);

  await page.locator(".waterfall canvas").click();
  await expect(page.getByText(/Morse is read at (199|200|201)0 Hz only/)).toBeVisible();
  await button(page, "Decode again").click();
  await expect(entries(page)).toHaveText([/TEST K6ABC$/]);
});

test("doubtful letters are marked, and not by colour alone", async ({ page }) => {
  await open(page);
  await paste(page, JSON.stringify({ mode: "cw", text: "CQ DE W1AW", doubtful: [7, 8], tone_hz: 700, wpm: 20 }));
  await expect(detail(page).locator("mark")).toHaveText(["1A"]);
  await expect(entries(page).locator("mark")).toHaveCSS("text-decoration-line", "underline");
});

test("a picture is decoded, survives a reload, and saves as PNG", async ({ page }) => {
  await open(page);
  await openFiles(page, picture());
  await page.reload();
  await expect(entries(page)).toHaveText([/Robot 36 picture, 320 × 240/]);
  const png = await download(page, page.getByRole("link", { name: "Save as PNG" }));
  const toTwoPixels = ["-vf", "scale=2:1:flags=neighbor", "-f", "rawvideo", "-pix_fmt", "rgb24", "-"];
  const pixels = execFileSync("ffmpeg", ["-v", "error", "-i", png, ...toTwoPixels]);
  expect([...pixels].map((level) => Math.round(level / 255))).toEqual([1, 0, 0, 0, 0, 1]);
});

test("a change of Repair or Mode does not cut a picture that is being received", async ({ microphone }) => {
  const page = await microphone(picture());
  await open(page);
  await button(page, "Listen").click();
  const line = async () => Number(/line (\d+) of 240/.exec(await page.locator(".listen-scope").textContent())?.[1] ?? 0);
  const changes = [() => page.getByLabel("Repair damaged frames").uncheck(), () => page.getByLabel("Mode").selectOption("sstv")];
  for (const change of [...changes, () => button(page, "Stop listening").click()]) {
    const before = await line();
    await expect.poll(line).toBeGreaterThan(before + 10);
    await expect(entries(page)).toHaveCount(0);
    await change();
  }
  await expect(entries(page)).toHaveText([/Robot 36/]);
});

test("a picture paints line by line, and neither a crash nor stopping loses the part that came", async ({ microphone }) => {
  const page = await microphone(picture());
  await open(page);
  await button(page, "Listen").click();
  await expect(page.getByText(/Robot 36 · line [2-9]\d of 240/)).toBeVisible();
  const [top, bottom] = await page.getByRole("img", { name: "The picture so far" }).evaluate((canvas) => {
    return [10, 230].map((line) => canvas.getContext("2d").getImageData(80, line, 1, 1).data[0]);
  });
  expect(top).toBeGreaterThan(200);
  expect(bottom).toBe(0);

  const other = await page.context().newPage();
  await open(other);
  await expect(entries(other), "what a crash would leave").toHaveText([/only \d+ of 240 lines/]);
  const linesShown = async () => Number(/only (\d+)/.exec(await entries(other).allTextContents())?.[1]);
  const atFirst = await linesShown();
  await expect.poll(linesShown, "the other tab follows the picture").toBeGreaterThan(atFirst);

  await button(page, "Stop listening").click();
  await expectActivity(page, "idle");
  await expect(entries(page)).toHaveText([/only \d+ of 240 lines/]);
  await expect(entries(other)).toHaveText(await entries(page).allTextContents());
  await other.reload();
  await expect(entries(other)).toHaveCount(1);
});
