// For Node, which cannot fetch a file.
import { readFileSync } from "node:fs";
import { initSync } from "./beaconscope.js";

initSync({ module: readFileSync(new URL("beaconscope_bg.wasm", import.meta.url)) });

export { decode, decodePacket, Decoder, encode, toWav } from "./beaconscope.js";
