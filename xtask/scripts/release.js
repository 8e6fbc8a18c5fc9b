// node xtask/scripts/release.js FOLDER: seals a site that Trunk built, and holds a first visit to its size limit.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { filesIn, isOnDemand, seal } from "./seal.js";
import { joinStyles } from "./styles.js";

const LIMIT_BYTES = 2_000_000;
const LISTED_BYTES = 10_000;

const site = process.argv[2];
joinStyles(site);
seal(site);

const firstVisit = filesIn(site).filter((name) => !isOnDemand(name));
const sizes = firstVisit.map((name) => ({ name, bytes: gzipSync(readFileSync(join(site, name))).length }));
const total = sizes.reduce((sum, { bytes }) => sum + bytes, 0);
const heavy = sizes.filter(({ bytes }) => bytes >= LISTED_BYTES).sort((a, b) => b.bytes - a.bytes);
for (const { name, bytes } of [...heavy, { name: `the ${sizes.length} files of a first visit`, bytes: total }]) {
  console.log(`${(bytes / 1000).toFixed(0).padStart(6)} kB gzipped  ${name}`);
}
if (total > LIMIT_BYTES) {
  console.error(`A first visit is ${total - LIMIT_BYTES} bytes over its limit of ${LIMIT_BYTES / 1e6} MB gzipped.`);
  process.exitCode = 1;
}
