// Naming the satellite, and getting its values.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { button, detail, download, entries, notice, openFiles, passes, paste, shownRecords } from "./listen-steps.js";
import { mockGitLab } from "./support/gitlab.js";
import { expect, genPackets, open, recording, shared, test } from "./support/index.js";

const FETCH = "Get its format from SatNOGS (gitlab.com)";
const FROM_IRAZU = "TI0IRA>TI0TEC:<0x1f><0x40><0x07>";

/** Reads the three bytes after an AX.25 header. */
const kaitai = (id) => `meta:
  id: ${id}
  endian: be
doc: |
  :field battery: battery
  :field resets: resets
seq:
  - { id: header, size: 16 }
  - { id: battery, type: u2, doc: In millivolts. }
  - { id: resets, type: u1 }
`;

test.beforeEach(({ page }) => open(page));

test("a recording of AO-73 shows its name and its battery's voltage, with no further click", async ({ page }) => {
  await openFiles(page, shared("sky/ao73.wav"));
  await expect(entries(page).first()).toContainText(/^AO-73.*8\.140? V/);
  await expect(passes(page).locator(":checked")).toContainText("AO-73 · ao73.wav");
  await expect(detail(page)).toContainText("NORAD 39444");
});

test("a recording of Irazu shows its name, and after one press its values by SatNOGS's own file", async ({ page, faults }) => {
  await mockGitLab({ page, faults }, { "irazu.ksy": readFileSync(shared("../kaitai/satnogs/irazu.ksy"), "utf8") });
  await openFiles(page, recording("irazu-9600").path);
  await expect(entries(page).first()).toContainText(/^Irazu/i);
  await button(page, FETCH).click();
  await expect(detail(page).locator(".log-values")).toContainText("Buffers free399");
});

test("a format is fetched only when asked for, lights its bytes, and is kept and backed up", async ({ page, faults, browser, site }) => {
  const gitlab = await mockGitLab({ page, faults }, { "irazu.ksy": kaitai("irazu") });
  await paste(page, "N0CALL>CQ:<0x1f><0x40><0x07>", FROM_IRAZU);
  await expect(button(page, FETCH)).toBeVisible();
  expect(gitlab.asked).toEqual([]);
  await button(page, FETCH).click();
  await expect(notice(page, "is kept")).toContainText("reads 1 of the latest 2");
  expect(gitlab.asked).toEqual(["files/ksy%2Firazu.ksy/raw?ref=master"]);
  await expect(entries(page).first()).toContainText(/battery 8,?000/i);
  await expect(entries(page).last().locator(".log-value")).toHaveCount(0);
  await detail(page).locator(".readout", { hasText: "battery" }).hover();
  await expect(page.locator(".hex-bytes .field-lit")).toHaveText(["1f", "40"]);

  const fresh = await browser.newPage({ baseURL: site.url, serviceWorkers: "block" });
  await open(fresh);
  await openFiles(fresh, await download(page, button(page, "Back up")));
  await open(fresh, "?reloaded");
  await expect(entries(fresh).first()).toContainText(/battery 8,?000/i);
  await fresh.close();
});

test("a fetch that fails says why, and takes the file instead", async ({ page, faults }) => {
  faults.allow(/Failed to load resource/);
  const gitlab = await mockGitLab({ page, faults }, {});
  await paste(page, FROM_IRAZU);
  const answer = (options) => (route) => route.fulfill({ headers: { "access-control-allow-origin": "*" }, ...options });
  for (const [fail, reason] of [
    [undefined, "has no irazu.ksy"],
    [(route) => route.abort(), "could not be reached"],
    [answer({ status: 503 }), "status 503"],
    [answer({ body: "<html>Sign in</html>" }), "irazu.ksy cannot be used"],
  ]) {
    gitlab.fail = fail;
    await button(page, FETCH).click();
    await expect(notice(page, "could not be fetched")).toContainText(new RegExp(reason, "i"));
  }
  await page.getByTestId("open-format").setInputFiles({ name: "irazu.ksy", mimeType: "", buffer: Buffer.from(kaitai("irazu")) });
  await expect(entries(page)).toHaveText([/battery 8,?000/i]);
});

test("a file that is spelt otherwise is found on the list's second page, and the list can be browsed", async ({ page, faults }) => {
  faults.allow(/Failed to load resource/);
  const others = Object.fromEntries(Array.from({ length: 120 }, (_, number) => [`sat${number}.ksy`, kaitai(`sat${number}`)]));
  await mockGitLab({ page, faults }, { ...others, "README.md": "", "ira_zu.ksy": kaitai("irazu") });
  await paste(page, FROM_IRAZU);
  await button(page, FETCH).click();
  await expect(entries(page)).toHaveText([/battery 8,?000/i]);

  await page.getByRole("link", { name: "All satellites" }).click();
  await button(page, "Browse SatNOGS's formats (gitlab.com)").click();
  const list = page.getByRole("region", { name: "SatNOGS's formats" });
  await expect(list.getByLabel("Format").getByRole("option")).toHaveCount(1 + 121);
  await list.getByLabel("Format").selectOption("sat119");
  await list.getByLabel("Use it for").selectOption({ label: "IRIS" });
  await button(list, FETCH).click();
  await page.getByLabel("Search").fill("57315");
  await expect(page.getByRole("listitem")).toContainText([/Read bysat119/]);
});

test("a team adds its satellite, drops its Kaitai file, and backs both up", async ({ page, browser, site }) => {
  await paste(page, "K1TE>CQ:<0x1f><0x40><0x07>");
  await page.getByRole("link", { name: "All satellites" }).click();
  await button(page, "Add a satellite").click();
  const fields = { Name: "KiteSat", "NORAD number": "39444", Callsigns: "k1te", Downlinks: "437.5 smoke" };
  for (const [label, text] of Object.entries(fields)) await page.getByLabel(label, { exact: true }).fill(text);
  for (const [problem, label, text] of [
    ["437.5 smoke", "Downlinks", "437.5 afsk1200"],
    ["number of AO-73", "NORAD number", "91234"],
  ]) {
    await button(page, "Save").click();
    await expect(page.getByRole("alert")).toContainText(problem);
    await page.getByLabel(label).fill(text);
  }
  await button(page, "Save").click();
  await expect(page.getByRole("listitem")).toContainText([/KiteSat.*yours.*437\.500 MHz, AFSK 1200/]);
  await button(page, "Remove").click();
  await button(page, "Undo").click();

  await page.getByRole("link", { name: "Back to Listen" }).click();
  await expect(entries(page)).toHaveText([/^KiteSat K1TE/]);
  await openFiles(page, { name: "kite.ksy", buffer: Buffer.from(kaitai("kite")) });
  await expect(entries(page).locator(".log-value")).toHaveCount(0);
  await notice(page, "Which satellite").getByLabel("Use it for").selectOption({ label: "KiteSat" });
  await expect(entries(page)).toHaveText([/battery 8,?000/i]);
  await openFiles(page, { name: "kite.ksy", buffer: Buffer.from(kaitai("kite").replace("u2", "u1")) });
  await expect(button(page, "Replace mine")).toBeVisible();

  const fresh = await browser.newPage({ baseURL: site.url, serviceWorkers: "block" });
  await open(fresh);
  await openFiles(fresh, await download(page, button(page, "Back up")));
  await open(fresh, "?reloaded");
  await expect(entries(fresh)).toHaveText([/^KiteSat.*battery 8,?000/i]);
  await fresh.close();
});

test("a packet that several satellites may have sent is named only by the user", async ({ page }) => {
  const hex = "82a2c001" + "00ff".repeat(10);
  await paste(page, JSON.stringify({ mode: "fsk9600/ax100", hex }));
  await expect(page.locator(".entry .log-name")).toHaveCount(0);
  await expect(page.getByRole("link", { name: "Describe this packet" })).toHaveAttribute("href", new RegExp(`formats\\?describe=${hex}`));
  const menu = detail(page).getByLabel("Who sent it?");
  const likely = menu.getByRole("option").nth(1);
  await expect(likely).toContainText("fits");
  const [norad, name] = [await likely.getAttribute("value"), (await likely.textContent()).replace(" · fits", "")];
  await menu.selectOption(norad);
  await open(page, "?reloaded");
  await expect(page.locator(".entry .log-name")).toHaveText(name);
  expect((await shownRecords(page))[0].satellite).toEqual({ name, norad: Number(norad) });
  await page.getByLabel("Filter").fill(name);
  await expect(page.getByText("1 match")).toBeVisible();
  await page.getByLabel("Filter").fill("");
  await button(page, "Undo my choice").click();
  await expect(page.locator(".entry .log-name")).toHaveCount(0);
});

test("a satellite that is chosen beforehand narrows the search, and names what is heard", async ({ page }) => {
  const { path, frames } = genPackets(["N0CALL>CQ:hello"], { baud: 9600 });
  await page.getByLabel("Satellite", { exact: true }).selectOption({ label: "AO-73" });
  await expect(page.getByText("Listening for AO-73 only")).toBeVisible();
  await openFiles(page, path);
  await expect(notice(page, "Nothing was decoded")).toBeVisible();
  await page.getByLabel("Satellite", { exact: true }).selectOption("43468");
  await openFiles(page, path);
  expect(await shownRecords(page)).toMatchObject([{ hex: frames[0], satellite: { norad: 43468 } }]);
});

test("a picture that came in pieces is shown and saved", async ({ page }) => {
  await page.getByLabel("Satellite", { exact: true }).selectOption("53385");
  await openFiles(page, shared("../layouts/packets/edelveis-picture.hex"));
  await expect(page.getByRole("img", { name: "The received picture" })).toHaveJSProperty("naturalWidth", 640);
  await expect(entries(page).locator(".log-warning")).toHaveCount(0);
  const jpeg = readFileSync(await download(page, page.getByRole("link", { name: "Save as JPEG" })));
  expect(createHash("sha256").update(jpeg).digest("hex")).toMatch(/^fd9f322ca8d9b4a2/);
});
