/** Loads and runs the Rust app. wasm-bindgen writes the module that this describes. */
export default function init(): Promise<unknown>;
