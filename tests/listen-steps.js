// What a user does on the Listen page, for the specs of that page and of its log.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, genPackets, scratchFile } from "./support/index.js";

export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const entries = (page) => page.locator(".entry");
export const detail = (page) => page.locator(".log-detail");
export const passes = (page) => page.getByLabel("Pass", { exact: true });
export const notice = (page, text) => page.locator(".notice", { hasText: text });

export function expectFrames(page, count) {
  return expect(page.locator(".app")).toHaveAttribute("data-frames", String(count));
}

export function expectActivity(page, activity, options) {
  return expect(page.locator(".app")).toHaveAttribute("data-activity", activity, options);
}

export async function expectAudioInExplore(page) {
  await page.getByRole("link", { name: "Open in Explore" }).click();
  await expect(page.getByText("This is the sound as it was received")).toBeVisible();
}

/** Opens paths or `{ name, buffer }` objects, and waits until all are decoded. */
export async function openFiles(page, ...files) {
  const payloads = files.map((file) => (typeof file === "string" ? file : { mimeType: "text/plain", ...file }));
  await page.getByTestId("open-file").setInputFiles(payloads);
  await expectActivity(page, "idle", { timeout: 60_000 });
}

export async function paste(page, ...lines) {
  await button(page, "Paste text").click();
  await page.getByLabel("Frames or payloads").fill(lines.join("\n"));
  await button(page, "Decode").click();
  await expectActivity(page, "idle");
  await button(page, "Paste text").click();
}

/** Clicks, and saves what that downloads under its own name. */
export async function download(page, control) {
  const [file] = await Promise.all([page.waitForEvent("download"), control.click()]);
  const path = scratchFile(file.suggestedFilename());
  await file.saveAs(path);
  return path;
}

export async function exportAs(page, format) {
  if (!(await page.getByLabel("Export as").isVisible())) await button(page, "Export").click();
  await page.getByLabel("Export as").selectOption(format);
  return download(page, button(page, "Download"));
}

export const linesOf = (path) => readFileSync(path, "utf8").trimEnd().split("\n");

/** The frames on show, in hex, oldest first. The export has a blank line between two that would read as one. */
export async function shownFrames(page) {
  return linesOf(await exportAs(page, "hex")).filter(Boolean);
}

export async function shownRecords(page) {
  return linesOf(await exportAs(page, "json")).map((line) => JSON.parse(line));
}

/** A WAV file made by sox from these inputs and effects. */
export function sox(name, inputs, effects = "") {
  const path = scratchFile(name);
  execFileSync("sox", ["-V1", "-R", ...inputs, "-b", "16", path, ...effects.split(" ").filter(Boolean)]);
  return path;
}

/** Frames that say "beacon 0", "beacon 1" and so on, about two a second. */
export function beacons(count, options) {
  return genPackets(
    Array.from({ length: count }, (_, number) => `N0CALL>CQ:beacon ${number}`),
    options,
  );
}

/** Keeps each worker that the page starts in `window.workers`. */
export function keepWorkers(page) {
  return page.addInitScript(() => {
    window.workers = [];
    window.Worker = class extends Worker {
      constructor(...parameters) {
        super(...parameters);
        window.workers.push(this);
      }
    };
  });
}

/** Ends a worker as a panic does: with an uncaught exception. */
export function crash(worker) {
  return worker.evaluate(() => {
    setTimeout(() => {
      throw new Error("crashed on purpose");
    });
  });
}
