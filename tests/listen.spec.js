// Listen with files, pasted text and the demo pass.
import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync } from "node:fs";
import {
  beacons,
  button,
  crash,
  detail,
  entries,
  expectActivity,
  expectAudioInExplore,
  expectFrames,
  notice,
  openFiles,
  paste,
  shownFrames,
  shownRecords,
  sox,
} from "./listen-steps.js";
import { expect, genPackets, open, recording, scratchFile, test } from "./support/index.js";

const GENESAT = "GeneSat1.org46CD00000000000000000024006A009F0000000000C600000000";

/** Half an hour of noise between two runs of frames: long enough to interrupt. */
function longFile() {
  const { path, frames } = beacons(3, { rate: 11025 });
  const noise = sox("noise.wav", ["-n", "-r", "11025"], "synth 60 whitenoise vol 0.1 repeat 29");
  return { path: sox("long.wav", [path, noise, path]), frames };
}

test.beforeEach(({ page }) => open(page));

for (const name of ["swiatowid", "ao27", "tigrisat-9600"]) {
  test(`a recording gives its frames with no mode chosen: ${name}`, async ({ page }) => {
    const { path, frames } = recording(name);
    await openFiles(page, path);
    expect(await shownFrames(page)).toEqual(expect.arrayContaining(frames));
  });
}

test("a frame shows its addresses, text, quality, bytes and FCS", async ({ page }) => {
  await openFiles(page, genPackets(["N0CALL-7>CQ,RS0ISS*:<b>hi</b>"]).path);
  await expect(entries(page)).toHaveText([/N0CALL-7 → CQ via RS0ISS\*AFSK 1200\d+ dB\+0:00\.\d<b>hi<\/b>/]);
  await expect(detail(page)).toContainText(/Measured rate1(199|200)\.\d baud/);
  await expect(detail(page)).toContainText(/Measured tones1(19|20)\d and 2(19|20)\d Hz/);

  const bytes = (await page.locator(".hex-bytes span").allTextContents()).map((byte) => parseInt(byte, 16));
  let crc = 0xffff;
  for (const byte of bytes.slice(0, -2)) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0x8408 : 0);
  }
  crc ^= 0xffff;
  expect(bytes.slice(-2)).toEqual([crc & 0xff, crc >> 8]);
  await expect(detail(page)).toContainText(`0x${crc.toString(16).toUpperCase().padStart(4, "0")}, good`);
});

test("a frame leads on to Build, and to Explore with its audio", async ({ page }) => {
  const { path, frames } = beacons(1, { baud: 9600 });
  await openFiles(page, path);
  for (const place of ["Explore", "Build"]) {
    const link = page.getByRole("link", { name: `Open in ${place}` });
    await expect(link).toHaveAttribute("href", `#/${place.toLowerCase()}?frame=${frames[0]}&mode=fsk9600`);
  }
  await expectAudioInExplore(page);
});

test("the demo pass is decoded, and labelled as simulated", async ({ page }) => {
  await button(page, "Play a demo pass").click();
  await expect(entries(page).nth(1)).toBeVisible();
  await expect(entries(page).last()).toContainText("KE7EGC → UNDEF");
  await expect(detail(page).getByText("simulated")).toBeVisible();
  await button(page, "Stop the simulation").click();
  await expectActivity(page, "idle");
});

test("pasted text leads with values and warnings, and names the line that it cannot read", async ({ page }) => {
  await paste(page, `KE7EGC>UNDEF,TELEM:${GENESAT}`, "what is this", `KE7EGC>UNDEF,TELEM:${GENESAT.slice(0, -1)}`, GENESAT);
  await expect(entries(page)).toHaveText([/^Payload.*17\.86 mA.*GeneSat1/, /64.*63.*GeneSat1/, /17\.86 mA.*GeneSat1/]);
  await expect(notice(page, "Line 2")).toBeVisible();
  const plot = detail(page).getByRole("link", { name: "Payload current 17.86 mA" });
  await expect(plot).toHaveAttribute("href", /^#\/telemetry\?format=genesat-1&field=payload_i/);
});

test("a binary payload is summed up, not spelt out", async ({ page }) => {
  await paste(page, `N0CALL>CQ:ID${"<0xd1><0x00>".repeat(10)}`);
  await expect(entries(page)).toContainText(`22 bytes of binary data ID${"·".repeat(20)}`);
  await expect(detail(page).getByText("<0xd1>")).toBeHidden();
});

test("no text from a frame, a format or a file's name can turn its neighbours round", async ({ page }) => {
  const turn = "\u202e";
  const lines = [`W1AW>APRS::W1AW     :PARM.Volts${turn}`, `W1AW>APRS::W1AW     :UNIT.${turn}V`, "W1AW>APRS:T#001,128,0,0,0,0,00000000"];
  await openFiles(page, { name: `log${turn}.txt`, buffer: Buffer.from([...lines, "nonsense"].join("\n")) });
  await expect(entries(page).first()).toContainText("Volts 128 V");
  await page.getByText(/^All \d+ values/).click();
  expect(await page.locator("main").textContent()).not.toContain(turn);
  await button(page, "Delete this pass").click();
  await expect(notice(page, "log.txt was deleted")).toBeVisible();
  expect(await page.locator("main").textContent()).not.toContain(turn);
});

test("the filter finds callsigns and text", async ({ page }) => {
  await paste(page, "W1AW>CQ:first", "N0CALL>CQ,W1AW:second", "N0CALL>CQ:third");
  await page.getByLabel("Filter").fill("w1aw");
  await expect(entries(page)).toHaveText([/second/, /first/]);
  await page.getByLabel("Filter").fill("THIRD");
  await expect(entries(page)).toHaveText([/third/]);
});

test("several files dropped on another page are all decoded and shown", async ({ page }) => {
  const files = [beacons(2), genPackets(["W1AW>CQ:other"], { baud: 9600 })];
  await open(page, "#/telemetry");
  const dataTransfer = await page.evaluateHandle(
    (contents) => {
      const transfer = new DataTransfer();
      contents.forEach((base64, index) => {
        transfer.items.add(new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], `file ${index}`));
      });
      return transfer;
    },
    files.map(({ path }) => readFileSync(path, "base64")),
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await expectFrames(page, 3);
  await expect(page.locator(".log-heading strong")).toHaveText(["file 1", "file 0"]);
  expect(await shownFrames(page)).toEqual(files.flatMap(({ frames }) => frames));
});

for (const name of ["pass.opus", "pass.webm"]) {
  test(`Opus is opened through the browser, even in opposite phase: ${name}`, async ({ page }) => {
    const { path, frames } = beacons(3);
    const opus = scratchFile(name);
    const opposite = ["-af", "apad=pad_dur=0.2,pan=stereo|c0=c0|c1=-1*c0"];
    execFileSync("ffmpeg", ["-v", "error", "-i", path, ...opposite, "-c:a", "libopus", "-b:a", "96k", opus]);
    await openFiles(page, opus);
    expect(await shownFrames(page)).toEqual(frames);
  });
}

test("a file that is not audio is refused, and the frames already heard stay", async ({ page }) => {
  await openFiles(page, beacons(2).path);
  await openFiles(page, { name: "letter.wav", buffer: Buffer.from("Dear all,\nno frames here.\n") });
  await expect(notice(page, "letter.wav could not be read").getByRole("button", { name: "Choose a file" })).toBeVisible();
  await expect(entries(page)).toHaveCount(2);
});

test("a cut file gives the frames before the cut, and a warning", async ({ page }) => {
  const whole = readFileSync(beacons(4).path);
  await openFiles(page, { name: "cut.wav", buffer: whole.subarray(0, Math.round(whole.length * 0.6)) });
  await expect(entries(page)).toHaveText([/beacon 1/, /beacon 0/]);
  await expect(notice(page, "About cut.wav")).toBeVisible();
});

test("audio that gives nothing is diagnosed", async ({ page }) => {
  const cases = [
    ["trim 0 3", "No signal"],
    ["synth 3 whitenoise vol 0.002", "too quiet"],
    ["synth 3 square 440", "clipping"],
  ];
  for (const [effects, diagnosis] of cases) {
    await openFiles(page, sox("audio.wav", ["-n", "-r", "48000"], effects));
    await expect(notice(page, "Nothing was decoded from audio.wav")).toContainText(diagnosis);
  }
});

test("silence is explained by what is there, and by what the user chose", async ({ page }) => {
  const explanation = notice(page, "Nothing was decoded");
  await openFiles(page, sox("silent.wav", ["-n", "-r", "48000"], "trim 0 3"));
  await expect(explanation).toContainText("the recording is silent");
  await expect(explanation).not.toContainText("cable");

  await page.getByText("More settings").click();
  await page.getByLabel("Read Morse at one tone only").check();
  await openFiles(page, sox("noise.wav", ["-n", "-r", "48000"], "synth 3 whitenoise vol 0.2"));
  await expect(explanation).toContainText("pinned tone, 800 Hz");
});

test("a packet that gives no frame is turned into advice", async ({ page }) => {
  const whole = genPackets([`N0CALL>CQ:${"lost ".repeat(30)}`]).path;
  await openFiles(page, sox("spliced.wav", [whole], "trim 0 =0.7 =0.8 pad 0.5 1"));
  await expect(page.locator(".listen-missed")).toContainText(/\d bursts? gave no frame.*AFSK 1200/);
  await expect(notice(page, "Tones heard, but no good frame")).toBeVisible();
});

test("the mode can be chosen, and a rate too low for one is pointed out", async ({ page }) => {
  const { path } = beacons(1, { rate: 11025 });
  await openFiles(page, path);
  await expect(notice(page, /11025 Hz.*9600|9600.*11025 Hz/)).toBeVisible();
  await expectFrames(page, 1);

  await page.getByLabel("Mode").selectOption("cw");
  await openFiles(page, path);
  await expect(notice(page, "The mode is set to Morse only")).toBeVisible();
  await page.reload();
  await expect(page.getByLabel("Mode")).toHaveValue("cw");
});

test("repaired frames are marked, and the setting turns repair off", async ({ page }) => {
  // The frames sink into the noise, so some are on the edge wherever the edge is.
  const sinking = sox("sinking.wav", [beacons(300, { rate: 22050 }).path], "fade t 0 -0 130");
  const noise = sox("noise.wav", ["-r", "22050", "-n"], "synth 150 whitenoise");
  const weak = sox("weak.wav", ["-m", "-v", "1", sinking, "-v", "0.3", noise]);
  await openFiles(page, weak);
  const records = await shownRecords(page);
  const repaired = records.filter((record) => record.repaired);
  expect(repaired.length, `of ${records.length} frames`).toBeGreaterThan(0);
  await page.getByLabel("Filter").fill(repaired.at(-1).text);
  await expect(entries(page)).toContainText(["repaired"]);
  await expect(detail(page)).toContainText(/good after repairing \d+ bit/);

  await page.getByLabel("Repair damaged frames").uncheck();
  await openFiles(page, weak);
  const plain = await shownRecords(page);
  expect(plain.filter((record) => record.repaired)).toEqual([]);
  expect(plain.length).toBeLessThan(records.length);
});

test("times come from the file's name or from the user, and are never invented", async ({ page }) => {
  const { path } = beacons(1);
  const named = scratchFile("satnogs_1848305_2020-03-11T17-16-41.wav");
  copyFileSync(path, named);
  await openFiles(page, named);
  await expect(detail(page)).toContainText("2020-03-11 17:16:41.");

  await openFiles(page, path);
  await expect(entries(page).locator("time")).toHaveCount(0);
  await button(page, "Details").click();
  const start = page.getByLabel("Start time");
  await start.fill("last Tuesday");
  await start.press("Enter");
  await expect(start).toHaveAttribute("aria-invalid", "true");
  await start.fill("2023-05-03 07:38:56");
  await start.press("Enter");
  await expect(entries(page).locator("time")).toHaveText("07:38:56Z");
  await page.reload();
  await expect(detail(page)).toContainText("2023-05-03 07:38:56.");
});

test("picking a frame by keyboard shows its place, and playing reveals the frames after it", async ({ page }) => {
  const one = beacons(1).path;
  await openFiles(page, sox("spaced.wav", [one], "pad 0 1.5 repeat 2"));
  const [, second] = await shownRecords(page);
  await page.getByRole("listbox").focus();
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("ArrowDown");
  await expect(entries(page).nth(1)).toHaveAttribute("aria-selected", "true");
  const place = Number(await page.getByRole("slider", { name: "Place in the audio" }).getAttribute("aria-valuenow"));
  expect(second.offset_s - place).toBeCloseTo(0.4, 0);

  await page.evaluate(() => {
    window.counts = new Set();
    const count = () => window.counts.add(document.querySelectorAll(".entry").length);
    new MutationObserver(count).observe(document.querySelector(".log"), { childList: true, subtree: true });
  });
  await button(page, "Play the audio").click();
  await expectActivity(page, "playing");
  await expectActivity(page, "idle");
  expect(await page.evaluate(() => [...window.counts])).toEqual([1, 2, 3]);
  await expectFrames(page, 3);
});

test("a long file shows progress, and cancelling keeps what was heard", async ({ page }) => {
  await page.getByTestId("open-file").setInputFiles(longFile().path);
  await expectFrames(page, 3);
  await expect(page.getByRole("progressbar")).toHaveAttribute("value", /^0\.\d*[1-9]/);
  await button(page, "Cancel").click();
  await expectActivity(page, "idle");
  await expect(page.locator(".log-tally")).toContainText("3 frames");
  await expect(page.locator(".log-tally")).toContainText("not decoded to the end");
});

test("a worker that dies in a file is restarted, and no frame is lost or doubled", async ({ page }) => {
  const { path, frames } = longFile();
  await page.getByLabel("Mode").selectOption("afsk1200");
  await page.evaluate(() => {
    window.Worker = class extends Worker {
      constructor(...parameters) {
        super(...parameters);
        this.addEventListener("message", ({ data }) => {
          if (!window.died && data[1].startsWith('{"Records"')) {
            window.died = true;
            setTimeout(() => this.dispatchEvent(new ErrorEvent("error", { message: "crashed on purpose" })));
          }
        });
      }
    };
  });
  await openFiles(page, path);
  await expect(notice(page, "The decoder stopped, and was restarted")).toBeVisible();
  expect(await shownFrames(page)).toEqual([...frames, ...frames]);
});

test("the demo goes on after its worker dies", async ({ page, faults }) => {
  faults.allow(/crashed on purpose/);
  await button(page, "Play a demo pass").click();
  await expect(entries(page).first()).toBeVisible();
  await crash(page.workers()[0]);
  await expect(notice(page, "The decoder stopped, and was restarted")).toBeVisible();
  const before = await entries(page).count();
  await expect(entries(page).nth(before + 1)).toBeVisible();
  await expect(entries(page).last()).toContainText("KE7EGC");
});

test("jargon explains itself to the keyboard", async ({ page }) => {
  await page.getByText("AX.25", { exact: true }).focus();
  await expect(page.getByRole("tooltip")).toContainText("envelope of amateur packet radio");
  await page.keyboard.press("Escape");
  await expect(page.getByRole("tooltip")).toHaveCount(0);
});

test("an embedded view has no navigation, wherever its links lead", async ({ page }) => {
  await open(page, "#/?embed");
  await paste(page, "N0CALL>CQ:hello");
  await page.getByRole("link", { name: "Open in Build" }).click();
  await expect(page).toHaveURL(/#\/build\?.*embed/);
  await expect(page.getByRole("navigation", { name: "Places" })).toHaveCount(0);
});
