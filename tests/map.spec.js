// The APRS map: stations from real recordings, the ways of moving it, the lists and the exports.
import { readFileSync } from "node:fs";
import axe from "axe-core";
import { button, download, expectFrames, openFiles } from "./listen-steps.js";
import { expect, genPackets, open, recording, screenshots, test } from "./support/index.js";

const OMM = [
  "OBJECT_NAME,OBJECT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,ARG_OF_PERICENTER,MEAN_ANOMALY,EPHEMERIS_TYPE,CLASSIFICATION_TYPE,NORAD_CAT_ID,ELEMENT_SET_NO,REV_AT_EPOCH,BSTAR,MEAN_MOTION_DOT,MEAN_MOTION_DDOT",
  "ISS,1998-067A,2008-09-20T12:25:40.104192,15.72125391,.0006703,51.6416,247.4627,130.536,325.0288,0,U,25544,292,56353,-.11606E-4,-.2182E-4,0",
].join("\n");

/** The ISS is over Europe. */
const PASS = [
  "N0CALL-7>CQ,RS0ISS*:=5231.00N/01324.00E[Hello from a handheld",
  "EA0AA>CQ,RS0ISS*:=4025.00N/00342.00W`<b>Madrid</b>",
  "G0AAA-9>APRS,RS0ISS*:!5130.00N/00007.00W>",
  "G0AAA-9>APRS,RS0ISS*:!5230.00N/00154.00W>",
  "G0AAA-9>APRS,RS0ISS*:!5557.00N/00311.00W>Going north",
  "DL0WX>APRS,WIDE1-1:!4808.00N/01134.00E_220/004g005t050",
  "I0AAA>APRS,RS0ISS*:!4154.00N/01229.00E-",
  "EA0AA>APRS,RS0ISS*::N0CALL-7 :59 in IN80{12",
  "N0CALL-7>APRS,RS0ISS*::EA0AA    :ack12",
  "I0AAA>APRS,RS0ISS*::G0AAA-9  :Ciao{3",
].map((line, index) => `2008-09-20T19:57:${10 + index}Z ${line}`);

const log = (lines) => ({ name: "pass.txt", buffer: Buffer.from(lines.join("\n")) });
const chart = (page) => page.getByRole("application");
const caption = (page) => page.locator(".map-caption");
const rows = (page) => page.locator(".map-station");
const across = async (page) => Number(/([\d,]+) km/.exec(await caption(page).textContent())[1].replace(",", ""));

/** How many of the map's pixels have the colour of a design token. */
function pixelsOf(page, token) {
  return chart(page).evaluate((canvas, token) => {
    const hex = getComputedStyle(canvas).getPropertyValue(token).trim();
    const colour = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4) count += colour.every((level, part) => data[at + part] === level);
    return count;
  }, token);
}

async function middle(page) {
  const { x, y, width, height } = await chart(page).boundingBox();
  return [x + width / 2, y + height / 2];
}

test.describe("kept for use offline", () => {
  test.use({ serviceWorkers: "allow" });

  test("recordings show on the map with the host gone", async ({ page, site }) => {
    await open(page);
    await page.waitForFunction(() => navigator.serviceWorker.controller);
    await open(page, "#/telemetry/map");
    await expect(page.getByText("No APRS stations yet")).toBeVisible();
    await expect.poll(() => pixelsOf(page, "--map-land")).toBeGreaterThan(10_000);
    site.close();

    await open(page, "?again#/");
    const alcala = process.env.BEACONSCOPE_RECORDINGS
      ? ["aprs-madrid-1", "aprs-madrid-2", "aprs-test-cd"].map((name) => recording(name))
      : [genPackets(["EA4RKU>APU25N,ED4YAG-3*:=4030.76N/00321.00W`"])];
    await openFiles(page, ...alcala.map(({ path }) => path));
    await page.getByRole("link", { name: "See the stations on the map" }).click();
    await expect(rows(page)).toHaveCount(alcala.length);
    await expect(caption(page)).toContainText("IN80hm");
    await chart(page).click();
    await expect(page.locator(".map-chosen")).toContainText(/EA4RKU.*40\.5127°N 3\.3500°W.*Dish antenna.*1 via ED4YAG-3/);
    expect(await pixelsOf(page, "--map-land")).toBeGreaterThan(10_000);
    await screenshots(page, "map-recordings");
  });
});

test("a pass of the ISS: your echo, distances, messages, moving the map, and exports", async ({ page }) => {
  await page.addInitScript((omm) => {
    localStorage["beaconscope.home"] = JSON.stringify({ version: 1, place: [52.4, 13.1], callsign: "n0call" });
    localStorage["beaconscope.orbits"] = JSON.stringify({ version: 1, omm });
  }, OMM);
  await open(page);
  await openFiles(page, log(PASS));
  await expect(page.getByRole("alert")).toContainText(/ISS repeated you, N0CALL-7!.*the latest of 2/);
  await screenshots(page, "map-echo");
  await page.getByRole("link", { name: "See the stations on the map" }).click();
  await expect(page.locator(".map-legend")).toContainText("ISS at 2008-09-20 19:57:19 UTC");
  await expect.poll(() => pixelsOf(page, "--series-3")).toBeGreaterThan(50);

  await page.getByLabel("Order").selectOption("Farthest");
  await expect(rows(page).first()).toContainText(/EA0AA1,8\d\d km SW2 packets · via ISS · 2008-09-20 19:57:17Z/);
  await rows(page).first().click();
  await expect(page.locator(".map-chosen")).toContainText("<b>Madrid</b>");
  await screenshots(page, "map-pass");
  await page.getByRole("tab", { name: "Messages (2)" }).click();
  await expect(page.locator(".map-message")).toHaveText([/I0AAA → G0AAA-9no answer heardCiao/, /EA0AA → N0CALL-7acknowledged59 in IN80/]);
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  expect(violations.filter(({ impact }) => ["serious", "critical"].includes(impact))).toEqual([]);
  await button(page, "Dismiss").click();

  await chart(page).press("Home");
  await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))));
  const [whole, wide, [x, y]] = [await caption(page).textContent(), await across(page), await middle(page)];
  const touch = await page.context().newCDPSession(page);
  const fingers = (type, ...xs) => touch.send("Input.dispatchTouchEvent", { type, touchPoints: xs.map((dx, id) => ({ id, x: x + dx, y })) });
  const zooms = [
    () => chart(page).press("+"),
    () => page.mouse.move(x, y).then(() => page.mouse.wheel(0, -240)),
    () => fingers("touchStart", -40, 40).then(() => fingers("touchMove", -80, 80)).then(() => fingers("touchEnd")),
  ];
  for (const zoom of zooms) {
    await zoom();
    await expect.poll(async () => (await across(page)) / wide).toBeCloseTo(0.5, 1);
    await chart(page).press("Home");
    await expect(caption(page)).toHaveText(whole);
  }
  await page.mouse.down();
  await page.mouse.move(x + 80, y);
  await page.mouse.up();
  await expect(caption(page)).not.toHaveText(whole);
  await chart(page).press("ArrowRight");
  await expect(caption(page)).toHaveText(whole);

  const gpx = readFileSync(await download(page, button(page, "GPX")), "utf8");
  const texts = (tag) => page.evaluate(([gpx, tag]) => [...new DOMParser().parseFromString(gpx, "text/xml").querySelectorAll(tag)].map((one) => one.textContent), [gpx, tag]);
  expect(await texts("parsererror, trk > name")).toEqual(["G0AAA-9"]);
  expect(await texts("cmt")).toContain("<b>Madrid</b>");
  const { features } = JSON.parse(readFileSync(await download(page, button(page, "GeoJSON")), "utf8"));
  expect(features.filter(({ geometry }) => geometry.type === "Point")).toHaveLength(5);
});

test("25,000 stations are drawn and searched, with few rows in the page", async ({ page }) => {
  const degrees = (value, digits) => `${String(Math.floor(value)).padStart(digits, "0")}${(60 * (value % 1) * 0.999).toFixed(2).padStart(5, "0")}`;
  const lines = Array.from({ length: 25_000 }, (_, n) => {
    const [north, east] = [5 + 60 * ((n * 0.7548776662) % 1), 150 * ((n * 0.569840291) % 1)];
    return `N${String(n).padStart(5, "0")}>APRS${n % 3 ? "" : ",RS0ISS*"}:!${degrees(north, 2)}N/${degrees(east, 3)}E-`;
  });
  await open(page);
  await openFiles(page, log(lines));
  await expectFrames(page, lines.length);
  await open(page, "#/telemetry/map");
  await expect(page.getByText("25,000 stations heard, 25,000 with a position")).toBeVisible({ timeout: 60_000 });
  await expect(rows(page)).toHaveCount(50);
  await expect.poll(() => pixelsOf(page, "--series-2")).toBeGreaterThan(30_000);

  const frames = await chart(page).evaluate(async (canvas) => {
    const times = [];
    for (let step = 0; step <= 30; step += 1) {
      canvas.dispatchEvent(new KeyboardEvent("keydown", { key: step % 2 ? "ArrowLeft" : "ArrowRight", bubbles: true }));
      times.push(await new Promise(requestAnimationFrame));
    }
    return (times.at(-1) - times[0]) / 30;
  });
  console.log(`moving a map of 25,000 stations: ${frames.toFixed(0)} ms a frame`);

  await page.getByLabel("Find").fill("n12345");
  await expect(rows(page)).toHaveText([/N12345.*via ISS/]);
  await rows(page).click();
  await screenshots(page, "map-crowd");
});
