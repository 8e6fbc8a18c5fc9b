// node xtask/scripts/release.js FOLDER: seals a site that Trunk built, and holds it to its size limit.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { filesIn, seal } from "./seal.js";
import { joinStyles } from "./styles.js";

const LIMIT_BYTES = 1_500_000;
const LISTED_BYTES = 10_000;

const site = process.argv[2];
joinStyles(site);
seal(site);

const sizes = filesIn(site).map((name) => ({ name, bytes: gzipSync(readFileSync(join(site, name))).length }));
const total = sizes.reduce((sum, { bytes }) => sum + bytes, 0);
const heavy = sizes.filter(({ bytes }) => bytes >= LISTED_BYTES).sort((a, b) => b.bytes - a.bytes);
for (const { name, bytes } of [...heavy, { name: `all ${sizes.length} files of ${site}/`, bytes: total }]) {
  console.log(`${(bytes / 1000).toFixed(0).padStart(6)} kB gzipped  ${name}`);
}
if (total > LIMIT_BYTES) {
  console.error(`The site is ${total - LIMIT_BYTES} bytes over its limit of ${LIMIT_BYTES / 1e6} MB gzipped.`);
  process.exitCode = 1;
}
