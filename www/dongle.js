// Runs an RTL-SDR in the decoding worker, and opens it again whenever it is lost. `src/worker/dongle.rs` is the other end.
import { RTL2832U } from "@jtarrio/webrtlsdr/rtlsdr.js";

/** @typedef {{ serial: string, centre_hz: number, rate_hz: number, gain_db: number | null, ppm: number, bias_tee: boolean }} Setup */
/** @typedef {{ data: ArrayBuffer, centre_hz: number, rate_hz: number, follows_break: boolean, reads_in_flight: number }} Block */

const READS_PER_SECOND = 25;
/** The dongle itself holds almost nothing. These reads carry the stream over two seconds of a busy worker. */
const READS_IN_FLIGHT = 48;
/** The driver reads in multiples of this many samples. */
const READ_STEP = 512;
const RETRY_MS = 1000;
/** A read that outlasts this many checks, a second apart, has hung. Checks are counted, since the computer may sleep. */
const HUNG_CHECKS = 3;

/** Settles when the dongle's last user has let go of it. */
let released = Promise.resolve();

/**
 * @template T
 * @param {Promise<T>} read
 * @returns {Promise<T>}
 */
function unlessHung(read) {
  return new Promise((resolve, reject) => {
    let checks = 0;
    const watch = setInterval(() => {
      if (++checks < HUNG_CHECKS) return;
      clearInterval(watch);
      reject(new Error("it gives no samples"));
    }, 1000);
    read.then(resolve, reject).finally(() => clearInterval(watch));
  });
}

class Dongle {
  closed = false;
  state = "";
  wake = () => {};

  /**
   * @param {string} setup as JSON
   * @param {(block: Block) => void} onBlock
   * @param {(state: string) => void} onState gets each change of state, as JSON
   */
  constructor(setup, onBlock, onState) {
    /** @type {Setup} */
    this.setup = JSON.parse(setup);
    this.onBlock = onBlock;
    this.onState = onState;
  }

  /** @param {string} setup as JSON */
  set(setup) {
    this.setup = JSON.parse(setup);
  }

  /** No callback is called after this. */
  close() {
    this.closed = true;
    this.wake();
  }

  /** @param {string | Record<string, string>} state */
  report(state) {
    const json = JSON.stringify(state);
    if (json !== this.state && !this.closed) this.onState(json);
    this.state = json;
  }

  /** The page asks only for RTL-SDRs, so it is allowed no other device. */
  async find() {
    const devices = await navigator.usb.getDevices();
    return devices.find((device) => (device.serialNumber ?? "") === this.setup.serial);
  }

  async run() {
    while (!this.closed) {
      const trouble = await this.attempt();
      if (!trouble || this.closed) continue;
      this.report((await this.find().catch(() => true)) ? trouble : "Unplugged");
      await new Promise((resolve) => {
        this.wake = () => resolve(undefined);
        setTimeout(this.wake, RETRY_MS);
      });
    }
  }

  /** Opens the dongle and streams one band. Returns what went wrong, if anything did. */
  async attempt() {
    let device, rtl;
    let kind = "Withheld";
    try {
      device = await this.find();
      if (!device) throw new Error("it is not plugged in");
      await device.open();
      if (!device.configuration) await device.selectConfiguration(1);
      await device.claimInterface(0);
      kind = "Faulty";
      rtl = await RTL2832U.open(device);
      await this.stream(rtl, device.productName || "RTL-SDR");
      return undefined;
    } catch (error) {
      return { [kind]: error instanceof Error ? error.message : String(error) };
    } finally {
      // These fail once it is unplugged. The bias tee would stay on after the driver has closed.
      await rtl?.enableBiasTee(false).catch(() => {});
      await rtl?.close().catch(() => {});
      await device?.close().catch(() => {});
    }
  }

  /**
   * @param {RTL2832U} rtl
   * @param {Setup} [before] what it is set to now
   */
  async adjust(rtl, before) {
    const setup = this.setup;
    if (setup.ppm !== before?.ppm) await rtl.setFrequencyCorrection(setup.ppm);
    if (setup.gain_db !== before?.gain_db) await rtl.setGain(setup.gain_db);
    if (setup.bias_tee !== before?.bias_tee) await rtl.enableBiasTee(setup.bias_tee);
    return setup;
  }

  /**
   * Returns when it is closed, or another band is wanted.
   * @param {RTL2832U} rtl
   * @param {string} name
   */
  async stream(rtl, name) {
    const { centre_hz, rate_hz } = this.setup;
    // Before the correction, which the driver would otherwise apply to the rate twice.
    await rtl.setSampleRate(rate_hz);
    let applied = await this.adjust(rtl);
    await rtl.setCenterFrequency(centre_hz);
    await rtl.resetBuffer();

    const length = READ_STEP * Math.ceil(rate_hz / READS_PER_SECOND / READ_STEP);
    const read = () => {
      const pending = rtl.readSamples(length);
      // All fail together, and only the first is awaited.
      pending.catch(() => {});
      return pending;
    };
    const reads = Array.from({ length: READS_IN_FLIGHT }, read);
    let follows_break = true;
    for (let turn = 0; ; turn = (turn + 1) % READS_IN_FLIGHT) {
      const { data } = await unlessHung(reads[turn]);
      if (this.closed || this.setup.centre_hz !== centre_hz || this.setup.rate_hz !== rate_hz) return;
      reads[turn] = read();
      // The driver gives zeros for a read that stalled.
      const stalled = new Uint8Array(data).every((byte) => byte === 0);
      if (!stalled) {
        this.report({ Streaming: name });
        this.onBlock({ data, centre_hz, rate_hz, follows_break, reads_in_flight: READS_IN_FLIGHT });
      }
      follows_break = stalled;
      if (applied !== this.setup) applied = await this.adjust(rtl, applied);
    }
  }
}

/** @param {ConstructorParameters<typeof Dongle>} parameters */
export function open(...parameters) {
  const dongle = new Dongle(...parameters);
  released = released.then(() => dongle.run());
  return dongle;
}
