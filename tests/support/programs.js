// Finds the browsers and other programs that tests run.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The path that `variable` names, or else the first of `names` on PATH. */
export function findProgram(variable, names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found =
    process.env[variable] ?? names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error(`${names[0]} is not on PATH: install it, or name it in ${variable}`);
  return found;
}

export function chromiumOptions(args = []) {
  return {
    executablePath: findProgram("BEACONSCOPE_CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]),
    args: ["--disable-gpu", "--disable-quic", ...args],
  };
}
