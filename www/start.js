// Starts the app, then has a release build kept for use offline.
import init from "./app.js";
import { prepare } from "./rest.js";

// A station may leave the page open for weeks, and browsers look for an update only on a visit.
const UPDATE_INTERVAL_MS = 6 * 3600 * 1000;
// The rest of the site leaves the network to the first screen for this long.
const REST_DELAY_MS = 15_000;
const FIRST_SCREENS = /^(#\/?(demo.*)?)?$/;

/**
 * The site's address without its last slash is outside the service worker's scope. Hosts answer it with
 * a permanent redirect, which the browser's own cache keeps for use offline once it has been fetched.
 * @param {string} home
 */
function rememberRedirect(home) {
  if (new URL(home).pathname !== "/" && navigator.onLine) fetch(home.slice(0, -1), { redirect: "manual" }).catch(() => {});
}

/** @param {string} assets the folder of this page's build */
async function keepForOffline(assets) {
  const registration = await navigator.serviceWorker.register("./service-worker.js");
  registration.active?.postMessage(assets);
  rememberRedirect(registration.scope);
  // Failing only means that there is no network now.
  setInterval(() => registration.update().catch(() => {}), UPDATE_INTERVAL_MS);
}

let isKeepingRest = false;

/** Fetches the module's second half, and then has it and the manual kept for use offline. */
async function fetchRest() {
  await prepare();
  if (isKeepingRest) return;
  isKeepingRest = true;
  navigator.serviceWorker?.ready.then(({ active }) => active?.postMessage("keep the rest"));
}

/** Has them fetched when they are about to be needed, or else after a while. */
function expectRest() {
  setTimeout(fetchRest, REST_DELAY_MS);
  for (const type of ["change", "dragenter"]) addEventListener(type, fetchRest, { capture: true });
  addEventListener("hashchange", () => FIRST_SCREENS.test(location.hash) || fetchRest());
}

/** @param {string} sentence */
function replacePage(sentence) {
  document.body.replaceChildren(Object.assign(document.createElement("p"), { role: "alert", textContent: sentence }));
}

async function start() {
  addEventListener("restmissing", (event) => replacePage(/** @type {ErrorEvent} */ (event).message));
  // On a later visit it comes from the cache, and what the user has stored may need it at once.
  if (navigator.serviceWorker?.controller || !FIRST_SCREENS.test(location.hash)) await fetchRest();
  expectRest();
  try {
    await init();
  } catch (error) {
    const line = document.getElementById("boot");
    if (line) line.textContent = `Beaconscope could not start (${error}). Check the connection and reload the page.`;
    throw error;
  }
  const assets = document.querySelector("meta[name=assets]")?.getAttribute("content");
  if (assets && assets !== "./" && "serviceWorker" in navigator) {
    await keepForOffline(assets).catch((error) => console.warn(`Beaconscope will not work offline: ${error}`));
  }
}

start();
