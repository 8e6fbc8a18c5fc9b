// Every view, filled with something, on a phone and on a projector: no serious fault by axe-core,
// no sideways scrolling, and no motion for those who ask for none.
import axe from "axe-core";
import { expectAccessible, seriousFaults } from "./support/axe.js";
import { decodeFile, expect, open, test } from "./support/index.js";

const press = (page, name) => page.getByRole("button", { name, exact: true }).first().click();

async function hearDemo(page) {
  await open(page);
  await press(page, "Play a demo pass");
  await page.locator(".entry").nth(3).waitFor();
}

/** A route, and what shows that it has been drawn. */
function route(address, drawn = "main h2") {
  return async (page) => {
    await open(page, address);
    await page.locator(drawn).first().waitFor();
  };
}

const CSP = "82a7800101020304bacffc29&mode=fsk4800%2Fax100";

const VIEWS = {
  "Listen, on a first visit": route("#/"),
  "Listen, in a pass": hearDemo,
  "Listen, with a frame and the export open": async (page) => {
    await hearDemo(page);
    await press(page, "Stop the simulation");
    await page.locator(".entry").first().click();
    await press(page, "Export");
  },
  "Listen, refusing a file": async (page) => {
    await open(page);
    await press(page, "Paste text");
    await decodeFile(page, { name: "notes.wav", mimeType: "audio/wav", buffer: Buffer.from("not audio") });
  },
  "the satellites, with one being corrected": async (page) => {
    await open(page, "#/satellites");
    await press(page, "Correct");
  },
  "Listen, with a dongle's settings and a question about IQ": async (page) => {
    await open(page);
    await page.getByLabel("Input device").selectOption({ label: "RTL-SDR dongle (USB)" });
    await page.getByLabel("Bias tee").check();
    await decodeFile(page, { name: "pass.cu8", mimeType: "text/plain", buffer: Buffer.alloc(4096, 128) });
    await page.getByLabel("Sample rate").waitFor();
  },
  "Sky, in a simulated pass": async (page) => {
    await open(page, "#/sky");
    await press(page, "Simulate a pass");
    await page.locator(".sky-bars").waitFor({ timeout: 60_000 });
  },
  "Telemetry, empty": route("#/telemetry", "main h1"),
  "Telemetry, with plots": async (page) => {
    await hearDemo(page);
    await press(page, "Stop the simulation");
    await route("#/telemetry", "main [role=tabpanel] svg")(page);
  },
  Build: route("#/build", "[data-testid=line]"),
  "Build, a satellite's format": route("#/build?format=antelsat-t1", "[data-testid=line]"),
  "Build, Morse": async (page) => {
    await open(page, "#/build");
    await page.getByRole("radio", { name: "Morse" }).click();
  },
  "Build, a picture": async (page) => {
    await open(page, "#/build");
    await page.getByRole("radio", { name: "SSTV picture" }).click();
  },
  "Build, a new format": async (page) => {
    await open(page, "#/build/formats");
    await press(page, "New format");
  },
  "Build, a CSP packet": route(`#/build?frame=${CSP}`, "[data-testid=crc]"),
  "Build, describing a packet": route(`#/build/formats?describe=${CSP}`, "[data-byte]"),
  "Explore, a CSP packet": route(`#/explore?frame=${CSP}`),
  "Build, the channel": route("#/build/channel", "[data-testid=tally]"),
  "Build, the satellites": route("#/build/satellites"),
  Explore: route("#/explore?at=bytes.14"),
  "Build, a format to hand over": route("#/build/handover/genesat-1", "table"),
  "Explore, a lab": route("#/explore/lessons/doppler/2", ".figure"),
  "Explore, the lessons": route("#/explore/lessons"),
  "Explore, an embedded lesson": route("#/explore/lessons/telemetry/2?embed", "main h1"),
  "Explore, the worksheet": route("#/explore/worksheet"),
  "the stand's demo": route("#/demo", "main h1"),
};

/** Elements whose styles would move them, now or on their next change. */
function moving(page) {
  return page.evaluate(() => {
    const lasts = (times) => times.split(",").some((time) => parseFloat(time) > 0.01);
    return [...document.querySelectorAll("*")]
      .filter((element) =>
        [null, "::before", "::after"].some((part) => {
          const style = getComputedStyle(element, part);
          return lasts(style.animationDuration) || lasts(style.transitionDuration) || style.scrollBehavior === "smooth";
        }),
      )
      .map((element) => element.cloneNode().outerHTML);
  });
}

for (const [name, show] of Object.entries(VIEWS)) {
  test(`${name} is accessible`, async ({ page }) => {
    await page.emulateMedia({ reducedMotion: "reduce" });
    await show(page);
    expect.soft(await moving(page), "moving").toEqual([]);
    await expectAccessible(page);
  });
}

test("the checks above see faults that are there", async ({ page }) => {
  await open(page);
  await page.evaluate(axe.source);
  await page.locator("main").evaluate((main) => main.insertAdjacentHTML("beforeend", '<button style="transition: 1s"></button>'));
  expect((await seriousFaults(page)).join()).toContain("button-name");
  expect(await moving(page)).toContain('<button style="transition: 1s"></button>');
});
