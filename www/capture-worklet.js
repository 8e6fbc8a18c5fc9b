// Passes the microphone's samples straight to the decoding worker, so a busy or hidden page loses none.

/** About 20 ms: little delay, and few messages. A multiple of the 128 samples that `process` gets. */
const CHUNK_SAMPLES = 128 * Math.ceil((0.02 * sampleRate) / 128);

class Capture extends AudioWorkletProcessor {
  /** @type {MessagePort | undefined} */
  worker;
  /** @type {number | null} The channel to take, or null for the mean of all. */
  channel = null;
  samples = new Float32Array(CHUNK_SAMPLES);
  filled = 0;

  constructor() {
    super();
    /** @param {MessageEvent<{ worker?: MessagePort, channel?: number | null }>} message */
    this.port.onmessage = ({ data }) => {
      if (data.worker) this.worker = data.worker;
      if (data.channel !== undefined) this.channel = data.channel;
    };
  }

  /** @param {Float32Array[][]} inputs */
  process([all]) {
    // With the device gone there are no channels, and the worker sees a gap in the times.
    if (!all?.length) return true;
    const channels = this.channel === null ? all : [all[this.channel] ?? all[0]];
    for (let at = 0; at < all[0].length; at++) {
      let sum = 0;
      for (const channel of channels) sum += channel[at];
      this.samples[this.filled++] = sum / channels.length;
      if (this.filled === CHUNK_SAMPLES) {
        this.worker?.postMessage({ samples: this.samples, time: Date.now() });
        this.filled = 0;
      }
    }
    return true;
  }
}

registerProcessor("capture", Capture);
