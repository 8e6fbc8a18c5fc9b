/** What to listen for, and what is known. Each is as the command's option of that name. */
export interface Options {
  /** `auto` (the default), a link such as `fsk9600` or `fsk4800/ax100`, `cw` or `sstv`. Commas join several. */
  mode?: string;
  /** The sender's name, NORAD number or callsign, for packets that do not tell. */
  satellite?: string;
  /** The texts of your own telemetry formats, in TOML or Kaitai Struct. */
  definitions?: string[];
  /** When the first sample, or the packet, was heard. */
  start?: Date | string;
  /** Whether to mend frames whose checksum is wrong. The default is true. */
  repair?: boolean;
  /** Also gives frames whose checksum may have passed by chance. */
  doubtful?: boolean;
  /** The input is I and Q. A `Decoder` then takes them interleaved. */
  iq?: boolean;
  /** For IQ: the frequency at the centre of the band. */
  centreHz?: number;
  /** For IQ: the signal's frequency, or its offset from the centre. The default is to search the band. */
  frequencyHz?: number;
  /** Is told what is wrong with the input, where decoding goes on. */
  onWarning?: (warning: string) => void;
}

export interface FileOptions extends Options {
  /** The file's name, which may give its time and the facts of IQ. */
  name?: string;
  /** For IQ with no header: how it is stored, and its rate. */
  iqFormat?: "cu8" | "cs8" | "cs16" | "cf32";
  rateHz?: number;
}

export interface EncodeOptions {
  /** A link, such as `fsk9600`. The default is `afsk1200`. */
  mode?: string;
  /** The default is 48000. */
  rateHz?: number;
}

export interface Field {
  /** What was sent, and what it means in `unit`. */
  raw: unknown;
  value: unknown;
  unit?: string;
  alarm?: "yellow" | "red";
}

export interface Telemetry {
  /** The format's id. */
  format: string;
  fields: { [name: string]: Field };
}

/** A packet, a Morse text or a picture, as `beaconscope decode --format json` gives it. */
export interface BeaconRecord {
  /** RFC 3339, in UTC. */
  time?: string;
  offset_s?: number;
  end_s?: number;
  /** The link, `cw` or `sstv`. */
  mode?: string;
  frequency_hz?: number;
  simulated?: true;
  satellite?: { name: string; norad: number };
  /** The packet, without its framing's own checksum or parity. */
  hex?: string;
  /** A payload that came with no header. */
  payload_hex?: string;
  source?: string;
  destination?: string;
  path?: string[];
  csp?: { priority: number; source: number; source_port: number; destination: number; destination_port: number; flags: string[] };
  fcs?: string;
  crc32c?: string;
  /** The payload or the Morse text, with unprintable bytes written like `<0x0d>`. It is text, not HTML. */
  text?: string;
  repaired?: boolean;
  repaired_bits?: number;
  corrected_bytes?: number;
  /** For a packet, true; for Morse, the positions of doubtful characters. */
  doubtful?: true | number[];
  snr_db?: number;
  baud?: number;
  mark_hz?: number;
  space_hz?: number;
  tilt_db?: number;
  carrier_hz?: number;
  tone_hz?: number;
  wpm?: number;
  picture?: { mode: string; width: number; height: number; lines: number };
  /** The picture, as a `data:` URL of a PNG. */
  image?: string;
  warnings: string[];
  telemetry?: Telemetry[];
}

/** Everything in a whole file: audio, IQ, or a frame log, which may be given as text. */
export function decode(file: Uint8Array | ArrayBuffer | string, options?: FileOptions): BeaconRecord[];

/** Reads one packet, given without its checksum. */
export function decodePacket(packet: Uint8Array | ArrayBuffer, options?: Options): BeaconRecord;

/** Decodes samples as they come, in chunks of any size. */
export class Decoder {
  constructor(rateHz: number, options?: Options);
  /** Takes the next samples, from -1 to 1, and returns what they complete. */
  push(samples: Float32Array): BeaconRecord[];
  /** Returns what was still under way. */
  finish(): BeaconRecord[];
  /** Releases its memory, without waiting for the garbage collector. */
  free(): void;
}

/** Audio of these frames, each a TNC2 line, a line of hex or a packet's bytes. */
export function encode(frames: (string | Uint8Array)[], options?: EncodeOptions): Float32Array<ArrayBuffer>;

/** A mono 16-bit WAV file of audio that `encode` made. It is marked as built, so it is never uploaded. */
export function toWav(samples: Float32Array, rateHz?: number): Uint8Array<ArrayBuffer>;
