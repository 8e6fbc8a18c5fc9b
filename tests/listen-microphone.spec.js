// Listen through Chromium's fake microphone, and each way in which a microphone fails.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  beacons,
  button,
  crash,
  download,
  entries,
  expectActivity,
  expectAudioInExplore,
  expectFrames,
  keepWorkers,
  notice,
  openFiles,
  paste,
  shownFrames,
  shownRecords,
  sox,
} from "./listen-steps.js";
import { direWolfFrames, expect, genPackets, open, recording, test } from "./support/index.js";

async function listen(page) {
  await open(page);
  await button(page, "Listen").click();
  await expectActivity(page, "live");
}

const frameCount = async (page) => Number(await page.locator(".app").getAttribute("data-frames"));

async function expectMoreFrames(page) {
  const before = await frameCount(page);
  await expect.poll(() => frameCount(page)).toBeGreaterThan(before + 1);
}

/** Keeps the microphone's tracks in `window.tracks`. While `window.unplugged`, there are no devices. */
function keepTracks(page) {
  return page.addInitScript(() => {
    const devices = navigator.mediaDevices;
    const [open, list] = [devices.getUserMedia.bind(devices), devices.enumerateDevices.bind(devices)];
    window.tracks = [];
    devices.enumerateDevices = async () => (window.unplugged ? [] : list());
    devices.getUserMedia = async (constraints) => {
      const stream = await open(constraints);
      window.tracks.push(stream.getAudioTracks()[0]);
      return stream;
    };
  });
}

test("a recording is decoded live, with voice processing off and UTC on each frame", async ({ microphone }) => {
  const { path, frames } = recording("swiatowid");
  const page = await microphone(path);
  await keepTracks(page);
  const before = Date.now();
  await listen(page);
  await expectFrames(page, frames.length);
  const records = await shownRecords(page);
  expect(records.map((record) => record.hex)).toEqual(frames);
  for (const { time } of records) {
    expect(Date.parse(time)).toBeGreaterThan(before);
    expect(Date.parse(time)).toBeLessThan(Date.now());
  }
  const off = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
  expect(await page.evaluate(() => window.tracks[0].getSettings())).toMatchObject(off);

  await expectAudioInExplore(page);
  await page.getByRole("link", { name: /^Live · \d+ frame/ }).click();
  await button(page, "Stop listening").click();
  expect(await page.evaluate(() => window.tracks[0].readyState)).toBe("ended");
});

test("a page that is hidden and busy loses no frame, and the screen is held awake", async ({ microphone }) => {
  const { path, frames } = beacons(6);
  const page = await microphone(sox("late.wav", [path], "pad 1 0"));
  await page.addInitScript(() => {
    window.locks = 0;
    navigator.wakeLock.request = async () => (window.locks++, { release: async () => window.locks-- });
    // What a hidden tab does to a page: no animation frames, and timers once a second.
    window.hide = () => {
      Object.defineProperty(document, "hidden", { value: true });
      const setTimer = window.setTimeout;
      window.setTimeout = (action, delay) => setTimer(action, Math.max(delay, 1000));
      window.requestAnimationFrame = () => 0;
    };
  });
  await listen(page);
  await expect(page.getByRole("meter")).toBeVisible();
  expect(await page.evaluate(() => window.locks)).toBe(1);
  await page.evaluate(() => {
    window.hide();
    for (const until = Date.now() + 3500; Date.now() < until; );
  });
  await expectFrames(page, frames.length);
  await expect(page.locator(".log-gap")).toHaveCount(0);
  await button(page, "Stop listening").dispatchEvent("click");
  await expect.poll(() => page.evaluate(() => window.locks)).toBe(0);
});

test("a decoder that is held up for seconds catches up, and loses no frame", async ({ microphone }) => {
  const { path, frames } = beacons(12);
  const page = await microphone(sox("late.wav", [path], "pad 1 0"));
  await listen(page);
  await expect(entries(page).first()).toBeVisible();
  await page.workers()[0].evaluate(() => {
    for (const until = Date.now() + 3000; Date.now() < until; );
  });
  await expectFrames(page, frames.length);
  await expect(page.locator(".log-gap")).toHaveCount(0);
});

for (const [way, prepare] of [
  ["directly", () => {}],
  ["through Web Audio", () => delete window.MediaStreamTrackProcessor],
]) {
  test(`a microphone that is read ${way} gives the chosen channel, and a gap while it is muted`, async ({ microphone }) => {
    const sides = ["left", "right"].map((side) => genPackets([`N0CALL>CQ:on the ${side}`]).path);
    const page = await microphone(sox("stereo.wav", ["-M", ...sides], "repeat 100"), { effects: "gain -3" });
    await page.addInitScript(prepare);
    await keepTracks(page);
    await listen(page);
    await page.getByText("More settings").click();
    for (const side of ["Right", "Left"]) {
      await page.getByLabel("Input channel").selectOption({ label: side });
      await expectMoreFrames(page);
      await expect(entries(page).last()).toContainText(`on the ${side.toLowerCase()}`);
    }

    const mute = (muted) => {
      Object.defineProperty(window.tracks[0], "muted", { value: muted, configurable: true });
      window.tracks[0].dispatchEvent(new Event(muted ? "mute" : "unmute"));
    };
    await page.evaluate(mute, true);
    await page.waitForTimeout(1500);
    await page.evaluate(mute, false);
    await expect(page.locator(".log-gap").last()).toContainText(/Gap: no audio for [1-9]/);
    await expectMoreFrames(page);
  });
}

test("the waterfall shows a tone at its pitch, and the meter shows clipping", async ({ microphone }) => {
  const page = await microphone(sox("tone.wav", ["-n", "-r", "48000"], "synth 20 sine 1500"), { effects: "gain 9" });
  await listen(page);
  await expect(page.getByRole("meter")).toContainText("Clipping");
  await expect(notice(page, "The audio is clipping")).toBeVisible();
  const pitch = await page.locator(".waterfall canvas").evaluate((canvas) => {
    const greens = canvas.getContext("2d").getImageData(0, 0, canvas.width, 1).data.filter((_, at) => at % 4 === 1);
    return (4000 * greens.indexOf(Math.max(...greens))) / canvas.width;
  });
  expect(Math.abs(pitch - 1500)).toBeLessThan(50);
});

test("an unplugged device is reported, listening resumes when it is back, and the gap shows", async ({ microphone }) => {
  const page = await microphone(beacons(30).path);
  await keepTracks(page);
  await listen(page);
  await expectMoreFrames(page);
  await page.evaluate(() => {
    window.unplugged = true;
    window.tracks[0].stop();
    window.tracks[0].dispatchEvent(new Event("ended"));
  });
  await expect(notice(page, "The audio input was unplugged")).toContainText("What was heard is kept");
  await page.waitForTimeout(1500);
  await page.evaluate(() => (window.unplugged = false));
  await expect(notice(page, "is back")).toBeVisible();
  await expect(page.locator(".log-gap").last()).toContainText(/Gap: no audio for [1-9]/);
  await expectMoreFrames(page);
  await expect(page.getByLabel("Pass", { exact: true }).getByRole("option")).toHaveCount(1);
});

for (const [way, endsTrack] of [
  ["ends", true],
  ["moves to another device", false],
]) {
  test(`a default input that ${way} when unplugged is not taken to be back until its own device is`, async ({ microphone }) => {
    const page = await microphone(beacons(60).path);
    await keepTracks(page);
    // The fake devices stand for a radio, which is the default, and a laptop's microphone.
    await page.addInitScript(() => {
      const list = navigator.mediaDevices.enumerateDevices;
      navigator.mediaDevices.enumerateDevices = async () =>
        (await list()).filter(({ label }) => !(window.radioGone && label === "Fake Audio Input 1"));
      const label = Object.getOwnPropertyDescriptor(MediaStreamTrack.prototype, "label").get;
      Object.defineProperty(MediaStreamTrack.prototype, "label", {
        get() {
          return label.call(this).replace("Fake Default Audio Input", "Default - Fake Audio Input 1");
        },
      });
    });
    await listen(page);
    await page.evaluate((endsTrack) => {
      window.radioGone = true;
      if (endsTrack) window.tracks[0].dispatchEvent(new Event("ended"));
      navigator.mediaDevices.dispatchEvent(new Event("devicechange"));
    }, endsTrack);
    await expect(notice(page, "The audio input was unplugged")).toContainText("Plug Fake Audio Input 1 in again");
    await page.waitForTimeout(2500);
    expect(await page.evaluate(() => window.tracks.map((track) => track.readyState))).toEqual(["ended"]);
    await page.evaluate(() => (window.radioGone = false));
    await expect(notice(page, "is back")).toContainText("Fake Audio Input 1");
    await expectMoreFrames(page);
  });
}

test("a frozen AudioContext is not called live", async ({ microphone }) => {
  const page = await microphone(beacons(60).path);
  await page.addInitScript(() => {
    delete window.MediaStreamTrackProcessor;
    const resume = AudioContext.prototype.resume;
    AudioContext.prototype.resume = async function () {
      window.context = this;
      if (!window.frozen) await resume.call(this);
    };
  });
  await listen(page);
  await expectMoreFrames(page);
  await page.evaluate(() => ((window.frozen = true), window.context.suspend()));
  await expect(notice(page, "No audio is arriving")).toBeVisible();
  await expect(page.locator(".listen-scope .lamp")).toHaveText("No audio: off");
  await page.evaluate(() => (window.frozen = false));
  await page.getByRole("heading", { level: 1 }).click();
  await expect(page.locator(".listen-scope .lamp")).toHaveText("Live: on");
});

test("an input whose channels are in opposite phase is decoded and recorded", async ({ microphone }) => {
  const page = await microphone(beacons(60).path, { effects: "gain -3 remix 1 1i" });
  await listen(page);
  await button(page, "Record").click();
  await expectMoreFrames(page);
  await button(page, "Stop listening").click();
  expect(direWolfFrames(await download(page, button(page, "Download WAV")))).not.toEqual([]);
});

test("the page says what it does with sound, so that an iPhone's silent switch does not mute it", async ({ microphone }) => {
  const page = await microphone(beacons(1).path);
  await page.addInitScript(() => (navigator.audioSession = { type: "auto" }));
  const session = () => page.evaluate(() => navigator.audioSession.type);
  await open(page);
  await button(page, "Play a demo pass").click();
  expect(await session()).toBe("playback");
  await button(page, "Listen").click();
  await expect.poll(session).toBe("play-and-record");
  await button(page, "Stop listening").click();
  await expect.poll(session).toBe("playback");
});

test("a chosen mode is named when it hears nothing, and leaving a live pass is questioned", async ({ microphone }) => {
  const page = await microphone(beacons(60).path);
  await listen(page);
  await page.getByLabel("Mode").selectOption("sstv");
  const asked = [];
  page.on("dialog", (dialog) => {
    asked.push(dialog.type());
    return dialog.accept();
  });
  await page.reload();
  expect(asked).toEqual(["beforeunload"]);
  await button(page, "Listen").click();
  await expect(notice(page, "The mode is set to SSTV only")).toBeVisible({ timeout: 40_000 });
});

test("the device and the mode can be changed, and a file opened, in mid-pass", async ({ microphone }) => {
  const page = await microphone(beacons(60).path);
  await keepTracks(page);
  await listen(page);
  await page.getByLabel("Input device").selectOption({ label: "Fake Audio Input 2" });
  await expect
    .poll(() => page.evaluate(() => window.tracks.map((track) => [track.label, track.readyState])))
    .toEqual([
      ["Fake Default Audio Input", "ended"],
      ["Fake Audio Input 2", "live"],
    ]);
  await page.getByLabel("Mode").selectOption("afsk1200");
  await expectMoreFrames(page);

  await page.getByTestId("open-file").setInputFiles({ name: "a.txt", mimeType: "", buffer: Buffer.from("W1AW>CQ:hi") });
  await expect(entries(page)).toHaveText([/W1AW/]);
  await button(page, "Show it").click();
  await expectMoreFrames(page);
});

test("a device with another sample rate takes over in mid-pass, and is recorded too", async ({ microphone }) => {
  const page = await microphone(beacons(60).path);
  // All fake devices have one rate, so the second is converted.
  await page.addInitScript(() => {
    const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = async (constraints) => {
      const stream = await open(constraints);
      if (!constraints.audio.deviceId) return stream;
      window.converter = new AudioContext({ sampleRate: 32000 });
      return window.converter.createMediaStreamSource(stream).connect(window.converter.createMediaStreamDestination()).stream;
    };
  });
  await listen(page);
  await button(page, "Record").click();
  await expectMoreFrames(page);
  await page.getByLabel("Input device").selectOption({ label: "Fake Audio Input 2" });
  await expect(button(page, "Download WAV")).toHaveCount(2);
  await expectMoreFrames(page);
  await button(page, "Stop listening").click();

  const wav = await download(page, button(page, "Download WAV").last());
  expect(readFileSync(wav).readUInt32LE(24)).toBe(32000);
  expect(direWolfFrames(wav)).not.toEqual([]);
  const offsets = (await shownRecords(page)).map((record) => record.offset_s);
  expect(offsets).toEqual(offsets.toSorted((a, b) => a - b));
});

test("recorded audio survives a reload and a backup, Dire Wolf reads it, and it decodes again", async ({
  microphone,
  page: fresh,
}) => {
  const { path, frames } = beacons(3);
  const page = await microphone(sox("late.wav", [path], "pad 1 0"));
  await listen(page);
  await button(page, "Record").click();
  await expectFrames(page, 3);
  const live = await shownRecords(page);
  await expect(page.locator(".log-recording")).toContainText(/to 0:0[5-9]/);
  await open(page, "?reloaded");

  const wav = await download(page, button(page, "Download WAV"));
  expect(direWolfFrames(wav)).toEqual(frames);
  await button(page, "Decode again").click();
  await expect(page.getByLabel("Pass", { exact: true })).toContainText("decoded again");
  await expectActivity(page, "idle");
  const again = await shownRecords(page);
  expect(again.map((record) => record.hex)).toEqual(frames);
  const expectLiveTimes = (records) =>
    live.forEach(({ time }, index) => expect(Math.abs(Date.parse(records[index].time) - Date.parse(time))).toBeLessThan(50));
  expectLiveTimes(again);

  await open(fresh);
  await openFiles(fresh, await download(page, button(page, "Back up")));
  await fresh.reload();
  await fresh.getByLabel("Pass", { exact: true }).selectOption({ index: 2 });
  expect(readFileSync(await download(fresh, button(fresh, "Download WAV"))).equals(readFileSync(wav))).toBe(true);

  await openFiles(page, wav);
  expectLiveTimes(await shownRecords(page));
});

test("a worker that crashes, or falls silent, is restarted with the log intact", async ({ microphone, faults }) => {
  faults.allow(/crashed on purpose/);
  const page = await microphone(beacons(20).path, { loop: true });
  await keepWorkers(page);
  await listen(page);
  await expectMoreFrames(page);
  const before = await shownFrames(page);

  await crash(page.workers()[0]);
  await expect(notice(page, "The decoder stopped, and was restarted")).toContainText("crashed on purpose");
  await expectMoreFrames(page);
  await page.evaluate(() => window.workers.at(-1).terminate());
  await expect(notice(page, "The decoder stopped, and was restarted")).toContainText("stopped answering");
  await expect(page.locator(".log-gap").first()).toBeVisible();
  await expectMoreFrames(page);
  expect((await shownFrames(page)).slice(0, before.length)).toEqual(before);
});

test("voice processing that stays on, and a headset's low rate, are warned of", async ({ microphone }) => {
  const page = await microphone(beacons(1).path);
  await page.addInitScript(() => {
    MediaStreamTrack.prototype.getSettings = () => ({ noiseSuppression: true, sampleRate: 16000 });
  });
  await listen(page);
  await expect(notice(page, "This input may lose frames")).toContainText(/noise suppression.*too low for FSK 9600/);
});

const REFUSALS = [
  ["NotAllowedError", "Permission for the microphone was refused"],
  ["NotFoundError", "No microphone or line input was found"],
  ["NotReadableError", "The audio input is in use"],
];

test("each refusal has its own message and a way on, and the frames stay", async ({ page }) => {
  await open(page);
  await paste(page, "N0CALL>CQ:earlier");
  for (const [name, message] of REFUSALS) {
    await page.evaluate((name) => {
      navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException("", name));
    }, name);
    await button(page, "Listen").click();
    await expect(notice(page, message).getByRole("button", { name: "Try again" })).toBeVisible();
    await expect(entries(page)).toHaveText([/earlier/]);
  }
});

test("without HTTPS the microphone is explained, and the demo still works", async ({ browser, site }) => {
  const context = await browser.newContext({ baseURL: "http://station.test/" });
  await context.route("**/*", (route) => {
    const { pathname } = new URL(route.request().url());
    return route.fulfill({ path: join(site.folder, pathname === "/" ? "index.html" : pathname) });
  });
  const page = await context.newPage();
  await open(page);
  await button(page, "Listen").click();
  await expect(notice(page, "The microphone needs HTTPS")).toBeVisible();
  await button(page, "Play a demo pass").click();
  await expect(entries(page).first()).toBeVisible();
  await context.close();
});
