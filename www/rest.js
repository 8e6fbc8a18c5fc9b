// Links the second half of a release build's module, which holds the code that a first visit seldom needs.

// xtask/src/split makes the halves, and sets this. Any other build is whole.
const IS_SPLIT = false;
const ADDRESS = new URL("on-demand/rest.wasm", import.meta.url);
const MISSING = "This part of Beaconscope has not been fetched yet. Connect to the network and reload the page.";

/** @type {Promise<void> | undefined} */
let coming;
/** @type {WebAssembly.Module | undefined} */
let compiled;

async function compile() {
  const response = await fetch(`${ADDRESS}?optional`);
  compiled = await WebAssembly.compile(await response.arrayBuffer());
}

/** Fetches it ahead of need. A failure is told only once the code is needed. */
export async function prepare() {
  if (IS_SPLIT) await (coming ??= compile().catch(() => (coming = undefined)));
}

/** Blocks the thread. In a page it goes past the service worker, so there it is the last resort. */
function compileNow() {
  const request = new XMLHttpRequest();
  request.open("GET", ADDRESS, false);
  // A page cannot wait for bytes, only for text. In this encoding each character's low half is a byte.
  request.overrideMimeType("text/plain; charset=x-user-defined");
  try {
    request.send();
  } catch {
    // The status says so.
  }
  if (request.status !== 200) {
    globalThis.dispatchEvent(new ErrorEvent("restmissing", { message: MISSING }));
    throw new Error(MISSING);
  }
  const text = request.responseText;
  return new WebAssembly.Module(new Uint8Array(text.length).map((_, at) => text.charCodeAt(at)));
}

/**
 * The first half calls this before its first call into the second.
 * @param {WebAssembly.Exports} first
 */
export function link(first) {
  const rest = compiled ?? compileNow();
  const [slots] = new Uint32Array(WebAssembly.Module.customSections(rest, "slots")[0]);
  /** @type {WebAssembly.Table} */ (first.rest).grow(slots);
  new WebAssembly.Instance(rest, { first });
}
