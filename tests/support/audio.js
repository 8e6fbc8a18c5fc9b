// Audio that others made, each as { path, frames } with the frames in hex, without FCS.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const scratch = mkdtempSync(join(tmpdir(), "beaconscope-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** A path with this file name in a new folder that is removed after the run. */
export function scratchFile(name) {
  return join(mkdtempSync(join(scratch, "file-")), name);
}

/** The frames that Dire Wolf hears in a WAV file. */
export function direWolfFrames(path, baud = 1200) {
  const report = execFileSync("atest", ["-B", String(baud), ...(baud > 1200 ? ["-g"] : []), "-h", path], {
    encoding: "latin1",
  });
  const frames = [];
  for (const [, offset, row] of report.matchAll(/^\S* {2}([0-9a-f]{3}): {2}((?:[0-9a-f]{2} )+)/gm)) {
    frames.push((offset === "000" ? "" : frames.pop()) + row.replaceAll(" ", ""));
  }
  return frames;
}

/** TNC2 lines as Dire Wolf's `gen_packets` sends them. */
export function genPackets(lines, { baud = 1200, rate = 48000, name = "packets.wav" } = {}) {
  const [text, path] = [scratchFile("lines.txt"), scratchFile(name)];
  writeFileSync(text, lines.join("\n"));
  const modem = ["-B", String(baud), ...(baud > 1200 ? ["-g"] : [])];
  execFileSync("gen_packets", [...modem, "-r", String(rate), "-o", path, text], { stdio: "pipe" });
  return { path, frames: direWolfFrames(path, baud) };
}

/** An off-air packet recording from BEACONSCOPE_RECORDINGS, or without them a stand-in from `gen_packets`. */
export function recording(name = "swiatowid") {
  const folder = process.env.BEACONSCOPE_RECORDINGS;
  if (!folder) {
    console.warn(`BEACONSCOPE_RECORDINGS is not set: audio from gen_packets stands in for ${name}`);
    const baud = Number(/(4800|9600)$/.exec(name)?.[0] ?? 1200);
    return genPackets(["N0CALL-1>CQ:first stand-in frame", "N0CALL-2>CQ,RELAY:second stand-in frame"], { baud });
  }
  const stem = resolve(folder, "packet", name);
  return { path: `${stem}.wav`, frames: readFileSync(`${stem}.frames`, "utf8").match(/^[0-9a-f]+$/gm) };
}

/** The off-air recordings of links other than AX.25, each with its `name` and its `link` in words. */
export function skyRecordings() {
  const folder = process.env.BEACONSCOPE_RECORDINGS && resolve(process.env.BEACONSCOPE_RECORDINGS, "sky");
  if (!folder) return [];
  return readdirSync(folder)
    .filter((file) => file.endsWith(".frames"))
    .map((file) => {
      const [name, listing] = [file.replace(".frames", ""), readFileSync(join(folder, file), "utf8")];
      return { name, link: listing.split("\n")[0], path: join(folder, `${name}.wav`), frames: listing.match(/^[0-9a-f]+$/gm) };
    });
}

/** Chromium's flags for a microphone that hears `path`, after sox's `effects`, with a second of silence on either side. */
export function microphoneFlags(path, { loop = false, effects = "remix 1 gain -3" } = {}) {
  const padded = scratchFile("microphone.wav");
  execFileSync("sox", ["-V1", path, "-r", "48000", "-b", "16", padded, ...effects.split(" "), "pad", "1", "1"]);
  return [
    "--use-fake-device-for-media-stream",
    "--use-fake-ui-for-media-stream",
    `--use-file-for-fake-audio-capture=${padded}${loop ? "" : "%noloop"}`,
  ];
}
