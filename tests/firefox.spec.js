// The main jobs in a stock Firefox. Playwright drives only a Firefox of its own, so Puppeteer drives this one.
import { readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import puppeteer from "puppeteer-core";
import { beacons } from "./listen-steps.js";
import { direWolfFrames, expect, recording, scratchFile, test as base } from "./support/index.js";
import { findProgram } from "./support/programs.js";
import { soundCard } from "./support/sound-card.js";

const test = base.extend({
  downloads: ({}, use) => use(dirname(scratchFile("download"))),

  card: async ({}, use) => {
    const card = await soundCard();
    await use(card);
    card.close();
  },

  fox: async ({ card, downloads }, use) => {
    const browser = await puppeteer.launch({
      browser: "firefox",
      executablePath: findProgram("BEACONSCOPE_FIREFOX", ["firefox-esr", "firefox"]),
      defaultViewport: { width: 1280, height: 900 },
      timeout: 60_000,
      env: card.env,
      extraPrefsFirefox: {
        "browser.download.folderList": 2,
        "browser.download.dir": downloads,
        "media.navigator.permission.disabled": true,
      },
    });
    const page = await browser.newPage();
    const faults = [];
    page.on("pageerror", (error) => faults.push(String(error)));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    await use(page);
    await browser.close();
    expect(faults, "faults in the page").toEqual([]);
  },
});

async function visit(page, address) {
  await page.goto(address);
  await page.waitForSelector(".app[data-ready]");
}

async function decode(page, path) {
  await (await page.waitForSelector("[data-testid=open-file]")).uploadFile(path);
  // Puppeteer's own waitForFunction needs eval, which the site's policy forbids.
  await expect.poll(() => page.evaluate(() => performance.getEntriesByName("decode-end").length)).toBe(1);
}

/** The bytes of the frame in the log's first row, as its link to Explore has them. */
async function firstFrame(page) {
  await (await page.waitForSelector(".entry")).click();
  const link = await page.waitForSelector('a[href^="#/explore?frame="]');
  return link.evaluate(({ href }) => /frame=(\w+)/.exec(href)[1]);
}

const frameCount = (page) => page.$eval(".app", (app) => Number(app.dataset.frames));

const press = async (page, name) => (await page.waitForSelector(`::-p-aria([name="${name}"][role="button"])`)).click();

/** Firefox makes an empty file first, and moves the finished download over it. */
async function downloadedWav(folder) {
  const finished = () =>
    readdirSync(folder)
      .map((name) => join(folder, name))
      .find((path) => path.endsWith(".wav") && statSync(path).size > 0);
  await expect.poll(finished).toBeDefined();
  return finished();
}

test("Firefox decodes a recording, and still has its frames after a reload", async ({ fox, site }) => {
  const { path, frames } = recording();
  await visit(fox, site.url);
  await decode(fox, path);
  expect(await frameCount(fox)).toBe(frames.length);
  expect(frames).toContain(await firstFrame(fox));

  await fox.reload();
  await fox.waitForSelector(".entry");
  expect(await frameCount(fox)).toBe(frames.length);
});

test("Firefox decodes and records its microphone", async ({ fox, site, card, downloads }) => {
  const { path, frames } = beacons(120);
  await visit(fox, site.url);
  await press(fox, "Listen");
  await press(fox, "Record");
  card.play(path);
  await expect.poll(() => frameCount(fox)).toBeGreaterThan(2);
  await press(fox, "Stop listening");
  expect(frames).toContain(await firstFrame(fox));
  await press(fox, "Download WAV");
  expect(frames).toContain(direWolfFrames(await downloadedWav(downloads))[0]);
});

test("Firefox builds a beacon that Dire Wolf and Listen both read", async ({ fox, site, downloads }) => {
  await visit(fox, `${site.url}#/build`);
  const source = await fox.waitForSelector('::-p-aria([name="Source"][role="textbox"])');
  await source.evaluate((field) => field.select());
  await source.type("W1FOX");
  await expect.poll(() => fox.$eval("[data-testid=line]", (line) => line.textContent)).toMatch(/^W1FOX\b/);
  await press(fox, "Download WAV");
  const wav = await downloadedWav(downloads);
  const frames = direWolfFrames(wav);
  expect(frames).toHaveLength(1);
  expect(frames[0].slice(14, 26), "the source address").toBe("ae628c9eb040");

  await visit(fox, `${site.url}#/`);
  await decode(fox, wav);
  expect(await firstFrame(fox)).toBe(frames[0]);
});
