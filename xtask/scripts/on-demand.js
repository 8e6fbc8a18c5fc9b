// Trunk runs this after each build. It adds what is made from other sources, and fetched only when it is wanted.
import { copyFileSync, cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeManual } from "./manual.js";
import { writeWorld } from "./world.js";

const ROOT = join(import.meta.dirname, "../..");
const DRIVER = "@jtarrio/webrtlsdr";
const folder = join(process.env.TRUNK_STAGING_DIR ?? process.argv[2], "on-demand");

/**
 * The RTL-SDR driver as its author published it, with its licence, and the module that runs it.
 * @param {string} to
 */
function writeDongle(to) {
  const driver = join(ROOT, "node_modules", DRIVER);
  const filter = (/** @type {string} */ path) => !/\.(ts|map)$/.test(path);
  for (const part of ["rtlsdr.js", "rtlsdr", "errors.js"]) {
    cpSync(join(driver, "dist", part), join(to, "webrtlsdr", part), { recursive: true, filter });
  }
  copyFileSync(join(driver, "LICENSE"), join(to, "webrtlsdr/LICENSE"));
  // A worker has no import map.
  writeFileSync(join(to, "dongle.js"), readFileSync(join(ROOT, "www/dongle.js"), "utf8").replace(`"${DRIVER}/`, '"./webrtlsdr/'));
}

writeDongle(join(folder, "rtl-sdr"));
writeWorld(join(folder, "world.json"));
const deadLinks = writeManual(ROOT, join(folder, "manual"));
deadLinks.forEach((link) => console.error(link));
if (deadLinks.length > 0 && process.env.TRUNK_PROFILE !== "debug") process.exitCode = 1;
