// Sky: from a locator to decoded packets.
import { readFileSync } from "node:fs";
import { button, download, entries, expectActivity, expectFrames, openFiles, sox } from "./listen-steps.js";
import { course, mockCelestrak, openOrbits, orbit, setPlace } from "./sky-steps.js";
import { mockDongle } from "./support/dongle.js";
import { expect, genPackets, open, test } from "./support/index.js";

const GET = "Get orbits from celestrak.org";
const CORS = { "access-control-allow-origin": "*" };
const [ISS, EDELVEIS, AO_73] = [25544, 53385, 39444];
/** Two of the satellites that send fsk9600/ax100. */
const SHARING = [43466, 43721];
const MINUTE = 60_000;

const rows = (page) => page.locator(".sky-list .sky-row");
const chosen = (page) => page.getByRole("region", { name: "The chosen pass" });
const summary = (page) => page.getByRole("region", { name: "Summary of the pass" });
const outcome = (page) => page.locator(".sky-setup .notice");
const useDongle = (page) => page.getByLabel("Input device").selectOption({ label: "RTL-SDR dongle (USB)" });

/** The path of Build's audio for this query. */
async function built(context, query) {
  const page = await context.newPage();
  await open(page, `#/build?${query}`);
  const path = await download(page, page.getByRole("button", { name: /WAV/ }).first());
  await page.close();
  return path;
}

test("the whole way: locator, orbits, a pass, a dongle, its name and values, the summary and the upload", async ({ page, context, faults }) => {
  // The same bytes within 2 s would be uploaded only once.
  const wav = sox("beacon.wav", [await built(context, "format=geoscan-edelveis")], "pad 0 2");
  const peakMs = Date.now() + MINUTE;
  await mockDongle(context, { wav, frequencyHz: 436.2e6, course: course(peakMs, 436.2e6) });
  const asked = await mockCelestrak({ context, faults }, (route) => route.fulfill({ headers: CORS, json: [orbit(EDELVEIS, peakMs), orbit(ISS, peakMs + 30 * MINUTE)] }));
  const forms = [];
  faults.allow(/another origin: https:\/\/db\.satnogs\.org\/api\/telemetry\/$/);
  await context.route("https://db.satnogs.org/**", (route) => {
    if (route.request().method() === "POST") forms.push(route.request().postDataJSON());
    return route.fulfill({ status: 201 });
  });

  await open(page);
  await page.getByRole("link", { name: "Sky", exact: true }).click();
  await setPlace(page);
  expect(asked).toEqual([]);
  await button(page, GET).click();
  await expect(rows(page).first()).toContainText(/GEOSCAN-EDELVEIS436\.200 MHzpacketsvaluespictures\d\d°SSE to N/);
  await expect(chosen(page)).toContainText(/Dial now436\.20[1-9]\d MHz/);
  await useDongle(page);
  await button(page, "Listen to this pass").click();

  await expect(summary(page).getByRole("heading", { level: 2 })).toHaveText("GEOSCAN-EDELVEIS");
  await expect(summary(page).getByRole("group", { name: "Latest values" })).toContainText(/\d V/);
  await expect(summary(page)).toContainText(/\d+ packets, (at|from [3-6]\d° to) [3-6]\d° above the horizon/);
  await button(page, "Stop listening").click();
  await expect(button(page, "Stop listening")).toHaveCount(0);
  await expect(summary(page).getByRole("img", { name: /a dot for each packet/ })).toBeVisible();

  const send = page.getByRole("button", { name: /^Send [1-9]\d* packets? to db\.satnogs\.org$/ });
  await expect(send).toBeDisabled();
  await page.getByLabel("Your callsign").fill("n0call");
  await send.click();
  await expect(summary(page).locator(".notice")).toContainText("not that they were accepted");
  await expect(summary(page).locator(".notice")).toContainText(`Sent ${forms.length} packet`);
  await expectFrames(page, forms.length);
  expect(forms[0]).toMatchObject({ noradID: "53385", source: "N0CALL", latitude: "52.52083N", longitude: "13.37500E" });
  expect(Math.abs(Date.parse(forms[0].timestamp) - Date.now())).toBeLessThan(2 * MINUTE);

  await open(page);
  await page.reload();
  await expect(entries(page).first()).toContainText("GEOSCAN-EDELVEIS");
  await expect(summary(page)).toContainText(`${forms.length} already sent`);
  expect(asked).toEqual(["https://celestrak.org/NORAD/elements/gp.php?GROUP=amateur&FORMAT=JSON"]);
});

test("with no radio and no place, a simulated pass goes the same way and cannot be uploaded", async ({ page }) => {
  await open(page, "#/sky");
  await button(page, "Simulate a pass").click();
  await expect(summary(page)).toContainText(/GeneSat-1Simulated.*Dial now437\.08/);
  await expect(summary(page)).toContainText(/\d packets, (at|from)/, { timeout: 60_000 });
  await expect(summary(page).getByRole("group", { name: "Latest values" })).toContainText("Radio voltage");
  await expect(button(page, "Send 0 packets to db.satnogs.org")).toBeDisabled();
  await expect(summary(page)).toContainText(/Not sent: \d+ simulated/);
  await button(page, "See its packets").click();
  await expect(entries(page).first()).toContainText(/GeneSat-1|KE7EGC/);
});

test("unattended, each favourite's pass is tuned, begun and ended, and is kept even if silent", async ({ page, context }) => {
  const dongle = await mockDongle(context, { wav: genPackets(["N0CALL>CQ:elsewhere"]).path, frequencyHz: 100e6 });
  const startMs = Date.now();
  await page.clock.install({ time: startMs });
  await open(page, "#/sky");
  await setPlace(page);
  await openOrbits(page, [orbit(ISS, startMs + 10 * MINUTE), orbit(AO_73, startMs + 25 * MINUTE), orbit(EDELVEIS, startMs + 40 * MINUTE)]);
  for (const index of [0, 2]) await rows(page).nth(index).getByRole("button", { name: /^Favourite/ }).click();
  await useDongle(page);
  await button(page, "Listen unattended").click();

  const tunedMhz = async () => Math.round((await dongle.state())?.centreHz / 1e6);
  for (const [name, minute, megahertz] of [["ISS", 10, 146], ["GEOSCAN-EDELVEIS", 40, 436]]) {
    await expect(page.getByText(`Waiting for ${name}:`)).toBeVisible();
    await expectActivity(page, "idle");
    await page.clock.setSystemTime(startMs + (minute - 5) * MINUTE);
    await expect(summary(page)).toContainText(`${name}Listening`);
    await expect.poll(tunedMhz).toBe(megahertz);
    await page.clock.setSystemTime(startMs + (minute + 7) * MINUTE);
    await expect(summary(page)).toContainText("No packet was heard");
  }
  await button(page, "Stop waiting").click();
  await expect(page.getByText("Waiting for")).toHaveCount(0);
  await page.reload();
  await expect(page.locator(".sky-heard li")).toHaveText([/^GEOSCAN-EDELVEIS pass.*0 packets/, /^ISS pass.*0 packets/]);
});

test("with a sound card, a pass that is to come is waited for behind another place, and heard from rise to set", async ({ microphone }) => {
  const page = await microphone(genPackets(["RS0ISS>CQ:>hello"]).path, { loop: true });
  const startMs = Date.now();
  await page.clock.install({ time: startMs });
  await open(page, "#/sky");
  await setPlace(page);
  await openOrbits(page, [orbit(ISS, startMs + 20 * MINUTE)]);
  await button(page, "Listen to this pass").click();
  await expect(page.getByText("Waiting for ISS:")).toBeVisible();
  await page.getByRole("link", { name: "Listen", exact: true }).click();
  await expectActivity(page, "idle");
  await page.clock.setSystemTime(startMs + 15 * MINUTE);
  await expect(entries(page).first()).toContainText(/^ISS.*hello/);
  await expect(summary(page)).toContainText(/Dial now145\.828/);
  await page.clock.setSystemTime(startMs + 27 * MINUTE);
  await expectActivity(page, "idle");
  await page.getByRole("link", { name: "Sky", exact: true }).click();
  await expect(page.locator(".sky-heard li")).toHaveText([/^ISS pass/]);
  await expect(page.getByText("Waiting for")).toHaveCount(0);
  await page.getByText("Place and orbits").click();
  await button(page, "Forget my place").click();
  await expect(page.getByText("Tonight's passes will be here")).toBeVisible();
});

test.describe("in Cape Town", () => {
  test.use({ timezoneId: "Africa/Johannesburg", geolocation: { latitude: -33.92, longitude: 18.42 }, permissions: ["geolocation"] });

  test("a refusal offers the file and is not repeated, and a file's passes are Skyfield's", async ({ page, context, faults }) => {
    const { tle, cases, from } = JSON.parse(readFileSync(new URL("../crates/sky/tests/orbits/skyfield.json", import.meta.url), "utf8"));
    const [rise, , peak] = cases[1].passes.find(([, , peak]) => peak > 10);
    faults.allow(/403/);
    const asked = await mockCelestrak({ context, faults }, (route) => route.fulfill({ status: 403, headers: CORS, body: "Too many requests" }));
    await page.clock.install({ time: from });
    await open(page, "#/sky");
    await setPlace(page, "Cape Town");
    await expect(page.getByRole("alert")).toContainText("Write a locator such as");
    await button(page, "Let the browser say").click();
    await expect(page.locator(".sky-setup summary")).toContainText("JF96fb");

    await button(page, GET).click();
    await expect(outcome(page)).toContainText("status 403: Too many requests");
    await expect(outcome(page).getByRole("link")).toHaveAttribute("href", asked[0]);
    await page.reload();
    await button(page, GET).click();
    await expect(outcome(page)).toContainText("Ask again after 04:00");
    expect(asked).toHaveLength(1);

    await page.getByTestId("open-orbits").setInputFiles({ name: "keps.txt", mimeType: "text/plain", buffer: Buffer.from(`\ufeff${tle}`, "utf16le") });
    await expect(outcome(page)).toContainText("keps.txt gave 6 orbits");
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], "old.json"));
      return transfer;
    }, JSON.stringify([orbit(ISS, Date.parse("2025-02-01"))]));
    await page.locator(".sky-setup").dispatchEvent("drop", { dataTransfer });
    await expect(outcome(page)).toContainText("1 older than yours");
    await page.reload();
    await page.getByLabel("Find a satellite").fill("zarya");
    const local = new Date(Date.parse(rise) + 120 * MINUTE).toISOString().slice(11, 16);
    await expect(rows(page).first()).toContainText(new RegExp(`^${local}.*ISS.*${Math.round(peak)}°`));
    await rows(page).first().getByRole("button").first().click();
    await page.getByLabel("Downlink").selectOption({ label: "145.800 MHz, SSTV pictures" });
    await expect(chosen(page)).toContainText(/Dial at the rise145\.80[23]/);
    const calendar = await download(page, button(page, "Add to calendar"));
    expect(readFileSync(calendar, "utf8")).toContain(`DTSTART:${rise.replace(/[-:]/g, "").slice(0, 13)}`);
  });
});

test("a packet with no callsign is named by the one satellite that was overhead", async ({ page, context }) => {
  const wav = readFileSync(await built(context, "frame=82a7800101020304bacffc29&mode=fsk9600%2Fax100"));
  await open(page, "#/sky");
  await setPlace(page);
  await openOrbits(page, [orbit(SHARING[0], Date.parse("2026-03-01T12:00Z")), orbit(SHARING[1], Date.parse("2026-03-01T12:30Z"))]);
  await open(page);
  for (const [time, words] of [["120100", `NORAD ${SHARING[0]} · known by being overhead`], ["122900", `NORAD ${SHARING[1]}`], ["121500", "Who sent it?"]]) {
    await openFiles(page, { name: `gqrx_20260301_${time}_437000000.wav`, mimeType: "audio/wav", buffer: wav });
    await expect(page.locator(".log-detail")).toContainText(words);
  }
});
