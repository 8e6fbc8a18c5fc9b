import { expect, open, test } from "./support/index.js";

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
  await expect(page.locator(".explore-course li")).toHaveCount(8);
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

test("the worksheet prints on two pages, with answers only when asked", async ({ page }) => {
  await open(page, "#/explore/worksheet");
  const sheet = page.getByRole("article", { name: "Worksheet" });
  await expect(sheet.getByRole("heading", { name: "Who sent it?" })).toBeVisible();
  await expect(sheet).not.toContainText("KITE");
  await page.getByLabel("With answers").check();
  await expect(sheet).toContainText("150, 146, 168, 138: “KITE”");

  await page.emulateMedia({ media: "print" });
  await expect(page.getByRole("button")).toHaveCount(0);
  await expect(page.getByRole("link")).toHaveCount(0);
  for (const format of ["A4", "Letter"]) {
    const pdf = await page.pdf({ format, margin: { top: "1cm", bottom: "1cm", left: "1cm", right: "1cm" } });
    expect(pdf.toString("latin1").match(/\/Type \/Page\b/g)).toHaveLength(2);
  }
});
