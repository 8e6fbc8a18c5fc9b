// A mock serial port behind `navigator.serial`. Any attempt to write to it is an uncaught error, which fails the test.

function install() {
  let [port, stream, held] = [undefined, undefined, false];
  const forbid = (what) => {
    setTimeout(() => {
      throw new Error(`the page used the TNC's ${what}`);
    });
  };

  // As in a browser, a USB port that is plugged in again is a new object.
  const newPort = () => ({
    baudRate: undefined,
    getInfo: () => ({ usbVendorId: 0x0403, usbProductId: 0x6001 }),
    async open({ baudRate }) {
      if (this.baudRate) throw new DOMException("The port is already open.", "InvalidStateError");
      if (this !== port || held) throw new DOMException("Failed to open serial port.", "NetworkError");
      this.baudRate = baudRate;
    },
    async close() {
      if (this === port && stream?.readable.locked) throw new TypeError("Cannot cancel a locked stream");
      this.baudRate = undefined;
      stream = undefined;
    },
    get readable() {
      if (this !== port || !this.baudRate) return null;
      if (!stream) {
        stream = {};
        stream.readable = new ReadableStream({ start: (controller) => void (stream.controller = controller) });
      }
      return stream.readable;
    },
    get writable() {
      return forbid("writable side");
    },
    setSignals: async () => forbid("control lines"),
  });
  const fail = (name, message) => {
    stream.controller.error(new DOMException(message, name));
    stream = undefined;
  };

  port = newPort();
  const serial = { requestPort: async () => port, getPorts: async () => (port ? [port] : []) };
  Object.defineProperty(navigator, "serial", { value: serial, configurable: true });
  window.mockTnc = {
    // Reads can split anywhere.
    send: (bytes) => bytes.forEach((_, at) => at % 7 || stream.controller.enqueue(Uint8Array.from(bytes.slice(at, at + 7)))),
    garble: () => fail("FramingError", "Framing error"),
    unplug() {
      port = undefined;
      fail("NetworkError", "The device has been lost.");
    },
    plugIn: () => void (port = newPort()),
    hold: (byAnother) => void (held = byAnother),
    baudRate: () => port?.baudRate,
  };
}

/** Plugs in a TNC. Call it before the page opens. Gives `tnc(method, argument)`, for the methods of `mockTnc` above. */
export async function mockTnc(page) {
  await page.addInitScript(install);
  return (method, argument) => page.evaluate(([method, argument]) => window.mockTnc[method](argument), [method, argument]);
}
