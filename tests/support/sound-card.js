// A sound card for browsers that cannot fake a microphone from a file: a PulseAudio server of the test's own.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { expect } from "@playwright/test";
import { scratchFile } from "./audio.js";
import { findProgram } from "./programs.js";

/** Gives the `env` with which a program uses it, `play(path)`, which sends a file to its input, and `close()`. */
export async function soundCard() {
  const socket = scratchFile("socket");
  const modules = [
    `module-native-protocol-unix socket=${socket} auth-anonymous=1`,
    "module-null-sink sink_name=speakers rate=48000 norewinds=1",
    "module-null-sink sink_name=radio rate=48000 norewinds=1",
    "module-remap-source source_name=line master=radio.monitor",
  ];
  const options = ["-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm"];
  const server = spawn(findProgram("BEACONSCOPE_PULSEAUDIO", ["pulseaudio"]), [...options, ...modules.flatMap((line) => ["-L", line])], {
    env: { ...process.env, HOME: dirname(socket), XDG_RUNTIME_DIR: dirname(socket) },
    stdio: "ignore",
  });
  await expect.poll(() => existsSync(socket), "PulseAudio starts").toBe(true);
  const env = { ...process.env, PULSE_SERVER: `unix:${socket}`, PULSE_SOURCE: "line", PULSE_SINK: "speakers" };
  const running = [server];
  return {
    env,
    play: (path) => running.push(spawn("paplay", ["--device=radio", path], { env, stdio: "ignore" })),
    close: () => running.forEach((program) => program.kill()),
  };
}
