// For browsers and bundlers: fetches the WebAssembly from beside this file.
import init from "./beaconscope.js";

await init();

export { decode, decodePacket, Decoder, encode, toWav } from "./beaconscope.js";
