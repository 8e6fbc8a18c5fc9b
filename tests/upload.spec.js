// Uploads, against a mock server.
import { readFileSync } from "node:fs";
import { button, download, openFiles, paste } from "./listen-steps.js";
import { mockSids, setPlace } from "./sky-steps.js";
import { expect, genPackets, open, test } from "./support/index.js";

const upload = (page) => page.getByRole("region", { name: "Upload" });
const vouch = (page) => page.getByLabel("This recording is my own").check();

test("a recording is sent on the user's word, and no packet twice, whatever breaks or is opened again", async ({ page, context, faults, browser, site }) => {
  const server = await mockSids(faults);
  const { path, frames } = genPackets([1, 2, 3, 4].map((number) => `RS0ISS>CQ:>packet ${number}`).concat("N0CALL>CQ:>from the ground"));
  const file = (name) => ({ name, mimeType: "audio/wav", buffer: readFileSync(path) });
  const [dated, send] = [file("gqrx_20240301_120000_145825000.wav"), (page, packets) => button(page, `Send ${packets} to ${server.host}`)];
  await open(page, "#/sky");
  await setPlace(page, "33.92S 70.5W");
  await open(page);
  await paste(page, "RS0ISS>CQ:>pasted");
  await expect(upload(page)).toContainText("1 imported from a log");
  await page.getByLabel("Your callsign").fill("N0CALL");
  await page.getByLabel("A team's own server").fill(server.url);
  await openFiles(page, file("undated.wav"));
  await expect(upload(page)).toContainText("5 undated");

  await openFiles(page, dated);
  await expect(upload(page)).toContainText("1 not known to be from a named satellite");
  await expect(send(page, "4 packets")).toBeDisabled();
  await vouch(page);
  server.drops = () => true;
  await send(page, "4 packets").click();
  await expect(upload(page)).toContainText("could not be reached");
  server.drops = (count) => count === 2;
  await send(page, "4 packets").click();
  await expect(upload(page)).toContainText(/Sent 1 packet.*may have arrived/);
  server.drops = () => false;

  const other = await context.newPage();
  await open(other);
  await openFiles(other, dated);
  await vouch(other);
  await expect(send(other, "2 packets")).toBeEnabled();
  await send(other, "2 packets").click();
  await expect(upload(other)).toContainText("Sent 2 packets");
  await expect(send(page, "0 packets")).toBeDisabled();
  expect(server.forms.map(({ frame }) => frame.toLowerCase())).toEqual(frames.slice(0, 4));
  expect(server.forms[0]).toMatchObject({
    type: "application/x-www-form-urlencoded",
    noradID: "25544",
    source: "N0CALL",
    timestamp: expect.stringMatching(/^2024-03-01T12:00:00\.\d{3}Z$/),
    latitude: "33.92000S",
    longitude: "70.50000W",
  });

  const backup = await download(other, button(other, "Back up"));
  const elsewhere = await (await browser.newContext({ baseURL: site.url, serviceWorkers: "block" })).newPage();
  await open(elsewhere);
  await elsewhere.getByTestId("open-file").setInputFiles(backup);
  await expect(upload(elsewhere)).toContainText("5 imported from a log");
  await openFiles(elsewhere, dated);
  await expect(upload(elsewhere)).toContainText("4 already sent");
  await elsewhere.context().close();
});
