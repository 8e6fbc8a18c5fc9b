// Turns Trunk's output into a build that works offline and cannot be mixed with another.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const SERVICE_WORKER = join(import.meta.dirname, "../../www/service-worker.js");
// An installed app remembers these addresses, so they are the same in every build.
const STAY = ["index.html", "manifest.webmanifest", "icons"];

/**
 * Every file under a folder, as sorted relative URLs.
 * @param {string} folder
 */
export function filesIn(folder) {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => name.replaceAll("\\", "/"))
    .sort();
}

/**
 * Whether a sealed site's file is fetched only when it is wanted, and so is no part of a first visit.
 * @param {string} name
 */
export function isOnDemand(name) {
  return name.split("/")[1] === "on-demand";
}

/** @param {string} folder */
function digests(folder) {
  return Object.fromEntries(
    filesIn(folder).map((name) => {
      const digest = createHash("sha256").update(readFileSync(join(folder, name)));
      return [name, `sha256-${digest.digest("base64")}`];
    }),
  );
}

/**
 * @param {string} text
 * @param {string} old
 * @param {string} replacement
 */
function replaceOnce(text, old, replacement) {
  if (text.split(old).length !== 2) throw new Error(`expected to find ${old} exactly once`);
  return text.replace(old, () => replacement);
}

/**
 * Moves the code and styles of `site` into a folder named for their content, points the page at it,
 * and adds a service worker that knows every file.
 * @param {string} site
 * @returns {string} the folder's name
 */
export function seal(site) {
  const worker = readFileSync(SERVICE_WORKER, "utf8");
  const content = createHash("sha256").update(JSON.stringify([digests(site), worker]));
  const build = `build-${content.digest("hex").slice(0, 12)}`;

  let page = readFileSync(join(site, "index.html"), "utf8");
  page = replaceOnce(page, 'name="assets" content="./"', `name="assets" content="./${build}/"`);
  const moving = readdirSync(site).filter((name) => !STAY.includes(name));
  mkdirSync(join(site, build));
  for (const name of moving) {
    renameSync(join(site, name), join(site, build, name));
    page = page.replaceAll(`"./${name}`, `"./${build}/${name}`);
  }
  writeFileSync(join(site, "index.html"), page);

  const kept = Object.entries(digests(site)).filter(([name]) => name !== "index.html");
  const files = Object.fromEntries(kept.filter(([name]) => !isOnDemand(name)));
  const onDemand = Object.fromEntries(kept.filter(([name]) => isOnDemand(name)));
  const filled = `const RELEASE = ${JSON.stringify({ build, files, onDemand }, null, 2)};`;
  writeFileSync(join(site, "service-worker.js"), replaceOnce(worker, 'const RELEASE = { build: "", files: {}, onDemand: {} };', filled));
  return build;
}
