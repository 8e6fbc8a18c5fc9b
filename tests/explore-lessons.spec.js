import { createServer } from "node:http";
import { expect, open, screenshots, test } from "./support/index.js";

const verdict = (page) => page.locator(".explore-verdict");

async function tabTo(page, target) {
  await expect(target).toBeVisible();
  for (let presses = 0; presses < 40; presses++) {
    if (await target.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press("Tab");
  }
  throw new Error(`Tab does not reach ${target}`);
}

async function keys(page, ...names) {
  for (const name of names) await page.keyboard.press(name);
}

async function goOn(page, name) {
  await expect(verdict(page)).toContainText("Right!");
  await expect(page.getByRole("link", { name })).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(verdict(page)).toBeEmpty();
}

test("a lesson is finished by keyboard alone", async ({ page }) => {
  await open(page, "#/explore/lessons");
  await expect(page.locator(".explore-course li")).toHaveCount(12);
  await tabTo(page, page.getByRole("link", { name: /Stuffing/ }));
  await page.keyboard.press("Enter");

  await tabTo(page, page.getByRole("application", { name: "Layers" }));
  await keys(page, "ArrowRight", "Enter");
  await expect(verdict(page)).toContainText("Not that one");
  await keys(page, ...Array(5).fill("ArrowRight"), "Enter");
  await goOn(page, "Next step");

  await expect(page).toHaveURL(/#\/explore\/lessons\/stuffing\/2$/);
  await tabTo(page, page.getByLabel("The nine bits"));
  await page.keyboard.type("011111100\n");
  await expect(verdict(page)).toContainText("Look again at bit 7");
  await keys(page, "Backspace", "Backspace", "Backspace", "0", "1", "0", "Enter");
  await goOn(page, "Next step");

  await tabTo(page, page.getByRole("radio", { name: "It arrives a little sooner" }));
  await keys(page, "ArrowDown", "Enter");
  await expect(verdict(page)).toContainText("Switch stuffing off first");
  await tabTo(page, page.getByLabel("The sender stuffs zeros"));
  await page.keyboard.press("Space");
  await tabTo(page, page.getByRole("button", { name: "Check" }));
  await page.keyboard.press("Enter");
  await goOn(page, "Next lesson: Addresses");

  await tabTo(page, page.getByRole("link", { name: "Lessons", exact: true }));
  await page.keyboard.press("Enter");
  await expect(page.getByRole("link", { name: /Stuffing/ })).toContainText("Done");

  await page.getByRole("link", { name: "Build", exact: true }).click();
  await expect(page.getByRole("heading", { name: "Build" })).toBeVisible();
  await page.goBack();
  await expect(page.getByRole("link", { name: /Stuffing/ })).toContainText("Done");
});

test("a step opens by its link, and a wrong link leads to the list", async ({ page }) => {
  await open(page, "#/explore/lessons/telemetry/2?embed");
  const layers = page.getByRole("application", { name: "Layers" });
  await expect(layers).toContainText("0x3D = 61");
  await expect(layers).not.toContainText("21 °C");
  await page.getByRole("textbox", { name: "The temperature" }).fill("21");
  await page.getByRole("button", { name: "Check" }).click();
  await expect(layers).toContainText("21 °C");

  await open(page, "#/explore/lessons/telemetry/9");
  await expect(page.getByText("That link names no lesson or step")).toBeVisible();
});

test("the four labs are done by turning their knobs", async ({ page }) => {
  const lab = page.locator(".explore-lab");
  const check = async (outcome) => {
    await page.getByRole("button", { name: "Check" }).click();
    await expect(verdict(page)).toContainText(outcome);
  };
  await open(page, "#/explore/lessons/correction/2");
  await lab.getByLabel("Damaged bytes").fill("17");
  await check("too many");
  await lab.getByLabel("Damaged bytes").fill("16");
  await expect(lab).toContainText("16 bytes corrected");
  await check("Right!");
  await screenshots(page, "lab-correction");

  await open(page, "#/explore/lessons/doppler/2");
  await check("Still silence");
  await lab.getByLabel("Tune the radio").fill("10");
  await expect(lab).toContainText("You hear the satellite");
  await check("Right!");
  await screenshots(page, "lab-doppler");

  await open(page, "#/explore/lessons/budget/4");
  await expect(lab).toContainText("Packet lost in the noise");
  await lab.getByLabel("The satellite sends").selectOption("Error-correcting codes");
  await check("Right!");
  await screenshots(page, "lab-budget");

  await open(page, "#/explore/lessons/sstv/3");
  const lastRow = () => lab.locator("canvas").evaluate((canvas) => Math.max(...canvas.getContext("2d").getImageData(0, 236, 320, 1).data.filter((_, at) => at % 4 < 3)));
  await expect.poll(lastRow).toBe(0);
  await lab.getByLabel("Listen for").fill("38");
  await expect.poll(lastRow).toBeGreaterThan(30);
  await page.getByRole("textbox", { name: "Rows" }).fill("240");
  await check("Right!");
  await screenshots(page, "lab-sstv");
});

test("the worksheet prints on two pages, with answers only when asked", async ({ page }) => {
  await open(page, "#/explore/worksheet");
  const sheet = page.getByRole("article", { name: "Worksheet" });
  await expect(sheet.getByRole("heading", { name: "Who sent it?" })).toBeVisible();
  await expect(sheet).not.toContainText("KITE");
  await page.getByLabel("With answers").check();
  await expect(sheet).toContainText("150, 146, 168, 138; halved: 75, 73, 84, 69: “KITE”");

  await page.emulateMedia({ media: "print" });
  await expect(page.getByRole("button")).toHaveCount(0);
  await expect(page.getByRole("link")).toHaveCount(0);
  for (const format of ["A4", "Letter"]) {
    const pdf = await page.pdf({ format, margin: { top: "1cm", bottom: "1cm", left: "1cm", right: "1cm" } });
    expect(pdf.toString("latin1").match(/\/Type \/Page\b/g)).toHaveLength(2);
  }
});

test("a worksheet warns of letters that it drops, and the class's copy does not lead to the answers", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await open(page, "#/explore/worksheet?answers");
  await page.getByLabel("Or type a message").fill("Grüße");
  await expect(page.getByText("The sheet asks only for “Gr”. “ü” is not in the ASCII table.")).toBeVisible();
  await page.getByLabel("Or type a message").fill("ROCKET");
  await expect(page.getByRole("article")).toContainText("“ROCKET”");
  await expect(page.getByText("The sheet asks only")).toBeHidden();
  await page.getByRole("button", { name: "Copy link for the class" }).click();
  const link = () => page.evaluate(() => navigator.clipboard.readText());
  await expect.poll(link).toContain("handout");

  const student = await context.newPage();
  await student.goto(await link());
  await expect(student.getByRole("heading", { name: "What does it say?" })).toBeVisible();
  await expect(student.getByRole("main")).not.toContainText("ROCKET");
  await expect(student.getByRole("main").locator("input, select, a")).toHaveCount(0);
});

test("an embedded lesson leaves its host page's scroll and focus alone", async ({ browser, site }) => {
  const host = createServer((_, response) => {
    response.setHeader("content-type", "text/html");
    response.end(`<input id="own" autofocus><div style="height: 3000px"></div>
      <iframe src="${site.url}#/explore/lessons/tones/3?embed" width="1100" height="600"></iframe>`);
  });
  await new Promise((listening) => host.listen(0, "127.0.0.1", listening));
  const page = await browser.newPage({ serviceWorkers: "block" });
  try {
    await page.goto(`http://127.0.0.1:${host.address().port}/`);
    const lesson = page.frameLocator("iframe");
    await expect(lesson.getByRole("heading", { name: "Tones" })).toBeAttached({ timeout: 60_000 });
    expect(await page.evaluate(() => [scrollY, document.activeElement.id])).toEqual([0, "own"]);

    await lesson.getByLabel("Waves in one bit").fill("one hundred");
    await lesson.getByRole("button", { name: "Check" }).click();
    await expect(verdict(lesson)).toContainText("Not yet");
    await lesson.getByLabel("Waves in one bit").fill("one");
    const scrolled = await page.evaluate(() => scrollY);
    await page.keyboard.press("Enter");
    await expect(lesson.getByRole("link", { name: "Next lesson" })).toBeFocused();
    await page.keyboard.press("Enter");
    await expect(lesson.getByRole("heading", { name: "NRZI" })).toBeFocused();
    expect(await page.evaluate(() => scrollY)).toBe(scrolled);
  } finally {
    await page.close();
    host.close();
  }
});
