// A mock RTL-SDR behind `navigator.usb`, for the real driver to run. See `dongle-device.js` for what it models.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

const AUDIO_RATE_HZ = 48_000;
const DEVICE = readFileSync(join(import.meta.dirname, "dongle-device.js"), "utf8").replace("export function", "function");

/**
 * Plugs in a dongle. Call it before the page opens. On the air is `wav`, over and over in real time, as FM at
 * `frequencyHz` plus the Doppler shift of `course`: `{ fromMs, stepS, shiftsHz }`, whose ends hold.
 * `model` is "V3" or "V4", `ppm` is its crystal's error, and `held` says that another program has it.
 */
export async function mockDongle(context, { wav, model = "V4", ppm = 0, held = false, ...air }) {
  const sox = ["-V1", wav, "-r", String(AUDIO_RATE_HZ), "-c", "1", "-t", "f32", "-", "norm", "pad", "0.3", "0.3"];
  const audio = execFileSync("sox", sox, { maxBuffer: 1 << 28 }).toString("base64");
  const options = { model, ppm, held, air: { deviationHz: 3000, rateHz: AUDIO_RATE_HZ, ...air } };
  await context.addInitScript(`${DEVICE}\nplugIn(${JSON.stringify(options)});`);
  // Init scripts do not reach workers.
  await context.route("**/worker_loader.js", async (route) => {
    const response = await route.fetch();
    const body = `${DEVICE}\nplugIn(${JSON.stringify({ ...options, audio })});\n${await response.text()}`;
    await route.fulfill({ response, body });
  });

  /** Runs `action(device, argument)` in the page and in each worker. */
  const everywhere = (action, argument) => {
    const scopes = context.pages().flatMap((page) => [page, ...page.workers()]);
    return Promise.all(scopes.map((scope) => scope.evaluate(`(${action})(globalThis.mockDongle, ${JSON.stringify(argument)})`)));
  };
  const set = (state) => everywhere((device, state) => void device.change(state), state);
  return {
    unplug: () => set({ plugged: false }),
    plugIn: () => set({ plugged: true }),
    release: () => set({ held: false }),
    /** Keeps the worker that has the dongle busy for so long. */
    stallWorker: (ms) =>
      everywhere((device, ms) => {
        for (const end = Date.now() + ms; device.opened && Date.now() < end; );
      }, ms),
    /** What the driver has made of its registers, as `{ opened, centreHz, rateHz, biasTee, lnaStep }`. */
    state: async () => (await everywhere((device) => device.describe())).find(({ rateHz }) => rateHz > 0),
  };
}
