// Keeps one whole build for use offline. A newer build takes over for pages opened after it has
// arrived in full. Pages already open go on with the folder of their own build, and are never reloaded.

/**
 * The build's folder, and each file's digest. A release build fills them in.
 * The files in `onDemand` are kept once they have been asked for, and the others at once.
 * @type {{ build: string, files: Record<string, string>, onDemand: Record<string, string> }}
 */
const RELEASE = { build: "", files: {}, onDemand: {} };

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const HOME = worker.registration.scope;
const PAGE = `${HOME}index.html`;
// Caches belong to the origin, which may host other sites, or this one twice.
const CACHE_PREFIX = `beaconscope ${HOME} `;
const CACHE = CACHE_PREFIX + RELEASE.build;
// Of the files on demand, those that any user may want offline. The coastlines and the dongle's driver are not.
const REST = /\/(rest\.wasm$|manual\/)/;

/**
 * @param {string} url
 * @param {RequestInit} options
 */
async function download(url, options) {
  const response = await fetch(url, options);
  if (!response.ok) throw new Error(`${url}: status ${response.status}`);
  return response;
}

/** Hosts may rewrite HTML, so the page is known by the folder it names, not by a digest. */
async function downloadPage() {
  const response = await download(PAGE, { cache: "no-cache" });
  const page = await response.text();
  if (!page.includes(RELEASE.build)) throw new Error("the host has the page of another build");
  // A new response, because a navigation refuses one that was redirected.
  return new Response(page, { headers: response.headers });
}

/** Stores every file or none: if one fails, the build before stays in charge. */
async function install() {
  const files = Object.entries(RELEASE.files).map(async ([name, integrity]) => ({
    url: HOME + name,
    response: await download(HOME + name, { cache: "no-cache", integrity }),
  }));
  const [page, ...rest] = await Promise.all([downloadPage(), ...files]);
  const cache = await caches.open(CACHE);
  await Promise.all([cache.put(PAGE, page), ...rest.map(({ url, response }) => cache.put(url, response))]);
  await worker.skipWaiting();
}

/** @param {Request} request */
async function answer(request) {
  const address = request.url.replace(/[?#].*/, "");
  const url = address === HOME ? PAGE : address;
  // The second look finds the files of an older build, for a page that is still open.
  const kept = (await caches.match(url, { cacheName: CACHE })) ?? (url !== PAGE && (await caches.match(url)));
  if (kept) return kept;
  const integrity = RELEASE.onDemand[url.slice(HOME.length)];
  if (!integrity) return fetch(request);
  const response = await download(url, { integrity });
  // With no room to keep it, it is still of use now.
  await (await caches.open(CACHE)).put(url, response.clone()).catch(() => {});
  return response;
}

/**
 * For a file that a page fetches only ahead of need. Being without it is no error to log.
 * @param {Request} request
 */
async function answerOrNothing(request) {
  const response = await answer(request).catch(() => undefined);
  return response?.ok ? response : new Response(null, { status: 204 });
}

/** Called for a page of this build. If no other page is open, nothing needs an older build. */
async function dropOlderBuilds() {
  const names = await caches.keys();
  // A page that was reloaded past the cache is not controlled, and must be counted too.
  const pages = await worker.clients.matchAll({ type: "window", includeUncontrolled: true });
  const ours = pages.filter(({ url }) => url.startsWith(HOME));
  if (ours.length > 1 || worker.registration.installing || worker.registration.waiting) return;
  const older = names.filter((name) => name.startsWith(CACHE_PREFIX) && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));

worker.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET" || !request.url.startsWith(HOME)) return;
  event.respondWith(request.url.endsWith("?optional") ? answerOrNothing(request) : answer(request));
});

worker.addEventListener("message", (event) => {
  if (event.data === `./${RELEASE.build}/`) event.waitUntil(dropOlderBuilds());
  if (event.data === "keep the rest") {
    const names = Object.keys(RELEASE.onDemand).filter((name) => REST.test(name));
    event.waitUntil(Promise.allSettled(names.map((name) => answer(new Request(HOME + name)))));
  }
});
