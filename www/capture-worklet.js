// Passes the microphone's samples straight to the decoding worker, so a busy or hidden page loses none.

/** About 20 ms: little delay, and few messages. A multiple of the 128 samples that `process` gets. */
const CHUNK_SAMPLES = 128 * Math.ceil((0.02 * sampleRate) / 128);

class Capture extends AudioWorkletProcessor {
  /** @type {MessagePort | undefined} */
  worker;
  channels = [new Float32Array(CHUNK_SAMPLES), new Float32Array(CHUNK_SAMPLES)];
  filled = 0;

  constructor() {
    super();
    /** @param {MessageEvent<MessagePort>} message */
    this.port.onmessage = ({ data }) => (this.worker = data);
  }

  /** @param {Float32Array[][]} inputs */
  process([input]) {
    if (!input?.length) return true;
    this.channels.forEach((samples, index) => samples.set(input[index] ?? input[0], this.filled));
    this.filled += input[0].length;
    if (this.filled === CHUNK_SAMPLES) {
      this.worker?.postMessage({ channels: this.channels, rate: sampleRate, time: Date.now() });
      this.filled = 0;
    }
    return true;
  }
}

registerProcessor("capture", Capture);
