// Listen on a small touch screen.
import { button, download, entries, notice, paste } from "./listen-steps.js";
import { expect, open, test } from "./support/index.js";

test.use({ viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true });
test.beforeEach(({ page }) => open(page));

/** Whether the whole of it is on the screen, above the navigation. */
async function expectInSight(page, locator) {
  await expect(locator).toBeInViewport({ ratio: 1 });
  const [box, navigation] = [await locator.boundingBox(), await page.getByRole("navigation").boundingBox()];
  expect(box.y + box.height).toBeLessThanOrEqual(navigation.y);
}

test("a double tap deletes one pass, and Undo is in sight", async ({ page }) => {
  await paste(page, "N0CALL>CQ:older");
  await paste(page, "N0CALL>CQ:newer");
  // Both taps carry the times at which a finger made them, however late the page gets to them.
  await button(page, "Delete this pass").evaluate(async (control) => {
    const taps = [0, 1].map(() => new MouseEvent("click", { bubbles: true, detail: 1 }));
    control.scrollIntoView();
    control.dispatchEvent(taps[0]);
    while (!document.querySelector(".toast")) await new Promise(requestAnimationFrame);
    control.dispatchEvent(taps[1]);
  });
  await expectInSight(page, button(page, "Undo"));
  await expect(entries(page)).toHaveText([/older/]);
  await button(page, "Undo").tap();
  await expect(entries(page)).toHaveText([/newer/]);
  await expect(page.getByText("Bin:")).toHaveCount(0);
});

test("what Restore has to say is in sight", async ({ page }) => {
  await paste(page, "N0CALL>CQ:kept");
  const backup = await download(page, button(page, "Back up"));
  await page.getByTestId("restore").setInputFiles(backup);
  await expectInSight(page, notice(page, "was restored"));
  await page.getByTestId("restore").setInputFiles({ name: "letter.doc", mimeType: "", buffer: Buffer.from("Dear all") });
  await expectInSight(page, notice(page, "could not be read"));
});

test("the demo keeps a way to stop it in sight, and its rows cut no value", async ({ page }) => {
  await button(page, "Play a demo pass").tap();
  await expect(entries(page).locator(".log-value").first()).toBeVisible();
  await expectInSight(page, button(page, "Stop"));
  await button(page, "Stop").tap();
  const values = await page.locator(".log-value b").evaluateAll((values) =>
    values.map((value) => {
      const [box, line] = [value, value.closest(".log-entry-values")].map((element) => element.getBoundingClientRect());
      if (box.top >= line.bottom - 1) return "hidden";
      return box.right <= line.right + 1 && value.scrollWidth <= value.clientWidth ? "whole" : `cut: ${value.textContent}`;
    }),
  );
  expect(new Set(values)).toEqual(new Set(["whole", "hidden"]));
});
