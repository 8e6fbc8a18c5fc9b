// Trunk runs this after each build. It adds what is made from other sources, and fetched only when it is wanted.
import { join } from "node:path";
import { writeManual } from "./manual.js";

const ROOT = join(import.meta.dirname, "../..");
const folder = join(process.env.TRUNK_STAGING_DIR ?? process.argv[2], "on-demand");

const deadLinks = writeManual(ROOT, join(folder, "manual"));
deadLinks.forEach((link) => console.error(link));
if (deadLinks.length > 0 && process.env.TRUNK_PROFILE !== "debug") process.exitCode = 1;
