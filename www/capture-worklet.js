// Passes the microphone's samples straight to the decoding worker, so a busy or hidden page loses none.

/** About 20 ms: little delay, and few messages. A multiple of the 128 samples that `process` gets. */
const CHUNK_SAMPLES = 128 * Math.ceil((0.02 * sampleRate) / 128);

/**
 * When the microphone is late, Chromium fills in 10 or 20 ms of exact zeros, which would break a frame.
 * Runs of about that length are left out. The shortest gap in Morse is longer.
 */
const SHORTEST_FILLER_SAMPLES = 0.002 * sampleRate;
const LONGEST_FILLER_SAMPLES = 0.022 * sampleRate;

class Capture extends AudioWorkletProcessor {
  /** @type {MessagePort | undefined} */
  worker;
  /** @type {number | null} The channel to take, or null for the mean of all. */
  channel = null;
  samples = new Float32Array(CHUNK_SAMPLES);
  filled = 0;
  /** The length of the latest run of zeros. It is held back while it may be filler. */
  zeros = 0;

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
      this.take(sum / channels.length);
    }
    return true;
  }

  /** @param {number} sample */
  take(sample) {
    const held = this.zeros <= LONGEST_FILLER_SAMPLES ? this.zeros : 0;
    this.zeros = sample === 0 ? this.zeros + 1 : 0;
    if (sample === 0 && this.zeros <= LONGEST_FILLER_SAMPLES) return;
    if (sample === 0 || held < SHORTEST_FILLER_SAMPLES) {
      for (let count = 0; count < held; count++) this.pass(0);
    }
    this.pass(sample);
  }

  /** @param {number} sample */
  pass(sample) {
    this.samples[this.filled++] = sample;
    if (this.filled === CHUNK_SAMPLES) {
      this.worker?.postMessage({ samples: this.samples, time: Date.now() });
      this.filled = 0;
    }
  }
}

registerProcessor("capture", Capture);
