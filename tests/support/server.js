// A static host at its plainest: a sub-path, no special headers, no fallback page.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, resolve } from "node:path";

export const DIST = resolve(process.env.BEACONSCOPE_DIST ?? join(import.meta.dirname, "../../dist"));

const SUB_PATH = "/club/beaconscope/";
const TYPES = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".webmanifest": "application/manifest+json",
};

/** Serves a folder on a free port. Assigning to `folder` of the result publishes another build. */
export async function serve(folder = DIST) {
  await readFile(join(folder, "index.html")).catch(() => {
    throw new Error(`no site in ${folder}: build it with "trunk build"`);
  });
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, site.url);
    if (`${pathname}/` === SUB_PATH) return response.writeHead(301, { location: SUB_PATH }).end();
    const file = pathname.slice(SUB_PATH.length) || "index.html";
    const body = pathname.startsWith(SUB_PATH) && (await readFile(join(site.folder, file)).catch(() => null));
    if (!body) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": TYPES[extname(file)] ?? "application/octet-stream" }).end(body);
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const site = {
    folder,
    url: `http://127.0.0.1:${server.address().port}${SUB_PATH}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
  return site;
}
