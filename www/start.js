// Starts the app, then has a release build kept for use offline.
import init from "./app.js";

// A station may leave the page open for weeks, and browsers look for an update only on a visit.
const UPDATE_INTERVAL_MS = 6 * 3600 * 1000;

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

async function start() {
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
