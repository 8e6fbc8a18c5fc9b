// Runs in the page and in its workers. It models an RTL2832U and its tuner by their registers: the band that it plays
// is the one that the driver's writes would tune, and samples for which no read is waiting are lost.

export function plugIn({ model, ppm, held, air, audio: base64 = "" }) {
  const TUNERS = {
    V3: { address: 0x34, fineTune: 0x04, manufacturerName: "Realtek", productName: "RTL2838UHIDIR" },
    V4: { address: 0x74, fineTune: 0x08, manufacturerName: "RTLSDRBlog", productName: "Blog V4" },
  };
  const [SYSTEM, I2C, WRITE, GPIO] = [0x200, 0x600, 0x10, 0x3001];
  const [SIGNAL, NOISE, SPIKE] = [30, 24, 3];
  const TABLE = 4096;

  const { address, fineTune, ...names } = TUNERS[model];
  const crystalHz = 28.8e6 * (1 + ppm / 1e6);
  const audio = new Float32Array(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)).buffer);
  const sine = Float32Array.from({ length: TABLE }, (_, at) => SIGNAL * Math.sin((2 * Math.PI * at) / TABLE));
  const [tuner, demodulator, system] = [new Uint8Array(32), new Uint8Array(256), new Map()];
  const state = { plugged: true, held, allowed: !globalThis.document };
  let [reads, timer, sentToS, turns, seed] = [[], undefined, 0, 0, 1];

  const field = (at, bytes) => demodulator.slice(at, at + bytes).reduce((value, byte) => value * 256 + byte, 0);

  function rateHz() {
    const ratio = field(0x9f, 4);
    return ratio && Math.round((28.8e6 * 2 ** 22) / (ratio | ((ratio & 0x08000000) << 1)));
  }

  function centreHz() {
    const multiplier = 13 + 4 * (tuner[0x14] & 0x3f) + (tuner[0x14] >> 6) + (256 * tuner[0x16] + tuner[0x15]) / 65536;
    const intermediateHz = (1 - field(0x19, 3) / 2 ** 22) * crystalHz;
    return (2 * crystalHz * multiplier) / (2 << (tuner[0x10] >> 5)) - intermediateHz;
  }

  function shiftHz(timeS) {
    if (!air.course) return 0;
    const { fromMs, stepS, shiftsHz } = air.course;
    const place = Math.min(Math.max((timeS - fromMs / 1000) / stepS, 0), shiftsHz.length - 1);
    const [before, after] = [shiftsHz[Math.floor(place)], shiftsHz[Math.ceil(place)]];
    return before + (after - before) * (place % 1);
  }

  function samples(fromS, count) {
    const [bytes, rate] = [new Uint8Array(2 * count), rateHz()];
    const offsetHz = air.frequencyHz + shiftHz(fromS) - centreHz();
    // A V4 has one input for VHF and another for UHF.
    const onInput = model !== "V4" || (tuner[0x05] & 0x60) === (air.frequencyHz < 250e6 ? 0x60 : 0);
    const heard = Number(onInput && Math.abs(offsetHz) < rate / 2);
    const noise = () => NOISE * ((seed = (Math.imul(seed, 1664525) + 1013904223) | 0) / 2 ** 31);
    const first = (fromS * air.rateHz) % audio.length;
    for (let at = 0; at < count; at++) {
      const sound = audio[Math.floor(first + (at * air.rateHz) / rate) % audio.length];
      turns += (offsetHz + air.deviationHz * sound) / rate;
      turns -= Math.floor(turns);
      const phase = Math.floor(turns * TABLE);
      bytes[2 * at] = 128 + SPIKE + heard * sine[(phase + TABLE / 4) % TABLE] + noise();
      bytes[2 * at + 1] = 128 + heard * sine[phase % TABLE] + noise();
    }
    return bytes;
  }

  function fillReads() {
    while (reads.length > 0) {
      const { count, askedS, resolve } = reads[0];
      const fromS = Math.max(sentToS, askedS);
      if (fromS + count / rateHz() > Date.now() / 1000) return;
      reads.shift();
      sentToS = fromS + count / rateHz();
      resolve({ status: "ok", data: new DataView(samples(fromS, count).buffer) });
    }
  }

  function endReads(name) {
    clearInterval(timer);
    reads.forEach(({ reject }) => reject(new DOMException("The transfer ended.", name)));
    reads = [];
  }

  function check() {
    if (!state.plugged) throw new DOMException("The device was disconnected.", "NotFoundError");
    if (!device.opened) throw new DOMException("The device must be opened first.", "InvalidStateError");
  }

  const device = {
    ...names,
    vendorId: 0x0bda,
    productId: 0x2838,
    serialNumber: "00000001",
    configuration: {},
    opened: false,
    async open() {
      device.opened = state.plugged;
      check();
    },
    async claimInterface() {
      check();
      if (state.held) throw new DOMException("Unable to claim interface.", "NetworkError");
      clearInterval(timer);
      timer = setInterval(fillReads, 10);
    },
    releaseInterface: async () => endReads("AbortError"),
    async close() {
      endReads("AbortError");
      device.opened = false;
    },
    async controlTransferOut({ value, index }, buffer) {
      check();
      const [block, bytes] = [index & ~WRITE, new Uint8Array(buffer)];
      if (block === I2C && value !== address) return { status: "stall" };
      if (block === I2C && bytes.length === 2) tuner[bytes[0]] = bytes[1];
      if (block === SYSTEM) system.set(value, bytes[0]);
      if (block === 1) demodulator.set(bytes, value >> 8);
      return { status: "ok", bytesWritten: bytes.length };
    },
    async controlTransferIn({ value, index }, length) {
      check();
      const bytes = new Uint8Array(length);
      // The tuner sends each byte last bit first: its mark, a locked PLL, and the VCO's fine tuning.
      if (index === I2C) bytes.set([0x69, 0, 0x02, 0, fineTune]);
      if (index === SYSTEM) bytes[0] = system.get(value) ?? 0;
      return { status: "ok", data: new DataView(bytes.buffer) };
    },
    async transferIn(_endpoint, length) {
      check();
      return new Promise((resolve, reject) => reads.push({ count: length / 2, askedS: Date.now() / 1000, resolve, reject }));
    },

    change(changes) {
      Object.assign(state, changes);
      if (state.plugged) return;
      endReads("NetworkError");
      device.opened = false;
      system.clear();
    },
    describe: () => ({
      opened: device.opened,
      centreHz: centreHz(),
      rateHz: rateHz(),
      biasTee: Boolean(system.get(GPIO) & 1),
      lnaStep: tuner[0x05] & 0x10 ? tuner[0x05] & 0x0f : "automatic",
    }),
  };

  const usb = { getDevices: async () => (state.plugged && state.allowed ? [device] : []) };
  if (globalThis.document) {
    usb.requestDevice = async ({ filters }) => {
      if (!navigator.userActivation.isActive) throw new DOMException("Must be handling a user gesture.", "SecurityError");
      const fits = filters.some(({ vendorId, productId }) => vendorId === device.vendorId && productId === device.productId);
      if (!state.plugged || !fits) throw new DOMException("No device selected.", "NotFoundError");
      state.allowed = true;
      return device;
    };
  }
  Object.defineProperty(navigator, "usb", { value: usb, configurable: true });
  globalThis.mockDongle = device;
}
