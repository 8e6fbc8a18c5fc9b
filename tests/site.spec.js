// The site as a host serves it: its policy, old browsers, installing, working offline, and updates.
import { appendFileSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { seal } from "../xtask/scripts/seal.js";
import { decodeFile, expect, exportedFrames, genPackets, open, recording, scratchFile, test } from "./support/index.js";
import { DIST } from "./support/server.js";

test("a browser without SIMD gets a sentence", async ({ page }) => {
  await page.addInitScript(() => (WebAssembly.validate = () => false));
  await page.goto("./");
  await expect(page.getByRole("status")).toHaveText(/cannot run Beaconscope.*SIMD.*Firefox/);
});

test("a browser without WebAssembly gets the same sentence", async ({ page }) => {
  await page.addInitScript(() => delete window.WebAssembly);
  await page.goto("./");
  await expect(page.getByRole("status")).toHaveText(/cannot run Beaconscope/);
});

for (const file of ["app.js", "app_bg.wasm"]) {
  test(`a page that cannot get ${file} says what to do`, async ({ page, faults }) => {
    faults.allow(/ERR_FAILED|Failed to fetch/);
    await page.route(`**/${file}`, (route) => route.abort());
    await page.goto("./");
    await expect(page.getByRole("status")).toHaveText(/Check the connection and reload/);
  });
}

test("the policy refuses inline script and other origins", async ({ page, faults, site }) => {
  faults.allow(/Content Security Policy|another origin/);
  await open(page);
  // The same test server, under a name that makes it another origin.
  const other = site.url.replace("127.0.0.1", "localhost");
  await page.evaluate((other) => {
    window.refused = [];
    document.addEventListener("securitypolicyviolation", (event) => window.refused.push(event.effectiveDirective));
    document.head.append(Object.assign(document.createElement("script"), { text: "window.ran = true" }));
    new Image().src = `${other}icons/icon.svg`;
    fetch(other, { mode: "no-cors" }).catch(() => {});
  }, other);
  await expect.poll(() => page.evaluate(() => window.refused.toSorted())).toEqual(["connect-src", "img-src", "script-src-elem"]);
  expect(await page.evaluate(() => window.ran)).toBeUndefined();
});

/** A sealed copy of the site that differs from any other edition, and whose page has the edition's name. */
function edition(name, extraFiles = {}) {
  const folder = scratchFile("site");
  cpSync(DIST, folder, { recursive: true });
  let page = readFileSync(join(folder, "index.html"), "utf8");
  const sealed = readdirSync(folder).find((entry) => entry.startsWith("build-"));
  if (sealed) {
    for (const file of readdirSync(join(folder, sealed))) renameSync(join(folder, sealed, file), join(folder, file));
    for (const added of [sealed, "service-worker.js"]) rmSync(join(folder, added), { recursive: true });
    page = page.replaceAll(`${sealed}/`, "");
  }
  writeFileSync(join(folder, "index.html"), page.replace("<html", `<html data-edition="${name}"`));
  appendFileSync(join(folder, "worker_loader.js"), `// ${name}\n`);
  for (const [path, text] of Object.entries(extraFiles)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return { folder, build: seal(folder) };
}

const controlled = (page) => page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
const keptBuilds = (page) => page.evaluate(async () => (await caches.keys()).map((name) => name.split(" ").at(-1)));

/** Has the browser look for an update now, and gives the state in which the new service worker ends. */
function update(page) {
  return page.evaluate(async () => {
    const { installing } = await (await navigator.serviceWorker.ready).update();
    while (!["activated", "redundant"].includes(installing.state)) {
      await new Promise((changed) => installing.addEventListener("statechange", changed, { once: true }));
    }
    return installing.state;
  });
}

/** Leaves the page open on one edition while a second is published and installed. */
async function openAndUpdate(page, site) {
  const [first, second] = [edition("first"), edition("second")];
  site.folder = first.folder;
  await open(page, "#/telemetry");
  await controlled(page);
  site.folder = second.folder;
  expect(await update(page)).toBe("activated");
  return [first, second];
}

async function expectToDecode(page, { path, frames }) {
  await decodeFile(page, path);
  expect(await exportedFrames(page)).toEqual(frames);
}

async function reload(page) {
  await page.reload();
  await page.locator(".app[data-ready]").waitFor();
}

test.describe("once visited", () => {
  test.use({ serviceWorkers: "allow" });

  test("Chromium finds the site installable", async ({ playwright, launchOptions, site }) => {
    // An ordinary test's window is a private one, from which nothing installs.
    const context = await playwright.chromium.launchPersistentContext(scratchFile("profile"), launchOptions);
    const page = await context.newPage();
    await page.goto(site.url);
    const devtools = await context.newCDPSession(page);
    const { errors, manifest } = await devtools.send("Page.getAppManifest");
    const { installabilityErrors } = await devtools.send("Page.getInstallabilityErrors");
    await context.close();
    expect([...errors, ...installabilityErrors]).toEqual([]);
    expect(manifest.startUrl).toBe(site.url);
  });

  test("every place works with the host gone", async ({ page, context, site }) => {
    if (!existsSync(join(DIST, "service-worker.js"))) site.folder = edition("debug").folder;
    await open(page);
    await controlled(page);
    await page.close();
    site.close();

    const offline = await context.newPage();
    for (const address of ["#/telemetry", "index.html#/build", "?from=poster#/explore", "#/"]) {
      await open(offline, address);
      await expect(offline.getByRole("heading", { level: 1 })).toBeVisible();
    }
    await expectToDecode(offline, recording());
  });

  test("the address works offline without its last slash", async ({ playwright, launchOptions, site }) => {
    // A private window has no cache on disk, and may drop the one in memory.
    const context = await playwright.chromium.launchPersistentContext(scratchFile("profile"), launchOptions);
    const page = await context.newPage();
    const redirect = page.waitForResponse((response) => response.status() === 301);
    await page.goto(site.url);
    await Promise.all([redirect, controlled(page)]);
    site.close();
    await page.goto(site.url.slice(0, -1));
    await expect(page.getByRole("heading", { level: 1 })).toBeVisible();
    await context.close();
  });

  test("a file for later is no part of a first visit, and is kept once it has been asked for", async ({ page, site }) => {
    const { folder, build } = edition("large", { "on-demand/atlas.txt": "coastlines" });
    site.folder = folder;
    await open(page);
    await controlled(page);
    const url = `${site.url}${build}/on-demand/atlas.txt`;
    const read = () => page.evaluate(async (url) => (await fetch(url)).text(), url);
    expect(await page.evaluate(async (url) => Boolean(await caches.match(url)), url)).toBe(false);
    expect(await read()).toBe("coastlines");
    site.close();
    expect(await read()).toBe("coastlines");
  });

  test("a hard reload in a second tab leaves the first tab its build", async ({ page, context, site }) => {
    const [first, second] = await openAndUpdate(page, site);

    const other = await context.newPage();
    await open(other, "#/telemetry");
    const devtools = await context.newCDPSession(other);
    await Promise.all([other.waitForEvent("load"), devtools.send("Page.reload", { ignoreCache: true })]);
    await other.locator(".app[data-ready]").waitFor();
    expect(await other.evaluate(() => navigator.serviceWorker.controller)).toBeNull();
    await open(page, "#/");
    await expectToDecode(page, recording());
    expect(await keptBuilds(page)).toEqual([first.build, second.build]);
  });

  test("an open page keeps its own build, and the next visit has the new one", async ({ page, context, site }) => {
    const [first, second] = await openAndUpdate(page, site);

    const newer = await context.newPage();
    await open(newer);
    await expect(newer.locator("html")).toHaveAttribute("data-edition", "second");

    // The host no longer has the first build, whose worker this page now starts.
    const asked = [];
    page.on("worker", (worker) => asked.push(worker.url()));
    await open(page, "#/");
    await expectToDecode(page, recording());
    await expect(page.locator("html")).toHaveAttribute("data-edition", "first");
    expect(asked).toContain(`${site.url}${first.build}/worker_loader.js`);
    expect(await keptBuilds(page)).toEqual([first.build, second.build]);

    await page.close();
    await reload(newer);
    await expect.poll(() => keptBuilds(newer)).toEqual([second.build]);
  });

  const HALF_PUBLISHED = {
    "a file cut short": (next) => writeFileSync(join(next.folder, next.build, "app_bg.wasm"), "\0asm"),
    "a file missing": (next) => rmSync(join(next.folder, next.build, "styles.css")),
    "the old page": (next, old) => cpSync(join(old.folder, "index.html"), join(next.folder, "index.html")),
  };
  for (const [fault, spoil] of Object.entries(HALF_PUBLISHED)) {
    test(`an update with ${fault} is not taken`, async ({ page, site, faults }) => {
      faults.allow(/integrity|Failed to fetch|404|another build/);
      const [first, second] = [edition("first"), edition("second")];
      site.folder = first.folder;
      await open(page);
      await controlled(page);
      spoil(second, first);
      site.folder = second.folder;
      expect(await update(page)).toBe("redundant");
      await reload(page);
      await expect(page.locator("html")).toHaveAttribute("data-edition", "first");
      expect(await keptBuilds(page)).toEqual([first.build]);
    });
  }

  test("an update in mid-pass loses no frame", async ({ microphone, site }) => {
    const [first, second] = [edition("first"), edition("second")];
    const pass = genPackets(Array.from({ length: 16 }, (_, n) => `N0CALL>CQ:frame ${n} of a pass that does not come twice`));
    site.folder = first.folder;
    const page = await microphone(pass.path, { loop: true });
    await open(page);
    await controlled(page);
    await page.getByRole("button", { name: "Listen", exact: true }).click();
    await page.locator(".entry").first().waitFor();

    site.folder = second.folder;
    expect(await update(page)).toBe("activated");
    // The pass repeats, so it outlasts an update however slow, and a lost frame breaks the order.
    const app = page.locator(".app");
    const count = async () => Number(await app.getAttribute("data-frames"));
    await expect.poll(count).toBeGreaterThan((await count()) + 3);
    await expect(app).toHaveAttribute("data-activity", "live");
    const heard = await exportedFrames(page);
    expect(heard).toEqual(heard.map((_, index) => pass.frames[index % pass.frames.length]));
  });
});
